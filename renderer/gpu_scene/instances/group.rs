//! Neighbours that stand still, laid out so that a view can take many of them at once.
//!
//! A small, simple object is drawn sooner than it is tested and sorted. So those of one batch in a
//! leaf of the culling tree count as one, and only the frustum's planes tell them apart.

use std::array::from_fn;

use nalgebra::Vector3;
use smallvec::SmallVec;
use wide::f32x8;

use super::bvh::Entry;
use crate::math::{Bounds, Frustum};

/// A bit for each object of a leaf.
pub(crate) type Members = u64;
pub(crate) const LEAF_SIZE: usize = Members::BITS as usize;
const LANES: usize = 8;
/// Fewer of one batch are taken one by one.
const MIN_MEMBERS: u32 = 4;

/// In the order in which a frame reads it.
#[repr(C)]
pub(crate) struct InstanceGroup {
    pub largest_radius: f64,
    pub batches: SmallVec<[(u32, Members); 2]>,
    instances: [u32; LEAF_SIZE],
    /// Each object's x, y and z from the leaf's middle, and its radius.
    balls: [[f32x8; 4]; LEAF_SIZE / LANES],
}

impl InstanceGroup {
    /// `bounds` is the box around `entries`. `None` if too few of those that `may_join` are alike.
    pub fn of(entries: &[Entry], bounds: &Bounds, may_join: impl Fn(u32) -> bool) -> Option<Box<Self>> {
        let mut batches = SmallVec::<[(u32, Members); LEAF_SIZE]>::new();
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
        // It covers the rounding to single precision.
        let (middle, spare) = (Vector3::from(bounds.center()), 1e-5 * bounds.radius());
        let ball = |it: &Entry| (Vector3::from(it.bounds.center()) - middle).push(it.bounds.radius() + spare).cast();
        let balls: [_; LEAF_SIZE] = from_fn(|member| entries.get(member).map(ball).unwrap_or_default());
        Some(Box::new(Self {
            largest_radius: balls.iter().map(|ball| ball.w).fold(0.0, f32::max).into(),
            batches: batches[..].into(),
            instances: from_fn(|member| entries.get(member).map_or(0, |entry| entry.instance)),
            balls: from_fn(|row| from_fn(|axis| f32x8::from_array(from_fn(|lane| balls[row * LANES + lane][axis])))),
        }))
    }

    /// The members that may be in `frustum`. `bounds` is the leaf's.
    pub fn within(&self, frustum: &Frustum, bounds: &Bounds) -> Members {
        let mut outside = 0;
        for plane in frustum.planes_through(bounds) {
            let [a, b, c, height] = from_fn(|axis| f32x8::splat(plane[axis] as f32));
            for (row, &[x, y, z, radius]) in self.balls.iter().enumerate() {
                let signs = (a * x + b * y + c * z + height + radius).to_bitmask();
                outside |= Members::from(signs) << (row * LANES);
            }
        }
        !outside
    }

    /// Adds the numbers of `members` to `instances`.
    #[inline]
    pub fn list(&self, members: Members, instances: &mut Vec<u32>) {
        if members == Members::MAX {
            instances.extend_from_slice(&self.instances);
        } else {
            instances.extend(each(members).map(|member| self.instances[member]));
        }
    }
}

/// The places of `members` in their leaf, in rising order.
#[inline]
pub(crate) fn each(mut members: Members) -> impl Iterator<Item = usize> {
    (0..members.count_ones()).map(move |_| {
        let member = members.trailing_zeros() as usize;
        members &= members - 1;
        member
    })
}
