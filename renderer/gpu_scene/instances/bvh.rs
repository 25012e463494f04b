//! The BVH over instances, for frustum culling.
//!
//! Static instances are in a binary tree that is built by median splits. Dynamic ones are in a flat list, since
//! refitting a tree for them would cost more than testing each.

use std::ops::Range;

use rayon::prelude::*;

use super::group::{self, InstanceGroup, LEAF_SIZE, MemberMask};
use crate::math::{Bounds, Containment, Frustum};

/// An instance counts as static again after this many updates without a change.
const STATIC_AFTER_UPDATES: u64 = 30;
const ABSENT: u32 = u32::MAX;
const NEVER: u64 = u64::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub bounds: Bounds,
    /// In the tree, `ABSENT` marks the hole that a removed instance left.
    pub instance: u32,
    pub batch: u32,
    /// This is the first update at which it counts as static.
    static_from: u64,
}

impl Entry {
    /// Whether its bounds are only a guess, so that it is never culled.
    #[inline]
    pub fn is_unbounded(&self) -> bool {
        self.static_from == NEVER
    }
}

/// A leaf has [`LEAF_SIZE`] consecutive entries, but the last may have fewer.
pub(crate) struct Leaf {
    pub bounds: Bounds,
    /// This has a bit for each entry that has not been removed.
    pub members: MemberMask,
    pub group: Option<Box<InstanceGroup>>,
}

/// The callbacks of a traversal, which visits what is in a frustum.
pub(crate) trait BvhVisitor {
    /// Whether to skip the subtree with these `bounds`.
    fn skips(&self, _bounds: &Bounds) -> bool {
        false
    }

    /// Returns the members of leaf `number` that need no visit of their own. `frustum` is `None` if the leaf is
    /// wholly inside it.
    fn visit_leaf(&mut self, _number: usize, _leaf: &Leaf, _frustum: Option<&Frustum>) -> MemberMask {
        0
    }

    fn visit_instance(&mut self, entry: &Entry);
}

impl<F: FnMut(&Entry)> BvhVisitor for F {
    #[inline]
    fn visit_instance(&mut self, entry: &Entry) {
        self(entry);
    }
}

#[derive(Default)]
pub(crate) struct InstanceBvh {
    /// While this is set, a traversal visits every instance.
    pub is_culling_disabled: bool,
    /// The first `tree_len` entries are in the tree, and the rest are the dynamic list.
    entries: Vec<Entry>,
    tree_len: usize,
    holes: usize,
    /// The tree is implicit. An inner node halves a range of leaves, and its AABB is stored at the index of the
    /// split, so a traversal reads memory in order.
    nodes: Vec<Bounds>,
    leaves: Vec<Leaf>,
    /// This has each instance's index in `entries`.
    entry_indices: Vec<u32>,
    updates: u64,
    /// This counts the changes to instances. `changed_at` has its value at each instance's last change.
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

    /// Returns the revision at which `instance` was last set.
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
        self.entries.get(*self.entry_indices.get(instance as usize)? as usize)
    }

    pub fn leaf(&self, number: usize) -> &Leaf {
        &self.leaves[number]
    }

    /// Returns the world AABB of an instance, which must have been set and not removed.
    pub fn bounds(&self, instance: u32) -> Bounds {
        self.entries[self.entry_indices[instance as usize] as usize].bounds
    }

    #[inline]
    pub fn set(&mut self, instance: u32, batch: u32, bounds: Bounds) {
        if instance as usize >= self.entry_indices.len() {
            self.entry_indices.resize(instance as usize + 1, ABSENT);
            self.changed_at.resize(instance as usize + 1, 0);
        }
        self.revision += 1;
        self.changed_at[instance as usize] = self.revision;
        let index = self.entry_indices[instance as usize] as usize;
        let moved = Entry { bounds, instance, batch, static_from: self.updates + STATIC_AFTER_UPDATES };
        match self.entries.get_mut(index) {
            Some(entry) if entry.bounds == bounds && entry.batch == batch => {}
            Some(entry) if index >= self.tree_len => *entry = moved,
            Some(_) => {
                self.remove(instance);
                self.push(moved);
            }
            // Most new instances never move, so they start as static.
            None => self.push(Entry { static_from: 0, ..moved }),
        }
    }

    /// Like [`Self::set`], for an instance whose `bounds` are only a guess. It is never culled.
    pub fn set_unbounded(&mut self, instance: u32, batch: u32, bounds: Bounds) {
        self.remove(instance);
        self.set(instance, batch, bounds);
        self.entries[self.entry_indices[instance as usize] as usize].static_from = NEVER;
    }

    pub fn remove(&mut self, instance: u32) {
        let Some(index) = self.entry_indices.get_mut(instance as usize).filter(|index| **index != ABSENT) else {
            return;
        };
        let index = std::mem::replace(index, ABSENT) as usize;
        self.revision += 1;
        self.changed_at[instance as usize] = self.revision;
        if index < self.tree_len {
            self.entries[index].instance = ABSENT;
            self.leaves[index / LEAF_SIZE].members &= !(1 << (index % LEAF_SIZE));
            self.holes += 1;
        } else {
            self.entries.swap_remove(index);
            if let Some(successor) = self.entries.get(index) {
                self.entry_indices[successor.instance as usize] = index as u32;
            }
        }
    }

    fn push(&mut self, entry: Entry) {
        self.entry_indices[entry.instance as usize] = self.entries.len() as u32;
        self.entries.push(entry);
    }

    /// Ends an update. The tree is rebuilt once enough has changed to pay for that.
    pub fn finish_update(&mut self, may_group: impl Fn(u32) -> bool + Sync) {
        self.updates += 1;
        let now = self.updates;
        let newly_static = self.entries[self.tree_len..].iter().filter(|entry| entry.static_from <= now).count();
        if newly_static <= 4 * LEAF_SIZE + self.tree_len / 16 && self.holes <= 4 * LEAF_SIZE + self.tree_len / 2 {
            return;
        }
        self.entries.retain(|entry| entry.instance != ABSENT);
        let dynamic: Vec<_> = self.entries.extract_if(.., |entry| entry.static_from > now).collect();
        (self.tree_len, self.holes) = (self.entries.len(), 0);
        median_split(&mut self.entries);
        let leaf = |entries: &[Entry]| {
            let bounds = entries.iter().fold(Bounds::EMPTY, |all, entry| all.union(&entry.bounds));
            let members = MemberMask::MAX >> (LEAF_SIZE - entries.len());
            Leaf { bounds, members, group: InstanceGroup::of(entries, &bounds, &may_group) }
        };
        self.entries.par_chunks(LEAF_SIZE).map(leaf).collect_into_vec(&mut self.leaves);
        self.nodes.resize(self.leaves.len(), Bounds::EMPTY);
        if !self.leaves.is_empty() {
            self.compute_bounds(0..self.leaves.len());
        }
        self.entries.extend(dynamic);
        for (entry, index) in self.entries.iter().zip(0..) {
            self.entry_indices[entry.instance as usize] = index;
        }
    }

    fn compute_bounds(&mut self, leaves: Range<usize>) -> Bounds {
        let Some([low, high]) = halves(&leaves) else { return self.leaves[leaves.start].bounds };
        let node = low.end;
        self.nodes[node] = self.compute_bounds(low).union(&self.compute_bounds(high));
        self.nodes[node]
    }

    /// Calls `found` with each instance whose AABB may intersect `frustum`.
    pub fn cull(&self, frustum: &Frustum, mut found: impl FnMut(&Entry)) {
        self.traverse(frustum, &mut found);
    }

    /// Like [`Self::cull`], for a visitor that can skip subtrees or take whole leaves.
    pub fn traverse(&self, frustum: &Frustum, visitor: &mut impl BvhVisitor) {
        if self.is_culling_disabled {
            return self.entries.iter().filter(|it| it.instance != ABSENT).for_each(|it| visitor.visit_instance(it));
        }
        if !self.leaves.is_empty() {
            self.traverse_node(0..self.leaves.len(), Some(frustum), visitor);
        }
        let dynamic = self.entries[self.tree_len..].iter();
        dynamic
            .filter(|entry| entry.is_unbounded() || frustum.touches(&entry.bounds))
            .for_each(|it| visitor.visit_instance(it));
    }

    /// `frustum` is `None` for a node that is known to be inside.
    fn traverse_node(&self, leaves: Range<usize>, frustum: Option<&Frustum>, visitor: &mut impl BvhVisitor) {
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
            self.traverse_node(low, frustum, visitor);
            return self.traverse_node(high, frustum, visitor);
        }
        let singles = leaf.members & !visitor.visit_leaf(leaves.start, leaf, frustum);
        let entries = group::member_indices(singles).map(|member| &self.entries[leaves.start * LEAF_SIZE + member]);
        entries
            .filter(|it| frustum.is_none_or(|frustum| frustum.touches(&it.bounds)))
            .for_each(|it| visitor.visit_instance(it));
    }
}

/// Returns the leaf ranges of a node's two children, or `None` for a single leaf.
fn halves(leaves: &Range<usize>) -> Option<[Range<usize>; 2]> {
    let middle = leaves.start + leaves.len() / 2;
    (leaves.len() > 1).then_some([leaves.start..middle, middle..leaves.end])
}

/// Sorts `entries` into the tree's order, by recursive median splits along the longest axis.
fn median_split(entries: &mut [Entry]) {
    let Some([low, _]) = halves(&(0..entries.len().div_ceil(LEAF_SIZE))) else { return };
    // A few dozen centres tell the longest axis well enough.
    let spread =
        Bounds::around(entries.iter().step_by(entries.len().div_ceil(64)).map(|entry| entry.bounds.center())).size();
    let axis = (0..3).max_by(|&a, &b| spread[a].total_cmp(&spread[b])).unwrap_or(0);
    let center = |entry: &Entry| entry.bounds.min[axis] + entry.bounds.max[axis];
    entries.select_nth_unstable_by(low.end * LEAF_SIZE, |a, b| center(a).total_cmp(&center(b)));
    let (low, high) = entries.split_at_mut(low.end * LEAF_SIZE);
    if low.len() > 4096 {
        rayon::join(|| median_split(low), || median_split(high));
    } else {
        median_split(low);
        median_split(high);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::scene::Camera;

    struct InGroups(Vec<u32>);

    impl BvhVisitor for InGroups {
        fn visit_leaf(&mut self, _: usize, leaf: &Leaf, frustum: Option<&Frustum>) -> MemberMask {
            let Some(group) = &leaf.group else { return 0 };
            group.append_ids(leaf.members & frustum.map_or(!0, |it| group.cull(it, &leaf.bounds)), &mut self.0);
            MemberMask::MAX
        }

        fn visit_instance(&mut self, entry: &Entry) {
            self.0.push(entry.instance);
        }
    }

    #[test]
    fn culling_matches_brute_force_while_instances_are_added_moved_and_removed() {
        let mut state = 1u64;
        let mut random = move |limit: u32| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as u32 % limit
        };
        let (mut bvh, mut boxes, mut max_tree_len) = (InstanceBvh::default(), BTreeMap::new(), 0);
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
            bvh.finish_update(|_| true);
            max_tree_len = max_tree_len.max(bvh.tree_len);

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
            bvh.traverse(&frustum, &mut in_groups);
            let is_near = |instance: &u32| frustum.touches(&boxes[instance].grown(boxes[instance].radius()));
            assert!(expected.iter().all(|instance| in_groups.0.contains(instance)) && in_groups.0.iter().all(is_near));
        }
        assert!(max_tree_len > 1000);
    }
}
