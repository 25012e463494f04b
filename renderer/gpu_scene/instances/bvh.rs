//! Finding the objects in a frustum.
//!
//! Objects that stand still are in a bounding volume hierarchy. Those that move are in a plain
//! list, since refitting a tree for them would cost more than testing them does.

use std::ops::Range;

use rayon::prelude::*;

use super::group::{self, InstanceGroup, LEAF_SIZE, Members};
use crate::math::{Bounds, Containment, Frustum};

/// How many updates an object must stand still for to go back into the tree.
const SETTLING_TIME: u64 = 30;
const NOWHERE: u32 = u32::MAX;
const NEVER: u64 = u64::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub bounds: Bounds,
    /// `NOWHERE` in the tree marks the hole that an object left.
    pub instance: u32,
    pub batch: u32,
    /// The first update at which it counts as standing still.
    settles_at: u64,
}

impl Entry {
    /// Whether it may be anywhere, whatever its bounds say.
    #[inline]
    pub fn roams(&self) -> bool {
        self.settles_at == NEVER
    }
}

/// [`LEAF_SIZE`] entries in a row, or what is left at the tree's end.
pub(crate) struct Leaf {
    pub bounds: Bounds,
    /// Those that have not left.
    pub members: Members,
    pub group: Option<Box<InstanceGroup>>,
}

/// Is shown what is in a frustum.
pub(crate) trait BvhVisitor {
    /// Whether nothing within `bounds` matters.
    fn skips(&self, _bounds: &Bounds) -> bool {
        false
    }

    /// Returns the members of leaf `number` that it has dealt with. `frustum` is given if it cuts the leaf.
    fn takes(&mut self, _number: usize, _leaf: &Leaf, _frustum: Option<&Frustum>) -> Members {
        0
    }

    fn instance(&mut self, entry: &Entry);
}

impl<F: FnMut(&Entry)> BvhVisitor for F {
    #[inline]
    fn instance(&mut self, entry: &Entry) {
        self(entry);
    }
}

#[derive(Default)]
pub(crate) struct InstanceBvh {
    /// Turns culling off.
    pub finds_all: bool,
    /// The tree's entries, and then the loose ones.
    entries: Vec<Entry>,
    tree_len: usize,
    holes: usize,
    /// A node halves a range of leaves, and is kept at the index where it cuts. So a search reads
    /// them in order.
    nodes: Vec<Bounds>,
    leaves: Vec<Leaf>,
    /// Each object's index in `entries`.
    places: Vec<u32>,
    updates: u64,
    /// Counts the changes to objects, and has the count at each object's last.
    revision: u64,
    changed_at: Vec<u64>,
}

impl InstanceBvh {
    pub fn len(&self) -> usize {
        self.entries.len() - self.holes
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The revision at which `instance` was last set.
    #[inline]
    pub fn changed_at(&self, instance: u32) -> u64 {
        self.changed_at[instance as usize]
    }

    /// Returns the instances that were set or removed after `revision`.
    pub fn changed_since(&self, revision: u64) -> impl Iterator<Item = u32> {
        let all = if revision < self.revision { &self.changed_at[..] } else { &[] };
        all.iter().zip(0..).filter(move |&(&changed_at, _)| changed_at > revision).map(|(_, instance)| instance)
    }

    /// Returns `None` for an instance that draws nothing.
    pub fn entry(&self, instance: u32) -> Option<&Entry> {
        self.entries.get(*self.places.get(instance as usize)? as usize)
    }

    pub fn leaf(&self, number: usize) -> &Leaf {
        &self.leaves[number]
    }

    /// Of an object that was set and not removed.
    pub fn bounds(&self, instance: u32) -> Bounds {
        self.entries[self.places[instance as usize] as usize].bounds
    }

    #[inline]
    pub fn set(&mut self, instance: u32, batch: u32, bounds: Bounds) {
        if instance as usize >= self.places.len() {
            self.places.resize(instance as usize + 1, NOWHERE);
            self.changed_at.resize(instance as usize + 1, 0);
        }
        self.revision += 1;
        self.changed_at[instance as usize] = self.revision;
        let place = self.places[instance as usize] as usize;
        let moved = Entry { bounds, instance, batch, settles_at: self.updates + SETTLING_TIME };
        match self.entries.get_mut(place) {
            Some(entry) if entry.bounds == bounds && entry.batch == batch => {}
            Some(entry) if place >= self.tree_len => *entry = moved,
            Some(_) => {
                self.remove(instance);
                self.push(moved);
            }
            // Most new objects never move.
            None => self.push(Entry { settles_at: 0, ..moved }),
        }
    }

    /// Like [`Self::set`], for an object that may be anywhere. `bounds` is only a guess, and it is
    /// found in every frustum.
    pub fn set_roaming(&mut self, instance: u32, batch: u32, bounds: Bounds) {
        self.remove(instance);
        self.set(instance, batch, bounds);
        self.entries[self.places[instance as usize] as usize].settles_at = NEVER;
    }

    pub fn remove(&mut self, instance: u32) {
        let Some(place) = self.places.get_mut(instance as usize).filter(|place| **place != NOWHERE) else { return };
        let place = std::mem::replace(place, NOWHERE) as usize;
        self.revision += 1;
        self.changed_at[instance as usize] = self.revision;
        if place < self.tree_len {
            self.entries[place].instance = NOWHERE;
            self.leaves[place / LEAF_SIZE].members &= !(1 << (place % LEAF_SIZE));
            self.holes += 1;
        } else {
            self.entries.swap_remove(place);
            if let Some(successor) = self.entries.get(place) {
                self.places[successor.instance as usize] = place as u32;
            }
        }
    }

    fn push(&mut self, entry: Entry) {
        self.places[entry.instance as usize] = self.entries.len() as u32;
        self.entries.push(entry);
    }

    /// Ends an update. The tree is rebuilt once enough has changed to pay for that.
    pub fn settle(&mut self, may_group: impl Fn(u32) -> bool + Sync) {
        self.updates += 1;
        let now = self.updates;
        let waiting = self.entries[self.tree_len..].iter().filter(|entry| entry.settles_at <= now).count();
        if waiting <= 4 * LEAF_SIZE + self.tree_len / 16 && self.holes <= 4 * LEAF_SIZE + self.tree_len / 2 {
            return;
        }
        self.entries.retain(|entry| entry.instance != NOWHERE);
        let moving: Vec<_> = self.entries.extract_if(.., |entry| entry.settles_at > now).collect();
        (self.tree_len, self.holes) = (self.entries.len(), 0);
        arrange(&mut self.entries);
        let leaf = |entries: &[Entry]| {
            let bounds = entries.iter().fold(Bounds::EMPTY, |all, entry| all.union(&entry.bounds));
            let members = Members::MAX >> (LEAF_SIZE - entries.len());
            Leaf { bounds, members, group: InstanceGroup::of(entries, &bounds, &may_group) }
        };
        self.entries.par_chunks(LEAF_SIZE).map(leaf).collect_into_vec(&mut self.leaves);
        self.nodes.resize(self.leaves.len(), Bounds::EMPTY);
        if !self.leaves.is_empty() {
            self.fit(0..self.leaves.len());
        }
        self.entries.extend(moving);
        for (entry, place) in self.entries.iter().zip(0..) {
            self.places[entry.instance as usize] = place;
        }
    }

    fn fit(&mut self, leaves: Range<usize>) -> Bounds {
        let Some([low, high]) = halves(&leaves) else { return self.leaves[leaves.start].bounds };
        let node = low.end;
        self.nodes[node] = self.fit(low).union(&self.fit(high));
        self.nodes[node]
    }

    /// Calls `found` with each object whose box may be in `frustum`.
    pub fn cull(&self, frustum: &Frustum, mut found: impl FnMut(&Entry)) {
        self.search(frustum, &mut found);
    }

    /// Like [`Self::cull`], for a visitor that takes shortcuts.
    pub fn search(&self, frustum: &Frustum, visitor: &mut impl BvhVisitor) {
        if self.finds_all {
            return self.entries.iter().filter(|it| it.instance != NOWHERE).for_each(|it| visitor.instance(it));
        }
        if !self.leaves.is_empty() {
            self.search_node(0..self.leaves.len(), Some(frustum), visitor);
        }
        let loose = self.entries[self.tree_len..].iter();
        loose.filter(|entry| entry.roams() || frustum.touches(&entry.bounds)).for_each(|it| visitor.instance(it));
    }

    /// `frustum` is `None` for a node that is known to be inside.
    fn search_node(&self, leaves: Range<usize>, frustum: Option<&Frustum>, visitor: &mut impl BvhVisitor) {
        let (halves, leaf) = (halves(&leaves), &self.leaves[leaves.start]);
        let bounds = halves.as_ref().map_or(&leaf.bounds, |[low, _]| &self.nodes[low.end]);
        let frustum = match frustum.map(|frustum| frustum.classify(bounds)) {
            Some(Containment::Outside) => return,
            Some(Containment::Crossing) => frustum,
            Some(Containment::Inside) | None => None,
        };
        if visitor.skips(bounds) {
            return;
        }
        if let Some([low, high]) = halves {
            self.search_node(low, frustum, visitor);
            return self.search_node(high, frustum, visitor);
        }
        let singles = leaf.members & !visitor.takes(leaves.start, leaf, frustum);
        let entries = group::each(singles).map(|member| &self.entries[leaves.start * LEAF_SIZE + member]);
        entries
            .filter(|it| frustum.is_none_or(|frustum| frustum.touches(&it.bounds)))
            .for_each(|it| visitor.instance(it));
    }
}

/// The leaves of a node's children, or `None` if it has just one.
fn halves(leaves: &Range<usize>) -> Option<[Range<usize>; 2]> {
    let middle = leaves.start + leaves.len() / 2;
    (leaves.len() > 1).then_some([leaves.start..middle, middle..leaves.end])
}

/// Orders `entries` so that each node's halves lie apart along its longest axis.
fn arrange(entries: &mut [Entry]) {
    let Some([low, _]) = halves(&(0..entries.len().div_ceil(LEAF_SIZE))) else { return };
    // A few dozen centres tell the longest axis well enough.
    let spread =
        Bounds::around(entries.iter().step_by(entries.len().div_ceil(64)).map(|entry| entry.bounds.center())).size();
    let axis = (0..3).max_by(|&a, &b| spread[a].total_cmp(&spread[b])).unwrap_or(0);
    let center = |entry: &Entry| entry.bounds.min[axis] + entry.bounds.max[axis];
    entries.select_nth_unstable_by(low.end * LEAF_SIZE, |a, b| center(a).total_cmp(&center(b)));
    let (low, high) = entries.split_at_mut(low.end * LEAF_SIZE);
    if low.len() > 4096 {
        rayon::join(|| arrange(low), || arrange(high));
    } else {
        arrange(low);
        arrange(high);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::scene::Camera;

    struct InGroups(Vec<u32>);

    impl BvhVisitor for InGroups {
        fn takes(&mut self, _: usize, leaf: &Leaf, frustum: Option<&Frustum>) -> Members {
            let Some(group) = &leaf.group else { return 0 };
            group.list(leaf.members & frustum.map_or(!0, |it| group.within(it, &leaf.bounds)), &mut self.0);
            Members::MAX
        }

        fn instance(&mut self, entry: &Entry) {
            self.0.push(entry.instance);
        }
    }

    #[test]
    fn finds_what_testing_every_box_finds_while_objects_come_move_and_go() {
        let mut state = 1u64;
        let mut random = move |limit: u32| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as u32 % limit
        };
        let (mut bvh, mut boxes, mut most_in_tree) = (InstanceBvh::default(), BTreeMap::new(), 0);
        for update in 0..200 {
            for _ in 0..if update % 50 == 0 { 3000 } else { 20 } {
                let (instance, min) = (random(2000), [(); 3].map(|()| f64::from(random(200)) - 100.0));
                if random(5) == 0 {
                    bvh.remove(instance);
                    boxes.remove(&instance);
                } else {
                    let bounds = Bounds { min, max: min.map(|value| value + 3.0) };
                    bvh.set(instance, 0, bounds);
                    boxes.insert(instance, bounds);
                }
            }
            bvh.settle(|_| true);
            most_in_tree = most_in_tree.max(bvh.tree_len);

            let camera = Camera::look_at([f64::from(update) - 100.0, 20.0, 50.0], [0.0; 3]);
            let frustum = Frustum::new(&camera.clip_from_offset(1.5), camera.position.into());
            let mut found = Vec::new();
            bvh.cull(&frustum, |entry| found.push(entry.instance));
            found.sort_unstable();
            let expected: Vec<_> =
                boxes.iter().filter(|(_, bounds)| frustum.touches(bounds)).map(|(&instance, _)| instance).collect();
            assert!(!expected.is_empty() && expected.len() < boxes.len());
            assert_eq!((&found, bvh.len()), (&expected, boxes.len()));

            let mut in_groups = InGroups(Vec::new());
            bvh.search(&frustum, &mut in_groups);
            let is_near = |instance: &u32| frustum.touches(&boxes[instance].grown(boxes[instance].radius()));
            assert!(expected.iter().all(|instance| in_groups.0.contains(instance)) && in_groups.0.iter().all(is_near));
        }
        assert!(most_in_tree > 1000);
    }
}
