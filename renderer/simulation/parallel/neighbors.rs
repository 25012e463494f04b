//! The broad phase: a spatial hash, built by counting sort, gives each body a Verlet neighbour list.

use super::prefix_sum;
use crate::graph::{BufferId, Graph};
use crate::shaders::{
    BroadPhaseProxy, CountBuckets, CountPairs, CountPush, FillBuckets, HashPush, ListPairs, SortNeighbors,
};

/// The table must be longer than the longest row of cells that one body searches.
const MIN_BUCKETS: u32 = 256;

/// Returns every proxy's neighbours in ascending order, as `broad_phase_proxy.glsl` defines them, and fills `lists`
/// with each proxy's range of the result. A list that does not fit in `capacity` is left empty.
///
/// It is fastest when `cell_size` is about twice the typical `swept_radius`.
pub(crate) fn find_neighbors(
    graph: &mut Graph,
    proxies: BufferId<BroadPhaseProxy>,
    cell_size: f32,
    lists: BufferId<[u32; 2]>,
    capacity: u32,
) -> BufferId<u32> {
    let count = proxies.len() as u32;
    let buckets = (2 * count).next_power_of_two().max(MIN_BUCKETS);
    let push = HashPush { count, buckets, cells_per_metre: cell_size.recip() };
    let bucket_starts = graph.zeros("bucket starts", buckets + 1);
    let (starts, counts) = (graph.zeros("list starts", count + 1), graph.zeros("list lengths", count));
    let (ranks, members) = (graph.buffer("ranks", count), graph.buffer("bucket members", count));
    let neighbors = graph.buffer("neighbours", capacity);

    graph.pass("count buckets", CountBuckets { proxies, counts: bucket_starts, ranks }).for_each(count, (), push);
    prefix_sum(graph, bucket_starts);
    graph.pass("fill buckets", FillBuckets { proxies, bucket_starts, ranks, members }).for_each(count, (), push);

    graph.pass("count pairs", CountPairs { proxies, bucket_starts, members, counts: starts }).for_each(count, (), push);
    prefix_sum(graph, starts);
    let list_pairs = ListPairs { proxies, bucket_starts, members, starts, counts, neighbors };
    graph.pass("list pairs", list_pairs).for_each(count, (), push);
    graph.pass("sort neighbours", SortNeighbors { starts, neighbors, lists }).for_each(count, (), CountPush { count });
    neighbors
}
