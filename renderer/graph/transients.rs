use std::sync::Arc;

use super::resource::{Backing, Shape};
use crate::gpu::{Buffer, Device, Image, Result};

/// An unused allocation is freed after this many frames.
const MAX_UNUSED_FRAMES: u64 = 120;

struct Entry {
    shape: Shape,
    backing: Backing,
    last_frame: u64,
    last_graph: u64,
}

/// The pool of allocations behind transient resources, so that a steady frame allocates nothing. Frames in flight
/// share them, since barriers order their uses on the one queue.
#[derive(Default)]
pub(crate) struct Transients {
    entries: Vec<Entry>,
    frame: u64,
    graph: u64,
}

impl Transients {
    pub fn begin_frame(&mut self) {
        self.frame += 1;
        self.evict_older_than(MAX_UNUSED_FRAMES);
    }

    pub(super) fn begin_graph(&mut self) {
        self.graph += 1;
    }

    /// Returns an allocation of this shape that the current graph does not use yet.
    pub(super) fn take(&mut self, device: &Arc<Device>, name: &str, shape: Shape) -> Result<Backing> {
        if let Some(entry) =
            self.entries.iter_mut().find(|entry| entry.shape == shape && entry.last_graph != self.graph)
        {
            (entry.last_frame, entry.last_graph) = (self.frame, self.graph);
            return Ok(entry.backing.clone());
        }
        // While a window is being resized, each frame outdates the last one's images.
        self.evict_older_than(2);
        let backing = match shape {
            Shape::Image(desc, usage) => Backing::Image(Image::new(device, name, desc, usage)?),
            Shape::Buffer(size) => Backing::Buffer(Buffer::on_device(device, name, size)?),
        };
        self.entries.push(Entry { shape, backing: backing.clone(), last_frame: self.frame, last_graph: self.graph });
        Ok(backing)
    }

    fn evict_older_than(&mut self, frames: u64) {
        self.entries.retain(|entry| entry.last_frame + frames >= self.frame);
    }
}
