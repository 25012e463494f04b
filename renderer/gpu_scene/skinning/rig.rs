use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::geometry::{Mesh, MorphOffset, PoseBounds};
use crate::gpu::{Buffer, GpuError, Result};
use crate::graph::{BufferId, Graph};
use crate::shaders::{JointWeight, RestVertex, TargetOffset};

/// A mesh's bind pose, skin weights and morph deltas. A vertex stores only the joints and targets that move it.
pub(crate) struct Rig {
    pub pose_bounds: PoseBounds,
    rest: Arc<Buffer>,
    influences: Arc<Buffer>,
    offsets: Arc<Buffer>,
}

impl Rig {
    /// `mesh` must be valid.
    pub fn new(graph: &mut Graph, mesh: &Mesh) -> Result<Self> {
        let pose_bounds = PoseBounds::of(mesh);
        let targets = mesh.morph_targets.iter().zip(0..);
        let mut sorted: Vec<_> =
            targets.flat_map(|(target, number)| target.offsets.iter().map(move |offset| (offset, number))).collect();
        sorted.sort_by_key(|(offset, _)| offset.vertex);

        let (mut rest, mut influences) = (Vec::with_capacity(mesh.positions.len() + 1), Vec::new());
        // A sentinel vertex marks where the last vertex's lists end.
        for vertex in 0..=mesh.positions.len() {
            rest.push(RestVertex {
                position: mesh.positions.get(vertex).copied().unwrap_or_default(),
                first_influence: influences.len() as u32,
                normal: mesh.normals.get(vertex).copied().unwrap_or_default(),
                first_offset: sorted.partition_point(|(offset, _)| (offset.vertex as usize) < vertex) as u32,
                tangent: mesh.tangents.get(vertex).copied().unwrap_or_default(),
            });
            let pairs = mesh.influences.get(vertex).into_iter().flat_map(|influences| influences.iter());
            influences
                .extend(pairs.map(|(joint, weight)| JointWeight { joint: pose_bounds.place_of(joint) as u32, weight }));
        }
        let offset = |(&MorphOffset { position, normal, tangent, .. }, target)| TargetOffset {
            target,
            position,
            normal,
            tangent,
        };
        let offsets: Vec<_> = sorted.into_iter().map(offset).collect();
        Ok(Self {
            pose_bounds,
            rest: upload(graph, mesh, "rest vertices", rest)?,
            influences: upload(graph, mesh, "influences", influences)?,
            offsets: upload(graph, mesh, "morph offsets", offsets)?,
        })
    }

    pub fn import(&self, graph: &mut Graph) -> (BufferId<RestVertex>, BufferId<JointWeight>, BufferId<TargetOffset>) {
        (graph.import_buffer(&self.rest), graph.import_buffer(&self.influences), graph.import_buffer(&self.offsets))
    }
}

fn upload<T: Pod>(graph: &mut Graph, mesh: &Mesh, name: &str, mut values: Vec<T>) -> Result<Arc<Buffer>> {
    // A binding cannot be empty.
    values.resize(values.len().max(1), Zeroable::zeroed());
    let (size, limit) = (size_of_val(&values[..]) as u64, graph.device().limits.max_storage_buffer_range);
    GpuError::check_limit(format_args!("the size of the {name} of mesh '{}'", mesh.name), size, limit.into())?;
    let buffer = Buffer::on_device(graph.device(), name, size)?;
    let target = graph.import_buffer(&buffer);
    graph.upload(target, |staged| staged.copy_from_slice(&values))?;
    Ok(buffer)
}
