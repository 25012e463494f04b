use std::borrow::Cow;
use std::path::Path;

use rayon::prelude::*;

use super::schema::Document;
use super::{lookup, uri};
use crate::import::support::Within;

/// A document, and the bytes that it describes.
pub struct Asset<'a> {
    pub document: &'a Document,
    pub folder: &'a Path,
    buffers: Vec<Cow<'a, [u8]>>,
}

/// The bytes of a buffer view.
pub struct View<'a> {
    pub bytes: &'a [u8],
    pub stride: Option<usize>,
}

impl<'a> Asset<'a> {
    pub fn open(document: &'a Document, binary_chunk: Option<&'a [u8]>, folder: &'a Path) -> Result<Self, String> {
        let read = |index: usize, buffer: &gltf::json::Buffer| {
            let bytes: Cow<[u8]> = match (&buffer.uri, binary_chunk) {
                (Some(uri), _) => uri::read(uri, folder)?.into(),
                (None, Some(chunk)) if index == 0 => chunk.into(),
                // Compression extensions leave such placeholders, so only using one is a fault.
                (None, _) => return Ok(Cow::default()),
            };
            match buffer.byte_length.0 {
                needed if needed <= bytes.len() as u64 => Ok(bytes),
                needed => Err(format!("it is truncated: it has {} bytes, and needs {needed}", bytes.len())),
            }
        };
        // Gathered before a fault is picked, so that the same one is reported every time.
        let buffers: Vec<_> = (document.buffers.par_iter().enumerate())
            .map(|(index, buffer)| read(index, buffer).within(|| format!("buffer {index}")))
            .collect();
        Ok(Self { document, folder, buffers: buffers.into_iter().collect::<Result<_, _>>()? })
    }

    pub fn view(&self, index: usize) -> Result<View<'_>, String> {
        let view = lookup(&self.document.buffer_views, "buffer view", index)?;
        let buffer = lookup(&self.buffers, "buffer", view.buffer.value()).within(|| format!("buffer view {index}"))?;
        let (offset, length) = (view.byte_offset.unwrap_or_default().0, view.byte_length.0);
        let bytes = slice(buffer, offset, length).ok_or_else(|| {
            let (number, size) = (view.buffer, buffer.len());
            format!("buffer view {index} needs {length} bytes from byte {offset}, but buffer {number} has {size}")
        })?;
        Ok(View { bytes, stride: view.byte_stride.map(|stride| stride.0).filter(|&stride| stride != 0) })
    }

    /// The size of all buffers together.
    pub fn byte_count(&self) -> usize {
        self.buffers.iter().map(|buffer| buffer.len()).sum()
    }
}

/// The part of `bytes` that two untrusted numbers describe.
pub fn slice(bytes: &[u8], offset: u64, length: u64) -> Option<&[u8]> {
    bytes.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(length).ok()?)
}
