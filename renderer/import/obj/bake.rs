//! Bakes MTL's separate greyscale images into the channel-packed textures that materials use.

use nalgebra::Vector3;

use crate::math::color::srgb_from_linear;
use crate::texture::{Image, Pixels};

/// The height of white above black in a height map, as a fraction of the image's width. MTL does not say, and this
/// gives photographs of brick and plaster a natural relief.
const HEIGHT_SCALE: f32 = 1.0 / 128.0;

/// One channel of an image.
#[derive(Clone, Copy)]
pub struct ImageChannel<'a> {
    pub image: &'a Image,
    /// `None` is the mean of red, green and blue.
    pub channel: Option<usize>,
}

impl ImageChannel<'_> {
    /// Samples the channel, unfiltered, at a pixel of an image of another size.
    fn sample(&self, pixel: [u32; 2], size: [u32; 2]) -> f32 {
        self.pick(sample_nearest(self.image, pixel, size))
    }

    fn pick(&self, values: [f32; 4]) -> f32 {
        self.channel.map_or((values[0] + values[1] + values[2]) / 3.0, |channel| values[channel])
    }
}

fn sample_nearest(image: &Image, pixel: [u32; 2], size: [u32; 2]) -> [f32; 4] {
    let own = image.size().map(u64::from);
    let [x, y] = [0, 1].map(|axis| (2 * u64::from(pixel[axis]) + 1) * own[axis] / (2 * u64::from(size[axis])));
    let index = (y * own[0] + x) as usize;
    match image.pixels() {
        Pixels::Rgba8(pixels) => pixels[index].map(|byte| f32::from(byte) / 255.0),
        Pixels::Float(pixels) => pixels[index],
    }
}

fn bytes(values: [f32; 4]) -> [u8; 4] {
    values.map(|value| (value * 255.0 + 0.5) as u8)
}

fn largest<'a>(images: impl IntoIterator<Item = &'a Image>) -> [u32; 2] {
    images
        .into_iter()
        .map(Image::size)
        .max_by_key(|&[width, height]| u64::from(width) * u64::from(height))
        .unwrap_or([1; 2])
}

/// Yields at most 256x256 pixels, spread over the whole image.
fn samples(image: &Image) -> impl Iterator<Item = [f32; 4]> {
    let size = image.size().map(|side| side.min(256));
    (0..size[0] * size[1]).map(move |index| sample_nearest(image, [index % size[0], index / size[0]], size))
}

pub fn has_alpha(image: &Image) -> bool {
    image.to_srgb8().iter().any(|[.., alpha]| *alpha < u8::MAX)
}

/// Whether alpha outlines shapes, as for leaves, rather than making them translucent.
pub fn is_cutout(opacity: ImageChannel) -> bool {
    let (mut clear, mut partial) = (0, 0);
    for alpha in samples(opacity.image).map(|values| opacity.pick(values)) {
        clear += usize::from(alpha <= 0.1);
        partial += usize::from(alpha > 0.1 && alpha < 0.9);
    }
    // Soft edges are thin beside the holes that they border.
    4 * partial <= clear
}

/// Returns `color`, or white, with `opacity` as its alpha.
pub fn with_opacity(color: Option<&Image>, opacity: ImageChannel) -> Image {
    let size = largest(color.into_iter().chain([opacity.image]));
    let is_linear = color.is_some_and(|color| matches!(color.pixels(), Pixels::Float(_)));
    let encode = |value| if is_linear { srgb_from_linear(value) } else { value };
    Image::generate(size, |pixel| {
        let [red, green, blue, _] = color.map_or([1.0; 4], |color| sample_nearest(color, pixel, size).map(encode));
        bytes([red, green, blue, opacity.sample(pixel, size)])
    })
}

/// Packs a metallic-roughness texture. `to_roughness` converts the values of `roughness`, and an absent channel is
/// 1.
pub fn metallic_roughness(
    metallic: Option<ImageChannel>,
    roughness: Option<ImageChannel>,
    to_roughness: impl Fn(f32) -> f32 + Sync,
) -> Image {
    let size = largest(metallic.iter().chain(&roughness).map(|image_channel| image_channel.image));
    Image::generate(size, |pixel| {
        let value =
            |image_channel: Option<ImageChannel>| image_channel.map(|image_channel| image_channel.sample(pixel, size));
        bytes([1.0, value(roughness).map_or(1.0, &to_roughness), value(metallic).unwrap_or(1.0), 1.0])
    })
}

/// Exporters put both heights and normals under `bump`. Normals are unit vectors that lean
/// towards blue, and no grey is one of those.
pub fn holds_normals(image: &Image) -> bool {
    let is_normal = |[red, green, blue, _]: [f32; 4]| {
        let direction = Vector3::new(red, green, blue).map(|value| 2.0 * value - 1.0);
        (direction.norm() - 1.0).abs() < 0.25 && blue > red.min(green) + 0.1
    };
    let is_gray = |[red, green, blue, _]: [f32; 4]| (red - blue).abs().max((green - blue).abs()) < 0.1;
    // The empty parts of an atlas are black or white, and are not counted.
    let (normals, others): (Vec<_>, Vec<_>) =
        samples(image).filter(|&values| !is_gray(values)).partition(|&values| is_normal(values));
    normals.len() > others.len()
}

/// Converts a height map to a normal map by central differences, with the image repeating at its edges.
pub fn normals_from_heights(heights: ImageChannel) -> Image {
    let size @ [width, height] = heights.image.size();
    let rise = 0.5 * HEIGHT_SCALE * width as f32;
    Image::generate(size, |[x, y]| {
        let at = |x: u32, y: u32| heights.sample([x % width, y % height], size);
        let (rightwards, upwards) = (at(x + 1, y) - at(x + width - 1, y), at(x, y + height - 1) - at(x, y + 1));
        let normal = Vector3::new(-rise * rightwards, -rise * upwards, 1.0).normalize();
        bytes(normal.map(|value| 0.5 + 0.5 * value).push(1.0).into())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gray(size: [u32; 2], level: impl Fn([u32; 2]) -> u32 + Sync) -> Image {
        Image::generate(size, |pixel| [level(pixel) as u8, level(pixel) as u8, level(pixel) as u8, 255])
    }

    #[test]
    fn normals_lean_away_from_rising_ground() {
        // Rising by 85/255 a pixel, where white stands 384/128 pixels high: a slope of 1.
        let rightwards = gray([384, 3], |[x, _]| 85 * (x % 3));
        let upwards = gray([384, 3], |[_, y]| 85 * (2 - y));
        for (heights, expected) in [(rightwards, [37, 128, 218, 255]), (upwards, [128, 37, 218, 255])] {
            let normals = normals_from_heights(ImageChannel { image: &heights, channel: None });
            assert_eq!(normals.to_srgb8()[384 + 1], expected);
            assert!(holds_normals(&normals) && !holds_normals(&heights));
        }
    }

    #[test]
    fn images_of_different_sizes_are_packed_at_the_larger() {
        let (coarse, fine) = (gray([2, 1], |[x, _]| 200 * x), gray([4, 1], |[x, _]| 10 * x));
        let [coarse_plane, fine_plane] = [&coarse, &fine].map(|image| ImageChannel { image, channel: None });
        let packed = metallic_roughness(Some(coarse_plane), Some(fine_plane), |value| 2.0 * value);
        assert_eq!(*packed.to_srgb8(), [[255, 0, 0, 255], [255, 20, 0, 255], [255, 40, 200, 255], [255, 60, 200, 255]]);
        assert_eq!(with_opacity(Some(&coarse), fine_plane).to_srgb8()[3], [200, 200, 200, 30]);
    }
}
