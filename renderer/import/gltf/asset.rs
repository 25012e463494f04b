//! Loads a glTF file's buffers, and resolves its buffer views.

use std::borrow::Cow;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::schema::Document;
use super::{lookup, uri};
use crate::import::support::{Load, Within};

/// A document, and the bytes that it describes.
pub struct Asset<'a> {
    pub document: &'a Document,
    pub load: &'a Load<'a>,
    buffers: Vec<Cow<'a, [u8]>>,
    /// For each buffer view, what it decodes to if it is compressed and has been used.
    decoded: Vec<OnceLock<Result<Vec<u32>, String>>>,
}

/// The bytes of a buffer view.
pub struct View<'a> {
    pub bytes: &'a [u8],
    pub stride: Option<usize>,
}

impl<'a> Asset<'a> {
    pub fn open(document: &'a Document, binary_chunk: Option<&'a [u8]>, load: &'a Load<'a>) -> Result<Self, String> {
        let mut is_fallback = vec![false; document.buffers.len()];
        let (packed, plain): (Vec<_>, Vec<_>) =
            document.buffer_views.iter().partition(|view| view.extensions.meshopt.is_some());
        let sources = packed.iter().flat_map(|view| &view.extensions.meshopt).map(|packed| packed.buffer);
        let needed = plain.iter().map(|view| view.buffer).chain(sources).map(|buffer| (buffer, false));
        for (buffer, is_spare) in packed.iter().map(|view| (view.buffer, true)).chain(needed) {
            is_fallback.get_mut(buffer).into_iter().for_each(|flag| *flag = is_spare);
        }
        let read = |index: usize, buffer: &gltf::json::Buffer| {
            let bytes: Cow<[u8]> = match (&buffer.uri, binary_chunk) {
                // A fallback buffer's file, if it has one, is for readers that cannot decode meshopt.
                _ if is_fallback[index] => return Ok(Cow::default()),
                (Some(uri), _) => uri::read(uri, load)?.into(),
                (None, Some(chunk)) if index == 0 => chunk.into(),
                // A buffer without data is an error only if it is used.
                (None, _) => return Ok(Cow::default()),
            };
            match buffer.byte_length.0 {
                needed if needed <= bytes.len() as u64 => Ok(bytes),
                needed => Err(format!("it is truncated: it has {} bytes, and needs {needed}", bytes.len())),
            }
        };
        // All results are collected before an error is picked, so that the same one is reported every time.
        let buffers: Vec<_> = (document.buffers.par_iter().enumerate())
            .map(|(index, buffer)| read(index, buffer).within(|| format!("buffer {index}")))
            .collect();
        let decoded = document.buffer_views.iter().map(|_| OnceLock::new()).collect();
        Ok(Self { document, load, buffers: buffers.into_iter().collect::<Result<_, _>>()?, decoded })
    }

    pub fn view(&self, index: usize) -> Result<View<'_>, String> {
        let view = lookup(&self.document.buffer_views, "buffer view", index)?;
        let bytes = match &view.extensions.meshopt {
            None => self.stored(index, view.buffer, [view.byte_offset, view.byte_length])?,
            Some(packed) => {
                let stored = self.stored(index, packed.buffer, [packed.byte_offset, packed.byte_length])?;
                let decode = || self.load.charge(packed.count, packed.byte_stride).and_then(|()| packed.decode(stored));
                let words =
                    self.decoded[index].get_or_init(decode).as_ref().within(|| format!("buffer view {index}"))?;
                &bytemuck::cast_slice(words)[..packed.count * packed.byte_stride]
            }
        };
        Ok(View { bytes, stride: view.byte_stride.filter(|&stride| stride != 0) })
    }

    fn stored(&self, view: usize, buffer: usize, [offset, length]: [u64; 2]) -> Result<&[u8], String> {
        let bytes = lookup(&self.buffers, "buffer", buffer).within(|| format!("buffer view {view}"))?;
        slice(bytes, offset, length).ok_or_else(|| {
            format!(
                "buffer view {view} needs {length} bytes from byte {offset}, but buffer {buffer} has {}",
                bytes.len()
            )
        })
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
