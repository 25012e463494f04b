use std::io;
use std::path::{Path, PathBuf};

use super::FORMATS;
use crate::texture::ImageError;

/// Why a file cannot be loaded. Its text is one line with the file, the place in it and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ImportError {
    /// The file cannot be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// No importer in this build takes the file's extension.
    #[error("cannot load {}: its format is not supported; {}", path.display(), supported_formats())]
    #[non_exhaustive]
    UnknownFormat {
        /// The file.
        path: PathBuf,
    },
    /// The file is broken, or needs something that is not supported.
    #[error("cannot load {}: {cause}", path.display())]
    #[non_exhaustive]
    Invalid {
        /// The file or folder.
        path: PathBuf,
        /// The place in it, and what is wrong there.
        cause: String,
    },
    /// An environment's image cannot be read.
    #[error(transparent)]
    Image(#[from] ImageError),
}

impl ImportError {
    pub(super) fn invalid(path: &Path, cause: &str) -> Self {
        Self::Invalid { path: path.into(), cause: printable(cause) }
    }
}

fn supported_formats() -> String {
    let extensions: Vec<_> = FORMATS.iter().flat_map(|format| format.extensions).copied().collect();
    if extensions.is_empty() {
        return "turn on the cargo feature `gltf`, `obj`, `ply` or `stl`".into();
    }
    format!("convert it to one of .{}", extensions.join(", ."))
}

/// Makes a message that quotes a file safe for a terminal: one line, of a readable length.
pub(super) fn printable(message: &str) -> String {
    const KEPT_AT_EACH_END: usize = 250;
    let mut characters: Vec<_> = message.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if characters.len() > 2 * KEPT_AT_EACH_END {
        characters.splice(KEPT_AT_EACH_END..characters.len() - KEPT_AT_EACH_END, ['…']);
    }
    characters.into_iter().collect()
}
