//! Frustum culling, which yields single instances and instance groups.

use std::cmp::Ordering;

use super::cull_view::CullView;
use super::occlusion_culling::{MIN_OCCLUDER_RADIUS, is_occludable};
use crate::gpu_scene::GpuScene;
use crate::gpu_scene::instances::bvh::{BvhVisitor, Entry, Leaf};
use crate::gpu_scene::instances::group::MemberMask;
use crate::math::Frustum;

/// A larger mesh is not grouped, since it is worth occlusion culling by itself.
const MAX_GROUP_TRIANGLES: usize = 64;

#[derive(Clone, Copy, Default)]
pub(super) struct VisibleInstance {
    pub depth: f32,
    /// This is the instance id or, if `is_group`, the index of a [`VisibleGroup`].
    pub instance: u32,
    pub batch: u32,
    pub radius: f32,
    /// This is the level of detail; 0 is the full mesh.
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

/// The visible opaque instances of one batch in one BVH leaf.
#[derive(Clone, Copy)]
pub(super) struct VisibleGroup {
    pub leaf: usize,
    pub members: MemberMask,
    batch: u32,
    depth: f32,
}

impl VisibleGroup {
    /// Returns the entry that stands for the whole group while instances are sorted.
    pub fn sort_proxy(&self, index: u32) -> VisibleInstance {
        VisibleInstance {
            depth: self.depth,
            instance: index,
            batch: self.batch,
            is_group: true,
            ..VisibleInstance::default()
        }
    }
}

/// The BVH visitor that collects the instances which match the layer mask `layers`.
pub(super) struct FrustumCuller<'a> {
    pub gpu_scene: &'a GpuScene,
    pub cull_view: &'a CullView,
    pub layers: u32,
    pub instances: &'a mut Vec<VisibleInstance>,
    /// This gets a copy of each selected instance.
    pub selected: &'a mut Vec<VisibleInstance>,
    /// If this is `None`, no instances are grouped.
    pub groups: Option<&'a mut Vec<VisibleGroup>>,
}

impl BvhVisitor for FrustumCuller<'_> {
    fn visit_leaf(&mut self, number: usize, leaf: &Leaf, frustum: Option<&Frustum>) -> MemberMask {
        let (Some(groups), Some(group)) = (&mut self.groups, &leaf.group) else { return 0 };
        // An instance that is large on the screen may be an occluder and needs depth sorting, so it is not grouped.
        let [nearest, farthest] = self.cull_view.view_space_aabb(&leaf.bounds).map(|corner| corner.z);
        if group.largest_radius
            >= MIN_OCCLUDER_RADIUS * self.cull_view.lens.size().y * self.cull_view.lens.spread(nearest)
        {
            return 0;
        }
        let in_view = leaf.members & frustum.map_or(MemberMask::MAX, |frustum| group.cull(frustum, &leaf.bounds));
        let (depth, mut taken) = (0.5 * (nearest + farthest) as f32, !in_view);
        for &(batch, members) in &group.batches {
            // The mask is tested first, since a batch with no members left may have been released.
            if members & in_view != 0 && is_groupable(self.gpu_scene, batch, self.layers) {
                groups.push(VisibleGroup { leaf: number, members: members & in_view, batch, depth });
                taken |= members;
            }
        }
        taken
    }

    #[inline]
    fn visit_instance(&mut self, entry: &Entry) {
        let inherited = self.gpu_scene.instances.inherited(entry.batch);
        if inherited.layers & self.layers != 0 {
            self.instances.push(VisibleInstance::new(self.gpu_scene, self.cull_view, entry));
            self.selected.extend(self.instances.last().filter(|_| inherited.selected));
        }
    }
}

/// Whether a batch matches `layers`, and needs no LOD, sorting or occlusion culling for each instance.
fn is_groupable(gpu_scene: &GpuScene, number: u32, layers: u32) -> bool {
    let batch = gpu_scene.instances.batches.get(number).0;
    let mesh = gpu_scene.meshes.get(batch.mesh);
    (batch.inherited.layers & layers != 0 && !batch.inherited.selected)
        && !gpu_scene.materials.features(batch.material_key).is_translucent()
        && mesh.is_some_and(|mesh| mesh.lods.is_empty() && mesh.indices.len() <= 3 * MAX_GROUP_TRIANGLES)
        && is_occludable(gpu_scene, number)
}
