use std::sync::Arc;

use gpu_allocator::MemoryLocation;

use super::{Buffer, Device, Result};

const CHUNK_SIZE: u64 = 1 << 20;

/// A linear allocator of host-visible memory, for one frame's uniforms and staging copies.
#[derive(Default)]
pub(crate) struct UploadArena {
    chunks: Vec<Chunk>,
}

struct Chunk {
    buffer: Arc<Buffer>,
    used: u64,
}

impl UploadArena {
    /// A buffer, and the offset of `size` free bytes in it.
    pub fn reserve(&mut self, device: &Arc<Device>, size: u64, alignment: u64) -> Result<(&Arc<Buffer>, u64)> {
        let fits = |Chunk { buffer, used }: &Chunk| used.next_multiple_of(alignment) + size <= buffer.size;
        let index = match self.chunks.iter().rposition(fits) {
            Some(index) => index,
            None => {
                // Rounding up leaves room for the next frame's slightly longer list.
                let buffer =
                    Buffer::new(device, "uploads", size.next_multiple_of(CHUNK_SIZE), MemoryLocation::CpuToGpu)?;
                self.chunks.push(Chunk { buffer, used: 0 });
                self.chunks.len() - 1
            }
        };
        let Chunk { buffer, used } = &mut self.chunks[index];
        *used = used.next_multiple_of(alignment) + size;
        Ok((buffer, *used - size))
    }

    /// Frees every allocation. Chunks that this frame barely used are released, and so
    /// is the staging memory of a load, which no steady frame comes near.
    pub fn reset(&mut self) {
        const MAX_KEPT: u64 = 32 << 20;
        let mut kept = 0;
        self.chunks.retain_mut(|Chunk { buffer, used }| {
            let useful =
                std::mem::take(used) >= buffer.size / 4 || (kept < 4 * CHUNK_SIZE && buffer.size == CHUNK_SIZE);
            let keep = useful && kept + buffer.size <= MAX_KEPT;
            kept += if keep { buffer.size } else { 0 };
            keep
        });
    }
}
