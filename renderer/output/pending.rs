use std::sync::Arc;

use crate::error::Result;
use crate::gpu::{Buffer, GpuError};
use crate::graph::{Graph, ImageId};

type Decode<T> = Box<dyn Fn(&[u8]) -> T + Send + Sync>;

/// An asynchronous read-back from the device. Nothing waits for it.
///
/// It arrives once the renderer knows that the frame has finished: from a later frame, from
/// [`Renderer::poll`](super::Renderer::poll) or [`finish`](super::Renderer::finish), or from the
/// number that a host gives to [`begin`](super::Renderer::begin).
#[doc(alias("readback", "future"))]
#[must_use = "a read-back is only of use if it is collected"]
pub struct Pending<T> {
    buffer: Arc<Buffer>,
    decode: Decode<T>,
}

impl<T> Pending<T> {
    pub(super) fn new(buffer: Arc<Buffer>, decode: impl Fn(&[u8]) -> T + Send + Sync + 'static) -> Self {
        Self { buffer, decode: Box::new(decode) }
    }

    /// Adds copies of `images` to `graph`, one after the other. They have one size, and texels of `texel_size` bytes.
    pub(super) fn of_images(
        graph: &mut Graph,
        images: &[ImageId],
        texel_size: u64,
        decode: impl Fn(&[u8]) -> T + Send + Sync + 'static,
    ) -> Result<Self> {
        let [width, height] = graph.desc(images[0]).size.map(u64::from);
        let longest = graph.device().limits.max_image_dimension2_d;
        GpuError::check_limit("the longer side of a read-back", width.max(height), longest.into())?;
        let image_size = (width * height * texel_size) as usize;
        let buffer = Buffer::for_read_back(graph.device(), "read-back", (images.len() * image_size) as u64)?;
        let to = graph.import_buffer(&buffer);
        for (index, &image) in images.iter().enumerate() {
            graph.read_back_image(image, to.slice(index * image_size..(index + 1) * image_size));
        }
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
