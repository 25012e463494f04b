use std::sync::atomic::Ordering;

use super::Gpu;

/// What all renderers on a [`Gpu`] hold of its memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryStats {
    /// The bytes in images and buffers.
    pub used_bytes: u64,
    /// The bytes in the memory blocks that those are suballocated from.
    pub reserved_bytes: u64,
    /// The used bytes by what they are for, the most first.
    pub by_purpose: Vec<(String, u64)>,
    /// How many images and buffers have ever been given memory. A steady frame adds none.
    pub allocations_made: u64,
    /// The number of descriptor pools. Each holds up to 64 sets.
    pub descriptor_pools: u32,
}

impl Gpu {
    /// How much memory is in use now.
    pub fn memory(&self) -> MemoryStats {
        let report = self.device.allocator.lock().generate_report();
        let mut sums = std::collections::BTreeMap::new();
        report.allocations.into_iter().for_each(|it| *sums.entry(it.name).or_default() += it.size);
        let mut by_purpose = Vec::from_iter(sums);
        by_purpose.sort_by_key(|&(_, bytes)| std::cmp::Reverse(bytes));
        MemoryStats {
            by_purpose,
            used_bytes: report.total_allocated_bytes,
            reserved_bytes: report.total_capacity_bytes,
            allocations_made: self.device.allocations_made.load(Ordering::Relaxed),
            descriptor_pools: self.device.descriptor_pools.load(Ordering::Relaxed),
        }
    }
}
