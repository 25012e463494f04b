//! Dynamic textures, whose pixels change often.

use std::sync::Arc;

use super::source::Source;
use super::{Image, Texture};

/// Eight-bit pixels, in rows from the top.
#[derive(Clone)]
pub(super) struct LivePixels {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

impl Texture {
    /// An 8-bit texture that starts as `image`, and that can be changed cheaply: in part by
    /// [`Scene::write_texels`](crate::Scene::write_texels), or by drawing a view into
    /// [`Frame::texture_target`](crate::Frame::texture_target). The device makes its mipmaps, with a box filter.
    #[doc(alias("dynamic texture", "render texture", "video texture"))]
    pub fn live(image: Image) -> Self {
        let pixels = LivePixels { size: image.size(), pixels: image.into_srgb8() };
        Self { name: String::new(), source: Source::Live(Arc::new(pixels)) }
    }

    pub(crate) fn is_live(&self) -> bool {
        matches!(self.source, Source::Live(_))
    }

    pub(crate) fn check_write(&self, corner: [u32; 2], size: [u32; 2]) -> Result<(), String> {
        if !self.is_live() {
            return Err("only a texture from Texture::live can be written in part".into());
        }
        let fits = (0..2).all(|axis| corner[axis].saturating_add(size[axis]) <= self.size()[axis]);
        fits.then_some(())
            .ok_or_else(|| format!("{size:?} pixels from {corner:?} are not all within {:?}", self.size()))
    }

    /// The write must have been checked.
    pub(crate) fn write(&mut self, corner: [u32; 2], image: &Image) {
        if let Source::Live(live) = &mut self.source {
            let (live, new) = (Arc::make_mut(live), image.to_srgb8());
            for (row, new) in rows(live.size, corner, image.size()).zip(new.chunks(image.size()[0] as usize)) {
                live.pixels[row].copy_from_slice(new);
            }
        }
    }

    /// Returns a rectangle of a live texture, tightly packed.
    pub(crate) fn live_texels(&self, corner: [u32; 2], size: [u32; 2]) -> Vec<u8> {
        let Source::Live(live) = &self.source else { return Vec::new() };
        rows(live.size, corner, size).map(|row| live.pixels[row].as_flattened()).collect::<Vec<_>>().concat()
    }
}

fn rows(
    [pitch, _]: [u32; 2],
    [left, top]: [u32; 2],
    [width, height]: [u32; 2],
) -> impl Iterator<Item = std::ops::Range<usize>> {
    (top..top + height)
        .map(move |y| y as usize * pitch as usize + left as usize)
        .map(move |start| start..start + width as usize)
}
