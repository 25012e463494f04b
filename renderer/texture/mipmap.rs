//! Builds a texture's mip chain on the CPU.

use std::sync::Arc;

use rayon::prelude::*;

use super::coverage::{coverage, preserve_coverage};
use super::downsample::{MipFilter, halve};
use super::image::Storage;
use super::texel::{Encoding, Half, Srgb, Unorm};
use super::{ImageError, Texture};

/// How a texture's mip chain is to be built.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MipOptions {
    /// Whether an 8-bit image holds colours rather than plain numbers.
    pub srgb: bool,
    /// Whether alpha is coverage, so that the colour of transparent texels must not bleed into the mip levels.
    pub has_holes: bool,
    /// The alpha test's cutoff. Every level then keeps the first level's coverage.
    pub alpha_cutoff: Option<f32>,
    /// The longest side allowed. A larger image is halved until it fits.
    pub max_size: u32,
    /// Whether there are levels below the first.
    pub mipmaps: bool,
    /// The block-compressed format that the device supports.
    pub blocks: Option<BlockFormat>,
}

/// A texture's levels, ready to upload, the largest first.
pub(crate) struct MipChain {
    pub format: TexelFormat,
    pub levels: Vec<MipLevel>,
}

/// One mip level, as tightly packed rows from the top.
pub(crate) struct MipLevel {
    pub size: [u32; 2],
    pub texels: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TexelFormat {
    Rgba8Unorm,
    Rgba8Srgb,
    Rgba16Float,
    #[cfg_attr(not(feature = "images"), allow(dead_code))]
    Blocks {
        format: BlockFormat,
        srgb: bool,
    },
}

/// A block-compressed format. Each stores 4x4 texels in 16 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BlockFormat {
    Bc7,
    Astc,
    Etc2,
}

impl Texture {
    /// Returns the image and its mip levels, filtered in linear light.
    pub(crate) fn mip_chain(&self, options: &MipOptions) -> Result<MipChain, ImageError> {
        let size @ [width, height] = self.size();
        if width.max(height) > options.max_size {
            let (name, limit) = (self.name.escape_debug(), options.max_size);
            log::warn!("texture '{name}' is {width}x{height}, and is scaled down to fit the limit of {limit}");
        }
        // A file's own mipmaps do not keep a mask's coverage.
        #[cfg(feature = "images")]
        if let Some(format) = options.blocks.filter(|_| options.alpha_cutoff.is_none())
            && let Some(mut levels) = self.transcoded(format)
        {
            levels.retain(|level| level.size.iter().all(|&side| side <= options.max_size));
            return Ok(MipChain { format: TexelFormat::Blocks { format, srgb: options.srgb }, levels });
        }
        let image = self.image()?;
        if let Storage::Float(pixels) = &image.storage {
            let mut texels = vec![0; pixels.len() * Half::SIZE];
            let rows = texels.par_chunks_mut(width as usize * Half::SIZE).zip(pixels.par_chunks(width as usize));
            rows.for_each(|(texels, pixels)| Half::encode(pixels, texels));
            drop(image);
            let levels = levels::<Half>(MipLevel { size, texels }, MipFilter::Smooth, options);
            return Ok(MipChain { format: TexelFormat::Rgba16Float, levels });
        }
        // A freshly decoded image has no other owner, and becomes the first level without a copy.
        let pixels = Arc::unwrap_or_clone(image).into_srgb8();
        let has_holes = options.has_holes && pixels.iter().fold(u8::MAX, |all, [.., alpha]| all & alpha) != u8::MAX;
        let filter = if has_holes { MipFilter::AlphaWeighted } else { MipFilter::Sharp };
        let full = MipLevel { size, texels: pixels.into_flattened() };
        Ok(if options.srgb {
            MipChain { format: TexelFormat::Rgba8Srgb, levels: levels::<Srgb>(full, filter, options) }
        } else {
            MipChain { format: TexelFormat::Rgba8Unorm, levels: levels::<Unorm>(full, filter, options) }
        })
    }
}

fn levels<E: Encoding>(full: MipLevel, filter: MipFilter, options: &MipOptions) -> Vec<MipLevel> {
    let exceeds = |level: &MipLevel, limit: u32| level.size.iter().any(|&side| side > limit.max(1));
    let smallest = if options.mipmaps { 1 } else { options.max_size };
    let mut levels = vec![full];
    while let Some(last) = levels.last().filter(|last| exceeds(last, smallest)) {
        levels.push(halve::<E>(last, filter));
    }
    // Any other cutoff passes everything or nothing, at every level.
    if let Some(cutoff) = options.alpha_cutoff.filter(|&cutoff| cutoff > 0.0 && cutoff <= 1.0)
        && let [full, smaller @ ..] = &mut levels[..]
    {
        preserve_coverage::<E>(smaller, coverage::<E>(full, cutoff), cutoff);
    }
    levels.retain(|level| !exceeds(level, options.max_size));
    levels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texture::Image;

    const COLOR: MipOptions =
        MipOptions { srgb: true, has_holes: true, alpha_cutoff: None, max_size: 4096, mipmaps: true, blocks: None };

    fn chain(size: [u32; 2], options: MipOptions, pixel: impl Fn([u32; 2]) -> [u8; 4] + Sync) -> Vec<MipLevel> {
        Texture::new(Image::generate(size, pixel)).mip_chain(&options).unwrap().levels
    }

    fn texels(level: &MipLevel) -> &[[u8; 4]] {
        level.texels.as_chunks().0
    }

    #[test]
    fn sizes_follow_vulkan_and_an_even_color_stays() {
        let levels = chain([301, 5], COLOR, |_| [200, 3, 90, 77]);
        let sizes: Vec<_> = levels.iter().map(|level| level.size).collect();
        assert_eq!(sizes, [[301, 5], [150, 2], [75, 1], [37, 1], [18, 1], [9, 1], [4, 1], [2, 1], [1, 1]]);
        for level in &levels {
            assert_eq!(texels(level), vec![[200, 3, 90, 77]; (level.size[0] * level.size[1]) as usize]);
        }
    }

    #[test]
    fn a_checkerboard_averages_to_half_the_light() {
        let board = |[x, y]: [u32; 2]| if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] };
        // Half the light is 187.5 in sRGB, and half the number is 127.5.
        for (srgb, expected) in [(true, 187.5), (false, 127.5)] {
            let levels = chain([16, 512], MipOptions { srgb, ..COLOR }, board);
            // The first and last rows are left out: mirroring doubles the squares in the corners.
            let inner = texels(&levels[1])[8..8 * 255].iter().chain(texels(&levels[9]));
            assert!(inner.map(|texel| f32::from(texel[0]) - expected).all(|error| error.abs() < 1.0));
        }
    }

    #[test]
    fn bright_shapes_get_no_dark_fringe() {
        let levels = chain([64, 64], COLOR, |[x, y]| if x > 20 && y > 30 { [255; 4] } else { [40, 40, 40, 255] });
        assert_eq!(levels.iter().flat_map(texels).map(|texel| texel[0]).min(), Some(40));
    }

    #[test]
    fn the_color_of_holes_stays_out() {
        let levels = chain([32, 32], COLOR, |[x, _]| if x % 4 == 0 { [255, 0, 0, 255] } else { [0; 4] });
        assert!(levels[2..].iter().flat_map(texels).all(|&[red, .., alpha]| red > 250 && alpha < 90));
    }

    #[test]
    fn alpha_tested_texels_keep_their_share() {
        let noise = |[x, y]: [u32; 2]| (x * 7919 + y * 104_729).wrapping_pow(3).wrapping_mul(0x9e37_79b9) >> 24;
        let speckles = |place| [255, 255, 255, if noise(place) < 64 { 255 } else { 0 }];
        let levels = chain([256, 256], MipOptions { alpha_cutoff: Some(0.5), ..COLOR }, speckles);
        for level in &levels[..4] {
            let solid = texels(level).iter().filter(|texel| texel[3] >= 128).count();
            let share = solid as f32 / texels(level).len() as f32;
            assert!((share - 0.25).abs() < 0.04, "{share} at {:?}", level.size);
        }
    }

    #[test]
    fn a_sun_keeps_its_energy_and_casts_no_ring() {
        let mut pixels = vec![[1.0; 4]; 32 * 32];
        pixels[32 * 13 + 9] = [10_241.0; 4];
        let chain = Texture::new(Image::from_float([32, 32], pixels).unwrap()).mip_chain(&COLOR).unwrap();
        assert_eq!(chain.format, TexelFormat::Rgba16Float);
        for level in &chain.levels {
            let mut values = vec![[0.0; 4]; level.texels.len() / Half::SIZE];
            Half::decode(&level.texels, &mut values);
            let mean = values.iter().map(|value| value[0]).sum::<f32>() / values.len() as f32;
            assert!((mean - 11.0).abs() < 0.03 && values.iter().all(|value| value[0] >= 1.0), "{mean}");
        }
    }

    #[test]
    fn a_large_image_is_halved_until_it_fits() {
        let sizes = |mipmaps| -> Vec<_> {
            let levels = chain([20, 8], MipOptions { max_size: 6, mipmaps, ..COLOR }, |_| [9; 4]);
            levels.iter().map(|level| level.size).collect()
        };
        assert_eq!(sizes(true), [[5, 2], [2, 1], [1, 1]]);
        assert_eq!(sizes(false), [[5, 2]]);
    }
}
