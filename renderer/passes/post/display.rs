//! Display encoding: the colour space, transfer function and dither of a frame's last pass.

use ash::vk;

use crate::gpu::{ColorSpace, ImageDesc, encodes_srgb, highest_code};
use crate::graph::{Graph, ImageId};
use crate::scene::{Background, View};
use crate::shaders::DisplayPush;

/// What a target holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// The target holds tonemapped colour. A float format gets it without the sRGB transfer function.
    Display(ColorSpace),
    /// The target holds exposed linear HDR colour, with no tone curve.
    Light,
}

/// A target, and the settings of `display.glsl` for it.
#[derive(Clone, Copy)]
pub(crate) struct Display {
    pub image: ImageId,
    pub encoding: Encoding,
    pub bits: u32,
    pub push: DisplayPush,
}

impl Display {
    const HAS_ALPHA: u32 = 1;
    const IS_INTERMEDIATE: u32 = 64;

    pub fn new(graph: &Graph, image: ImageId, encoding: Encoding, view: &View) -> Self {
        let desc = graph.desc(image);
        let (codes, is_hdr10) = (highest_code(desc.format), encoding == Encoding::Display(ColorSpace::Hdr10));
        let bits = [
            view.background == Background::Transparent,
            encoding == Encoding::Display(ColorSpace::DisplayP3),
            is_hdr10,
            codes.is_some() && !is_hdr10 && !encodes_srgb(desc.format),
            encodes_srgb(desc.format),
            codes.is_some() && view.dither,
        ];
        let push = DisplayPush {
            pixel_size: pixel_size(desc.size),
            code_step: codes.map_or(0.0, |codes| 1.0 / codes as f32),
            white: view.hdr_levels.white / 10_000.0,
            headroom: if is_hdr10 { view.hdr_levels.peak / view.hdr_levels.white } else { 1.0 },
        };
        Self { image, encoding, bits: bits.iter().rev().fold(0, |all, &bit| all << 1 | u32::from(bit)), push }
    }

    pub fn size(&self, graph: &Graph) -> [u32; 2] {
        graph.desc(self.image).size
    }

    /// Returns a linear, premultiplied image of the same size, for a later pass to encode.
    pub fn intermediate(&self, graph: &mut Graph) -> Self {
        let desc = ImageDesc::new(self.size(graph), vk::Format::R16G16B16A16_SFLOAT);
        Self {
            image: graph.image("display colour", desc),
            bits: self.bits & Self::HAS_ALPHA | Self::IS_INTERMEDIATE,
            ..*self
        }
    }

    /// Returns the exposed value above which the target shows little difference.
    pub fn brightest(&self) -> f32 {
        if self.encoding == Encoding::Light { 1e6 } else { self.push.headroom }
    }
}

/// Returns the size of a pixel in UV.
pub(crate) fn pixel_size(size: [u32; 2]) -> [f32; 2] {
    size.map(|side| 1.0 / side as f32)
}
