//! Decodes image files, within limits on their size.

use std::error::Error;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use bytemuck::Pod;
use image::codecs::hdr::HdrDecoder;
use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader, ImageResult, Limits};

use super::{Image, ImageError};

/// A larger image is refused, unless a load's limits allow more.
pub(crate) const MAX_PIXELS: u64 = 16384 * 16384;

/// A check that receives an image's size and bytes per pixel before any are decoded, and may refuse them.
pub(crate) type SizeCheck<'a> = &'a dyn Fn([u32; 2], usize) -> Result<(), String>;

pub(super) fn check_default_size([width, height]: [u32; 2], _: usize) -> Result<(), String> {
    let fits = u64::from(width) * u64::from(height) <= MAX_PIXELS;
    fits.then_some(()).ok_or_else(|| format!("its size of {width}x{height} pixels is over the limit of {MAX_PIXELS}"))
}

impl Image {
    /// Reads a PNG, JPEG, Radiance HDR or OpenEXR file, whatever its name. The cargo feature `images`
    /// adds TGA, BMP, TIFF, WebP, DDS, and KTX2 with Basis Universal.
    ///
    /// A file of floats gives floats, and any other gives 8-bit pixels.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImageError> {
        let path = path.as_ref();
        Self::decode(&path.display().to_string(), &read(path)?, &check_default_size)
    }

    pub(super) fn decode(name: &str, bytes: &[u8], check_size: SizeCheck) -> Result<Self, ImageError> {
        // The decoders are third-party crates, and the host must survive a panic in one.
        let decoded = catch_unwind(AssertUnwindSafe(|| decode(bytes, check_size)));
        decoded.unwrap_or_else(|_| Err("its decoder failed on it".into())).map_err(|cause| {
            let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
            ImageError::Decode { name: name.into(), cause }
        })
    }
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>, ImageError> {
    std::fs::read(path).map_err(|cause| ImageError::Read { path: path.into(), cause })
}

/// Allocates pixels to decode into. Running out of memory is an error here, since the file chose the size.
pub(super) fn zeroed<T: Pod>([width, height]: [u32; 2]) -> Result<Vec<T>, String> {
    let pixels = bytemuck::allocation::try_zeroed_vec(width as usize * height as usize);
    pixels.map_err(|()| format!("there is not enough memory for its {width}x{height} pixels"))
}

fn decode(bytes: &[u8], check_size: SizeCheck) -> Result<Image, Box<dyn Error>> {
    #[cfg(feature = "images")]
    if let Some(image) = super::blocks::decode(bytes, check_size) {
        return image;
    }
    let decoder = decoder(bytes)?;
    let (size, color) = (decoder.dimensions().into(), decoder.color_type());
    let is_float = matches!(color, ColorType::Rgb32F | ColorType::Rgba32F);
    check_size(size, if is_float { 16 } else { color.bytes_per_pixel().max(4).into() })?;
    Ok(match color {
        _ if is_float => Image::from_float(size, read_as_rgba(decoder, zeroed(size)?, 1.0)?)?,
        ColorType::Rgb8 | ColorType::Rgba8 => Image::from_rgba8(size, read_as_rgba(decoder, zeroed(size)?, u8::MAX)?)?,
        _ => Image::from_rgba8(size, DynamicImage::from_decoder(decoder)?.into_rgba8().as_chunks().0.to_vec())?,
    })
}

fn decoder(bytes: &[u8]) -> Result<Box<dyn ImageDecoder + '_>, Box<dyn Error>> {
    let format = match bytes {
        // Radiance files begin with the name of whichever program wrote them.
        [b'#', b'?', ..] => return Ok(Box::new(HdrDecoder::new_nonstrict(bytes)?)),
        // TGA has no signature, only few values for its palette flag and its type.
        [_, 0, 2 | 3 | 10 | 11, ..] | [_, 1, 1..=3 | 9..=11, ..] => Some(ImageFormat::Tga),
        _ => image::guess_format(bytes).ok(),
    };
    let format = format.filter(|format| format.reading_enabled());
    let format = format.ok_or("it is not a PNG, a JPEG or any other supported kind of image")?;
    // This limits only the decoder's own allocations. The size check covers the pixels.
    let mut limits = Limits::default();
    limits.max_alloc = Some(8 * MAX_PIXELS);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    Ok(Box::new(reader.into_decoder()?))
}

/// Decodes three or four channels of `T`. Three are spread out in place, to save a second buffer.
fn read_as_rgba<T: Pod>(decoder: impl ImageDecoder, mut pixels: Vec<[T; 4]>, opaque: T) -> ImageResult<Vec<[T; 4]>> {
    let (channels, count) = (usize::from(decoder.color_type().channel_count()), pixels.len());
    let values = pixels.as_flattened_mut();
    decoder.read_image(bytemuck::cast_slice_mut(&mut values[..channels * count]))?;
    if channels == 3 {
        for pixel in (0..count).rev() {
            values.copy_within(3 * pixel..3 * pixel + 4, 4 * pixel);
            values[4 * pixel + 3] = opaque;
        }
    }
    Ok(pixels)
}

#[cfg(test)]
mod tests {
    use image::{ImageBuffer, Luma, LumaA, Rgb};

    use super::*;
    use crate::texture::Pixels;

    fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        image.into().write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    fn decoded(bytes: &[u8]) -> Result<Image, ImageError> {
        Image::decode("wall.png", bytes, &check_default_size)
    }

    #[test]
    #[cfg(feature = "images")]
    fn other_formats_give_the_same_pixels() {
        let rgb = ImageBuffer::from_fn(5, 3, |x, y| Rgb([x as u8, y as u8, 7]));
        for format in [ImageFormat::Tga, ImageFormat::Bmp, ImageFormat::Tiff, ImageFormat::WebP] {
            let expected = Image::generate([5, 3], |[x, y]| [x as u8, y as u8, 7, 255]);
            assert_eq!(decoded(&encoded(rgb.clone(), format)).unwrap(), expected, "{format:?}");
        }
    }

    #[test]
    fn gray_and_deep_images_become_rgba() {
        let cases = [
            (encoded(ImageBuffer::from_pixel(3, 1, Luma([188u8])), ImageFormat::Jpeg), [188, 188, 188, 255]),
            (encoded(ImageBuffer::from_pixel(3, 1, LumaA([7u8, 9])), ImageFormat::Png), [7, 7, 7, 9]),
            (encoded(ImageBuffer::from_pixel(3, 1, Rgb([1u8, 2, 3])), ImageFormat::Png), [1, 2, 3, 255]),
            (encoded(ImageBuffer::from_pixel(3, 1, Rgb([0u16, 257 * 99, 65535])), ImageFormat::Png), [0, 99, 255, 255]),
        ];
        for (bytes, expected) in cases {
            assert_eq!(decoded(&bytes).unwrap().pixels(), Pixels::Rgba8(&[expected; 3]));
        }
    }

    #[test]
    fn three_channels_are_spread_without_mixing_pixels() {
        let rgb = ImageBuffer::from_fn(37, 23, |x, y| Rgb([x as u8, y as u8, 7]));
        let expected = Image::generate([37, 23], |[x, y]| [x as u8, y as u8, 7, 255]);
        assert_eq!(decoded(&encoded(rgb, ImageFormat::Png)).unwrap(), expected);
    }

    #[test]
    fn radiance_files_may_have_any_signature() {
        let bytes = b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x82";
        assert_eq!(decoded(bytes).unwrap().pixels(), Pixels::Float(&[[2.0, 1.0, 0.5, 1.0]]));
    }

    #[test]
    fn broken_images_are_refused_by_name_and_cause() {
        let message = |bytes: &[u8]| decoded(bytes).unwrap_err().to_string();
        assert!(message(b"<html>").starts_with("cannot decode wall.png: it is not a PNG"));
        assert!(message(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 60000 +X 60000\n").contains("60000x60000"));
        let png = encoded(ImageBuffer::from_fn(64, 64, |x, y| Luma([(x * y) as u8])), ImageFormat::Png);
        assert!(message(&png[..png.len() / 2]).contains("wall.png"));
    }
}
