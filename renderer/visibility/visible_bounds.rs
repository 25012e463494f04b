//! The bounds of a view's visible instances, for fitting shadow cascades.

use nalgebra::Vector3;

use crate::gpu_scene::GpuScene;
use crate::gpu_scene::instances::bvh::{BvhVisitor, Entry};
use crate::math::{Bounds, Frustum};
use crate::scene::View;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VisibleBounds {
    pub bounds: Bounds,
    /// `near` and `far` are the range of view-space depth.
    pub near: f64,
    pub far: f64,
    /// This estimates the distance to the closest surface. The AABB of a floor or a room may contain the eye, so
    /// each counts as at least a fraction of its size away.
    pub closest: f64,
}

impl VisibleBounds {
    /// Returns `None` when nothing is in view.
    pub fn of_visible(gpu_scene: &GpuScene, View { camera, layers, .. }: &View, frustum: &Frustum) -> Option<Self> {
        let all = Self { bounds: Bounds::EMPTY, near: f64::MAX, far: f64::MIN, closest: f64::MAX };
        let (eye, forward) = (camera.position.into(), camera.forward().into());
        let mut visitor = BoundsVisitor { gpu_scene, layers: *layers, eye, forward, all };
        gpu_scene.instances.bvh.traverse(frustum, &mut visitor);
        (!visitor.all.bounds.is_empty()).then_some(visitor.all)
    }

    fn union(&self, other: &Self) -> Self {
        Self {
            bounds: self.bounds.union(&other.bounds),
            near: self.near.min(other.near),
            far: self.far.max(other.far),
            closest: self.closest.min(other.closest),
        }
    }
}

/// A BVH visitor that skips the subtrees which cannot extend the bounds found so far.
struct BoundsVisitor<'a> {
    gpu_scene: &'a GpuScene,
    layers: u32,
    eye: Vector3<f64>,
    forward: Vector3<f64>,
    all: VisibleBounds,
}

impl BoundsVisitor<'_> {
    /// Returns the extent of one AABB, which counts as at least `fraction` of its size away.
    #[inline]
    fn extent_of(&self, bounds: &Bounds, fraction: f64) -> VisibleBounds {
        let (offset, half) = (Vector3::from(bounds.center()) - self.eye, Vector3::from(bounds.size()) * 0.5);
        let (depth, half_depth) = (offset.dot(&self.forward), half.dot(&self.forward.abs()));
        let closest = (offset.abs() - half).max().max(2.0 * half.max() * fraction);
        VisibleBounds { bounds: *bounds, near: depth - half_depth, far: depth + half_depth, closest }
    }
}

impl BvhVisitor for BoundsVisitor<'_> {
    fn skips(&self, bounds: &Bounds) -> bool {
        self.all.union(&self.extent_of(bounds, 0.0)) == self.all
    }

    #[inline]
    fn visit_instance(&mut self, entry: &Entry) {
        if self.gpu_scene.instances.inherited(entry.batch).layers & self.layers != 0 {
            self.all = self.all.union(&self.extent_of(&entry.bounds, 1.0 / 64.0));
        }
    }
}
