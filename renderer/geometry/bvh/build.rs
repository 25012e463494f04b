//! Builds a BVH top-down by the binned surface area heuristic (SAH; Wald, "On fast Construction of SAH-based
//! Bounding Volume Hierarchies", 2007). The tree is the same for any number of threads.

use std::array::from_fn;

use rayon::prelude::*;
use smallvec::SmallVec;
use wide::f32x4;

use super::tree::{Aabb, Bvh4, Link, Node};

const BINS: usize = 12;
/// Fewer items are not worth another thread.
const ITEMS_PER_TASK: usize = 16_384;
/// Deeper nodes use median splits in place of the SAH, so that no input makes the recursion deep.
const MAX_SAH_DEPTH: u32 = 32;

/// Where a build runs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Threads {
    Pool,
    /// The build stays on the calling thread, which may hold a lock that the pool's other work waits for.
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
        builder.add_node(builder.range(0, &mut order), 0, &mut nodes);
        Self { nodes, order }
    }
}

/// A range of [`Bvh4::order`], and the AABB of its items.
struct ItemRange<'a> {
    first: usize,
    items: &'a mut [u32],
    bounds: Aabb,
}

/// An SAH bin: the AABB of its items, and their count.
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
    fn add_node(&self, whole: ItemRange, depth: u32, nodes: &mut Vec<Node>) {
        let is_parallel = self.is_parallel(whole.items);
        let mut ranges = SmallVec::<[ItemRange; 4]>::from_iter([whole]);
        while ranges.len() < 4 {
            let large = ranges.iter().enumerate().filter(|(_, range)| range.items.len() > self.leaf_size);
            let Some((widest, _)) = large.max_by(|a, b| a.1.bounds.area().total_cmp(&b.1.bounds.area())) else { break };
            let halves = self.split(ranges.swap_remove(widest), depth);
            ranges.extend(halves);
        }
        let (index, mut children) = (nodes.len(), [Link::default(); 4]);
        nodes.push(Node::new(from_fn(|lane| ranges.get(lane).map_or(Aabb::EMPTY, |range| range.bounds)), children));
        let mut inner = SmallVec::<[(usize, ItemRange); 4]>::new();
        for (lane, range) in ranges.into_iter().enumerate() {
            match range.items.len() {
                count if count <= self.leaf_size => {
                    children[lane] = Link { first: range.first as u32, count: count as u32 }
                }
                _ => inner.push((lane, range)),
            }
        }
        if is_parallel {
            let build_subtree = |(lane, range): (usize, ItemRange)| {
                let mut subtree = Vec::new();
                self.add_node(range, depth + 1, &mut subtree);
                (lane, subtree)
            };
            for (lane, subtree) in inner.into_vec().into_par_iter().map(build_subtree).collect::<Vec<_>>() {
                children[lane] = append(nodes, subtree);
            }
        } else {
            for (lane, range) in inner {
                children[lane] = Link { first: nodes.len() as u32, count: Link::INNER };
                self.add_node(range, depth + 1, nodes);
            }
        }
        nodes[index].children = children;
    }

    fn split<'a>(&self, ItemRange { first, items, bounds }: ItemRange<'a>, depth: u32) -> [ItemRange<'a>; 2] {
        let mut centers = Aabb::EMPTY;
        for center in items.iter().map(|&item| self.boxes[item as usize].center()) {
            centers = centers.union(Aabb { min: center, max: center });
        }
        let scale = f32x4::splat(BINS as f32) / (centers.max - centers.min).fast_max(f32x4::splat(1e-30));
        let bins_of = |item: u32| {
            let bins = ((self.boxes[item as usize].center() - centers.min) * scale).fast_trunc_int().to_array();
            from_fn(|axis| (bins[axis] as usize).min(BINS - 1))
        };
        let Some((axis, split_bin, [left, right])) =
            best_sah_split(&self.fill_bins(items, bins_of)).filter(|_| depth < MAX_SAH_DEPTH)
        else {
            let size = (bounds.max - bounds.min).to_array();
            let axis = (0..3).max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
            let (middle, centroid) =
                (items.len() / 2, |item: &u32| self.boxes[*item as usize].center().to_array()[axis]);
            items.select_nth_unstable_by(middle, |a, b| centroid(a).total_cmp(&centroid(b)));
            let (low, high) = items.split_at_mut(middle);
            return [self.range(first, low), self.range(first + middle, high)];
        };
        let mut middle = 0;
        for index in 0..items.len() {
            items.swap(middle, index);
            middle += usize::from(bins_of(items[middle])[axis] < split_bin);
        }
        let (low, high) = items.split_at_mut(middle);
        [
            ItemRange { first, items: low, bounds: left.0 },
            ItemRange { first: first + middle, items: high, bounds: right.0 },
        ]
    }

    fn fill_bins(&self, items: &[u32], bins_of: impl Fn(u32) -> [usize; 3] + Sync) -> [[Bin; BINS]; 3] {
        let empty = || [[Bin::EMPTY; BINS]; 3];
        let fill = |items: &[u32]| {
            let mut bins = empty();
            for &item in items {
                for (row, index) in bins.iter_mut().zip(bins_of(item)) {
                    row[index] = row[index].merged(Bin(self.boxes[item as usize], 1));
                }
            }
            bins
        };
        if !self.is_parallel(items) {
            return fill(items);
        }
        let filled = items.par_chunks(ITEMS_PER_TASK).map(fill);
        filled.reduce(empty, |a, b| from_fn(|axis| from_fn(|index| a[axis][index].merged(b[axis][index]))))
    }

    fn range<'a>(&self, first: usize, items: &'a mut [u32]) -> ItemRange<'a> {
        let bounds = items.iter().map(|&item| self.boxes[item as usize]).fold(Aabb::EMPTY, Aabb::union);
        ItemRange { first, items, bounds }
    }

    fn is_parallel(&self, items: &[u32]) -> bool {
        self.threads == Threads::Pool && items.len() > ITEMS_PER_TASK
    }
}

/// Returns the split with the lowest SAH cost: its axis, the first bin of the upper side, and both sides.
fn best_sah_split(bins: &[[Bin; BINS]; 3]) -> Option<(usize, usize, [Bin; 2])> {
    let (mut best, mut min_cost) = (None, f64::INFINITY);
    for (axis, row) in bins.iter().enumerate() {
        let (mut below, mut above) = (Bin::EMPTY, *row);
        (1..BINS - 1).rev().for_each(|index| above[index] = above[index].merged(above[index + 1]));
        for split_bin in (1..BINS).filter(|&split_bin| row[split_bin - 1].1 > 0 && above[split_bin].1 > 0) {
            below = below.merged(row[split_bin - 1]);
            let sides = [below, above[split_bin]];
            let cost = sides.iter().map(|Bin(bounds, count)| bounds.area() * f64::from(*count as u32)).sum();
            if cost < min_cost {
                (best, min_cost) = (Some((axis, split_bin, sides)), cost);
            }
        }
    }
    best
}

/// Appends a subtree that another thread built to `nodes`, and returns the link to its root.
fn append(nodes: &mut Vec<Node>, subtree: Vec<Node>) -> Link {
    let first = nodes.len() as u32;
    nodes.extend(subtree.into_iter().map(|mut node| {
        node.children.iter_mut().filter(|link| link.count == Link::INNER).for_each(|link| link.first += first);
        node
    }));
    Link { first, count: Link::INNER }
}
