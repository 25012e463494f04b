use std::sync::Arc;

use crate::error::Result;
use crate::gpu::{Access, ColorSpace, GpuError, Image, highest_code};
use crate::passes::Encoding;

/// An image that a [`Frame`](super::Frame) can draw into: a [`Canvas`](super::Canvas)'s, or one
/// of the host's own.
#[derive(Clone)]
pub struct Target {
    pub(super) image: Arc<Image>,
    pub(super) encoding: Encoding,
    /// How the image is used outside the renderer, before and after each draw.
    pub(super) outside_use: Option<Access>,
}

impl Target {
    pub(super) fn display(image: Arc<Image>, space: ColorSpace, outside_use: Option<Access>) -> Self {
        Self { image, encoding: Encoding::Display(space), outside_use }
    }

    /// The same image, for a display that reads it in `space`. HDR10 needs ten bits or more.
    pub fn with_color_space(self, space: ColorSpace) -> Result<Self> {
        let format = self.image.desc.format;
        if space == ColorSpace::Hdr10 && highest_code(format) == Some(255) {
            return Err(GpuError::other("making an HDR10 target", format_args!("{format:?} has too few bits")).into());
        }
        Ok(Self { encoding: Encoding::Display(space), ..self })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.image.desc.size
    }
}

impl std::fmt::Debug for Target {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Target").field(&self.image.desc).finish()
    }
}
