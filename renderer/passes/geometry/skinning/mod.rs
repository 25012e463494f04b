//! Compute skinning: morph targets, LBS (linear blend skinning) and DQS (dual quaternion skinning).

#[cfg(test)]
mod tests;

use crate::gpu::{GpuError, Result};
use crate::gpu_scene::{Attribute, GpuScene};
use crate::graph::Graph;
use crate::scene::Skinning;
use crate::shaders::{DEFORM, Deform, DeformConstants};

/// Every device allows this many workgroups along an axis.
const MAX_POSED_COPIES: usize = 65_535;

/// Writes the vertices of each mesh whose pose has changed. Every later pass draws them as it
/// would any others.
pub(crate) fn deform(graph: &mut Graph, gpu_scene: &GpuScene) -> Result<()> {
    let work = &gpu_scene.skinner.jobs;
    if work.groups.is_empty() {
        return Ok(());
    }
    let (joint_rows, morph_weights) = (graph.constants(&work.rows)?, graph.constants(&work.weights)?);
    for (group, (slot, posed_copies)) in &work.groups {
        let (Some(mesh), Some(streams)) = (gpu_scene.meshes.get(*slot), gpu_scene.meshes.streams_of(graph, *slot))
        else {
            continue;
        };
        let max_vertices =
            u64::from(DEFORM.workgroup_size[0]) * u64::from(graph.device().limits.max_compute_work_group_count[0]);
        GpuError::check_limit(
            format_args!("the vertex count of posed mesh '{}'", mesh.name),
            mesh.vertices.len() as u64,
            max_vertices,
        )?;
        let constants = DeformConstants {
            skinning: match group.skinning {
                None => 0,
                Some(Skinning::Rigid) => 1,
                Some(Skinning::Linear) => 2,
                Some(Skinning::DualQuaternion) => 3,
            },
            is_morphed: group.is_morphed,
            has_normals: mesh.attributes.has(Attribute::Normal),
            has_tangents: mesh.attributes.has(Attribute::Tangent),
        };
        let (bind_pose, influences, morph_offsets) = gpu_scene.skinner.rig(group.mesh).import(graph);
        let stream = |attribute: Attribute| streams.attributes[attribute as usize];
        let (positions, normals, tangents) =
            (stream(Attribute::Position).cast(), stream(Attribute::Normal).cast(), stream(Attribute::Tangent).cast());
        for posed_copies in posed_copies.chunks(MAX_POSED_COPIES) {
            let invocations = [mesh.vertices.len() as u32, posed_copies.len() as u32, 1];
            let posed_copies = graph.constants(posed_copies)?;
            let shader = Deform {
                bind_pose,
                influences,
                morph_offsets,
                posed_copies,
                joint_rows,
                morph_weights,
                positions,
                normals,
                tangents,
            };
            graph.pass("deform", shader).dispatch(constants, (), invocations);
        }
    }
    Ok(())
}
