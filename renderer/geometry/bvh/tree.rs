//! A 4-wide BVH over items of any kind, with SIMD traversal.

use std::array::from_fn;
use std::ops::Range;

use smallvec::SmallVec;
use wide::f32x4;

use crate::math::{Bounds, Ray};

/// This relative padding makes traversal conservative, so that `f32` rounding never skips a box that a query
/// touches.
const PADDING: f64 = 4.0 * f32::EPSILON as f64;

/// An axis-aligned bounding box in SIMD registers. The fourth lanes are unused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aabb {
    pub(super) min: f32x4,
    pub(super) max: f32x4,
}

impl Aabb {
    pub(super) const EMPTY: Self =
        Self { min: f32x4::from_array([f32::INFINITY; 4]), max: f32x4::from_array([f32::NEG_INFINITY; 4]) };

    #[inline]
    pub(super) fn point([x, y, z]: [f32; 3]) -> Self {
        let point = f32x4::from_array([x, y, z, 0.0]);
        Self { min: point, max: point }
    }

    /// Converts `bounds` to `f32`, rounding outwards.
    pub fn around(bounds: &Bounds) -> Self {
        let min = Self::point(bounds.min.map(|min| (min as f32).next_down())).min;
        Self { min, max: Self::point(bounds.max.map(|max| (max as f32).next_up())).max }
    }

    /// Returns the minimum x, y and z, and then the maximum.
    pub fn planes(&self) -> [f32; 6] {
        from_fn(|plane| [self.min, self.max][plane / 3].to_array()[plane % 3])
    }

    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self { min: self.min.fast_min(other.min), max: self.max.fast_max(other.max) }
    }

    #[inline]
    pub(super) fn center(&self) -> f32x4 {
        self.min * 0.5 + self.max * 0.5
    }

    /// Returns half the surface area, for the SAH. It is an `f64`, so that it cannot overflow.
    #[inline]
    pub(super) fn area(&self) -> f64 {
        let [x, y, z, _] = (self.max - self.min).fast_max(f32x4::ZERO).to_array();
        f64::from(x) * f64::from(y) + f64::from(z) * (f64::from(x) + f64::from(y))
    }
}

/// The node at `first` if `count` is [`Link::INNER`], and otherwise a leaf: a run of [`Bvh4::order`].
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Link {
    pub first: u32,
    pub count: u32,
}

impl Link {
    pub const INNER: u32 = u32::MAX;

    fn run(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

/// A node has four children in 128 bytes. An unused child is an empty leaf with an empty box.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(crate) struct Node {
    /// These are the children's AABBs as SoA, indexed by minimum or maximum, by axis, and by child.
    pub planes: [[[f32; 4]; 3]; 2],
    pub children: [Link; 4],
}

impl Node {
    pub(super) fn new(boxes: [Aabb; 4], children: [Link; 4]) -> Self {
        let by_axis = |corners: [f32x4; 4]| from_fn(|axis| from_fn(|child| corners[child].to_array()[axis]));
        Self { planes: [by_axis(boxes.map(|aabb| aabb.min)), by_axis(boxes.map(|aabb| aabb.max))], children }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bvh4 {
    /// The root is the first, and children follow their parents.
    pub nodes: Vec<Node>,
    /// This has the items in the order of the leaves.
    pub order: Vec<u32>,
}

impl Bvh4 {
    /// Refits the boxes bottom-up. `bounds` takes an index into [`Self::order`], and the item there.
    pub fn refit(&mut self, bounds: impl Fn(usize, u32) -> Aabb) {
        let mut fitted = vec![Aabb::EMPTY; self.nodes.len()];
        for (index, node) in self.nodes.iter_mut().enumerate().rev() {
            let boxes = node.children.map(|child| match child.count {
                Link::INNER => fitted[child.first as usize],
                _ => child.run().map(|slot| bounds(slot, self.order[slot])).fold(Aabb::EMPTY, Aabb::union),
            });
            fitted[index] = boxes.into_iter().fold(Aabb::EMPTY, Aabb::union);
            *node = Node::new(boxes, node.children);
        }
    }

    /// Calls `visit` for the items in the leaves that `ray` passes, the nearest child first. `visit` takes an index
    /// into [`Self::order`] and the ray's maximum distance, and returns the new one. A negative one ends the
    /// traversal.
    #[inline]
    pub fn traverse_ray(&self, ray: &Ray, mut visit: impl FnMut(usize, f64) -> f64) {
        let longest = ray.direction.iter().fold(0.0, |longest, step| step.abs().max(longest));
        let slabs: [_; 3] = from_fn(|axis| {
            let (origin, inverse) = (ray.origin[axis], longest / ray.direction[axis]);
            let nudge = (origin.abs() * PADDING + f64::from(f32::MIN_POSITIVE)).copysign(inverse);
            let terms = |sign: f64| {
                [origin + sign * nudge, inverse * (1.0 - sign * PADDING)].map(|term| f32x4::splat(term as f32))
            };
            (usize::from(inverse < 0.0), terms(1.0), terms(-1.0))
        });
        let entries = |node: &Node, limit: f32| {
            let (mut entry, mut exit) = (f32x4::ZERO, f32x4::splat(limit));
            for (axis, (side, near, far)) in slabs.iter().enumerate() {
                entry = entry.fast_max((f32x4::from_array(node.planes[side & 1][axis]) - near[0]) * near[1]);
                exit = exit.fast_min((f32x4::from_array(node.planes[!side & 1][axis]) - far[0]) * far[1]);
            }
            (entry.to_array(), entry.simd_le(exit).to_bitmask())
        };
        self.traverse(ray.reach, longest, entries, &mut visit);
    }

    /// Like [`Self::traverse_ray`], for the leaves within `radius` of `point`.
    pub(super) fn traverse_sphere(&self, point: [f64; 3], radius: f64, visit: impl FnMut(usize, f64) -> f64) {
        let [below, above] =
            [-1.0, 1.0].map(|sign| point.map(|value| f32x4::splat((value + sign * PADDING * value.abs()) as f32)));
        let distances = |node: &Node, limit: f32| {
            let gaps: [_; 3] = from_fn(|axis| {
                let [min, max] = [0, 1].map(|side| f32x4::from_array(node.planes[side][axis]));
                (min - above[axis]).fast_max(below[axis] - max).fast_max(f32x4::ZERO)
            });
            // Where the squares overflow or underflow, the distance is underestimated, down to the widest gap.
            let squares = (gaps[0] * gaps[0] + gaps[1] * gaps[1] + gaps[2] * gaps[2]).fast_min(f32x4::splat(f32::MAX));
            let distances = (squares - f32::MIN_POSITIVE).fast_max(f32x4::ZERO).sqrt();
            let distances = distances.fast_max(gaps[0]).fast_max(gaps[1]).fast_max(gaps[2]) * (1.0 - PADDING as f32);
            (distances.to_array(), distances.simd_le(f32x4::splat(limit)).to_bitmask())
        };
        self.traverse(radius, 1.0, distances, visit);
    }

    /// Traverses the tree with a stack. `measure` returns the distances of a node's children, times `scale`, and a
    /// mask of those within a limit.
    #[inline]
    fn traverse(
        &self,
        mut max_distance: f64,
        scale: f64,
        measure: impl Fn(&Node, f32) -> ([f32; 4], u32),
        mut visit: impl FnMut(usize, f64) -> f64,
    ) {
        let mut stack = SmallVec::<[(f32, Link); 64]>::new();
        let mut next = self.nodes.first().map(|_| (0.0, Link { first: 0, count: Link::INNER }));
        while let Some((distance, link)) = next.take().or_else(|| stack.pop()) {
            let limit = (max_distance * scale) as f32;
            if distance > limit {
                continue;
            }
            if link.count != Link::INNER {
                for index in link.run() {
                    max_distance = visit(index, max_distance);
                    if max_distance < 0.0 {
                        return;
                    }
                }
                continue;
            }
            let node = &self.nodes[link.first as usize];
            let (distances, mut within) = measure(node, limit);
            while within != 0 {
                let lane = within.trailing_zeros() as usize & 3;
                within &= within - 1;
                let child = (distances[lane], node.children[lane]);
                match &mut next {
                    Some(nearest) if child.0 < nearest.0 => stack.push(std::mem::replace(nearest, child)),
                    Some(_) => stack.push(child),
                    None => next = Some(child),
                }
            }
        }
    }
}
