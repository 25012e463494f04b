use std::borrow::Cow;
use std::fmt;

use rayon::prelude::*;

use super::ImageError;
use super::texel::{byte_from_unit, linear_from_srgb_bytes, srgb_bytes_from_linear};

/// A picture in memory.
///
/// ```
/// # use ashlar::{Image, Pixels};
/// let flag = Image::from_rgba8([2, 1], vec![[255, 0, 0, 255], [255; 4]])?;
/// assert!(matches!(flag.pixels(), Pixels::Rgba8([[255, 0, 0, 255], _])));
/// # Ok::<(), ashlar::ImageError>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Image {
    size: [u32; 2],
    pub(super) storage: Storage,
}

#[derive(Clone, PartialEq)]
pub(super) enum Storage {
    Rgba8(Vec<[u8; 4]>),
    Float(Vec<[f32; 4]>),
}

/// An image's red, green, blue and straight alpha, row by row from the top.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pixels<'a> {
    /// sRGB where the image holds colours, and otherwise plain numbers from 0 to 255.
    Rgba8(&'a [[u8; 4]]),
    /// The values are linear.
    Float(&'a [[f32; 4]]),
}

impl Image {
    /// An 8-bit image of this width and height.
    pub fn from_rgba8(size: [u32; 2], pixels: Vec<[u8; 4]>) -> Result<Self, ImageError> {
        Self::checked(size, pixels.len(), Storage::Rgba8(pixels))
    }

    /// A linear floating-point image of this width and height.
    pub fn from_float(size: [u32; 2], pixels: Vec<[f32; 4]>) -> Result<Self, ImageError> {
        Self::checked(size, pixels.len(), Storage::Float(pixels))
    }

    fn checked(size: [u32; 2], count: usize, storage: Storage) -> Result<Self, ImageError> {
        if count == 0 || count as u64 != u64::from(size[0]) * u64::from(size[1]) {
            return Err(ImageError::PixelCount { size, count });
        }
        Ok(Self { size, storage })
    }

    /// Evaluates `pixel` at each column and row, in parallel. A side of 0 counts as 1.
    pub(crate) fn generate(size: [u32; 2], pixel: impl Fn([u32; 2]) -> [u8; 4] + Sync) -> Self {
        let size = size.map(|side| side.max(1));
        let mut pixels = vec![[0; 4]; size[0] as usize * size[1] as usize];
        pixels.par_chunks_mut(size[0] as usize).enumerate().for_each(|(y, row)| {
            row.iter_mut().zip(0..).for_each(|(value, x)| *value = pixel([x, y as u32]));
        });
        Self { size, storage: Storage::Rgba8(pixels) }
    }

    /// The width and height, each at least 1.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The pixels, as they are stored.
    pub fn pixels(&self) -> Pixels<'_> {
        match &self.storage {
            Storage::Rgba8(pixels) => Pixels::Rgba8(pixels),
            Storage::Float(pixels) => Pixels::Float(pixels),
        }
    }

    /// The pixels as 8-bit colours. Light above 1 is clamped.
    pub(crate) fn to_srgb8(&self) -> Cow<'_, [[u8; 4]]> {
        match self.pixels() {
            Pixels::Rgba8(pixels) => pixels.into(),
            Pixels::Float(pixels) => Cow::Owned(pixels.par_iter().copied().map(srgb_bytes_from_linear).collect()),
        }
    }

    /// Like [`Self::to_srgb8`], without a copy.
    pub(super) fn into_srgb8(self) -> Vec<[u8; 4]> {
        match self.storage {
            Storage::Rgba8(pixels) => pixels,
            Storage::Float(_) => self.to_srgb8().into_owned(),
        }
    }

    /// Converts to 8-bit pixels, which hold sRGB colours if `srgb` is set and linear data otherwise.
    pub(crate) fn into_bytes(self, srgb: bool) -> Self {
        let pixels = match self.pixels() {
            Pixels::Float(pixels) if !srgb => pixels.iter().map(|pixel| pixel.map(byte_from_unit)).collect(),
            Pixels::Float(_) => self.to_srgb8().into_owned(),
            Pixels::Rgba8(_) => return self,
        };
        Self { size: self.size, storage: Storage::Rgba8(pixels) }
    }

    /// The pixels as linear colours.
    pub(crate) fn to_linear(&self) -> Cow<'_, [[f32; 4]]> {
        match self.pixels() {
            Pixels::Rgba8(pixels) => Cow::Owned(pixels.par_iter().copied().map(linear_from_srgb_bytes).collect()),
            Pixels::Float(pixels) => pixels.into(),
        }
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let kind = match self.storage {
            Storage::Rgba8(_) => "8-bit",
            Storage::Float(_) => "float",
        };
        write!(formatter, "Image({}x{}, {kind})", self.size[0], self.size[1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pixels_must_fill_the_size() {
        let cause = |size, count| Image::from_rgba8(size, vec![[0; 4]; count]).unwrap_err().to_string();
        assert_eq!(cause([2, 2], 3), "3 pixels do not make an image of 2x2");
        assert_eq!(cause([0, 5], 0), "0 pixels do not make an image of 0x5");
    }
}
