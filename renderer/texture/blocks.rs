//! Decodes and transcodes block-compressed textures: KTX2 with Basis Universal, and DDS.

use std::error::Error;

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use dds::header::ParseOptions;
use dds::{ColorFormat, Format, ImageViewMut, Precision};

use super::decode::{SizeCheck, zeroed};
use super::texel::{byte_from_unit, unit_from_byte};
use super::{BlockFormat, Image, MipLevel};

const KTX2_MAGIC: &[u8] = b"\xabKTX 20\xbb";

/// Decodes the first mip level of the first array layer. Returns `None` if the bytes are in neither format.
pub(super) fn decode(bytes: &[u8], check_size: SizeCheck) -> Option<Result<Image, Box<dyn Error>>> {
    if bytes.starts_with(KTX2_MAGIC) {
        Some(decode_ktx2(bytes, check_size))
    } else {
        bytes.starts_with(b"DDS ").then(|| decode_dds(bytes, check_size))
    }
}

fn decode_ktx2(bytes: &[u8], check_size: SizeCheck) -> Result<Image, Box<dyn Error>> {
    let file = Transcoder::new(bytes).map_err(|_| "it is damaged, or a KTX2 file without Basis Universal data")?;
    let size = file.base_dimensions().into();
    check_size(size, 4)?;
    let texels = file.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE);
    let texels = texels.map_err(|fault| format!("its Basis Universal data cannot be transcoded: {fault:?}"))?;
    Ok(Image::from_rgba8(size, texels.as_chunks().0.to_vec())?)
}

/// Transcodes a KTX2 file's mip levels to a device's format. Returns `None` if the mip chain is incomplete, since
/// the rest can only be made from pixels.
pub(super) fn transcode(bytes: &[u8], format: BlockFormat) -> Option<Vec<MipLevel>> {
    let file = Transcoder::new(bytes).ok().filter(|_| bytes.starts_with(KTX2_MAGIC))?;
    let target = match format {
        BlockFormat::Bc7 => TargetFormat::Bc7Rgba,
        BlockFormat::Astc => TargetFormat::Astc4x4Rgba,
        BlockFormat::Etc2 => TargetFormat::Etc2Rgba,
    };
    let (width, height) = file.base_dimensions();
    let level = |level: u32| {
        let size = [width, height].map(|side| (side >> level).max(1));
        let texels = file.transcode(level, target, DecodeFlags::NONE).ok()?;
        let blocks: usize = size.map(|side| side.div_ceil(4) as usize).iter().product();
        (texels.len() == 16 * blocks).then_some(MipLevel { size, texels })
    };
    let level_count = width.max(height).checked_ilog2()? + 1;
    (file.level_count() == level_count).then(|| (0..level_count).map(level).collect())?
}

fn decode_dds(bytes: &[u8], check_size: SizeCheck) -> Result<Image, Box<dyn Error>> {
    let mut file = dds::Decoder::new_with_options(bytes, &ParseOptions::new_permissive(Some(bytes.len() as u64)))?;
    let (extent, is_float) = (file.main_size(), file.native_color().precision == Precision::F32);
    let is_float = is_float || matches!(file.format(), Format::BC6H_UF16 | Format::BC6H_SF16);
    let (size, holds_normals) =
        ([extent.width, extent.height], matches!(file.format(), Format::BC5_UNORM | Format::BC5_SNORM));
    check_size(size, if is_float { 16 } else { 4 })?;
    let mut read = |texels: &mut [u8], color| -> Result<(), Box<dyn Error>> {
        Ok(file.read_surface(ImageViewMut::new(texels, extent, color).ok_or("it has no pixels")?)?)
    };
    if is_float {
        let mut pixels = zeroed::<[f32; 4]>(size)?;
        read(bytemuck::cast_slice_mut(&mut pixels), ColorFormat::RGBA_F32)?;
        return Ok(Image::from_float(size, pixels)?);
    }
    let mut pixels = zeroed::<[u8; 4]>(size)?;
    read(pixels.as_flattened_mut(), ColorFormat::RGBA_U8)?;
    // BC5 holds a normal map's x and y, and z follows from its unit length.
    for [x, y, z, _] in pixels.iter_mut().filter(|_| holds_normals) {
        let [x, y] = [*x, *y].map(|byte| 2.0 * unit_from_byte(byte) - 1.0);
        *z = byte_from_unit(0.5 + 0.5 * (1.0 - x * x - y * y).max(0.0).sqrt());
    }
    Ok(Image::from_rgba8(size, pixels)?)
}
