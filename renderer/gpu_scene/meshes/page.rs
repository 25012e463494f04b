//! Pages: the large vertex and index buffers that meshes with the same attributes are suballocated from.

use std::ops::Range;
use std::sync::Arc;

use range_alloc::RangeAllocator;

use super::vertex::{Attribute, Attributes};
use crate::gpu::{Buffer, Result};
use crate::gpu_scene::arena::Arena;
use crate::graph::{BufferId, Graph};

/// With capacities that are multiples of this, each stream is aligned as any storage binding needs.
const ALIGNMENT: u32 = 64;

#[derive(Clone, Copy, Default)]
pub(super) struct Capacity {
    pub vertices: u32,
    /// Indices are counted in 32-bit words, each of which holds one or two.
    pub index_words: u32,
}

/// What the meshes of one page have in common.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct PageKind {
    pub attributes: Attributes,
    /// Whether a compute pass writes the vertices.
    pub is_deformed: bool,
}

/// One mesh's ranges in a page.
pub(super) struct Allocation {
    pub page: usize,
    pub vertices: Range<u32>,
    pub index_words: Range<u32>,
}

pub(super) struct Page {
    pub kind: PageKind,
    pub vertices: RangeAllocator<u32>,
    pub index_words: RangeAllocator<u32>,
    index_buffer: Arc<Buffer>,
    /// This holds a stream for each attribute, one after the other.
    vertex_storage: VertexStorage,
}

enum VertexStorage {
    Own(Arc<Buffer>),
    /// These are words of the vertex pool.
    Pooled(Range<u32>),
}

/// A page's buffers, imported into one graph.
#[derive(Clone, Copy)]
pub(crate) struct PageStreams {
    pub indices: BufferId<u32>,
    /// A pipeline must have something bound for an absent attribute, and gets the positions.
    pub attributes: [BufferId<u8>; Attribute::ALL.len()],
}

impl Page {
    pub fn new(graph: &Graph, kind: PageKind, capacity: Capacity) -> Result<Self> {
        let [vertices, index_words] =
            [capacity.vertices, capacity.index_words].map(|it| it.next_multiple_of(ALIGNMENT));
        let vertex_bytes = kind.attributes.iter().map(Attribute::stride).sum::<usize>() as u64 * u64::from(vertices);
        Ok(Self {
            kind,
            vertices: RangeAllocator::new(0..vertices),
            index_words: RangeAllocator::new(0..index_words),
            index_buffer: Buffer::on_device(graph.device(), "indices", 4 * u64::from(index_words))?,
            vertex_storage: VertexStorage::Own(Buffer::on_device(graph.device(), "vertices", vertex_bytes)?),
        })
    }

    /// `page` is this page's own index.
    pub fn allocate(&mut self, page: usize, needed: Capacity) -> Option<Allocation> {
        let vertices = self.vertices.allocate_range(needed.vertices).ok()?;
        let Ok(index_words) = self.index_words.allocate_range(needed.index_words) else {
            self.vertices.free_range(vertices);
            return None;
        };
        Some(Allocation { page, vertices, index_words })
    }

    pub fn import(&self, graph: &mut Graph, pool: Option<&Arena<u32>>) -> PageStreams {
        let bytes: BufferId<u8> = match &self.vertex_storage {
            VertexStorage::Own(buffer) => graph.import_buffer(buffer),
            VertexStorage::Pooled(words) => pool.expect("the page is in the pool").slice(graph, words.clone()).cast(),
        };
        let attributes =
            Attribute::ALL.map(|attribute| self.stream(attribute).map_or(bytes, |range| bytes.slice(range)));
        PageStreams { indices: graph.import_buffer(&self.index_buffer), attributes }
    }

    /// Returns how many words of the pool its vertices would take, or 0 if they are there already.
    pub fn unpooled_words(&self) -> u64 {
        if let VertexStorage::Own(buffer) = &self.vertex_storage { buffer.size / 4 } else { 0 }
    }

    /// Moves the vertices into `pool` by a copy on the device. The space must have been reserved.
    pub fn move_into(&mut self, graph: &mut Graph, pool: &mut Arena<u32>) -> Result<()> {
        if let VertexStorage::Own(buffer) = &self.vertex_storage {
            let words = pool.allocate(graph, self.unpooled_words() as u32)?;
            let (from, to) = (graph.import_buffer(buffer), pool.slice(graph, words.clone()));
            graph.copy_buffer("pool vertices", from, to);
            self.vertex_storage = VertexStorage::Pooled(words);
        }
        Ok(())
    }

    /// Returns the words of the pool that it holds.
    pub fn pooled_words(&self) -> Option<Range<u32>> {
        if let VertexStorage::Pooled(words) = &self.vertex_storage { Some(words.clone()) } else { None }
    }

    /// Returns the word of the pool at which one attribute of `vertex` begins.
    pub fn pool_offset(&self, attribute: Attribute, vertex: u32) -> Option<u32> {
        let byte = self.stream(attribute)?.start + attribute.stride() * vertex as usize;
        Some(self.pooled_words()?.start + (byte / 4) as u32)
    }

    /// Returns the bytes of one attribute's stream, within the page's vertices.
    fn stream(&self, attribute: Attribute) -> Option<Range<usize>> {
        let (attributes, capacity) = (self.kind.attributes, self.vertices.initial_range().end as usize);
        let before: usize = attributes.iter().take_while(|&other| other != attribute).map(Attribute::stride).sum();
        attributes.has(attribute).then(|| before * capacity..(before + attribute.stride()) * capacity)
    }
}
