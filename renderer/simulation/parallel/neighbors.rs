//! Finding the bodies that may soon touch, through a spatial hash.

use super::prefix_sum;
use crate::graph::{BufferId, Graph};
use crate::shaders::{CountBuckets, CountPairs, CountPush, FillBuckets, HashPush, ListPairs, Mover, OrderPairs};

/// More than the longest row of cells that one body searches.
const MIN_BUCKETS: u32 = 256;

/// Lists each mover's neighbours in rising order, as `mover.glsl` defines them, and fills `lists`
/// with each one's range of the result. Those that do not fit in `room` get an empty range.
///
/// It is quickest when `cell_size` is about twice the usual bound.
pub(crate) fn find_neighbors(
    graph: &mut Graph,
    movers: BufferId<Mover>,
    cell_size: f32,
    lists: BufferId<[u32; 2]>,
    room: u32,
) -> BufferId<u32> {
    let count = movers.len() as u32;
    let buckets = (2 * count).next_power_of_two().max(MIN_BUCKETS);
    let push = HashPush { count, buckets, cells_per_metre: cell_size.recip() };
    let bucket_starts = graph.zeros("bucket starts", buckets + 1);
    let (starts, counts) = (graph.zeros("list starts", count + 1), graph.zeros("list lengths", count));
    let (ranks, members) = (graph.buffer("ranks", count), graph.buffer("bucket members", count));
    let neighbors = graph.buffer("neighbours", room);

    graph.pass("count buckets", CountBuckets { movers, counts: bucket_starts, ranks }).for_each(count, (), push);
    prefix_sum(graph, bucket_starts);
    graph.pass("fill buckets", FillBuckets { movers, bucket_starts, ranks, members }).for_each(count, (), push);

    graph.pass("count pairs", CountPairs { movers, bucket_starts, members, counts: starts }).for_each(count, (), push);
    prefix_sum(graph, starts);
    let list_pairs = ListPairs { movers, bucket_starts, members, starts, counts, neighbors };
    graph.pass("list pairs", list_pairs).for_each(count, (), push);
    graph.pass("order pairs", OrderPairs { starts, neighbors, lists }).for_each(count, (), CountPush { count });
    neighbors
}
