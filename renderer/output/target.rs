use std::sync::{Arc, Weak};

use crate::error::Result;
use crate::gpu::{Access, ColorSpace, GpuError, Image, SyncState, highest_code};
use crate::graph::{Graph, ImageId, Load};
use crate::passes::{Destination, Encoding};

/// A render target: an image that a [`Frame`](super::Frame) can draw into, or a viewport of one. It belongs to a
/// [`Canvas`](super::Canvas), a window, a texture or the host.
#[doc(alias("render target", "attachment"))]
#[derive(Clone)]
pub struct Target {
    pub(super) color: TargetImage,
    pub(super) depth: Option<TargetImage>,
    pub(super) encoding: Encoding,
    /// A window's image may be drawn into only while this lives.
    pub(super) lease: Option<Weak<()>>,
    corner: [u32; 2],
    size: [u32; 2],
    is_over: bool,
}

/// The colour or depth image of a target.
#[derive(Clone)]
pub(super) struct TargetImage {
    pub image: Arc<Image>,
    /// This is the state that the host leaves it in before a frame first draws into it.
    pub initial_access: Option<Access>,
    /// Each draw transitions it to this state.
    pub final_access: Option<Access>,
}

impl Target {
    pub(super) fn new(color: TargetImage, encoding: Encoding) -> Self {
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
    #[doc(alias("composite", "overlay"))]
    #[must_use]
    pub fn over(&self) -> Self {
        Self { is_over: true, ..self.clone() }
    }

    /// The width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub(super) fn images(&self) -> impl Iterator<Item = &TargetImage> {
        std::iter::once(&self.color).chain(&self.depth)
    }

    /// Returns where to composite a view, or `None` if its last pass can write the target directly.
    pub(super) fn destination(&self, graph: &mut Graph) -> Option<Destination> {
        let is_whole = self.size == self.color.image.desc.size;
        let mut attach = |attachment: &TargetImage| {
            let keeps = (self.is_over || !is_whole) && attachment.image.states.lock()[0].has_contents();
            (attachment.import(graph), if keeps { Load::Keep } else { Load::Clear([0.0; 4]) })
        };
        (self.is_over || !is_whole || self.depth.is_some()).then(|| Destination {
            color: attach(&self.color),
            depth: self.depth.as_ref().map(attach),
            corner: self.corner,
            is_over: self.is_over,
        })
    }
}

impl TargetImage {
    /// Wraps an image that only the renderer uses.
    pub fn own(image: Arc<Image>) -> Self {
        Self { image, initial_access: None, final_access: None }
    }

    pub fn import(&self, graph: &mut Graph) -> ImageId {
        graph.import_image(&self.image).level(0)
    }

    /// Resets the tracked state to the one that the host has left the image in.
    pub fn acquire_from_host(&self) {
        if let Some(access) = self.initial_access {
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
