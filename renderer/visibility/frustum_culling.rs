//! What is in a view's frustum, as single objects and as crowds.

use std::cmp::Ordering;

use super::cull_view::CullView;
use super::occlusion_culling::{MIN_OCCLUDER, may_be_dropped};
use crate::gpu_scene::GpuScene;
use crate::gpu_scene::instances::bvh::{BvhVisitor, Entry, Leaf};
use crate::gpu_scene::instances::group::Members;
use crate::math::Frustum;

/// A larger mesh is worth an occlusion test of its own.
const MAX_GROUP_TRIANGLES: usize = 64;

#[derive(Clone, Copy, Default)]
pub(super) struct VisibleInstance {
    pub depth: f32,
    /// Or the index of a [`VisibleGroup`].
    pub instance: u32,
    pub batch: u32,
    pub radius: f32,
    /// Of detail.
    pub lod: u8,
    pub is_group: bool,
}

impl VisibleInstance {
    #[inline]
    pub fn new(gpu_scene: &GpuScene, cull_view: &CullView, entry: &Entry) -> Self {
        let (depth, radius) = (cull_view.depth(&entry.bounds) as f32, entry.bounds.radius() as f32);
        let lod = cull_view.lod(gpu_scene, entry);
        Self { depth, instance: entry.instance, batch: entry.batch, radius, lod, is_group: false }
    }

    pub fn far_to_near(&self, other: &Self) -> Ordering {
        other.depth.total_cmp(&self.depth).then(self.instance.cmp(&other.instance))
    }
}

/// Opaque objects of one batch in one leaf of the culling tree.
#[derive(Clone, Copy)]
pub(super) struct VisibleGroup {
    pub leaf: usize,
    pub members: Members,
    batch: u32,
    depth: f32,
}

impl VisibleGroup {
    /// What stands for it while objects are sorted.
    pub fn as_one(&self, index: u32) -> VisibleInstance {
        VisibleInstance {
            depth: self.depth,
            instance: index,
            batch: self.batch,
            is_group: true,
            ..VisibleInstance::default()
        }
    }
}

/// Gathers what the culler finds on some layers.
pub(super) struct FrustumCuller<'a> {
    pub gpu_scene: &'a GpuScene,
    pub cull_view: &'a CullView,
    pub layers: u32,
    pub instances: &'a mut Vec<VisibleInstance>,
    /// Gets a copy of each object that is selected.
    pub selected: &'a mut Vec<VisibleInstance>,
    /// Without it, all objects come singly.
    pub groups: Option<&'a mut Vec<VisibleGroup>>,
}

impl BvhVisitor for FrustumCuller<'_> {
    fn takes(&mut self, number: usize, leaf: &Leaf, frustum: Option<&Frustum>) -> Members {
        let (Some(groups), Some(group)) = (&mut self.groups, &leaf.group) else { return 0 };
        // What looks large may hide others, and its order counts.
        let [nearest, farthest] = self.cull_view.box_around(&leaf.bounds).map(|corner| corner.z);
        if group.largest_radius >= MIN_OCCLUDER * self.cull_view.lens.size().y * self.cull_view.lens.spread(nearest) {
            return 0;
        }
        let in_view = leaf.members & frustum.map_or(Members::MAX, |frustum| group.within(frustum, &leaf.bounds));
        let (depth, mut taken) = (0.5 * (nearest + farthest) as f32, !in_view);
        for &(batch, members) in &group.batches {
            // The number of a batch that has no members left may mean nothing.
            if members & in_view != 0 && is_simple(self.gpu_scene, batch, self.layers) {
                groups.push(VisibleGroup { leaf: number, members: members & in_view, batch, depth });
                taken |= members;
            }
        }
        taken
    }

    #[inline]
    fn instance(&mut self, entry: &Entry) {
        let inherited = self.gpu_scene.instances.inherited(entry.batch);
        if inherited.layers & self.layers != 0 {
            self.instances.push(VisibleInstance::new(self.gpu_scene, self.cull_view, entry));
            self.selected.extend(self.instances.last().filter(|_| inherited.selected));
        }
    }
}

/// Whether a batch is shown on `layers`, and nothing has to be decided for each of its objects.
fn is_simple(gpu_scene: &GpuScene, number: u32, layers: u32) -> bool {
    let batch = gpu_scene.instances.batches.get(number).0;
    let mesh = gpu_scene.meshes.get(batch.mesh);
    (batch.inherited.layers & layers != 0 && !batch.inherited.selected)
        && !gpu_scene.materials.features(batch.material_key).is_translucent()
        && mesh.is_some_and(|mesh| mesh.lods.is_empty() && mesh.indices.len() <= 3 * MAX_GROUP_TRIANGLES)
        && may_be_dropped(gpu_scene, number)
}
