//! Shadow caster culling, and the test of whether a cached shadow map is still valid.

use nalgebra::Vector3;

use super::cull_view::CullView;
use super::draw_list::drawn_faces;
use super::frustum_culling::VisibleInstance;
use super::{DrawList, DrawLists, Faces};
use crate::geometry::Topology;
use crate::gpu_scene::meshes::GpuMesh;
use crate::gpu_scene::{Attribute, GpuScene};
use crate::math::{Frustum, Shaft};
use crate::scene::{MapSlot, View};

/// The casters of one shadow map.
#[derive(Default)]
pub(crate) struct ShadowCasters {
    lists: DrawLists,
    cached: Option<CacheKey>,
    /// Whether a caster had changed at the last call. The map is then unlikely to stay cached, so it gets only the
    /// casters that this frame needs.
    is_dynamic: bool,
}

/// Where a shadow map's casters can be, beyond being in the light's frustum.
#[derive(Clone, Copy)]
pub(crate) struct CasterVolume<'s> {
    /// Casters count up to this far from the light.
    pub reach: f64,
    /// Only the casters in this volume can shadow what the camera sees now.
    pub shaft: Option<&'s Shaft>,
}

/// What the cached shadow map was drawn from.
struct CacheKey {
    view: View,
    reach: f64,
    /// Casters outside this volume were culled.
    shaft: Option<Shaft>,
    /// This counts the casters in the light's frustum, including those outside `shaft`.
    count: usize,
    instances_revision: u64,
    /// This is the sum of the revisions of the materials and the textures.
    materials_revision: u64,
}

impl ShadowCasters {
    /// Returns the casters that the light's `view` sees within `reach` in a map of `size`, or `None` if the cached
    /// map is still valid. Casters outside `shaft` may be culled.
    pub fn changed(
        &mut self,
        gpu_scene: &GpuScene,
        view: &View,
        CasterVolume { reach, shaft }: CasterVolume,
        size: u32,
    ) -> Option<&DrawList> {
        let (bvh, camera) = (&gpu_scene.instances.bvh, &view.camera);

        let (instances_revision, materials_revision) =
            (bvh.revision(), gpu_scene.materials.revision() + gpu_scene.textures.revision());
        let has_alpha = self.lists.opaque.variants.iter().any(|it| it.features.masked || it.features.is_translucent());
        let was_dynamic = std::mem::take(&mut self.is_dynamic);
        let is_reusable = |it: &&CacheKey| {
            (it.view == *view && it.reach == reach && (it.shaft.is_none() || it.shaft.as_ref() == shaft))
                && (!has_alpha || it.materials_revision == materials_revision)
        };
        let earlier = self.cached.as_ref().filter(is_reusable).map(|it| (it.count, it.instances_revision));
        if earlier.is_some_and(|(_, revision)| revision == instances_revision) {
            return None;
        }

        let (eye, forward) = (Vector3::from(camera.position), Vector3::from(camera.forward()));
        let frustum = Frustum::new(&camera.clip_from_offset(1.0), eye).ending_at(eye, forward, reach);
        let (cull_view, shaft) = (CullView::new(camera, [size; 2], view.lod_error), shaft.filter(|_| was_dynamic));
        let (visible, mut count, mut last_change) = (&mut self.lists.visible, 0, 0);
        visible.clear();
        bvh.cull(&frustum, |entry| {
            let batch = gpu_scene.instances.batches.get(entry.batch).0;
            if batch.casts_shadows
                && batch.inherited.layers & view.layers != 0
                && gpu_scene.meshes.get(batch.mesh).is_some_and(|it| it.topology == Topology::Triangles)
            {
                (count, last_change) = (count + 1, bvh.changed_at(entry.instance).max(last_change));
                if entry.is_unbounded() || shaft.is_none_or(|shaft| shaft.touches(&entry.bounds)) {
                    visible.push(VisibleInstance::new(gpu_scene, &cull_view, entry));
                }
            }
        });
        self.is_dynamic = self.cached.as_ref().is_some_and(|it| last_change > it.instances_revision);
        // A caster that entered has a newer revision. If none did, any that left shows in the count.
        if let Some(cached) = &mut self.cached
            && earlier.is_some_and(|(earlier_count, _)| earlier_count == count && !self.is_dynamic)
        {
            cached.instances_revision = instances_revision;
            return None;
        }
        self.cached =
            Some(CacheKey { view: *view, reach, shaft: shaft.cloned(), count, instances_revision, materials_revision });
        self.lists.build_opaque(gpu_scene, |batch| casting_faces(gpu_scene, view, batch));
        Some(&self.lists.opaque)
    }
}

/// Chooses the faces that cast shadows. Local lights cull back faces, so that light leaves a one-sided bulb. The sun
/// is blocked by both sides of a wall, but a closed mesh needs only its front faces.
fn casting_faces(gpu_scene: &GpuScene, view: &View, number: u32) -> Faces {
    if !view.camera.projection.is_orthographic() {
        return drawn_faces(gpu_scene, number);
    }
    let batch = gpu_scene.instances.batches.get(number).0;
    let features = gpu_scene.materials.features(batch.material_key);
    let may_have_holes = features.masked || view.clip_planes != [None; 6];
    let has_uneven_alpha = |mesh: &GpuMesh| {
        let varies = features.maps.has(MapSlot::BaseColor) || mesh.attributes.has(Attribute::Color);
        features.blended && (varies || features.custom.is_some())
    };
    let mesh = gpu_scene.meshes.get(batch.mesh).filter(|_| !may_have_holes);
    if mesh.is_some_and(|mesh| mesh.is_closed && !has_uneven_alpha(mesh)) { Faces::Front } else { Faces::Both }
}
