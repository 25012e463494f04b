use std::ops::Range;
use std::sync::Arc;

use range_alloc::RangeAllocator;

use super::vertex::{Attribute, Attributes};
use crate::gpu::{Buffer, Result};
use crate::graph::{BufferId, Graph};

/// Vertices, and 32-bit words of indices.
pub(crate) type Capacity = [u32; 2];

/// One buffer: the indices, then a stream for each attribute.
pub(crate) struct Page {
    pub attributes: Attributes,
    /// Whether it holds the posed copies of meshes, and nothing else.
    pub is_for_copies: bool,
    buffer: Arc<Buffer>,
    pub vertices: RangeAllocator<u32>,
    pub index_words: RangeAllocator<u32>,
}

/// A page as one graph knows it.
#[derive(Clone, Copy)]
pub(crate) struct PageStreams {
    pub indices: BufferId<u32>,
    /// A pipeline must have something bound for an absent attribute, and gets the positions.
    pub attributes: [BufferId<u8>; Attribute::ALL.len()],
}

impl Page {
    pub fn new(graph: &Graph, attributes: Attributes, [vertices, index_words]: Capacity) -> Result<Self> {
        let vertex_size: usize = attributes.iter().map(Attribute::stride).sum();
        let size = 4 * index_words as usize + vertex_size * vertices as usize;
        Ok(Self {
            attributes,
            is_for_copies: false,
            buffer: Buffer::on_device(graph.device(), "meshes", size as u64)?,
            vertices: RangeAllocator::new(0..vertices),
            index_words: RangeAllocator::new(0..index_words),
        })
    }

    pub fn allocate(&mut self, [vertices, index_words]: Capacity) -> Option<[Range<u32>; 2]> {
        let vertices = self.vertices.allocate_range(vertices).ok()?;
        let Ok(index_words) = self.index_words.allocate_range(index_words) else {
            self.vertices.free_range(vertices);
            return None;
        };
        Some([vertices, index_words])
    }

    pub fn import(&self, graph: &mut Graph) -> PageStreams {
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
