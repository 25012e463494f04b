use std::error::Error;
use std::io::Cursor;
use std::path::Path;

use bytemuck::Pod;
use image::codecs::hdr::HdrDecoder;
use image::{ColorType, DynamicImage, ImageDecoder, ImageReader, ImageResult, Limits};

use super::{Image, ImageError};

/// Enough for a floating-point panorama of 16384x8192. A header is not believed beyond it.
const MAX_DECODED_BYTES: u64 = 2 << 30;

impl Image {
    /// Reads a PNG, JPEG, Radiance HDR or OpenEXR file, whatever its name.
    ///
    /// The first two give 8-bit pixels, and the others floats.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImageError> {
        let path = path.as_ref();
        Self::decode(&path.display().to_string(), &read(path)?)
    }

    pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<Self, ImageError> {
        decode(bytes).map_err(|cause| {
            let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
            ImageError::Decode { name: name.into(), cause }
        })
    }
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>, ImageError> {
    std::fs::read(path).map_err(|cause| ImageError::Read { path: path.into(), cause })
}

fn decode(bytes: &[u8]) -> Result<Image, Box<dyn Error>> {
    let decoder = decoder(bytes)?;
    let size @ [width, height] = decoder.dimensions().into();
    let color = decoder.color_type();
    let is_float = matches!(color, ColorType::Rgb32F | ColorType::Rgba32F);
    let count = u64::from(width) * u64::from(height);
    if count > MAX_DECODED_BYTES / u64::from(color.bytes_per_pixel().max(if is_float { 16 } else { 4 })) {
        let limit = MAX_DECODED_BYTES >> 30;
        return Err(format!("it is too large: {width}x{height} pixels need more than {limit} GiB").into());
    }
    Ok(match color {
        _ if is_float => Image::from_float(size, read_as_rgba(decoder, count as usize, 1.0)?)?,
        ColorType::Rgb8 | ColorType::Rgba8 => Image::from_rgba8(size, read_as_rgba(decoder, count as usize, u8::MAX)?)?,
        _ => Image::from_rgba8(size, DynamicImage::from_decoder(decoder)?.into_rgba8().as_chunks().0.to_vec())?,
    })
}

fn decoder(bytes: &[u8]) -> Result<Box<dyn ImageDecoder + '_>, Box<dyn Error>> {
    // Radiance files begin with the name of whichever program wrote them.
    if bytes.starts_with(b"#?") {
        return Ok(Box::new(HdrDecoder::new_nonstrict(bytes)?));
    }
    let format = image::guess_format(bytes).ok().filter(|format| format.reading_enabled());
    let format = format.ok_or("it is not a PNG, JPEG, Radiance HDR or OpenEXR image")?;
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_DECODED_BYTES);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    Ok(Box::new(reader.into_decoder()?))
}

/// Decodes three or four channels of `T`. Three are spread out in place, to save a second buffer.
fn read_as_rgba<T: Pod>(decoder: impl ImageDecoder, count: usize, opaque: T) -> ImageResult<Vec<[T; 4]>> {
    let channels = usize::from(decoder.color_type().channel_count());
    let mut pixels = vec![[T::zeroed(); 4]; count];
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
    use image::{ImageBuffer, ImageFormat, Luma, LumaA, Rgb};

    use super::*;
    use crate::texture::Pixels;

    fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        image.into().write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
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
            assert_eq!(Image::decode("x", &bytes).unwrap().pixels(), Pixels::Rgba8(&[expected; 3]));
        }
    }

    #[test]
    fn three_channels_are_spread_without_mixing_pixels() {
        let rgb = ImageBuffer::from_fn(37, 23, |x, y| Rgb([x as u8, y as u8, 7]));
        let expected = Image::generate([37, 23], |[x, y]| [x as u8, y as u8, 7, 255]);
        assert_eq!(Image::decode("x", &encoded(rgb, ImageFormat::Png)).unwrap(), expected);
    }

    #[test]
    fn radiance_files_may_have_any_signature() {
        let bytes = b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x82";
        assert_eq!(Image::decode("x", bytes).unwrap().pixels(), Pixels::Float(&[[2.0, 1.0, 0.5, 1.0]]));
    }

    #[test]
    fn broken_images_are_refused_by_name_and_cause() {
        let message = |bytes: &[u8]| Image::decode("wall.png", bytes).unwrap_err().to_string();
        assert!(message(b"<html>").starts_with("cannot decode wall.png: it is not a PNG"));
        assert!(message(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 60000 +X 60000\n").contains("60000x60000"));
        let png = encoded(ImageBuffer::from_fn(64, 64, |x, y| Luma([(x * y) as u8])), ImageFormat::Png);
        assert!(message(&png[..png.len() / 2]).contains("wall.png"));
    }
}
