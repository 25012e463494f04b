//! From the objects in a view to instanced draws, in the order that they are drawn.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Resident;
use super::features::Features;
use super::glass::{self, GlassLayer};
use super::hidden::Cover;
use super::seen::{Gatherer, Seen, SeenCrowd};
use super::sight::Sight;
use super::vertex::{Attribute, Attributes};
use crate::geometry::Topology;
use crate::math::Frustum;
use crate::scene::{Billboard, View};

/// Opaque objects are ordered by this many leading bits of their depth, which is to 3%.
const DEPTH_BITS: u32 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Faces {
    Front,
    Back,
    Both,
}

/// What a draw needs of its pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub features: Features,
    pub attributes: Attributes,
    pub topology: Topology,
    pub is_ribbons: bool,
    pub mirrored: bool,
    pub billboard: Option<Billboard>,
    pub faces: Faces,
}

impl Variant {
    pub fn has_outline(&self) -> bool {
        self.features.outlined && self.topology == Topology::Triangles && self.attributes.has(Attribute::Normal)
    }

    /// The value of `BILLBOARD` in `billboard.glsl`.
    pub fn billboard_constant(&self) -> u32 {
        self.billboard.map_or(0, |billboard| billboard as u32 + 1)
    }
}

pub(crate) struct Draw {
    /// An index into the list's variants.
    pub variant: usize,
    pub look: u32,
    pub mesh: u32,
    pub level: u8,
    /// A range of the list's objects.
    pub instances: Range<u32>,
}

#[derive(Default)]
pub(crate) struct DrawList {
    pub draws: Vec<Draw>,
    pub variants: Vec<Variant>,
    pub objects: Vec<u32>,
    pub triangles: u64,
    variant_numbers: FxHashMap<Variant, usize>,
}

/// What one view draws. It is kept between frames for its allocations.
#[derive(Default)]
pub(crate) struct DrawLists {
    /// Grouped by pipeline, and near to far within each, so that hidden pixels are seldom shaded.
    pub opaque: DrawList,
    pub glass: Vec<GlassLayer>,
    /// The blended objects that no glass is in front of, far to near.
    pub transparent: DrawList,
    /// Those of all the lists above that are selected.
    pub selected: DrawList,
    pub culled: usize,
    /// Whether objects at one depth are ordered by their numbers, and not by when each last moved.
    pub is_repeatable: bool,
    pub(super) seen: Vec<Seen>,
    crowds: Vec<SeenCrowd>,
    sorted: Vec<Seen>,
    counts: Vec<u32>,
    cover: Cover,
}

impl DrawLists {
    /// Lists what `view` shows within `frustum`, in a picture of `size` pixels.
    pub fn build(&mut self, resident: &Resident, view: &View, frustum: &Frustum, size: [u32; 2]) {
        let _span = tracing::info_span!("cull and sort").entered();
        let View { camera, layers, .. } = view;
        let sight = Sight::new(camera, size, view.lod_error);
        self.seen.clear();
        self.sorted.clear();
        self.crowds.clear();
        let (culler, objects, selected) = (&resident.objects.culler, &mut self.seen, &mut self.sorted);
        let crowds = (!self.is_repeatable).then_some(&mut self.crowds);
        culler.search(frustum, &mut Gatherer { resident, sight: &sight, layers: *layers, objects, selected, crowds });
        self.sorted.sort_unstable_by_key(|seen| seen.batch);
        self.selected.fill_in_order(resident, self.sorted.iter().copied(), |_| &[Faces::Both]);
        // A clipping plane may cut an occluder open.
        if view.occlusion_culling && view.clip_planes == [None; 6] && !culler.finds_all {
            self.cover.remove_hidden(&mut self.seen, &mut self.crowds, resident, &sight, size);
        }
        let in_crowds: u32 = self.crowds.iter().map(|crowd| crowd.members.count_ones()).sum();
        self.culled = culler.len() - self.seen.len() - in_crowds as usize;
        if self.is_repeatable {
            self.seen.sort_unstable_by_key(|seen| seen.object);
        }

        self.sorted.clear();
        let is_see_through = |seen: &mut Seen| {
            resident.materials.features(resident.objects.batches.get(seen.batch).0.look).is_see_through()
        };
        self.sorted.extend(self.seen.extract_if(.., is_see_through));
        glass::take_layers(&mut self.glass, &mut self.sorted, resident, camera);
        self.sorted.sort_unstable_by(Seen::far_to_near);
        self.transparent.fill_in_order(resident, self.sorted.iter().copied(), inside_first);
        self.list_opaque(resident, |batch| sides(resident, batch));
    }

    pub fn all(&self) -> impl Iterator<Item = &DrawList> {
        let glass = self.glass.iter().flat_map(|layer| [&layer.blended, &layer.backs, &layer.fronts]);
        [&self.opaque, &self.transparent].into_iter().chain(glass)
    }

    /// Two counting sorts: by depth, and then by batch in the order of each one's nearest object.
    pub(super) fn list_opaque(&mut self, resident: &Resident, faces: impl Fn(u32) -> Faces) {
        let Self { opaque: list, seen, crowds, sorted, counts, .. } = self;
        seen.extend(crowds.iter().zip(0..).map(|(crowd, index)| crowd.as_one(index)));
        let bucket = |seen: &Seen| (seen.depth.max(f32::MIN_POSITIVE).to_bits() >> (32 - DEPTH_BITS)) as usize;
        reset(counts, 1 << (DEPTH_BITS - 1));
        seen.iter().for_each(|seen| counts[bucket(seen)] += 1);
        counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        sorted.resize(seen.len(), Seen::default());
        seen.iter().for_each(|seen| sorted[advance(&mut counts[bucket(seen)])] = *seen);

        reset(counts, resident.objects.batches.capacity());
        seen.clear();
        seen.extend(sorted.iter().filter(|seen| advance(&mut counts[seen.batch as usize]) == 0));
        seen.iter().fold(0, |start, seen| start + std::mem::replace(&mut counts[seen.batch as usize], start));
        seen.resize(sorted.len(), Seen::default());
        sorted.iter().for_each(|it| seen[advance(&mut counts[it.batch as usize])] = *it);

        list.clear();
        for batch in seen.chunk_by_mut(|a, b| a.batch == b.batch) {
            if !batch.is_sorted_by_key(|seen| seen.level) {
                batch.sort_by_key(|seen| seen.level);
            }
            for alike in batch.chunk_by(|a, b| a.level == b.level) {
                let start = list.objects.len() as u32;
                for seen in alike {
                    if !seen.is_crowd {
                        list.objects.push(seen.object);
                    } else if let SeenCrowd { leaf, members, .. } = crowds[seen.object as usize]
                        && let Some(crowd) = &resident.objects.culler.leaf(leaf).crowd
                    {
                        crowd.list(members, &mut list.objects);
                    }
                }
                list.push(resident, alike[0], faces(alike[0].batch), start..list.objects.len() as u32);
            }
        }
        // A mask turns off early depth writes, so masked objects go last.
        list.draws.sort_by_key(|draw| (list.variants[draw.variant].features.masked, draw.variant));
    }
}

impl DrawList {
    /// Whether any mesh is drawn with less than all its triangles.
    pub fn is_simplified(&self) -> bool {
        self.draws.iter().any(|draw| draw.level > 0)
    }

    /// Lists objects in the order given. One with two sides is drawn once for each of its `faces`.
    pub(super) fn fill_in_order(
        &mut self,
        resident: &Resident,
        objects: impl Iterator<Item = Seen>,
        faces: impl Fn(&Features) -> &'static [Faces],
    ) {
        self.clear();
        let mut objects = objects.peekable();
        while let Some(seen @ Seen { object, batch, level, .. }) = objects.next() {
            let features = resident.materials.features(resident.objects.batches.get(batch).0.look);
            let faces = if sides(resident, batch) == Faces::Both { faces(features) } else { &[Faces::Front] };
            let start = self.objects.len() as u32;
            self.objects.push(object);
            while let Some(next) =
                objects.next_if(|next| (next.batch, next.level) == (batch, level) && faces.len() == 1)
            {
                self.objects.push(next.object);
            }
            let instances = start..self.objects.len() as u32;
            faces.iter().for_each(|&faces| self.push(resident, seen, faces, instances.clone()));
        }
    }

    pub(super) fn clear(&mut self) {
        self.draws.clear();
        self.variants.clear();
        self.variant_numbers.clear();
        self.objects.clear();
        self.triangles = 0;
    }

    fn push(&mut self, resident: &Resident, Seen { batch, level, .. }: Seen, faces: Faces, instances: Range<u32>) {
        let batch = resident.objects.batches.get(batch).0;
        let Some(mesh) = resident.meshes.get(batch.mesh) else { return };
        let mut features = *resident.materials.features(batch.look);
        features.double_sided |= mesh.is_two_sided;
        let variant = Variant {
            features,
            attributes: mesh.attributes,
            topology: mesh.topology,
            is_ribbons: mesh.is_ribbons,
            mirrored: batch.mirrored,
            billboard: batch.billboard,
            faces,
        };
        let variant = match self.draws.last() {
            Some(last) if self.variants[last.variant] == variant => last.variant,
            _ => *self.variant_numbers.entry(variant).or_insert_with(|| {
                self.variants.push(variant);
                self.variants.len() - 1
            }),
        };
        if mesh.topology == Topology::Triangles {
            self.triangles += (mesh.indices_at(level).len() / 3 * instances.len()) as u64;
        }
        self.draws.push(Draw { variant, look: batch.look, mesh: batch.mesh, level, instances });
    }
}

/// The inside of a convex object is always behind its outside.
pub(super) fn inside_first(_: &Features) -> &'static [Faces] {
    &[Faces::Back, Faces::Front]
}

pub(super) fn sides(resident: &Resident, batch: u32) -> Faces {
    let batch = resident.objects.batches.get(batch).0;
    let is_double_sided = resident.materials.features(batch.look).double_sided;
    let mesh = resident.meshes.get(batch.mesh).filter(|mesh| mesh.topology == Topology::Triangles);
    if mesh.is_some_and(|mesh| is_double_sided || mesh.is_two_sided) { Faces::Both } else { Faces::Front }
}

fn reset(counts: &mut Vec<u32>, len: usize) {
    counts.clear();
    counts.resize(len, 0);
}

/// Returns the counter's value before adding one.
#[inline]
fn advance(counter: &mut u32) -> usize {
    *counter += 1;
    *counter as usize - 1
}
