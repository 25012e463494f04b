//! What a light sees of the objects, and whether that has changed.

use nalgebra::Vector3;

use super::cull_view::CullView;
use super::draw_list::sides;
use super::frustum_culling::VisibleInstance;
use super::{DrawList, DrawLists, Faces};
use crate::geometry::Topology;
use crate::gpu_scene::meshes::GpuMesh;
use crate::gpu_scene::{Attribute, GpuScene};
use crate::math::{Frustum, Shaft};
use crate::scene::{MapSlot, View};

/// The objects that one shadow map holds.
#[derive(Default)]
pub(crate) struct ShadowCasters {
    lists: DrawLists,
    listed: Option<Listed>,
    /// Whether any had changed when it was last asked. The map will then hardly be kept, so it gets
    /// only the casters that the present frame needs.
    is_restless: bool,
}

/// Where a shadow map's casters can be, beyond being in the light's frustum.
#[derive(Clone, Copy)]
pub(crate) struct CasterVolume<'s> {
    /// Casters count up to this far from the light.
    pub reach: f64,
    /// Only the casters in this volume can shadow what the camera sees now.
    pub shaft: Option<&'s Shaft>,
}

struct Listed {
    view: View,
    reach: f64,
    /// What is outside this was left out.
    shaft: Option<Shaft>,
    /// Those left out count too.
    count: usize,
    instances_revision: u64,
    /// Of their textures too.
    materials_revision: u64,
}

impl ShadowCasters {
    /// What `view` sees within `reach` in a map of `size`, or `None` if the last list still holds.
    /// Only what is in `shaft` has to be right.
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
        let was_restless = std::mem::take(&mut self.is_restless);
        let still_fits = |it: &&Listed| {
            (it.view == *view && it.reach == reach && (it.shaft.is_none() || it.shaft.as_ref() == shaft))
                && (!has_alpha || it.materials_revision == materials_revision)
        };
        let earlier = self.listed.as_ref().filter(still_fits).map(|it| (it.count, it.instances_revision));
        if earlier.is_some_and(|(_, revision)| revision == instances_revision) {
            return None;
        }

        let (eye, forward) = (Vector3::from(camera.position), Vector3::from(camera.forward()));
        let frustum = Frustum::new(&camera.clip_from_offset(1.0), eye).ending_at(eye, forward, reach);
        let (cull_view, shaft) = (CullView::new(camera, [size; 2], view.lod_error), shaft.filter(|_| was_restless));
        let (visible, mut count, mut last_change) = (&mut self.lists.visible, 0, 0);
        visible.clear();
        bvh.cull(&frustum, |entry| {
            let batch = gpu_scene.instances.batches.get(entry.batch).0;
            if batch.casts_shadows
                && batch.inherited.layers & view.layers != 0
                && gpu_scene.meshes.get(batch.mesh).is_some_and(|it| it.topology == Topology::Triangles)
            {
                (count, last_change) = (count + 1, bvh.changed_at(entry.instance).max(last_change));
                if entry.roams() || shaft.is_none_or(|shaft| shaft.touches(&entry.bounds)) {
                    visible.push(VisibleInstance::new(gpu_scene, &cull_view, entry));
                }
            }
        });
        self.is_restless = self.listed.as_ref().is_some_and(|it| last_change > it.instances_revision);
        // One that came has changed, and so one that left shows in the count.
        if let Some(listed) = &mut self.listed
            && earlier.is_some_and(|(earlier_count, _)| earlier_count == count && !self.is_restless)
        {
            listed.instances_revision = instances_revision;
            return None;
        }
        self.listed =
            Some(Listed { view: *view, reach, shaft: shaft.cloned(), count, instances_revision, materials_revision });
        self.lists.list_opaque(gpu_scene, |batch| blocking_faces(gpu_scene, view, batch));
        Some(&self.lists.opaque)
    }
}

/// Light gets out of a one-sided bulb around a lamp, but a wall keeps the sun out whichever way it
/// faces. The back of a closed mesh is always behind its front.
fn blocking_faces(gpu_scene: &GpuScene, view: &View, number: u32) -> Faces {
    if !view.camera.projection.is_orthographic() {
        return sides(gpu_scene, number);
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
