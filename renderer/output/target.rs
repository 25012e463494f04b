use std::sync::Arc;

use ash::vk;

use crate::gpu::{Access, Image, encodes_srgb};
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
    /// A target for display colour, encoded as its format implies.
    pub(super) fn display(image: Arc<Image>, outside_use: Option<Access>) -> Self {
        use vk::Format;
        let format = image.desc.format;
        let is_float = matches!(
            format,
            Format::R16G16B16A16_SFLOAT | Format::R32G32B32A32_SFLOAT | Format::B10G11R11_UFLOAT_PACK32
        );
        let encoding = if is_float || encodes_srgb(format) { Encoding::Linear } else { Encoding::Srgb };
        Self { image, encoding, outside_use }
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
