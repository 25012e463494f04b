//! Where the objects in a view are, for fitting shadow maps to them.

use nalgebra::Vector3;

use crate::gpu_scene::GpuScene;
use crate::gpu_scene::instances::bvh::{BvhVisitor, Entry};
use crate::math::{Bounds, Frustum};
use crate::scene::View;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VisibleBounds {
    pub bounds: Bounds,
    /// The least and greatest depth along the view's axis.
    pub near: f64,
    pub far: f64,
    /// How close the closest surface is likely to be. A floor or a room has a box that touches the
    /// eye, and counts as a share of its size away.
    pub closest: f64,
}

impl VisibleBounds {
    /// `None` when nothing is in view.
    pub fn of_visible(gpu_scene: &GpuScene, View { camera, layers, .. }: &View, frustum: &Frustum) -> Option<Self> {
        let all = Self { bounds: Bounds::EMPTY, near: f64::MAX, far: f64::MIN, closest: f64::MAX };
        let (eye, forward) = (camera.position.into(), camera.forward().into());
        let mut survey = BoundsVisitor { gpu_scene, layers: *layers, eye, forward, all };
        gpu_scene.instances.bvh.search(frustum, &mut survey);
        (!survey.all.bounds.is_empty()).then_some(survey.all)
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

/// Looks only at those parts of the tree that could add to what it has found.
struct BoundsVisitor<'a> {
    gpu_scene: &'a GpuScene,
    layers: u32,
    eye: Vector3<f64>,
    forward: Vector3<f64>,
    all: VisibleBounds,
}

impl BoundsVisitor<'_> {
    /// A box counts as at least `share` of its size away.
    #[inline]
    fn extent_of(&self, bounds: &Bounds, share: f64) -> VisibleBounds {
        let (offset, half) = (Vector3::from(bounds.center()) - self.eye, Vector3::from(bounds.size()) * 0.5);
        let (depth, reach) = (offset.dot(&self.forward), half.dot(&self.forward.abs()));
        let closest = (offset.abs() - half).max().max(2.0 * half.max() * share);
        VisibleBounds { bounds: *bounds, near: depth - reach, far: depth + reach, closest }
    }
}

impl BvhVisitor for BoundsVisitor<'_> {
    fn skips(&self, bounds: &Bounds) -> bool {
        self.all.union(&self.extent_of(bounds, 0.0)) == self.all
    }

    #[inline]
    fn instance(&mut self, entry: &Entry) {
        if self.gpu_scene.instances.inherited(entry.batch).layers & self.layers != 0 {
            self.all = self.all.union(&self.extent_of(&entry.bounds, 1.0 / 64.0));
        }
    }
}
