//! What is in a view's frustum, as single objects and as crowds.

use std::cmp::Ordering;

use super::Resident;
use super::crowd::Members;
use super::culling::{Entry, Leaf, Visitor};
use super::hidden::{LEAST_OCCLUDER, may_be_dropped};
use super::sight::Sight;
use crate::math::Frustum;

/// A larger mesh is worth an occlusion test of its own.
const MOST_CROWD_TRIANGLES: usize = 64;

#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    pub depth: f32,
    /// Or the index of a [`SeenCrowd`].
    pub object: u32,
    pub batch: u32,
    pub radius: f32,
    /// Of detail.
    pub level: u8,
    pub is_crowd: bool,
}

impl Seen {
    #[inline]
    pub fn new(resident: &Resident, sight: &Sight, entry: &Entry) -> Self {
        let (depth, radius) = (sight.depth(&entry.bounds) as f32, entry.bounds.radius() as f32);
        let level = sight.level(resident, entry);
        Self { depth, object: entry.object, batch: entry.batch, radius, level, is_crowd: false }
    }

    pub fn far_to_near(&self, other: &Self) -> Ordering {
        other.depth.total_cmp(&self.depth).then(self.object.cmp(&other.object))
    }
}

/// Opaque objects of one batch in one leaf of the culling tree.
#[derive(Clone, Copy)]
pub(super) struct SeenCrowd {
    pub leaf: usize,
    pub members: Members,
    batch: u32,
    depth: f32,
}

impl SeenCrowd {
    /// What stands for it while objects are sorted.
    pub fn as_one(&self, index: u32) -> Seen {
        Seen { depth: self.depth, object: index, batch: self.batch, is_crowd: true, ..Seen::default() }
    }
}

/// Gathers what the culler finds on some layers.
pub(super) struct Gatherer<'a> {
    pub resident: &'a Resident,
    pub sight: &'a Sight,
    pub layers: u32,
    pub objects: &'a mut Vec<Seen>,
    /// Gets a copy of each object that is selected.
    pub selected: &'a mut Vec<Seen>,
    /// Without it, all objects come singly.
    pub crowds: Option<&'a mut Vec<SeenCrowd>>,
}

impl Visitor for Gatherer<'_> {
    fn takes(&mut self, number: usize, leaf: &Leaf, frustum: Option<&Frustum>) -> Members {
        let (Some(crowds), Some(crowd)) = (&mut self.crowds, &leaf.crowd) else { return 0 };
        // What looks large may hide others, and its order counts.
        let [nearest, farthest] = self.sight.box_around(&leaf.bounds).map(|corner| corner.z);
        if crowd.largest_radius >= LEAST_OCCLUDER * self.sight.lens.size().y * self.sight.lens.spread(nearest) {
            return 0;
        }
        let in_view = leaf.members & frustum.map_or(Members::MAX, |frustum| crowd.within(frustum, &leaf.bounds));
        let (depth, mut taken) = (0.5 * (nearest + farthest) as f32, !in_view);
        for &(batch, members) in &crowd.batches {
            // The number of a batch that has no members left may mean nothing.
            if members & in_view != 0 && is_simple(self.resident, batch, self.layers) {
                crowds.push(SeenCrowd { leaf: number, members: members & in_view, batch, depth });
                taken |= members;
            }
        }
        taken
    }

    #[inline]
    fn object(&mut self, entry: &Entry) {
        let marks = self.resident.objects.marks(entry.batch);
        if marks.layers & self.layers != 0 {
            self.objects.push(Seen::new(self.resident, self.sight, entry));
            self.selected.extend(self.objects.last().filter(|_| marks.selected));
        }
    }
}

/// Whether a batch is shown on `layers`, and nothing has to be decided for each of its objects.
fn is_simple(resident: &Resident, number: u32, layers: u32) -> bool {
    let batch = resident.objects.batches.get(number).0;
    let mesh = resident.meshes.get(batch.mesh);
    (batch.marks.layers & layers != 0 && !batch.marks.selected)
        && !resident.materials.features(batch.look).is_see_through()
        && mesh.is_some_and(|mesh| mesh.levels.is_empty() && mesh.indices.len() <= 3 * MOST_CROWD_TRIANGLES)
        && may_be_dropped(resident, number)
}
