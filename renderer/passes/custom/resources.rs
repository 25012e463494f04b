//! The images and buffers that custom passes read and write.

use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;

use crate::gpu::{Buffer, Gpu, GpuError, Result, SyncState};
use crate::graph::{BufferId, Graph, ImageId};

/// What each texel of a pass's image holds. Every device can draw into, store to and sample these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PassFormat {
    /// Four values from 0 to 1; `rgba8` in GLSL.
    Rgba8,
    /// Four half floats; `rgba16f`.
    Rgba16Float,
    /// One float, which is sampled without filtering; `r32f`.
    R32Float,
}

impl PassFormat {
    pub(super) const ALL: [(Self, vk::Format, &str); 3] = [
        (Self::Rgba8, vk::Format::R8G8B8A8_UNORM, "Rgba8"),
        (Self::Rgba16Float, vk::Format::R16G16B16A16_SFLOAT, "Rgba16f"),
        (Self::R32Float, vk::Format::R32_SFLOAT, "R32f"),
    ];
}

/// An image or a buffer for a pass to bind. It can be used until the end of the view's draw.
#[derive(Clone, Copy, Debug)]
pub struct PassResource {
    /// This identifies the view's draw that it belongs to.
    pub(super) draw: u64,
    pub(super) kind: ResourceKind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum ResourceKind {
    Image(ImageId),
    Buffer(BufferId<u8>),
    Constants(BufferId<u8>),
}

/// Memory on the device that keeps its contents from frame to frame, for your own passes.
#[doc(alias = "SSBO", alias = "storage buffer")]
pub struct DeviceBuffer {
    pub(crate) buffer: Arc<Buffer>,
    /// These are kept until a frame has uploaded them.
    first_contents: Mutex<Vec<u8>>,
}

impl DeviceBuffer {
    /// A buffer that holds `contents` until a pass writes it.
    pub fn new(gpu: &Gpu, contents: &[u8]) -> Result<Self> {
        if contents.is_empty() {
            return Err(GpuError::invalid("making a buffer", "it has no bytes"));
        }
        let buffer = Buffer::on_device(&gpu.device, "a user's buffer", contents.len() as u64)?;
        Ok(Self { buffer, first_contents: Mutex::new(contents.into()) })
    }

    pub(crate) fn import(&self, graph: &mut Graph) -> Result<BufferId<u8>> {
        if !self.buffer.belongs_to(graph.device()) {
            return Err(GpuError::invalid("using a buffer", "it was made on another Gpu than the renderer"));
        }
        let (is_new_to_graph, mut contents) = (!graph.has_imported(&self.buffer), self.first_contents.lock());
        let id = graph.import_buffer(&self.buffer);
        // A graph that fails changes no state, so the next one uploads them again.
        if *self.buffer.state.lock() != SyncState::default() {
            *contents = Vec::new();
        } else if is_new_to_graph {
            graph.upload(id, |staged| staged.copy_from_slice(&contents))?;
        }
        Ok(id)
    }
}

impl std::fmt::Debug for DeviceBuffer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("DeviceBuffer").field("bytes", &self.buffer.size).finish_non_exhaustive()
    }
}
