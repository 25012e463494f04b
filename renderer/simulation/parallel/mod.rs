//! GPU primitives that the solvers share: prefix sum, radix sort and neighbour search. All are deterministic, since
//! no result depends on the order of invocations.

mod neighbors;
#[cfg(test)]
mod tests;

pub(crate) use neighbors::find_neighbors;

use crate::graph::{BufferId, Graph};
use crate::shaders::{PrefixSumPush, RadixHistogram, RadixScatter, RadixSortPush, ScanBlocks, SumBlocks};

/// Computes an exclusive prefix sum (scan) in place, by reduce-then-scan.
pub(crate) fn prefix_sum(graph: &mut Graph, values: BufferId<u32>) {
    // These match `prefix_sum.glsl`.
    const RUN: u32 = 16;
    const BLOCK: u32 = 128 * RUN;
    let count = values.len() as u32;
    let (runs, push) = (count.div_ceil(RUN), PrefixSumPush { count });
    let totals = graph.buffer("block totals", count.div_ceil(BLOCK));
    if count > BLOCK {
        graph.pass("sum blocks", SumBlocks { values, totals }).for_each(runs, (), push);
        prefix_sum(graph, totals);
    }
    graph.pass("scan blocks", ScanBlocks { values, offsets: totals }).for_each(runs, (), push);
}

/// Sorts key-value pairs by the key's lowest `key_bits`, rounded up to a multiple of four, with a stable LSD radix
/// sort. It overwrites `entries`, and may return another buffer.
pub(crate) fn sort(graph: &mut Graph, mut entries: BufferId<[u32; 2]>, key_bits: u32) -> BufferId<[u32; 2]> {
    // These match `radix_sort.glsl`.
    const RUN: u32 = 32;
    const DIGIT_BITS: usize = 4;
    let count = entries.len() as u32;
    let runs = count.div_ceil(RUN);
    let (counts, mut placed) = (graph.buffer("digit counts", runs << DIGIT_BITS), graph.buffer("sorted", count));
    for shift in (0..key_bits).step_by(DIGIT_BITS) {
        let push = RadixSortPush { count, runs, shift };
        graph.pass("radix histogram", RadixHistogram { entries, counts }).for_each(runs, (), push);
        prefix_sum(graph, counts);
        graph.pass("radix scatter", RadixScatter { entries, starts: counts, placed }).for_each(runs, (), push);
        (entries, placed) = (placed, entries);
    }
    entries
}
