//! Writes images to files.

use std::io::{self, Cursor, Write};
use std::path::Path;

use image::codecs::hdr::HdrEncoder;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::openexr::OpenExrEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageFormat};

use super::{Image, ImageError};

const JPEG_QUALITY: u8 = 92;

impl Image {
    /// Writes the image in the format that the extension names. The file appears whole or not at all.
    ///
    /// | Extension | Holds |
    /// |---|---|
    /// | `png` | 8-bit sRGB and alpha |
    /// | `jpg`, `jpeg` | 8-bit sRGB |
    /// | `exr` | linear 32-bit floats and straight alpha |
    /// | `hdr` | linear light with a shared exponent |
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ImageError> {
        let path = path.as_ref();
        let written = self.encode(path).and_then(|bytes| write_atomically(path, &bytes));
        written.map_err(|cause| ImageError::Write { path: path.into(), cause })
    }

    fn encode(&self, path: &Path) -> io::Result<Vec<u8>> {
        let [width, height] = self.size();
        let mut file = Cursor::new(Vec::new());
        let encoded = match ImageFormat::from_path(path) {
            Ok(ImageFormat::Png) => {
                let pixels = self.to_srgb8();
                PngEncoder::new(&mut file).write_image(pixels.as_flattened(), width, height, ExtendedColorType::Rgba8)
            }
            Ok(ImageFormat::Jpeg) => {
                let encoder = JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY);
                encoder.write_image(&without_alpha(&self.to_srgb8()), width, height, ExtendedColorType::Rgb8)
            }
            Ok(ImageFormat::OpenExr) => {
                let (encoder, pixels) = (OpenExrEncoder::new(&mut file), self.to_linear());
                encoder.write_image(bytemuck::cast_slice(&pixels), width, height, ExtendedColorType::Rgba32F)
            }
            Ok(ImageFormat::Hdr) => {
                let (encoder, values) = (HdrEncoder::new(&mut file), without_alpha(&self.to_linear()));
                encoder.write_image(bytemuck::cast_slice(&values), width, height, ExtendedColorType::Rgb32F)
            }
            _ => {
                return Err(io::Error::new(
                    io::ErrorKind::InvalidInput,
                    "its name must end in .png, .jpg, .exr or .hdr",
                ));
            }
        };
        encoded.map_err(io::Error::other)?;
        Ok(file.into_inner())
    }
}

fn without_alpha<T: Copy>(pixels: &[[T; 4]]) -> Vec<T> {
    pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect()
}

/// Writes beside `path` and then renames, which replaces a file in one step.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Renaming would replace a link, a pipe or a device, and not write to it.
    let path = &path.canonicalize().unwrap_or_else(|_| path.into());
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return std::fs::write(path, bytes);
    }
    // The file is created here, since a temporary file would otherwise be readable by its owner alone.
    let create = |temporary: &Path| std::fs::File::create_new(temporary);
    let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(Path::new("")), create)?;
    if let Ok(old) = path.metadata() {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texture::Pixels;

    #[test]
    #[cfg(unix)]
    fn a_private_file_stays_private() {
        use std::os::unix::fs::PermissionsExt;
        let file = tempfile::NamedTempFile::new().unwrap();
        write_atomically(file.path(), b"new").unwrap();
        assert_eq!(file.path().metadata().map(|it| (it.len(), it.permissions().mode() & 0o777)).unwrap(), (3, 0o600));
    }

    #[test]
    fn each_format_holds_the_same_light() -> Result<(), ImageError> {
        let folder = tempfile::tempdir().unwrap();
        let saved = |image: &Image, name| {
            image.save(folder.path().join(name))?;
            Image::open(folder.path().join(name))
        };
        let linear = Image::from_float([2, 1], vec![[4.0, 0.5, 0.0, 0.2]; 2])?;
        assert_eq!(saved(&linear, "a.exr")?, linear);
        assert_eq!(saved(&linear, "a.hdr")?.pixels(), Pixels::Float(&[[4.0, 0.5, 0.0, 1.0]; 2]));
        assert_eq!(saved(&linear, "a.PNG")?.pixels(), Pixels::Rgba8(&[[255, 188, 0, 51]; 2]));

        let gray = Image::from_rgba8([1, 1], vec![[188, 188, 188, 255]])?;
        assert_eq!(saved(&gray, "a.jpg")?, gray);
        assert!((saved(&gray, "a.exr")?.to_linear()[0][0] - 0.5029).abs() < 1e-4);
        Ok(())
    }

    #[test]
    fn a_failed_save_names_the_file_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("taken.png")).unwrap();
        for name in ["picture.doc", "absent/picture.png", "taken.png"] {
            let error = Image::generate([1, 1], |_| [0; 4]).save(folder.path().join(name)).unwrap_err();
            assert!(error.to_string().contains(name), "{error}");
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
