use std::sync::Arc;

use super::resource::{Backing, Shape};
use crate::gpu::{Buffer, Device, Image, Result};

/// How many frames an unused allocation is kept for.
const PATIENCE: u64 = 120;

struct Entry {
    shape: Shape,
    backing: Backing,
    last_frame: u64,
    last_graph: u64,
}

/// The allocations behind transient resources, kept so that a steady frame makes none. Frames in
/// flight share them, since their barriers order them on the one queue.
#[derive(Default)]
pub(crate) struct Transients {
    entries: Vec<Entry>,
    frame: u64,
    graph: u64,
}

impl Transients {
    pub fn begin_frame(&mut self) {
        self.frame += 1;
        self.keep_recent(PATIENCE);
    }

    pub(super) fn begin_graph(&mut self) {
        self.graph += 1;
    }

    /// An allocation that the current graph does not have yet.
    pub(super) fn take(&mut self, device: &Arc<Device>, name: &str, shape: Shape) -> Result<Backing> {
        if let Some(entry) =
            self.entries.iter_mut().find(|entry| entry.shape == shape && entry.last_graph != self.graph)
        {
            (entry.last_frame, entry.last_graph) = (self.frame, self.graph);
            return Ok(entry.backing.clone());
        }
        // While a window is being resized, each frame outdates the last one's images.
        self.keep_recent(2);
        let backing = match shape {
            Shape::Image(desc, usage) => Backing::Image(Image::new(device, name, desc, usage)?),
            Shape::Buffer(size) => Backing::Buffer(Buffer::on_device(device, name, size)?),
        };
        self.entries.push(Entry { shape, backing: backing.clone(), last_frame: self.frame, last_graph: self.graph });
        Ok(backing)
    }

    fn keep_recent(&mut self, frames: u64) {
        self.entries.retain(|entry| entry.last_frame + frames >= self.frame);
    }
}
