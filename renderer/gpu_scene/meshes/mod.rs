//! Meshes on the device. Those with the same attributes share pages, so that going from one mesh to
//! the next binds nothing.

pub(crate) mod page;
mod pages;
pub(crate) mod ribbons;
mod upload;
pub(crate) mod vertex;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::page::{Allocation, Capacity, PageKind, PageStreams};
use self::pages::Pages;
use self::upload::{Prepared, upload_vertices, vertices_of};
use self::vertex::{Attribute, Attributes};
use super::ItemErrors;
use crate::error::Result;
use crate::geometry::{Mesh, Occluder, Topology};
use crate::graph::{BufferId, Graph};
use crate::math::Bounds;
use crate::scene::{Scene, SceneError};

/// This bit marks the slot of a deformable mesh, which is no slot of the scene's.
const DEFORMABLE: u32 = 1 << 31;

#[derive(Clone)]
pub(crate) struct GpuMesh {
    pub name: Box<str>,
    pub page: usize,
    pub vertices: Range<u32>,
    pub indices: Range<u32>,
    /// These are the LODs after the full mesh, from fine to coarse.
    pub lods: Box<[GpuLod]>,
    pub occluder: Option<Arc<Occluder>>,
    pub index_type: vk::IndexType,
    pub topology: Topology,
    pub attributes: Attributes,
    pub bounds: Bounds,
    /// Whether its lines are stored as quads, to be widened on the screen.
    pub is_ribbons: bool,
    /// Whether it is watertight, so that its back faces never show.
    pub is_closed: bool,
    /// Whether it is double-sided whatever its material says, as cloth is.
    pub is_two_sided: bool,
    /// This is the scene's slot of the mesh that it was made from. Cloth has none.
    pub source: Option<u32>,
    /// This is the revision of the scene's meshes at which its indices were uploaded.
    pub index_revision: u64,
    /// This is the revision at which its vertices were last uploaded or patched.
    pub vertex_revision: u64,
    index_words: Range<u32>,
}

#[derive(Clone)]
pub(crate) struct GpuLod {
    pub indices: Range<u32>,
    /// This is its geometric error, in the mesh's units.
    pub error: f32,
}

impl GpuMesh {
    /// LOD 0 is the full mesh.
    pub fn indices_at(&self, lod: u8) -> Range<u32> {
        lod.checked_sub(1).map_or(&self.indices, |coarser| &self.lods[usize::from(coarser)].indices).clone()
    }
}

#[derive(Default)]
pub(crate) struct Meshes {
    /// These are indexed by the scene's slots. A mesh that is empty or invalid is absent.
    meshes: Vec<Option<GpuMesh>>,
    /// These are the posed copies and the cloths, whose vertices compute passes write.
    deformable: Vec<Option<GpuMesh>>,
    /// These are the invalid slots. One with a bad patch keeps its last good data, so mending it is a patch too.
    rejected: BTreeMap<usize, Option<GpuMesh>>,
    pages: Pages,
    /// Whether any mesh ever had LODs.
    pub any_has_lods: bool,
    revision: u64,
}

impl Meshes {
    #[inline]
    pub fn get(&self, slot: u32) -> Option<&GpuMesh> {
        let meshes = if slot < DEFORMABLE { &self.meshes } else { &self.deformable };
        meshes[(slot & !DEFORMABLE) as usize].as_ref()
    }

    pub fn import_pages(&self, graph: &mut Graph) -> Vec<Option<PageStreams>> {
        self.pages.import_all(graph)
    }

    /// Uploads what has changed. Returns the changed slots that instances may already use, sorted.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene, errors: &mut ItemErrors) -> Result<Vec<u32>> {
        let mut changed: Vec<usize> = scene.meshes.changed_since(self.revision).collect();
        for (slot, last_good) in std::mem::take(&mut self.rejected) {
            self.meshes[slot] = last_good;
            changed.push(slot);
        }
        changed.sort_unstable();
        changed.dedup();
        let known = changed.iter().filter(|&&slot| slot < self.meshes.len()).map(|&slot| slot as u32).collect();
        self.revision = scene.meshes.revision();
        self.meshes.resize_with(scene.meshes.slot_count(), || None);

        let mut replaced = Vec::new();
        for slot in changed {
            match errors.catch(self.patch(graph, scene, slot))? {
                Some(true) => {}
                Some(false) => {
                    let old = self.meshes[slot].take();
                    self.release(old);
                    replaced.extend(scene.meshes.at(slot).map(|(_, mesh)| (slot, mesh)));
                }
                None => _ = self.rejected.insert(slot, self.meshes[slot].take()),
            }
        }
        self.upload(graph, &replaced, errors)?;
        self.pages.drop_empty();
        Ok(known)
    }

    /// Uploads whole meshes into their slots.
    fn upload(&mut self, graph: &mut Graph, meshes: &[(usize, &Mesh)], errors: &mut ItemErrors) -> Result<()> {
        let prepared: Vec<_> = (meshes.par_iter())
            .map(|&(slot, mesh)| {
                mesh.validate().map_err(|cause| SceneError::blame(mesh, slot, cause))?;
                Prepared::new(mesh)
            })
            .collect();
        let (mut valid, mut totals) = (Vec::new(), FxHashMap::<Attributes, Capacity>::default());
        for (&(slot, _), prepared) in meshes.iter().zip(prepared) {
            match errors.catch(prepared)? {
                Some(prepared) if prepared.mesh.indices.is_empty() => {}
                Some(prepared) => {
                    let total = totals.entry(Attributes::of(&prepared.mesh)).or_default();
                    total.vertices = total.vertices.saturating_add(prepared.size.vertices);
                    total.index_words = total.index_words.saturating_add(prepared.size.index_words);
                    valid.push((slot, prepared));
                }
                None => _ = self.rejected.insert(slot, None),
            }
        }
        for (slot, prepared) in valid {
            let kind = PageKind { attributes: Attributes::of(&prepared.mesh), is_deformed: false };
            let remaining = totals.entry(kind.attributes).or_default();
            let allocation = self.pages.allocate(graph, kind, prepared.size, *remaining)?;
            remaining.vertices = remaining.vertices.saturating_sub(prepared.size.vertices);
            remaining.index_words = remaining.index_words.saturating_sub(prepared.size.index_words);
            let streams = self.pages.import(graph, allocation.page).expect("the page was just allocated from");
            let mesh = prepared.upload(graph, streams, allocation)?;
            self.any_has_lods |= !mesh.lods.is_empty();
            self.meshes[slot] = Some(GpuMesh {
                is_ribbons: mesh.topology == Topology::Lines,
                source: Some(slot as u32),
                index_revision: self.revision,
                vertex_revision: self.revision,
                ..mesh
            });
        }
        Ok(())
    }

    /// Uploads the ranges of vertices that have changed. Returns false if the whole mesh must be uploaded.
    fn patch(&mut self, graph: &mut Graph, scene: &Scene, slot: usize) -> Result<bool> {
        let is_plain = |mesh: &&mut GpuMesh| !mesh.is_ribbons && mesh.lods.is_empty();
        let Some(uploaded) = self.meshes[slot].as_mut().filter(is_plain) else { return Ok(false) };
        let ranges = scene.mesh_patches.since(&scene.meshes, slot, uploaded.vertex_revision);
        let (Some(mut ranges), Some((_, mesh))) = (ranges, scene.meshes.at(slot)) else { return Ok(false) };

        // Uploads must not overlap, and none may be made unless all are valid.
        ranges.sort_by_key(|range| range.start);
        let (mut parts, mut done) = (Vec::new(), 0);
        for range in ranges {
            let range = range.start.max(done)..range.end.max(done);
            let part = vertices_of(mesh, range.clone());
            // Checking the whole mesh names the vertex by its own number.
            part.validate().or_else(|_| mesh.validate()).map_err(|cause| SceneError::blame(mesh, slot, cause))?;
            parts.push((range.start, part));
            done = range.end;
        }
        let streams = self.pages.import(graph, uploaded.page).expect("a mesh keeps its page alive");
        for (first, part) in parts {
            upload_vertices(graph, &part, streams, uploaded.vertices.start as usize + first)?;
            uploaded.bounds = uploaded.bounds.union(&Bounds::around(part.positions.iter().map(|at| at.map(f64::from))));
        }
        (uploaded.occluder, uploaded.is_closed, uploaded.vertex_revision) = (None, false, self.revision);
        Ok(true)
    }

    /// Adds a copy of a valid mesh with triangles, for a compute pass to rewrite. Returns its slot.
    pub fn add_deformable(&mut self, graph: &mut Graph, mesh: &Mesh, is_two_sided: bool) -> Result<u32> {
        // It starts a page of its own, so that a binding of a stream begins with its first vertex.
        let (prepared, kind) =
            (Prepared::deformable(mesh)?, PageKind { attributes: Attributes::of(mesh), is_deformed: true });
        let allocation = self.pages.add_page(graph, kind, prepared.size, prepared.size)?;
        let streams = self.pages.import(graph, allocation.page).expect("the page was just added");
        Ok(self.insert_deformable(GpuMesh { is_two_sided, ..prepared.upload(graph, streams, allocation)? }))
    }

    /// Adds a copy of a mesh that is on the device, whose positions, normals and tangents skinning must
    /// write. Copies share pages, so that one dispatch can pose many.
    pub fn add_copy(&mut self, graph: &mut Graph, original: u32) -> Result<u32> {
        let (mesh, from) = self.get(original).cloned().zip(self.streams_of(graph, original)).expect("it is uploaded");
        let size = Capacity { vertices: mesh.vertices.len() as u32, index_words: mesh.index_words.len() as u32 };
        let kind = PageKind { attributes: mesh.attributes, is_deformed: true };
        let Allocation { page, vertices, index_words } = self.pages.allocate(graph, kind, size, size)?;
        let to = self.pages.import(graph, page).expect("the page was just allocated from");

        let scaled = |range: &Range<u32>, stride: usize| range.start as usize * stride..range.end as usize * stride;
        let (source, target) = (scaled(&mesh.index_words, 1), scaled(&index_words, 1));
        graph.copy_buffer("copy meshes", from.indices.slice(source), to.indices.slice(target));
        for attribute in
            [Attribute::Uv0, Attribute::Uv1, Attribute::Color].into_iter().filter(|&it| mesh.attributes.has(it))
        {
            let [source, target] = [(from, &mesh.vertices), (to, &vertices)]
                .map(|(page, range)| page.attributes[attribute as usize].slice(scaled(range, attribute.stride())));
            graph.copy_buffer("copy meshes", source, target);
        }
        let first_index = index_words.start * if mesh.index_type == vk::IndexType::UINT16 { 2 } else { 1 };
        let indices = first_index..first_index + mesh.indices.len() as u32;
        Ok(self.insert_deformable(GpuMesh {
            page,
            vertices,
            indices,
            index_words,
            lods: Box::new([]),
            occluder: None,
            ..mesh
        }))
    }

    pub fn remove_deformable(&mut self, slot: u32) {
        let old = self.deformable[(slot & !DEFORMABLE) as usize].take();
        self.release(old);
    }

    /// Returns the streams of a mesh's page. Those from [`Self::add_deformable`] begin with its first vertex.
    pub fn streams_of(&self, graph: &mut Graph, slot: u32) -> Option<PageStreams> {
        self.pages.import(graph, self.get(slot)?.page)
    }

    /// Moves the vertices of these meshes into the vertex pool, where rays can read them. Nothing is uploaded.
    pub fn pool_vertices(&mut self, graph: &mut Graph, slots: &[u32]) -> Result<()> {
        let mut pages: Vec<_> = slots.iter().filter_map(|&slot| Some(self.get(slot)?.page)).collect();
        pages.sort_unstable();
        pages.dedup();
        Ok(self.pages.pool(graph, &pages)?)
    }

    pub fn import_vertex_pool(&self, graph: &mut Graph) -> Result<BufferId<u32>> {
        Ok(self.pages.import_pool(graph)?)
    }

    /// Returns the word of the vertex pool at which one attribute of a pooled mesh begins, if it has that one.
    pub fn pool_offset(&self, mesh: &GpuMesh, attribute: Attribute) -> Option<u32> {
        self.pages.pool_offset(mesh.page, attribute, mesh.vertices.start)
    }

    fn insert_deformable(&mut self, mesh: GpuMesh) -> u32 {
        let index = vacant_slot(&mut self.deformable);
        self.deformable[index] = Some(mesh);
        DEFORMABLE | index as u32
    }

    fn release(&mut self, mesh: Option<GpuMesh>) {
        if let Some(GpuMesh { page, vertices, index_words, .. }) = mesh {
            self.pages.free(Allocation { page, vertices, index_words });
        }
    }
}

pub(crate) fn is_deformable(slot: u32) -> bool {
    slot >= DEFORMABLE
}

/// Returns the index of the first empty slot, which it adds if there is none.
fn vacant_slot<T>(slots: &mut Vec<Option<T>>) -> usize {
    slots.iter().position(Option::is_none).unwrap_or_else(|| {
        slots.push(None);
        slots.len() - 1
    })
}
