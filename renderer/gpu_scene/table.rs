use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;

use crate::gpu::{Buffer, Result};
use crate::graph::{BufferId, Graph};

/// Copying this many unchanged rows is cheaper than starting another region.
const MAX_MERGED_GAP: usize = 4;

/// An array on the device that is edited through a copy on the CPU.
pub(crate) struct Table<T> {
    name: &'static str,
    rows: Vec<T>,
    changed: Vec<u32>,
    buffer: Option<Arc<Buffer>>,
}

impl<T: Pod + PartialEq> Table<T> {
    pub fn new(name: &'static str) -> Self {
        // A binding cannot be empty.
        Self { name, rows: vec![T::zeroed()], changed: Vec::new(), buffer: None }
    }

    #[inline]
    pub fn get(&self, index: usize) -> &T {
        &self.rows[index]
    }

    #[inline]
    pub fn set(&mut self, index: usize, row: T) {
        if index >= self.rows.len() {
            self.rows.resize(index + 1, T::zeroed());
        } else if self.rows[index] == row {
            return;
        }
        self.rows[index] = row;
        self.changed.push(index as u32);
    }

    /// Replaces the CPU's copy of a row, and uploads nothing. No later row may equal `sentinel`.
    pub fn forget(&mut self, index: usize, sentinel: T) {
        self.rows[index] = sentinel;
    }

    /// Uploads the rows that changed, or all of them into a larger buffer.
    pub fn flush(&mut self, graph: &mut Graph) -> Result<()> {
        let size = size_of_val(&self.rows[..]) as u64;
        self.changed.sort_unstable();
        let mut runs = runs(&self.changed);
        if self.buffer.as_ref().is_none_or(|buffer| buffer.size < size) {
            let capacity = if self.buffer.is_some() { size + size / 2 } else { size };
            self.buffer = Some(Buffer::on_device(graph.device(), self.name, capacity)?);
            runs = std::iter::once(0..self.rows.len()).collect();
        }
        self.changed.clear();
        for run in runs {
            let target = self.import(graph).slice(run.clone());
            graph.upload(target, |staged| staged.copy_from_slice(&self.rows[run]))?;
        }
        Ok(())
    }

    pub fn import(&self, graph: &mut Graph) -> BufferId<T> {
        graph.import_buffer(self.buffer.as_ref().expect("an update flushes every table")).slice(0..self.rows.len())
    }
}

fn runs(sorted: &[u32]) -> Vec<Range<usize>> {
    let close = |first: &u32, second: &u32| (second - first) as usize <= MAX_MERGED_GAP + 1;
    sorted.chunk_by(close).map(|run| run[0] as usize..run[run.len() - 1] as usize + 1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_rows_are_uploaded_together() {
        assert_eq!(runs(&[0, 0, 1, 6, 12, 40]), [0..7, 12..13, 40..41]);
    }
}
