//! What shadows need to know of the objects: where the visible ones are, and what a light sees.

use nalgebra::Vector3;

use super::draw_list::Seen;
use super::sight::Sight;
use super::{DrawList, DrawLists, Resident};
use crate::geometry::Topology;
use crate::math::{Bounds, Frustum};
use crate::scene::{Camera, View};

/// Where the objects in a view are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub bounds: Bounds,
    /// The least and greatest depth along the view's axis.
    pub near: f64,
    pub far: f64,
    /// How close the closest surface is likely to be. A floor or a room has a box that touches the
    /// eye, and counts as a share of its size away.
    pub closest: f64,
}

impl Extent {
    /// `None` when nothing is in view.
    pub fn of_visible(resident: &Resident, View { camera, layers, .. }: &View, frustum: &Frustum) -> Option<Self> {
        let (eye, forward) = (Vector3::from(camera.position), Vector3::from(camera.forward()));
        let mut all = Self { bounds: Bounds::EMPTY, near: f64::MAX, far: f64::MIN, closest: f64::MAX };
        resident.objects.culler.cull(frustum, |entry| {
            if resident.objects.marks(entry.batch).layers & layers == 0 {
                return;
            }
            let (offset, half) = (Vector3::from(entry.bounds.center()) - eye, Vector3::from(entry.bounds.size()) * 0.5);
            let (depth, reach) = (offset.dot(&forward), half.dot(&forward.abs()));
            all = Self {
                bounds: all.bounds.union(&entry.bounds),
                near: all.near.min(depth - reach),
                far: all.far.max(depth + reach),
                closest: all.closest.min((offset.abs() - half).max().max(half.max() / 32.0)),
            };
        });
        (!all.bounds.is_empty()).then_some(all)
    }
}

/// The objects that one shadow map holds.
#[derive(Default)]
pub(crate) struct Casters {
    lists: DrawLists,
    listed: Option<Listed>,
}

#[derive(Clone, Copy)]
struct Listed {
    /// The light's camera, reach, layers, clipping planes and allowed error.
    from: (Camera, f64, u32, [Option<[f64; 4]>; 6], f32),
    count: usize,
    objects_revision: u64,
    materials_revision: u64,
}

impl Casters {
    /// What `view` sees within `reach`, or `None` if that looks as it did when it was last listed.
    pub fn changed(&mut self, resident: &Resident, view: &View, reach: f64, size: u32) -> Option<&DrawList> {
        let (culler, camera) = (&resident.objects.culler, &view.camera);
        let from = (*camera, reach, view.layers, view.clip_planes, view.lod_error);
        let (objects_revision, materials_revision) = (culler.revision(), resident.materials.revision());
        let has_alpha = self.lists.opaque.variants.iter().any(|it| it.features.masked || it.features.is_see_through());
        let earlier =
            self.listed.filter(|it| it.from == from && (!has_alpha || it.materials_revision == materials_revision));
        if earlier.is_some_and(|earlier| earlier.objects_revision == objects_revision) {
            return None;
        }

        let (eye, forward) = (Vector3::from(camera.position), Vector3::from(camera.forward()));
        let frustum = Frustum::new(&camera.clip_from_offset(1.0), eye).ending_at(eye, forward, reach);
        let (seen, mut last_change) = (&mut self.lists.seen, 0);
        let sight = Sight::new(camera, [size; 2], view.lod_error);
        seen.clear();
        culler.cull(&frustum, |entry| {
            let batch = resident.objects.batches.get(entry.batch).0;
            if batch.casts_shadows
                && batch.marks.layers & view.layers != 0
                && resident.meshes.get(batch.mesh).is_some_and(|it| it.topology == Topology::Triangles)
            {
                last_change = culler.changed_at(entry.object).max(last_change);
                seen.push(Seen::new(resident, &sight, entry));
            }
        });
        let count = seen.len();
        self.listed = Some(Listed { from, count, objects_revision, materials_revision });
        // One that came has changed, and so one that left shows in the count.
        if earlier.is_some_and(|earlier| earlier.count == count && last_change <= earlier.objects_revision) {
            return None;
        }
        self.lists.list_opaque(resident);
        Some(&self.lists.opaque)
    }
}
