//! Resources that a view carries from one frame to the next: temporal history, and caches.
//!
//! A pass asks for one by a static key. The graph drops it when its size changes, at a camera cut,
//! or after a frame in which no pass asked for it.

use std::sync::Arc;

use ash::vk;

use super::resource::Backing;
use super::{BufferId, Graph, ImageId};
use crate::gpu::{Buffer, Image, ImageDesc, Result};

/// Names a resource of a view's history. Keys are statics, and are told apart by their addresses.
pub(crate) struct HistoryKey {
    name: &'static str,
    usage: vk::ImageUsageFlags,
    survives_cuts: bool,
}

impl HistoryKey {
    /// A key for an image that is drawn into, and sampled.
    pub const fn color(name: &'static str) -> Self {
        Self::image(name, vk::ImageUsageFlags::COLOR_ATTACHMENT)
    }

    pub const fn depth(name: &'static str) -> Self {
        Self::image(name, vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT)
    }

    /// A key for a buffer, or for an image that compute shaders write.
    pub const fn storage(name: &'static str) -> Self {
        Self::image(name, vk::ImageUsageFlags::STORAGE)
    }

    /// Makes it a cache, whose contents do not depend on the camera's last frame.
    pub const fn surviving_cuts(self) -> Self {
        Self { survives_cuts: true, ..self }
    }

    const fn image(name: &'static str, written_as: vk::ImageUsageFlags) -> Self {
        let usage = vk::ImageUsageFlags::from_raw(written_as.as_raw() | vk::ImageUsageFlags::SAMPLED.as_raw());
        Self { name, usage, survives_cuts: false }
    }
}

/// A ping-pong pair of images, which swap roles with each frame.
pub(crate) struct HistoryImage {
    /// This is what the last frame wrote, or `None` if there is no history.
    pub previous: Option<ImageId>,
    /// This frame must write all of it.
    pub current: ImageId,
}

/// A resource that passes update in place.
pub(crate) struct Persistent<Id> {
    pub id: Id,
    /// Whether it still holds what the last frame left. If not, its contents are undefined.
    pub is_valid: bool,
}

/// One view's resources, between its frames.
#[derive(Default)]
pub(crate) struct History {
    entries: Vec<Entry>,
}

struct Entry {
    key: &'static HistoryKey,
    latest: Backing,
    /// This is the other image of a ping-pong pair.
    spare: Option<Arc<Image>>,
    is_valid: bool,
    is_used: bool,
}

impl History {
    /// Invalidates all but the caches. The memory is kept for the next frame.
    pub fn cut(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.is_valid &= entry.key.survives_cuts);
    }

    /// Drops what the frame did not ask for. Frames in flight hold on to what they use.
    pub(super) fn end_frame(&mut self) {
        self.entries.retain_mut(|entry| std::mem::take(&mut entry.is_used));
    }

    fn take(&mut self, key: &'static HistoryKey) -> Option<Entry> {
        let index = self.entries.iter().position(|entry| std::ptr::eq(entry.key, key))?;
        Some(self.entries.swap_remove(index))
    }

    fn put(&mut self, key: &'static HistoryKey, latest: Backing, spare: Option<Arc<Image>>) {
        self.entries.push(Entry { key, latest, spare, is_valid: true, is_used: true });
    }
}

impl<'a> Graph<'a> {
    /// Gives the graph the history of the view that it draws.
    pub fn attach_history(&mut self, history: &'a mut History) {
        self.history = Some(history);
    }

    /// Returns the last frame's image for `key`, and the one to write for the next frame.
    pub fn history_image(&mut self, key: &'static HistoryKey, desc: ImageDesc) -> Result<HistoryImage> {
        let (previous, spare, is_valid) = match self.history().take(key) {
            Some(Entry { latest: Backing::Image(image), spare, is_valid, .. }) if image.desc == desc => {
                (Some(image), spare, is_valid)
            }
            _ => (None, None, false),
        };
        // Both are allocated at once, so that the second frame is already a steady one.
        let create = || Image::new(self.device(), key.name, desc, key.usage);
        let (previous, current) = (previous.map_or_else(create, Ok)?, spare.map_or_else(create, Ok)?);
        let images = HistoryImage {
            previous: is_valid.then(|| self.import_image(&previous)),
            current: self.import_image(&current),
        };
        self.history().put(key, Backing::Image(current), Some(previous));
        Ok(images)
    }

    pub fn persistent_image(&mut self, key: &'static HistoryKey, desc: ImageDesc) -> Result<Persistent<ImageId>> {
        let (image, is_valid) = match self.history().take(key) {
            Some(Entry { latest: Backing::Image(image), is_valid, .. }) if image.desc == desc => (image, is_valid),
            _ => (Image::new(self.device(), key.name, desc, key.usage)?, false),
        };
        let id = self.import_image(&image);
        self.history().put(key, Backing::Image(image), None);
        Ok(Persistent { id, is_valid })
    }

    /// Returns a buffer of `count` values. One that has to grow loses its contents, and gets spare capacity.
    pub fn persistent_buffer<T>(&mut self, key: &'static HistoryKey, count: usize) -> Result<Persistent<BufferId<T>>> {
        let size = (count * size_of::<T>()) as u64;
        let (buffer, is_valid) = match self.history().take(key) {
            Some(Entry { latest: Backing::Buffer(buffer), is_valid, .. }) if buffer.size >= size => (buffer, is_valid),
            outgrown => {
                let capacity = if outgrown.is_some() { size + size / 4 } else { size };
                (Buffer::on_device(self.device(), key.name, capacity)?, false)
            }
        };
        let id = self.import_buffer(&buffer).slice(0..count);
        self.history().put(key, Backing::Buffer(buffer), None);
        Ok(Persistent { id, is_valid })
    }

    fn history(&mut self) -> &mut History {
        self.history.as_mut().expect("only the passes of a view ask for history")
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::with_gpu;
    use super::super::{Backend, Transients};
    use super::*;
    use crate::gpu::{DescriptorPools, FrameResources, Submitter};

    static TEMPORAL: HistoryKey = HistoryKey::color("temporal");
    static CACHE: HistoryKey = HistoryKey::storage("cache").surviving_cuts();

    #[test]
    fn history_lasts_until_a_resize_a_cut_or_a_frame_without_it() {
        with_gpu(|gpu| {
            let (mut frame, mut transients) = (FrameResources::default(), Transients::default());
            let (mut pools, mut submitter) = (DescriptorPools::new(&gpu.device), Submitter::new(&gpu.device));
            let mut backend = Backend {
                commands: submitter.begin().unwrap().0,
                frame: &mut frame,
                pools: &mut pools,
                transients: &mut transients,
                background: None,
                dot: None,
            };
            // Returns whether each of the two resources has contents.
            let mut draw = |history: &mut History, side: Option<u32>| {
                let mut graph = backend.graph();
                graph.attach_history(history);
                let found = side.map(|side| {
                    let desc = ImageDesc::new([side; 2], vk::Format::R32_SFLOAT);
                    let images = graph.history_image(&TEMPORAL, desc).unwrap();
                    assert_ne!(images.previous, Some(images.current));
                    [images.previous.is_some(), graph.persistent_image(&CACHE, desc).unwrap().is_valid]
                });
                graph.execute().unwrap();
                found.unwrap_or_default()
            };
            let history = &mut History::default();
            assert_eq!([draw(history, Some(4)), draw(history, Some(4))], [[false; 2], [true; 2]]);
            assert_eq!([draw(history, Some(8)), draw(history, Some(8))], [[false; 2], [true; 2]]);
            history.cut();
            assert_eq!([draw(history, Some(8)), draw(history, Some(8))], [[false, true], [true; 2]]);
            draw(history, None);
            assert!(history.entries.is_empty());
            submitter.submit(1, None).unwrap();
            submitter.finish().unwrap();
        });
    }
}
