//! Refitting BLASes on the device, for meshes whose vertices have moved.

use crate::error::Result;
use crate::gpu_scene::{GpuScene, RayScene};
use crate::graph::Graph;
use crate::shaders::{RefitBlas, RefitBlasPush};

/// Every device allows this many workgroups along an axis.
const MAX_JOBS: usize = 65_535;

/// Refits bottom-up, with one dispatch for each level of all the BLASes that share a topology.
pub(crate) fn refit_blas(graph: &mut Graph, gpu_scene: &GpuScene, ray_scene: &RayScene) -> Result<()> {
    let tables = ray_scene.import(graph, gpu_scene)?;
    for batch in ray_scene.refits() {
        for jobs in batch.jobs.chunks(MAX_JOBS) {
            let (nodes, triangles, vertex_pool) = (tables.nodes, tables.triangles, tables.vertex_pool);
            let shader = RefitBlas { nodes, triangles, vertex_pool, jobs: graph.constants(jobs)? };
            for &[first_node, end_node] in batch.level_starts.array_windows().rev() {
                let push = RefitBlasPush { first_node, end_node };
                graph.pass("refit BLAS", shader).dispatch((), push, [end_node - first_node, jobs.len() as u32, 1]);
            }
        }
    }
    Ok(())
}
