//! The parallel algorithms that simulations share. No result depends on the order of invocations.

mod neighbors;
#[cfg(test)]
mod tests;

pub(crate) use neighbors::find_neighbors;

use crate::graph::{BufferId, Graph};
use crate::shaders::{BlocksPush, CountDigits, DigitsPush, PlaceDigits, ScanBlocks, SumBlocks};

/// Replaces each value by the sum of those before it.
pub(crate) fn prefix_sum(graph: &mut Graph, values: BufferId<u32>) {
    // As in `blocks.glsl`.
    const RUN: u32 = 16;
    const BLOCK: u32 = 128 * RUN;
    let count = values.len() as u32;
    let (runs, push) = (count.div_ceil(RUN), BlocksPush { count });
    let totals = graph.buffer("block totals", count.div_ceil(BLOCK));
    if count > BLOCK {
        graph.pass("sum blocks", SumBlocks { values, totals }).for_each(runs, (), push);
        prefix_sum(graph, totals);
    }
    graph.pass("scan blocks", ScanBlocks { values, offsets: totals }).for_each(runs, (), push);
}

/// Sorts pairs of a key and a value by the key's lowest `key_bits`, rounded up to a multiple of
/// four. Equal keys keep their order. `entries` is overwritten, and may not be what is returned.
pub(crate) fn sort(graph: &mut Graph, mut entries: BufferId<[u32; 2]>, key_bits: u32) -> BufferId<[u32; 2]> {
    // As in `digits.glsl`.
    const RUN: u32 = 32;
    const DIGIT_BITS: usize = 4;
    let count = entries.len() as u32;
    let runs = count.div_ceil(RUN);
    let (counts, mut placed) = (graph.buffer("digit counts", runs << DIGIT_BITS), graph.buffer("sorted", count));
    for shift in (0..key_bits).step_by(DIGIT_BITS) {
        let push = DigitsPush { count, runs, shift };
        graph.pass("count digits", CountDigits { entries, counts }).for_each(runs, (), push);
        prefix_sum(graph, counts);
        graph.pass("place digits", PlaceDigits { entries, starts: counts, placed }).for_each(runs, (), push);
        (entries, placed) = (placed, entries);
    }
    entries
}
