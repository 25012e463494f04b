use std::sync::Arc;

use crate::error::Result;
use crate::gpu::{Buffer, GpuError};
use crate::graph::{Graph, ImageId};

type Decode<T> = Box<dyn Fn(&[u8]) -> T + Send + Sync>;

/// Something that a frame copies back from the device. Nothing waits for it.
///
/// It arrives once the renderer knows that the frame has finished: from a later frame, from
/// [`Renderer::poll`](super::Renderer::poll) or [`finish`](super::Renderer::finish), or from the
/// number that a host gives to [`begin`](super::Renderer::begin).
#[must_use = "a read-back is only of use if it is collected"]
pub struct Pending<T> {
    buffer: Arc<Buffer>,
    decode: Decode<T>,
}

impl<T> Pending<T> {
    pub(super) fn new(buffer: Arc<Buffer>, decode: impl Fn(&[u8]) -> T + Send + Sync + 'static) -> Self {
        Self { buffer, decode: Box::new(decode) }
    }

    /// Adds a copy of `image`, whose texels have `texel_size` bytes, to `graph`.
    pub(super) fn of_image(
        graph: &mut Graph,
        image: ImageId,
        texel_size: u64,
        decode: impl Fn(&[u8]) -> T + Send + Sync + 'static,
    ) -> Result<Self> {
        let [width, height] = graph.desc(image).size.map(u64::from);
        let longest = graph.device().limits.max_image_dimension2_d;
        GpuError::check_limit("the longer side of a read-back", width.max(height), longest.into())?;
        let buffer = Buffer::for_read_back(graph.device(), "read-back", width * height * texel_size)?;
        let to = graph.import_buffer(&buffer);
        graph.read_back_image(image, to);
        Ok(Self::new(buffer, decode))
    }

    /// The result, or `None` if it has not arrived yet.
    pub fn get(&self) -> Option<T> {
        // A frame holds on to all that it uses until it has finished.
        (Arc::strong_count(&self.buffer) == 1).then(|| self.buffer.with_bytes(|bytes| (self.decode)(bytes)))
    }
}

impl<T> std::fmt::Debug for Pending<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Pending").field("bytes", &self.buffer.size).finish_non_exhaustive()
    }
}
