use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;
use range_alloc::RangeAllocator;

use crate::gpu::{Buffer, GpuError, Result};
use crate::graph::{BufferId, Graph};

/// Every capacity is a multiple of this many values.
const GRANULE: u32 = 64;

/// One storage buffer that is suballocated. It grows by a copy on the device, and ranges keep their offsets.
pub(super) struct Arena<T> {
    name: &'static str,
    buffer: Arc<Buffer>,
    ranges: RangeAllocator<u32>,
    contents: PhantomData<T>,
}

impl<T: Pod> Arena<T> {
    pub fn new(graph: &Graph, name: &'static str) -> Result<Self> {
        let buffer = Buffer::on_device(graph.device(), name, Self::bytes(GRANULE.into()))?;
        Ok(Self { name, buffer, ranges: RangeAllocator::new(0..GRANULE), contents: PhantomData })
    }

    /// Grows the buffer if fewer than `count` values are free after the last range.
    pub fn reserve(&mut self, graph: &mut Graph, count: u64) -> Result<()> {
        let used = self.ranges.allocated_ranges().last().map_or(0, |range| range.end);
        let (needed, capacity) = (u64::from(used) + count, u64::from(self.ranges.initial_range().end));
        if needed <= capacity {
            return Ok(());
        }
        let limit = u64::from(graph.device().limits.max_storage_buffer_range);
        GpuError::check_limit(format_args!("the size in bytes of the {}", self.name), Self::bytes(needed), limit)?;
        let capacity = needed.max(capacity + capacity / 2).next_multiple_of(GRANULE.into()).min(limit / Self::bytes(1));
        let old = self.slice(graph, 0..used);
        self.buffer = Buffer::on_device(graph.device(), self.name, Self::bytes(capacity))?;
        self.ranges.grow_to(capacity as u32);
        if used > 0 {
            let new = self.slice(graph, 0..used);
            graph.copy_buffer("grow", old, new);
            graph.end_copy_pass();
        }
        Ok(())
    }

    /// Allocates a range of `count` values, which must not be 0.
    pub fn allocate(&mut self, graph: &mut Graph, count: u32) -> Result<Range<u32>> {
        if let Ok(range) = self.ranges.allocate_range(count) {
            return Ok(range);
        }
        self.reserve(graph, count.into())?;
        Ok(self.ranges.allocate_range(count).expect("there is room after the last range"))
    }

    /// Allocates a range, and uploads `values` into it.
    pub fn add(&mut self, graph: &mut Graph, values: &[T]) -> Result<Range<u32>> {
        let range = self.allocate(graph, values.len() as u32)?;
        let target = self.slice(graph, range.clone());
        graph.upload(target, |staged| staged.copy_from_slice(values))?;
        Ok(range)
    }

    pub fn free(&mut self, range: Range<u32>) {
        if !range.is_empty() {
            self.ranges.free_range(range);
        }
    }

    pub fn import(&self, graph: &mut Graph) -> BufferId<T> {
        graph.import_buffer(&self.buffer)
    }

    pub fn slice(&self, graph: &mut Graph, range: Range<u32>) -> BufferId<T> {
        self.import(graph).slice(range.start as usize..range.end as usize)
    }

    fn bytes(count: u64) -> u64 {
        count * size_of::<T>() as u64
    }
}
