//! Draw lists: a view's visible instances, sorted and batched into instanced draw calls.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cull_view::CullView;
use super::frustum_culling::{FrustumCuller, VisibleGroup, VisibleInstance};
use super::occlusion_culling::OcclusionBuffer;
use super::transmission_layers::{self, TransmissionLayer};
use crate::geometry::Topology;
use crate::gpu_scene::GpuScene;
use crate::gpu_scene::materials::features::MaterialFeatures;
use crate::gpu_scene::meshes::vertex::{Attribute, Attributes};
use crate::math::Frustum;
use crate::scene::{Billboard, View};

/// Opaque instances are sorted by this many leading bits of their `f32` depth, which resolves 3%.
const DEPTH_BITS: u32 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Faces {
    Front,
    Back,
    Both,
}

/// What a draw needs of its pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PipelineVariant {
    pub features: MaterialFeatures,
    pub attributes: Attributes,
    pub topology: Topology,
    pub is_ribbons: bool,
    pub mirrored: bool,
    pub billboard: Option<Billboard>,
    pub faces: Faces,
}

impl PipelineVariant {
    pub fn has_outline(&self) -> bool {
        self.features.outlined && self.topology == Topology::Triangles && self.attributes.has(Attribute::Normal)
    }

    /// Returns the value of `BILLBOARD` in `billboard.glsl`.
    pub fn billboard_constant(&self) -> u32 {
        self.billboard.map_or(0, |billboard| billboard as u32 + 1)
    }
}

/// One instanced draw call.
pub(crate) struct Draw {
    /// This indexes [`DrawList::variants`].
    pub variant: usize,
    pub material_key: u32,
    pub mesh: u32,
    pub lod: u8,
    /// This is a range of [`DrawList::ids`].
    pub instances: Range<u32>,
}

#[derive(Default)]
pub(crate) struct DrawList {
    pub draws: Vec<Draw>,
    pub variants: Vec<PipelineVariant>,
    /// These are rows of the instance table. They are bound as a per-instance vertex stream.
    pub ids: Vec<u32>,
    pub triangles: u64,
    variant_numbers: FxHashMap<PipelineVariant, usize>,
}

/// What one view draws. It is kept between frames for its allocations.
#[derive(Default)]
pub(crate) struct DrawLists {
    /// These are grouped by pipeline, and sorted front to back within each for early-Z.
    pub opaque: DrawList,
    pub transmission: Vec<TransmissionLayer>,
    /// These are the blended instances in front of all transmission layers, back to front.
    pub transparent: DrawList,
    /// These are the selected instances, which are in the lists above too.
    pub selected: DrawList,
    pub culled: usize,
    /// Whether ties in depth are broken by instance id, so that the order does not depend on the BVH's history.
    pub is_repeatable: bool,
    pub(super) visible: Vec<VisibleInstance>,
    groups: Vec<VisibleGroup>,
    sorted: Vec<VisibleInstance>,
    counts: Vec<u32>,
    occlusion_buffer: OcclusionBuffer,
}

impl DrawLists {
    /// Culls, selects LODs, sorts and batches what `view` shows within `frustum`, in a viewport of `size` pixels.
    pub fn build(&mut self, gpu_scene: &GpuScene, view: &View, frustum: &Frustum, size: [u32; 2]) {
        let _span = tracing::info_span!("cull and sort").entered();
        let View { camera, layers, .. } = view;
        let cull_view = CullView::new(camera, size, view.lod_error);
        self.visible.clear();
        self.sorted.clear();
        self.groups.clear();
        let (bvh, instances, selected) = (&gpu_scene.instances.bvh, &mut self.visible, &mut self.sorted);
        let groups = (!self.is_repeatable).then_some(&mut self.groups);
        bvh.traverse(
            frustum,
            &mut FrustumCuller { gpu_scene, cull_view: &cull_view, layers: *layers, instances, selected, groups },
        );
        self.sorted.sort_unstable_by_key(|visible| visible.batch);
        self.selected.fill_in_order(gpu_scene, self.sorted.iter().copied(), |_| &[Faces::Both]);
        // A clipping plane may cut an occluder open.
        if view.occlusion_culling && view.clip_planes == [None; 6] && !bvh.is_culling_disabled {
            self.occlusion_buffer.cull(&mut self.visible, &mut self.groups, gpu_scene, &cull_view, size);
        }
        let in_groups: u32 = self.groups.iter().map(|group| group.members.count_ones()).sum();
        self.culled = bvh.len() - self.visible.len() - in_groups as usize;
        if self.is_repeatable {
            self.visible.sort_unstable_by_key(|visible| visible.instance);
        }

        self.sorted.clear();
        let is_translucent = |visible: &mut VisibleInstance| {
            gpu_scene.materials.features(gpu_scene.instances.batches.get(visible.batch).0.material_key).is_translucent()
        };
        self.sorted.extend(self.visible.extract_if(.., is_translucent));
        transmission_layers::take_layers(&mut self.transmission, &mut self.sorted, gpu_scene, camera);
        self.sorted.sort_unstable_by(VisibleInstance::far_to_near);
        self.transparent.fill_in_order(gpu_scene, self.sorted.iter().copied(), back_then_front);
        self.build_opaque(gpu_scene, |batch| drawn_faces(gpu_scene, batch));
    }

    /// Returns the lists of all visible instances, in the order that they are drawn.
    pub fn all(&self) -> impl Iterator<Item = &DrawList> {
        std::iter::once(&self.opaque).chain(self.translucent())
    }

    /// Returns the blended and transmissive lists that have draws, back to front.
    pub fn translucent(&self) -> impl Iterator<Item = &DrawList> {
        let layers = self.transmission.iter().flat_map(|layer| [&layer.blended, &layer.back_faces, &layer.front_faces]);
        layers.chain([&self.transparent]).filter(|list| !list.draws.is_empty())
    }

    /// Builds the opaque list with two counting sorts: by depth, and then by batch in the order of each batch's
    /// nearest instance.
    pub(super) fn build_opaque(&mut self, gpu_scene: &GpuScene, faces: impl Fn(u32) -> Faces) {
        let Self { opaque: list, visible, groups, sorted, counts, .. } = self;
        visible.extend(groups.iter().zip(0..).map(|(group, index)| group.sort_proxy(index)));
        let bucket =
            |visible: &VisibleInstance| (visible.depth.max(f32::MIN_POSITIVE).to_bits() >> (32 - DEPTH_BITS)) as usize;
        reset(counts, 1 << (DEPTH_BITS - 1));
        visible.iter().for_each(|visible| counts[bucket(visible)] += 1);
        counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        sorted.resize(visible.len(), VisibleInstance::default());
        visible.iter().for_each(|visible| sorted[post_increment(&mut counts[bucket(visible)])] = *visible);

        reset(counts, gpu_scene.instances.batches.capacity());
        visible.clear();
        visible.extend(sorted.iter().filter(|visible| post_increment(&mut counts[visible.batch as usize]) == 0));
        visible.iter().fold(0, |start, visible| start + std::mem::replace(&mut counts[visible.batch as usize], start));
        visible.resize(sorted.len(), VisibleInstance::default());
        sorted.iter().for_each(|it| visible[post_increment(&mut counts[it.batch as usize])] = *it);

        list.clear();
        for batch in visible.chunk_by_mut(|a, b| a.batch == b.batch) {
            if !batch.is_sorted_by_key(|visible| visible.lod) {
                batch.sort_by_key(|visible| visible.lod);
            }
            for same_lod in batch.chunk_by(|a, b| a.lod == b.lod) {
                let start = list.ids.len() as u32;
                for visible in same_lod {
                    if !visible.is_group {
                        list.ids.push(visible.instance);
                    } else if let VisibleGroup { leaf, members, .. } = groups[visible.instance as usize]
                        && let Some(group) = &gpu_scene.instances.bvh.leaf(leaf).group
                    {
                        group.append_ids(members, &mut list.ids);
                    }
                }
                list.push(gpu_scene, same_lod[0], faces(same_lod[0].batch), start..list.ids.len() as u32);
            }
        }
        // The alpha test disables early depth writes, so masked draws go last.
        list.draws.sort_by_key(|draw| (list.variants[draw.variant].features.masked, draw.variant));
    }
}

impl DrawList {
    /// Whether any mesh is drawn at a coarser LOD than 0.
    pub fn is_simplified(&self) -> bool {
        self.draws.iter().any(|draw| draw.lod > 0)
    }

    /// Lists instances in the order given, and merges neighbours of one batch and LOD into one draw. A double-sided
    /// instance is drawn once for each of its `faces`.
    pub(super) fn fill_in_order(
        &mut self,
        gpu_scene: &GpuScene,
        ordered: impl Iterator<Item = VisibleInstance>,
        faces: impl Fn(&MaterialFeatures) -> &'static [Faces],
    ) {
        self.clear();
        let mut ordered = ordered.peekable();
        while let Some(visible @ VisibleInstance { instance, batch, lod, .. }) = ordered.next() {
            let features = gpu_scene.materials.features(gpu_scene.instances.batches.get(batch).0.material_key);
            let faces = if drawn_faces(gpu_scene, batch) == Faces::Both { faces(features) } else { &[Faces::Front] };
            let start = self.ids.len() as u32;
            self.ids.push(instance);
            while let Some(next) = ordered.next_if(|next| (next.batch, next.lod) == (batch, lod) && faces.len() == 1) {
                self.ids.push(next.instance);
            }
            let instances = start..self.ids.len() as u32;
            faces.iter().for_each(|&faces| self.push(gpu_scene, visible, faces, instances.clone()));
        }
    }

    pub(super) fn clear(&mut self) {
        self.draws.clear();
        self.variants.clear();
        self.variant_numbers.clear();
        self.ids.clear();
        self.triangles = 0;
    }

    fn push(
        &mut self,
        gpu_scene: &GpuScene,
        VisibleInstance { batch, lod, .. }: VisibleInstance,
        faces: Faces,
        instances: Range<u32>,
    ) {
        let batch = gpu_scene.instances.batches.get(batch).0;
        let Some(mesh) = gpu_scene.meshes.get(batch.mesh) else { return };
        let mut features = *gpu_scene.materials.features(batch.material_key);
        features.double_sided |= mesh.is_two_sided;
        let variant = PipelineVariant {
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
            self.triangles += (mesh.indices_at(lod).len() / 3 * instances.len()) as u64;
        }
        self.draws.push(Draw { variant, material_key: batch.material_key, mesh: batch.mesh, lod, instances });
    }
}

/// Draws back faces first, which is the right blending order for a convex mesh.
pub(super) fn back_then_front(_: &MaterialFeatures) -> &'static [Faces] {
    &[Faces::Back, Faces::Front]
}

pub(super) fn drawn_faces(gpu_scene: &GpuScene, batch: u32) -> Faces {
    let batch = gpu_scene.instances.batches.get(batch).0;
    let is_double_sided = gpu_scene.materials.features(batch.material_key).double_sided;
    let mesh = gpu_scene.meshes.get(batch.mesh).filter(|mesh| mesh.topology == Topology::Triangles);
    if mesh.is_some_and(|mesh| is_double_sided || mesh.is_two_sided) { Faces::Both } else { Faces::Front }
}

fn reset(counts: &mut Vec<u32>, len: usize) {
    counts.clear();
    counts.resize(len, 0);
}

/// Returns the counter's value before adding one.
#[inline]
fn post_increment(counter: &mut u32) -> usize {
    *counter += 1;
    *counter as usize - 1
}
