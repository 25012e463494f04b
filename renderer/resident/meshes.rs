//! Meshes on the device. Those with the same attributes share large buffers, called pages, so that
//! going from one mesh to the next binds nothing.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use range_alloc::RangeAllocator;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::vertex::{Attribute, Attributes};
use crate::error::Result;
use crate::geometry::{Mesh, Topology};
use crate::gpu::{Buffer, GpuError};
use crate::graph::{BufferId, Graph};
use crate::math::Bounds;
use crate::scene::{Scene, SceneError};

/// Vertices, and 32-bit words of indices.
type Room = [u32; 2];

const LEAST_PAGE_ROOM: Room = [1 << 14, 1 << 15];
/// A single mesh may be larger.
const MOST_PAGE_ROOM: Room = [1 << 21, 1 << 23];

/// One buffer: the indices, then a stream for each attribute.
struct Page {
    attributes: Attributes,
    buffer: Arc<Buffer>,
    vertices: RangeAllocator<u32>,
    index_words: RangeAllocator<u32>,
}

/// A page as one graph knows it.
#[derive(Clone, Copy)]
pub(crate) struct PageStreams {
    pub indices: BufferId<u32>,
    /// A pipeline must have something bound for an absent attribute, and gets the positions.
    pub attributes: [BufferId<u8>; Attribute::ALL.len()],
}

pub(crate) struct ResidentMesh {
    pub page: usize,
    pub vertices: Range<u32>,
    pub indices: Range<u32>,
    pub index_type: vk::IndexType,
    pub topology: Topology,
    pub attributes: Attributes,
    pub bounds: Bounds,
    index_words: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Meshes {
    /// By the scene's slots. A mesh with nothing to draw is absent.
    meshes: Vec<Option<ResidentMesh>>,
    pages: Vec<Option<Page>>,
    revision: u64,
}

impl Meshes {
    #[inline]
    pub fn get(&self, slot: u32) -> Option<&ResidentMesh> {
        self.meshes[slot as usize].as_ref()
    }

    pub fn import_pages(&self, graph: &mut Graph) -> Vec<Option<PageStreams>> {
        self.pages.iter().map(|page| page.as_ref().map(|page| page.import(graph))).collect()
    }

    /// Returns the slots that objects may already use and that changed, sorted.
    pub(super) fn update(&mut self, graph: &mut Graph, scene: &Scene) -> Result<Vec<u32>> {
        let mut changed: Vec<usize> = scene.meshes.changed_since(self.revision).collect();
        changed.sort_unstable();
        let reshaped = changed.iter().filter(|&&slot| slot < self.meshes.len()).map(|&slot| slot as u32).collect();
        self.revision = scene.meshes.revision();
        self.meshes.resize_with(scene.meshes.slot_count(), || None);
        changed.iter().for_each(|&slot| self.release(slot));

        let arriving = changed.iter().filter_map(|&slot| Some((slot, scene.meshes.at(slot)?.1))).collect::<Vec<_>>();
        let measure = |&(slot, mesh): &(usize, &Mesh)| {
            mesh.validate().map(|()| mesh.bounds()).map_err(|cause| SceneError::blame(mesh, slot, cause))
        };
        let bounds: Vec<_> = arriving.par_iter().with_min_len(8).map(measure).collect();
        let mut wanted = FxHashMap::<Attributes, [u64; 2]>::default();
        for (_, mesh) in &arriving {
            let (total, room) = (wanted.entry(Attributes::of(mesh)).or_default(), room_for(mesh)?);
            *total = [0, 1].map(|kind| total[kind] + u64::from(room[kind]));
        }
        for ((slot, mesh), bounds) in arriving.into_iter().zip(bounds) {
            let bounds = bounds?;
            if !mesh.indices.is_empty() {
                self.meshes[slot] = Some(self.add(graph, mesh, bounds, wanted[&Attributes::of(mesh)])?);
            }
        }
        for page in &mut self.pages {
            page.take_if(|page| page.vertices.is_empty());
        }
        Ok(reshaped)
    }

    fn release(&mut self, slot: usize) {
        if let Some(mesh) = self.meshes[slot].take()
            && let Some(page) = &mut self.pages[mesh.page]
        {
            page.vertices.free_range(mesh.vertices);
            page.index_words.free_range(mesh.index_words);
        }
    }

    /// A new page gets room for all that is `wanted` in this update, within limits.
    fn add(&mut self, graph: &mut Graph, mesh: &Mesh, bounds: Bounds, wanted: [u64; 2]) -> Result<ResidentMesh> {
        let (attributes, room) = (Attributes::of(mesh), room_for(mesh)?);
        let (page, streams, [vertices, index_words]) = loop {
            let pages = self.pages.iter_mut().enumerate().filter_map(|(index, page)| Some((index, page.as_mut()?)));
            let mut alike = pages.filter(|(_, page)| page.attributes == attributes);
            if let Some((index, ranges, page)) =
                alike.find_map(|(index, page)| Some((index, page.allocate(room)?, page)))
            {
                break (index, page.import(graph), ranges);
            }
            self.add_page(graph, attributes, room, wanted)?;
        };

        for attribute in attributes.iter() {
            let bytes = vertices.start as usize * attribute.stride()..vertices.end as usize * attribute.stride();
            graph.upload(streams.attributes[attribute as usize].slice(bytes), |staged| attribute.pack(mesh, staged))?;
        }
        let words = streams.indices.slice(index_words.start as usize..index_words.end as usize);
        let (index_type, first_index) = if has_short_indices(mesh) {
            let narrow = |staged: &mut [u16]| {
                staged.iter_mut().zip(&mesh.indices).for_each(|(short, &index)| *short = index as u16)
            };
            graph.upload(words.cast(), narrow)?;
            (vk::IndexType::UINT16, 2 * index_words.start)
        } else {
            graph.upload(words, |staged| staged.copy_from_slice(&mesh.indices))?;
            (vk::IndexType::UINT32, index_words.start)
        };
        let indices = first_index..first_index + mesh.indices.len() as u32;
        Ok(ResidentMesh {
            page,
            vertices,
            indices,
            index_type,
            topology: mesh.topology,
            attributes,
            bounds,
            index_words,
        })
    }

    fn add_page(&mut self, graph: &Graph, attributes: Attributes, needed: Room, wanted: [u64; 2]) -> Result<()> {
        // Doubling keeps the pages few when meshes arrive one by one.
        let doublings = self.pages.iter().flatten().filter(|page| page.attributes == attributes).count().min(8);
        let [vertices, index_words] = [0, 1].map(|kind| {
            let generous = wanted[kind].max(u64::from(LEAST_PAGE_ROOM[kind]) << doublings);
            (generous.min(MOST_PAGE_ROOM[kind].into()) as u32).max(needed[kind])
        });
        let size = 4 * index_words as usize
            + attributes.iter().map(|attribute| attribute.stride() * vertices as usize).sum::<usize>();
        let buffer = Buffer::on_device(graph.device(), "meshes", size as u64)?;
        let page = Page {
            attributes,
            buffer,
            vertices: RangeAllocator::new(0..vertices),
            index_words: RangeAllocator::new(0..index_words),
        };
        match self.pages.iter_mut().find(|page| page.is_none()) {
            Some(vacant) => *vacant = Some(page),
            None => self.pages.push(Some(page)),
        }
        Ok(())
    }
}

impl Page {
    fn allocate(&mut self, [vertices, index_words]: Room) -> Option<[Range<u32>; 2]> {
        let vertices = self.vertices.allocate_range(vertices).ok()?;
        let Ok(index_words) = self.index_words.allocate_range(index_words) else {
            self.vertices.free_range(vertices);
            return None;
        };
        Some([vertices, index_words])
    }

    fn import(&self, graph: &mut Graph) -> PageStreams {
        let bytes = graph.import_buffer::<u8>(&self.buffer);
        let mut end = 4 * self.index_words.initial_range().end as usize;
        let indices = bytes.slice(0..end).cast();
        let mut attributes = [bytes.slice(end..bytes.len()); Attribute::ALL.len()];
        for attribute in self.attributes.iter() {
            let start = end;
            end += attribute.stride() * self.vertices.initial_range().end as usize;
            attributes[attribute as usize] = bytes.slice(start..end);
        }
        PageStreams { indices, attributes }
    }
}

/// The index 0xFFFF restarts a strip on some devices, whatever the pipeline says.
fn has_short_indices(mesh: &Mesh) -> bool {
    mesh.positions.len() <= usize::from(u16::MAX)
}

fn room_for(mesh: &Mesh) -> Result<Room> {
    let longest = mesh.positions.len().max(mesh.indices.len()) as u64;
    GpuError::check_limit(
        format_args!("the count of vertices or indices of mesh '{}'", mesh.name),
        longest,
        i32::MAX as u64,
    )?;
    Ok([mesh.positions.len() as u32, mesh.indices.len().div_ceil(if has_short_indices(mesh) { 2 } else { 1 }) as u32])
}
