//! Typed storage buffers that hold the solvers' state.

use std::marker::PhantomData;
use std::sync::Arc;

use bytemuck::Pod;

use super::solver::Readback;
use crate::gpu::{Buffer, GpuError, Result};
use crate::graph::{BufferId, Graph};
use crate::scene::Body;

/// A storage buffer that persists from frame to frame.
pub(super) struct Storage<T> {
    buffer: Arc<Buffer>,
    contents: PhantomData<T>,
}

impl<T: Pod> Storage<T> {
    /// Allocates room for `count` values, and leaves them uninitialised.
    pub fn new(graph: &Graph, name: &str, count: u32) -> Result<Self> {
        // A binding cannot be empty.
        let size = u64::from(count.max(1)) * size_of::<T>() as u64;
        Ok(Self { buffer: Buffer::on_device(graph.device(), name, size)?, contents: PhantomData })
    }

    pub fn filled(graph: &mut Graph, name: &str, values: &[T]) -> Result<Self> {
        let storage = Self::new(graph, name, values.len() as u32)?;
        storage.write(graph, 0, values)?;
        Ok(storage)
    }

    pub fn capacity(&self) -> u32 {
        (self.buffer.size / size_of::<T>() as u64) as u32
    }

    pub fn import(&self, graph: &mut Graph) -> BufferId<T> {
        graph.import_buffer(&self.buffer)
    }

    pub fn write(&self, graph: &mut Graph, first: usize, values: &[T]) -> Result<()> {
        let target = self.import(graph).slice(first..first + values.len());
        graph.upload(target, |staged| staged.copy_from_slice(values))
    }

    /// Writes `values` after the first `kept` ones, and grows the buffer if it must.
    pub fn append(&mut self, graph: &mut Graph, name: &str, kept: usize, values: &[T]) -> Result<()> {
        let needed = (kept + values.len()) as u32;
        if needed > self.capacity() {
            let old = std::mem::replace(self, Self::new(graph, name, needed.next_power_of_two())?);
            if kept > 0 {
                let [from, to] = [&old, self].map(|storage| storage.import(graph).slice(0..kept));
                graph.copy_buffer("grow", from, to);
            }
        }
        self.write(graph, kept, values)
    }

    /// Describes the read-back of the first `count` values.
    pub fn readback(&self, count: u32, bodies: impl Fn(Vec<T>) -> Vec<Body> + Send + Sync + 'static) -> Readback {
        let decode = Box::new(move |bytes: &[u8]| bodies(bytemuck::pod_collect_to_vec(bytes)));
        Readback { buffer: self.buffer.clone(), size: count as usize * size_of::<T>(), decode }
    }
}

/// Checks that one dispatch covers `count` bodies, and that one binding holds `bytes_each` for each of them.
pub(super) fn check_count(graph: &Graph, what: &str, count: u64, bytes_each: usize) -> Result<()> {
    const WORKGROUP_SIZE: u64 = 128;
    let limits = &graph.device().limits;
    // Some passes have an invocation more than there are bodies.
    let dispatched = u64::from(limits.max_compute_work_group_count[0]) * WORKGROUP_SIZE - 1;
    GpuError::check_limit(what, count, dispatched.min(u64::from(limits.max_storage_buffer_range) / bytes_each as u64))
}
