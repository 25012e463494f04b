use std::io;
use std::path::PathBuf;

/// Why an image cannot be made, read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// The pixels do not fill the size, or a side is zero.
    #[error("{count} pixels do not make an image of {}x{}", size[0], size[1])]
    #[non_exhaustive]
    PixelCount {
        /// The width and height.
        size: [u32; 2],
        /// How many pixels there are.
        count: usize,
    },
    /// A file cannot be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The bytes are damaged, in an unknown format, or of an absurd size.
    #[error("cannot decode {name}: {cause}")]
    #[non_exhaustive]
    Decode {
        /// The file's path, or the name that came with the bytes.
        name: String,
        /// What is wrong with them.
        cause: String,
    },
    /// A file cannot be written. Whatever was there before is unchanged.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
}
