//! Builds a tree from the top by the binned surface-area heuristic (Wald, "On fast Construction of
//! SAH-based Bounding Volume Hierarchies", 2007). The tree is the same for any number of threads.

use std::array::from_fn;

use rayon::prelude::*;
use smallvec::SmallVec;
use wide::f32x4;

use super::tree::{Aabb, Bvh4, Link, Node};

const BINS: usize = 12;
/// Fewer items are not worth another thread.
const TASK_ITEMS: usize = 16_384;
/// Below this depth groups are halved, so that no input makes the recursion deep.
const HEURISTIC_DEPTH: u32 = 32;

/// Where a build runs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Threads {
    Pool,
    /// For a caller that holds a lock, which the pool's other work might wait for.
    Caller,
}

impl Bvh4 {
    pub fn new(boxes: &[Aabb], threads: Threads) -> Self {
        Self::with_leaf_size(boxes, 4, threads)
    }

    /// Builds a tree with at most `leaf_size` items in each leaf.
    pub fn with_leaf_size(boxes: &[Aabb], leaf_size: usize, threads: Threads) -> Self {
        let (mut nodes, mut order) = (Vec::new(), Vec::from_iter(0..boxes.len() as u32));
        let builder = Builder { boxes, leaf_size, threads };
        builder.add_node(builder.group(0, &mut order), 0, &mut nodes);
        Self { nodes, order }
    }
}

/// A run of the order, and the box around its items.
struct Group<'a> {
    first: usize,
    items: &'a mut [u32],
    bounds: Aabb,
}

/// The box around some items, and their count.
#[derive(Clone, Copy)]
struct Bin(Aabb, usize);

impl Bin {
    const EMPTY: Self = Self(Aabb::EMPTY, 0);

    #[inline]
    fn merged(self, other: Self) -> Self {
        Self(self.0.union(other.0), self.1 + other.1)
    }
}

struct Builder<'a> {
    boxes: &'a [Aabb],
    leaf_size: usize,
    threads: Threads,
}

impl Builder<'_> {
    fn add_node(&self, whole: Group, depth: u32, nodes: &mut Vec<Node>) {
        let is_parallel = self.is_parallel(whole.items);
        let mut groups = SmallVec::<[Group; 4]>::from_iter([whole]);
        while groups.len() < 4 {
            let large = groups.iter().enumerate().filter(|(_, group)| group.items.len() > self.leaf_size);
            let Some((widest, _)) = large.max_by(|a, b| a.1.bounds.area().total_cmp(&b.1.bounds.area())) else { break };
            let halves = self.split(groups.swap_remove(widest), depth);
            groups.extend(halves);
        }
        let (index, mut children) = (nodes.len(), [Link::default(); 4]);
        nodes.push(Node::new(from_fn(|lane| groups.get(lane).map_or(Aabb::EMPTY, |group| group.bounds)), children));
        let mut inner = SmallVec::<[(usize, Group); 4]>::new();
        for (lane, group) in groups.into_iter().enumerate() {
            match group.items.len() {
                count if count <= self.leaf_size => {
                    children[lane] = Link { first: group.first as u32, count: count as u32 }
                }
                _ => inner.push((lane, group)),
            }
        }
        if is_parallel {
            let build_apart = |(lane, group): (usize, Group)| {
                let mut subtree = Vec::new();
                self.add_node(group, depth + 1, &mut subtree);
                (lane, subtree)
            };
            for (lane, subtree) in inner.into_vec().into_par_iter().map(build_apart).collect::<Vec<_>>() {
                children[lane] = append(nodes, subtree);
            }
        } else {
            for (lane, group) in inner {
                children[lane] = Link { first: nodes.len() as u32, count: Link::INNER };
                self.add_node(group, depth + 1, nodes);
            }
        }
        nodes[index].children = children;
    }

    fn split<'a>(&self, Group { first, items, bounds }: Group<'a>, depth: u32) -> [Group<'a>; 2] {
        let mut centers = Aabb::EMPTY;
        for center in items.iter().map(|&item| self.boxes[item as usize].center()) {
            centers = centers.union(Aabb { min: center, max: center });
        }
        let scale = f32x4::splat(BINS as f32) / (centers.max - centers.min).fast_max(f32x4::splat(1e-30));
        let bins_of = |item: u32| {
            let places = ((self.boxes[item as usize].center() - centers.min) * scale).fast_trunc_int().to_array();
            from_fn(|axis| (places[axis] as usize).min(BINS - 1))
        };
        let Some((axis, border, [left, right])) =
            cheapest_cut(&self.fill_bins(items, bins_of)).filter(|_| depth < HEURISTIC_DEPTH)
        else {
            let size = (bounds.max - bounds.min).to_array();
            let axis = (0..3).max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
            let (middle, place) = (items.len() / 2, |item: &u32| self.boxes[*item as usize].center().to_array()[axis]);
            items.select_nth_unstable_by(middle, |a, b| place(a).total_cmp(&place(b)));
            let (low, high) = items.split_at_mut(middle);
            return [self.group(first, low), self.group(first + middle, high)];
        };
        let mut middle = 0;
        for place in 0..items.len() {
            items.swap(middle, place);
            middle += usize::from(bins_of(items[middle])[axis] < border);
        }
        let (low, high) = items.split_at_mut(middle);
        [Group { first, items: low, bounds: left.0 }, Group { first: first + middle, items: high, bounds: right.0 }]
    }

    fn fill_bins(&self, items: &[u32], bins_of: impl Fn(u32) -> [usize; 3] + Sync) -> [[Bin; BINS]; 3] {
        let empty = || [[Bin::EMPTY; BINS]; 3];
        let fill = |items: &[u32]| {
            let mut bins = empty();
            for &item in items {
                for (row, place) in bins.iter_mut().zip(bins_of(item)) {
                    row[place] = row[place].merged(Bin(self.boxes[item as usize], 1));
                }
            }
            bins
        };
        if !self.is_parallel(items) {
            return fill(items);
        }
        let filled = items.par_chunks(TASK_ITEMS).map(fill);
        filled.reduce(empty, |a, b| from_fn(|axis| from_fn(|place| a[axis][place].merged(b[axis][place]))))
    }

    fn group<'a>(&self, first: usize, items: &'a mut [u32]) -> Group<'a> {
        let bounds = items.iter().map(|&item| self.boxes[item as usize]).fold(Aabb::EMPTY, Aabb::union);
        Group { first, items, bounds }
    }

    fn is_parallel(&self, items: &[u32]) -> bool {
        self.threads == Threads::Pool && items.len() > TASK_ITEMS
    }
}

/// The axis, the first bin of the upper side, and both sides.
fn cheapest_cut(bins: &[[Bin; BINS]; 3]) -> Option<(usize, usize, [Bin; 2])> {
    let (mut cheapest, mut least) = (None, f64::INFINITY);
    for (axis, row) in bins.iter().enumerate() {
        let (mut below, mut above) = (Bin::EMPTY, *row);
        (1..BINS - 1).rev().for_each(|place| above[place] = above[place].merged(above[place + 1]));
        for border in (1..BINS).filter(|&border| row[border - 1].1 > 0 && above[border].1 > 0) {
            below = below.merged(row[border - 1]);
            let sides = [below, above[border]];
            let cost = sides.iter().map(|Bin(bounds, count)| bounds.area() * f64::from(*count as u32)).sum();
            if cost < least {
                (cheapest, least) = (Some((axis, border, sides)), cost);
            }
        }
    }
    cheapest
}

/// Moves a tree that was built apart to the end of `nodes`, and returns the link to its root.
fn append(nodes: &mut Vec<Node>, subtree: Vec<Node>) -> Link {
    let first = nodes.len() as u32;
    nodes.extend(subtree.into_iter().map(|mut node| {
        node.children.iter_mut().filter(|link| link.count == Link::INNER).for_each(|link| link.first += first);
        node
    }));
    Link { first, count: Link::INNER }
}
