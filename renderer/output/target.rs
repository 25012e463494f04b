use std::sync::{Arc, Weak};

use crate::error::Result;
use crate::gpu::{Access, ColorSpace, GpuError, Image, SyncState, highest_code};
use crate::graph::{Graph, ImageId, Load};
use crate::passes::{Destination, Encoding};

/// An image that a [`Frame`](super::Frame) can draw into, or a part of one. It belongs to a
/// [`Canvas`](super::Canvas), a window, a texture or the host.
#[derive(Clone)]
pub struct Target {
    pub(super) color: Layer,
    pub(super) depth: Option<Layer>,
    pub(super) encoding: Encoding,
    /// A window's image may be drawn into only while this lives.
    pub(super) lease: Option<Weak<()>>,
    corner: [u32; 2],
    size: [u32; 2],
    is_over: bool,
}

/// One image of a target.
#[derive(Clone)]
pub(super) struct Layer {
    pub image: Arc<Image>,
    /// How a host has used it when a frame first draws into it.
    pub before: Option<Access>,
    /// The use that each draw leaves it ready for.
    pub after: Option<Access>,
}

impl Target {
    pub(super) fn new(color: Layer, encoding: Encoding) -> Self {
        Self { corner: [0; 2], size: color.image.desc.size, color, depth: None, encoding, lease: None, is_over: false }
    }

    /// The same image, for a display that reads it in `space`. HDR10 needs ten bits or more.
    pub fn with_color_space(self, space: ColorSpace) -> Result<Self> {
        let format = self.color.image.desc.format;
        if space == ColorSpace::Hdr10 && highest_code(format) == Some(255) {
            return Err(GpuError::invalid("making an HDR10 target", format_args!("{format:?} has too few bits")).into());
        }
        Ok(Self { encoding: Encoding::Display(space), ..self })
    }

    /// A part of this target, from its `corner` at the top left. Drawing there leaves the rest as it
    /// is, or clear if nothing was ever drawn.
    pub fn viewport(&self, corner: [u32; 2], size: [u32; 2]) -> Result<Self> {
        if (0..2).any(|axis| size[axis] == 0 || corner[axis].saturating_add(size[axis]) > self.size[axis]) {
            let cause = format_args!("{size:?} pixels from {corner:?} are none, or not all within {:?}", self.size);
            return Err(GpuError::invalid("making a viewport", cause).into());
        }
        Ok(Self { corner: [0, 1].map(|axis| self.corner[axis] + corner[axis]), size, ..self.clone() })
    }

    /// The same target, where a view is blended by its alpha over what is there, and is hidden where
    /// the host's depth is nearer. Give the view a transparent background.
    #[must_use]
    pub fn over(&self) -> Self {
        Self { is_over: true, ..self.clone() }
    }

    /// The width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub(super) fn layers(&self) -> impl Iterator<Item = &Layer> {
        std::iter::once(&self.color).chain(&self.depth)
    }

    /// `None` if the last pass of a view can write the target itself.
    pub(super) fn destination(&self, graph: &mut Graph) -> Option<Destination> {
        let is_whole = self.size == self.color.image.desc.size;
        let mut attach = |layer: &Layer| {
            let keeps = (self.is_over || !is_whole) && layer.image.states.lock()[0].has_contents();
            (layer.import(graph), if keeps { Load::Keep } else { Load::Clear([0.0; 4]) })
        };
        (self.is_over || !is_whole || self.depth.is_some()).then(|| Destination {
            color: attach(&self.color),
            depth: self.depth.as_ref().map(attach),
            corner: self.corner,
            is_over: self.is_over,
        })
    }
}

impl Layer {
    /// An image that only the renderer uses.
    pub fn own(image: Arc<Image>) -> Self {
        Self { image, before: None, after: None }
    }

    pub fn import(&self, graph: &mut Graph) -> ImageId {
        graph.import_image(&self.image).level(0)
    }

    /// Notes what the host has done to the image since the last frame.
    pub fn take_from_host(&self) {
        if let Some(access) = self.before {
            self.image.states.lock().fill(SyncState::after(access));
        }
    }
}

impl std::fmt::Debug for Target {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Target");
        fields.field("image", &self.color.image.desc).field("corner", &self.corner).field("size", &self.size).finish()
    }
}
