use std::sync::atomic::Ordering;

use super::Gpu;

/// What all renderers on a [`Gpu`] hold of its memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryStats {
    /// The bytes in images and buffers.
    pub used_bytes: u64,
    /// The bytes in the blocks that those are cut from.
    pub reserved_bytes: u64,
    /// Each holds 64 sets.
    pub descriptor_pools: u32,
}

impl Gpu {
    /// How much memory is in use now.
    pub fn memory(&self) -> MemoryStats {
        let report = self.device.allocator.lock().generate_report();
        MemoryStats {
            used_bytes: report.total_allocated_bytes,
            reserved_bytes: report.total_capacity_bytes,
            descriptor_pools: self.device.descriptor_pools.load(Ordering::Relaxed),
        }
    }
}
