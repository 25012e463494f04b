use std::sync::Arc;

use gpu_allocator::MemoryLocation;

use super::{Buffer, Device, Result};

const CHUNK_SIZE: u64 = 1 << 20;

/// Host-visible memory for one frame's uniforms and staged copies, handed out front to back.
#[derive(Default)]
pub(crate) struct UploadArena {
    /// Each buffer, and how much of it is taken.
    chunks: Vec<(Arc<Buffer>, u64)>,
}

impl UploadArena {
    /// A buffer, and the offset of `size` free bytes in it.
    pub fn reserve(&mut self, device: &Arc<Device>, size: u64, alignment: u64) -> Result<(&Arc<Buffer>, u64)> {
        let fits = |(buffer, taken): &(Arc<Buffer>, u64)| taken.next_multiple_of(alignment) + size <= buffer.size;
        let index = match self.chunks.iter().rposition(fits) {
            Some(index) => index,
            None => {
                // Rounding up leaves room for the next frame's slightly longer list.
                let buffer =
                    Buffer::new(device, "uploads", size.next_multiple_of(CHUNK_SIZE), MemoryLocation::CpuToGpu)?;
                self.chunks.push((buffer, 0));
                self.chunks.len() - 1
            }
        };
        let (buffer, taken) = &mut self.chunks[index];
        *taken = taken.next_multiple_of(alignment) + size;
        Ok((buffer, *taken - size))
    }

    /// Makes all of it free again. Memory that this frame had little use for is given back, and so
    /// is the staging memory of a load, which no steady frame comes near.
    pub fn reset(&mut self) {
        const MAX_KEPT: u64 = 32 << 20;
        let mut kept = 0;
        self.chunks.retain_mut(|(buffer, taken)| {
            let useful =
                std::mem::take(taken) >= buffer.size / 4 || (kept < 4 * CHUNK_SIZE && buffer.size == CHUNK_SIZE);
            let keep = useful && kept + buffer.size <= MAX_KEPT;
            kept += if keep { buffer.size } else { 0 };
            keep
        });
    }
}
