//! Meshes on the device. Those with the same attributes share large buffers, called pages, so that
//! going from one mesh to the next binds nothing.

pub(crate) mod page;
pub(crate) mod ribbons;
mod upload;
pub(crate) mod vertex;

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::page::{Capacity, Page, PageStreams};
use self::upload::{Prepared, upload_vertices, vertices_of};
use self::vertex::{Attribute, Attributes};
use crate::error::Result;
use crate::geometry::{Mesh, Occluder, Topology};
use crate::graph::Graph;
use crate::math::Bounds;
use crate::scene::{Scene, SceneError};

/// Marks the slots of deformable meshes, which are no slots of the scene's.
const DEFORMABLE: u32 = 1 << 31;
const MIN_PAGE_ROOM: Capacity = [1 << 14, 1 << 15];
/// A single mesh may be larger.
const MAX_PAGE_ROOM: Capacity = [1 << 21, 1 << 23];

#[derive(Clone)]
pub(crate) struct GpuMesh {
    pub name: Box<str>,
    pub page: usize,
    pub vertices: Range<u32>,
    pub indices: Range<u32>,
    /// From fine to coarse, after the whole mesh.
    pub levels: Box<[GpuLod]>,
    pub occluder: Option<Arc<Occluder>>,
    pub index_type: vk::IndexType,
    pub topology: Topology,
    pub attributes: Attributes,
    pub bounds: Bounds,
    /// Whether its lines are stored as triangles.
    pub is_ribbons: bool,
    /// Whether it is the outside of a solid.
    pub is_closed: bool,
    /// Whatever its material says.
    pub is_two_sided: bool,
    pub index_words: Range<u32>,
}

#[derive(Clone)]
pub(crate) struct GpuLod {
    pub indices: Range<u32>,
    pub error: f32,
}

impl GpuMesh {
    /// Level 0 is the whole mesh.
    pub fn indices_at(&self, level: u8) -> Range<u32> {
        level.checked_sub(1).map_or(&self.indices, |coarser| &self.levels[usize::from(coarser)].indices).clone()
    }
}

#[derive(Default)]
pub(crate) struct Meshes {
    /// By the scene's slots. A mesh with nothing to draw is absent.
    meshes: Vec<Option<GpuMesh>>,
    deformable: Vec<Option<GpuMesh>>,
    pages: Vec<Option<Page>>,
    /// Whether any ever had levels of detail.
    pub any_has_levels: bool,
    revision: u64,
}

impl Meshes {
    #[inline]
    pub fn get(&self, slot: u32) -> Option<&GpuMesh> {
        let meshes = if slot < DEFORMABLE { &self.meshes } else { &self.deformable };
        meshes[(slot & !DEFORMABLE) as usize].as_ref()
    }

    pub fn import_pages(&self, graph: &mut Graph) -> Vec<Option<PageStreams>> {
        self.pages.iter().map(|page| page.as_ref().map(|page| page.import(graph))).collect()
    }

    /// Returns the slots that objects may already use and that changed, sorted.
    pub fn update<'s>(&mut self, graph: &mut Graph, scene: &'s Scene) -> Result<Vec<u32>> {
        let mut changed: Vec<usize> = scene.meshes.changed_since(self.revision).collect();
        changed.sort_unstable();
        let reshaped = changed.iter().filter(|&&slot| slot < self.meshes.len()).map(|&slot| slot as u32).collect();
        let seen = std::mem::replace(&mut self.revision, scene.meshes.revision());
        self.meshes.resize_with(scene.meshes.slot_count(), || None);
        for slot in std::mem::take(&mut changed) {
            if !self.patch(graph, scene, slot, seen)? {
                changed.push(slot);
            }
        }
        for &slot in &changed {
            let old = self.meshes[slot].take();
            self.release(old);
        }

        let arriving = changed.iter().filter_map(|&slot| Some((slot, scene.meshes.at(slot)?.1))).collect::<Vec<_>>();
        let prepare = |&(slot, mesh): &(usize, &'s Mesh)| {
            mesh.validate().map(|()| (slot, Prepared::new(mesh))).map_err(|cause| SceneError::blame(mesh, slot, cause))
        };
        let arriving: Vec<_> = arriving.par_iter().map(prepare).collect();
        let arriving = arriving.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut wanted = FxHashMap::<Attributes, [u64; 2]>::default();
        for (_, prepared) in &arriving {
            let (total, room) = (wanted.entry(Attributes::of(&prepared.mesh)).or_default(), prepared.room()?);
            *total = [0, 1].map(|kind| total[kind] + u64::from(room[kind]));
        }
        for (slot, prepared) in arriving.into_iter().filter(|(_, prepared)| !prepared.mesh.indices.is_empty()) {
            let attributes = Attributes::of(&prepared.mesh);
            // A new page gets room for all that is wanted in this update, within limits.
            let (page, streams, ranges) =
                self.allocate(graph, (attributes, false), prepared.room()?, wanted[&attributes])?;
            let added = prepared.upload(graph, (page, streams), ranges)?;
            self.any_has_levels |= !added.levels.is_empty();
            self.meshes[slot] = Some(GpuMesh { is_ribbons: added.topology == Topology::Lines, ..added });
        }
        for page in &mut self.pages {
            page.take_if(|page| page.vertices.is_empty());
        }
        Ok(reshaped)
    }

    /// Uploads the runs of vertices that changed after `seen`. Returns false if more than that is needed.
    fn patch(&mut self, graph: &mut Graph, scene: &Scene, slot: usize, seen: u64) -> Result<bool> {
        let is_plain = |mesh: &&mut GpuMesh| !mesh.is_ribbons && mesh.levels.is_empty();
        let Some(uploaded) = self.meshes[slot].as_mut().filter(is_plain) else { return Ok(false) };
        let (runs, page) = (scene.mesh_patches.since(&scene.meshes, slot, seen), &self.pages[uploaded.page]);
        let (Some(mut runs), Some((_, mesh)), Some(page)) = (runs, scene.meshes.at(slot), page) else {
            return Ok(false);
        };
        (uploaded.occluder, uploaded.is_closed) = (None, false);
        runs.sort_by_key(|run| run.start);
        // Uploads must not overlap.
        let (streams, mut done) = (page.import(graph), 0);
        for run in runs {
            let run = run.start.max(done)..run.end.max(done);
            let part = vertices_of(mesh, run.clone());
            // Checking the whole mesh names the vertex by its own number.
            part.validate().or_else(|_| mesh.validate()).map_err(|cause| SceneError::blame(mesh, slot, cause))?;
            upload_vertices(graph, &part, streams, uploaded.vertices.start as usize + run.start)?;
            uploaded.bounds = uploaded.bounds.union(&Bounds::around(part.positions.iter().map(|at| at.map(f64::from))));
            done = run.end;
        }
        Ok(true)
    }

    /// Adds a copy of a valid mesh with triangles, for a compute pass to rewrite. Returns its slot.
    pub fn add_deformable(&mut self, graph: &mut Graph, mesh: &Mesh, is_two_sided: bool) -> Result<u32> {
        // It starts a page of its own, sized so that each stream is aligned as any binding needs.
        let prepared = Prepared::deformable(mesh);
        let room = prepared.room()?;
        let mut page = Page::new(graph, Attributes::of(mesh), room.map(|count| count.next_multiple_of(64)))?;
        let (streams, ranges) = (page.import(graph), page.allocate(room).expect("the page was made to fit"));
        let page = occupy(&mut self.pages, page);
        let mesh = GpuMesh { is_two_sided, ..prepared.upload(graph, (page, streams), ranges)? };
        Ok(DEFORMABLE | occupy(&mut self.deformable, mesh) as u32)
    }

    /// Like [`Self::add_deformable`], for a mesh that is on the device and may be copied many times.
    /// Copies share pages, so that one dispatch can write a crowd. It must write their positions,
    /// normals and tangents.
    pub fn add_copy(&mut self, graph: &mut Graph, original: u32) -> Result<u32> {
        let (mesh, from) = self.get(original).cloned().zip(self.streams_of(graph, original)).expect("it is resident");
        let room = [mesh.vertices.len() as u32, mesh.index_words.len() as u32];
        let (page, to, [vertices, index_words]) = self.allocate(graph, (mesh.attributes, true), room, [0; 2])?;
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
        let copy = GpuMesh { page, vertices, indices, index_words, levels: Box::new([]), occluder: None, ..mesh };
        Ok(DEFORMABLE | occupy(&mut self.deformable, copy) as u32)
    }

    pub fn remove_deformable(&mut self, slot: u32) {
        let old = self.deformable[(slot & !DEFORMABLE) as usize].take();
        self.release(old);
    }

    /// The streams of a mesh's page. Those from [`Self::add_deformable`] begin with its first vertex.
    pub fn streams_of(&self, graph: &mut Graph, slot: u32) -> Option<PageStreams> {
        Some(self.pages[self.get(slot)?.page].as_ref()?.import(graph))
    }

    fn release(&mut self, mesh: Option<GpuMesh>) {
        if let Some(mesh) = mesh
            && let Some(page) = &mut self.pages[mesh.page]
        {
            page.vertices.free_range(mesh.vertices);
            page.index_words.free_range(mesh.index_words);
        }
    }

    /// Finds room in a page of this kind: its attributes, and whether it is for copies.
    fn allocate(
        &mut self,
        graph: &mut Graph,
        kind: (Attributes, bool),
        needed: Capacity,
        wanted: [u64; 2],
    ) -> Result<(usize, PageStreams, [Range<u32>; 2])> {
        let is_alike = |page: &Page| (page.attributes, page.is_for_copies) == kind;
        loop {
            let pages = self.pages.iter_mut().enumerate().filter_map(|(index, page)| Some((index, page.as_mut()?)));
            let mut alike = pages.filter(|(_, page)| is_alike(page));
            if let Some((index, ranges, page)) =
                alike.find_map(|(index, page)| Some((index, page.allocate(needed)?, page)))
            {
                return Ok((index, page.import(graph), ranges));
            }
            // Doubling keeps the pages few when meshes arrive one by one.
            let doublings = self.pages.iter().flatten().filter(|page| is_alike(page)).count().min(8);
            let room = [0, 1].map(|part| {
                let generous = wanted[part].max(u64::from(MIN_PAGE_ROOM[part]) << doublings);
                (generous.min(MAX_PAGE_ROOM[part].into()) as u32).max(needed[part]).next_multiple_of(64)
            });
            let mut page = Page::new(graph, kind.0, room)?;
            page.is_for_copies = kind.1;
            occupy(&mut self.pages, page);
        }
    }
}

pub(crate) fn is_deformable(slot: u32) -> bool {
    slot >= DEFORMABLE
}

/// Puts `value` in the first vacant place, and returns that.
fn occupy<T>(places: &mut Vec<Option<T>>, value: T) -> usize {
    let index = places.iter().position(Option::is_none).unwrap_or(places.len());
    places.resize_with(places.len().max(index + 1), || None);
    places[index] = Some(value);
    index
}
