use std::array::from_fn;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;

use super::decode::{SizeCheck, check_default_size, read};
use super::live::LivePixels;
use super::texel::{byte_from_unit, srgb_bytes_from_linear};
use super::{Image, ImageError};

/// An image that materials and environments use. Clones share their data.
///
/// A texture that came from a file keeps only the file's bytes once it has been uploaded.
///
/// ```
/// # use ashlar::Texture;
/// let stripes = Texture::from_color_fn([64, 64], |[u, _]| if u < 0.5 { [1.0; 4] } else { [0.8, 0.1, 0.1, 1.0] });
/// assert_eq!(stripes.size(), [64, 64]);
/// ```
#[derive(Clone)]
pub struct Texture {
    /// The name that errors and captures show.
    pub name: String,
    pub(super) source: Source,
}

#[derive(Clone)]
pub(super) enum Source {
    Decoded(Arc<Image>),
    Encoded(Arc<Encoded>),
    Live(Arc<LivePixels>),
}

pub(super) struct Encoded {
    bytes: Vec<u8>,
    size: [u32; 2],
    /// The image that was decoded to validate the bytes. Its first user takes it.
    cached: Mutex<Option<Arc<Image>>>,
}

impl Texture {
    /// A texture without a name.
    pub fn new(image: Image) -> Self {
        Self { name: String::new(), source: Source::Decoded(Arc::new(image)) }
    }

    /// Reads any file that [`Image::open`] can, and is named after it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImageError> {
        let path = path.as_ref();
        Self::from_encoded(path.display().to_string(), read(path)?)
    }

    /// Decodes the contents of any file that [`Image::open`] can read.
    pub fn from_encoded(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, ImageError> {
        Self::from_encoded_checked(name.into(), bytes.into(), &check_default_size)
    }

    pub(crate) fn from_encoded_checked(
        name: String,
        bytes: Vec<u8>,
        check_size: SizeCheck,
    ) -> Result<Self, ImageError> {
        let image = Image::decode(&name, &bytes, check_size)?;
        let encoded = Encoded { bytes, size: image.size(), cached: Mutex::new(Some(Arc::new(image))) };
        Ok(Self { name, source: Source::Encoded(Arc::new(encoded)) })
    }

    /// Evaluates a linear colour and alpha at the u and v of each pixel's centre, in parallel, and
    /// stores it as 8-bit sRGB. A side of 0 counts as 1.
    pub fn from_color_fn(size: [u32; 2], color: impl Fn([f32; 2]) -> [f32; 4] + Sync) -> Self {
        Self::new(Image::generate(size, |pixel| srgb_bytes_from_linear(color(center(pixel, size)))))
    }

    /// Like [`Self::from_color_fn`], for normals, roughness and other plain numbers from 0 to 1.
    pub fn from_data_fn(size: [u32; 2], data: impl Fn([f32; 2]) -> [f32; 4] + Sync) -> Self {
        Self::new(Image::generate(size, |pixel| data(center(pixel, size)).map(byte_from_unit)))
    }

    /// The width and height.
    pub fn size(&self) -> [u32; 2] {
        match &self.source {
            Source::Decoded(image) => image.size(),
            Source::Encoded(encoded) => encoded.size,
            Source::Live(live) => live.size,
        }
    }

    /// Returns the pixels. A file's are decoded again for every caller but the first.
    pub(crate) fn image(&self) -> Result<Arc<Image>, ImageError> {
        self.image_by(Option::take)
    }

    /// Like [`Self::image`], but leaves a file's decoded pixels for the next caller.
    pub(crate) fn peek(&self) -> Result<Arc<Image>, ImageError> {
        self.image_by(|cached| cached.clone())
    }

    /// Whether alpha is 1 everywhere.
    #[cfg(feature = "gltf")]
    pub(crate) fn is_opaque(&self) -> bool {
        self.peek().is_ok_and(|image| image.to_srgb8().iter().all(|&[.., alpha]| alpha == u8::MAX))
    }

    /// A file's own mipmaps in `format`, if it has them and they can be transcoded.
    #[cfg(feature = "images")]
    pub(super) fn transcoded(&self, format: super::BlockFormat) -> Option<Vec<super::MipLevel>> {
        let Source::Encoded(encoded) = &self.source else { return None };
        super::blocks::transcode(&encoded.bytes, format).inspect(|_| *encoded.cached.lock() = None)
    }

    fn image_by(&self, access: fn(&mut Option<Arc<Image>>) -> Option<Arc<Image>>) -> Result<Arc<Image>, ImageError> {
        match &self.source {
            Source::Decoded(image) => Ok(Arc::clone(image)),
            Source::Live(live) => Image::from_rgba8(live.size, live.pixels.clone()).map(Arc::new),
            Source::Encoded(encoded) => {
                let taken = access(&mut encoded.cached.lock());
                taken.map_or_else(|| Image::decode(&self.name, &encoded.bytes, &|_, _| Ok(())).map(Arc::new), Ok)
            }
        }
    }
}

fn center(pixel: [u32; 2], size: [u32; 2]) -> [f32; 2] {
    from_fn(|axis| (pixel[axis] as f32 + 0.5) / size[axis].max(1) as f32)
}

impl fmt::Debug for Texture {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Texture").field("name", &self.name).field("size", &self.size()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texture::Pixels;

    #[test]
    fn generators_sample_pixel_centers() -> Result<(), ImageError> {
        let ramp = |[u, v]: [f32; 2]| [u, v, 2.0, u];
        let data = Texture::from_data_fn([2, 1], ramp).image()?;
        assert_eq!(data.pixels(), Pixels::Rgba8(&[[64, 128, 255, 64], [191, 128, 255, 191]]));
        let color = Texture::from_color_fn([2, 0], ramp).image()?;
        assert_eq!(color.pixels(), Pixels::Rgba8(&[[137, 188, 255, 64], [225, 188, 255, 191]]));
        Ok(())
    }

    #[test]
    fn a_files_pixels_are_handed_over_and_can_be_had_again() -> Result<(), ImageError> {
        let folder = tempfile::tempdir().unwrap();
        let (path, original) =
            (folder.path().join("a.png"), Image::generate([3, 2], |[x, y]| [x as u8, y as u8, 0, 9]));
        original.save(&path)?;
        let texture = Texture::open(&path)?;
        drop(folder);
        for _ in 0..2 {
            assert_eq!(Arc::into_inner(texture.image()?).as_ref(), Some(&original));
        }
        Ok(())
    }
}
