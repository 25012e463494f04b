//! Instance groups: the static instances of a BVH leaf, laid out for SIMD frustum culling.
//!
//! A small, simple instance is cheaper to draw than to occlusion-cull and sort. So the instances of one batch in a
//! leaf are sorted as one, and only the frustum test treats them singly.

use std::array::from_fn;

use nalgebra::Vector3;
use smallvec::SmallVec;
use wide::f32x8;

use super::bvh::Entry;
use crate::math::{Bounds, Frustum};

/// A mask with a bit for each instance of a leaf.
pub(crate) type MemberMask = u64;
pub(crate) const LEAF_SIZE: usize = MemberMask::BITS as usize;
const LANES: usize = 8;
/// A batch with fewer instances in the leaf is not grouped.
const MIN_MEMBERS: u32 = 4;

/// The grouped instances of one leaf. Its fields are in the order that culling reads them, for the cache's sake.
#[repr(C)]
pub(crate) struct InstanceGroup {
    pub largest_radius: f64,
    pub batches: SmallVec<[(u32, MemberMask); 2]>,
    instances: [u32; LEAF_SIZE],
    /// These are the bounding spheres as SoA: x, y and z from the leaf's centre, and the radius.
    spheres: [[f32x8; 4]; LEAF_SIZE / LANES],
}

impl InstanceGroup {
    /// Groups the `entries` that `may_join`, whose AABB is `bounds`. Returns `None` if no batch has enough of them.
    pub fn of(entries: &[Entry], bounds: &Bounds, may_join: impl Fn(u32) -> bool) -> Option<Box<Self>> {
        let mut batches = SmallVec::<[(u32, MemberMask); LEAF_SIZE]>::new();
        for (member, entry) in entries.iter().enumerate().filter(|(_, entry)| may_join(entry.instance)) {
            match batches.iter_mut().find(|(batch, _)| *batch == entry.batch) {
                Some((_, members)) => *members |= 1 << member,
                None => batches.push((entry.batch, 1 << member)),
            }
        }
        batches.retain(|(_, members)| members.count_ones() >= MIN_MEMBERS);
        if batches.is_empty() {
            return None;
        }
        // The margin covers the rounding to `f32`.
        let (center, margin) = (Vector3::from(bounds.center()), 1e-5 * bounds.radius());
        let sphere = |it: &Entry| (Vector3::from(it.bounds.center()) - center).push(it.bounds.radius() + margin).cast();
        let spheres: [_; LEAF_SIZE] = from_fn(|member| entries.get(member).map(sphere).unwrap_or_default());
        Some(Box::new(Self {
            largest_radius: spheres.iter().map(|sphere| sphere.w).fold(0.0, f32::max).into(),
            batches: batches[..].into(),
            instances: from_fn(|member| entries.get(member).map_or(0, |entry| entry.instance)),
            spheres: from_fn(|row| {
                from_fn(|axis| f32x8::from_array(from_fn(|lane| spheres[row * LANES + lane][axis])))
            }),
        }))
    }

    /// Returns the members whose spheres may intersect `frustum`. `bounds` is the leaf's AABB.
    pub fn cull(&self, frustum: &Frustum, bounds: &Bounds) -> MemberMask {
        let mut outside = 0;
        for plane in frustum.planes_through(bounds) {
            let [a, b, c, distance] = from_fn(|axis| f32x8::splat(plane[axis] as f32));
            for (row, &[x, y, z, radius]) in self.spheres.iter().enumerate() {
                let signs = (a * x + b * y + c * z + distance + radius).to_bitmask();
                outside |= MemberMask::from(signs) << (row * LANES);
            }
        }
        !outside
    }

    /// Appends the instance ids of `members` to `instances`.
    #[inline]
    pub fn append_ids(&self, members: MemberMask, instances: &mut Vec<u32>) {
        if members == MemberMask::MAX {
            instances.extend_from_slice(&self.instances);
        } else {
            instances.extend(member_indices(members).map(|member| self.instances[member]));
        }
    }
}

/// Returns the indices of `members` in their leaf, in ascending order.
#[inline]
pub(crate) fn member_indices(mut members: MemberMask) -> impl Iterator<Item = usize> {
    (0..members.count_ones()).map(move |_| {
        let member = members.trailing_zeros() as usize;
        members &= members - 1;
        member
    })
}
