//! The images and buffers that a graph knows: its own transient ones, and imported ones.

use std::sync::Arc;

use ash::vk;

use super::{BufferId, Graph, ImageId};
use crate::gpu::{Buffer, Image, ImageDesc, SyncState};

/// A resource's description. Transient resources of equal shape can alias one allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// The usage grows as passes use the image.
    Image(ImageDesc, vk::ImageUsageFlags),
    Buffer(u64),
}

#[derive(Clone)]
pub(super) enum Backing {
    Image(Arc<Image>),
    Buffer(Arc<Buffer>),
}

pub(super) struct Resource {
    pub name: &'static str,
    pub shape: Shape,
    /// A transient resource has none until the graph is executed.
    pub backing: Option<Backing>,
    pub is_transient: bool,
}

impl Resource {
    pub fn image(&self) -> &Image {
        match &self.backing {
            Some(Backing::Image(image)) => image,
            _ => unreachable!("an ImageId names an image, and a pass that runs has its resources"),
        }
    }

    pub fn buffer(&self) -> &Buffer {
        match &self.backing {
            Some(Backing::Buffer(buffer)) => buffer,
            _ => unreachable!("a BufferId names a buffer, and a pass that runs has its resources"),
        }
    }
}

impl Backing {
    /// Returns the synchronisation state of each mip level of an image, or the one state of a buffer.
    pub fn states(&self) -> Vec<SyncState> {
        match self {
            Self::Image(image) => image.states.lock().clone(),
            Self::Buffer(buffer) => vec![*buffer.state.lock()],
        }
    }

    pub fn set_states(&self, states: Vec<SyncState>) {
        match self {
            Self::Image(image) => *image.states.lock() = states,
            Self::Buffer(buffer) => *buffer.state.lock() = states[0],
        }
    }
}

impl Graph<'_> {
    /// Creates a transient image, which exists only between the passes that use it. Its contents start undefined.
    pub fn image(&mut self, name: &'static str, desc: ImageDesc) -> ImageId {
        self.resources.push(Resource {
            name,
            shape: Shape::Image(desc, Default::default()),
            backing: None,
            is_transient: true,
        });
        ImageId { resource: self.resources.len() - 1, range: desc.whole() }
    }

    /// Creates a transient buffer of `count` values, which exists only between the passes that use it.
    pub fn buffer<T>(&mut self, name: &'static str, count: u32) -> BufferId<T> {
        let size = u64::from(count) * size_of::<T>() as u64;
        // Rounding up lets a buffer that grows from frame to frame keep its allocation.
        self.resources.push(Resource {
            name,
            shape: Shape::Buffer(size.next_power_of_two()),
            backing: None,
            is_transient: true,
        });
        BufferId::new(self.resources.len() - 1, 0, size)
    }

    /// Imports an image that outlasts the graph. Passes that write it are never culled.
    pub fn import_image(&mut self, image: &Arc<Image>) -> ImageId {
        let shape = Shape::Image(image.desc, Default::default());
        let resource = self.import(Arc::as_ptr(image).addr(), shape, || Backing::Image(image.clone()));
        ImageId { resource, range: image.desc.whole() }
    }

    /// Imports a buffer that outlasts the graph. Passes that write it are never culled.
    pub fn import_buffer<T>(&mut self, buffer: &Arc<Buffer>) -> BufferId<T> {
        let resource =
            self.import(Arc::as_ptr(buffer).addr(), Shape::Buffer(buffer.size), || Backing::Buffer(buffer.clone()));
        BufferId::new(resource, 0, buffer.size)
    }

    pub fn has_imported(&self, buffer: &Arc<Buffer>) -> bool {
        self.imported.contains_key(&Arc::as_ptr(buffer).addr())
    }

    fn import(&mut self, address: usize, shape: Shape, backing: impl FnOnce() -> Backing) -> usize {
        *self.imported.entry(address).or_insert_with(|| {
            self.resources.push(Resource { name: "imported", shape, backing: Some(backing()), is_transient: false });
            self.resources.len() - 1
        })
    }

    /// Describes just the mip levels and array layers that `image` names.
    pub fn desc(&self, image: ImageId) -> ImageDesc {
        let Shape::Image(desc, _) = self.resources[image.resource].shape else {
            unreachable!("an ImageId names an image")
        };
        ImageDesc {
            size: desc.level_size(image.range.first_level),
            levels: image.range.levels,
            layers: image.range.layers,
            ..desc
        }
    }
}
