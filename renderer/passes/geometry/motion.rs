use nalgebra::Matrix4;

use super::mesh_draws::{MeshDraws, solid_state};
use crate::geometry::Topology;
use crate::gpu::{ImageDesc, RasterState, Result};
use crate::gpu_scene::{GpuScene, POSITION_STREAMS};
use crate::graph::{Graph, ImageId, Load};
use crate::passes::post::resolve::LIGHT_FORMAT;
use crate::passes::{PostInputs, RenderView};
use crate::shaders::{Motion, MotionConstants, MotionPush};
use crate::visibility::Moved;

/// The way back to the last frame, for what moved by itself. The camera's part follows from depth,
/// so what stands still is not drawn again.
pub(crate) fn motion<'a>(
    graph: &mut Graph<'a>,
    gpu_scene: &'a GpuScene,
    moved: Moved<'a>,
    render_view: &RenderView,
    picture: &PostInputs,
    earlier_clip_from_offset: &Matrix4<f64>,
) -> Result<ImageId> {
    let motion = graph.image("motion", ImageDesc::new(picture.size, LIGHT_FORMAT));
    let draws = MeshDraws::new(graph, gpu_scene, moved.list)?;
    let shader = Motion {
        frame: render_view.bindings(graph, gpu_scene)?,
        earlier_meshes: moved.earlier_meshes,
        earlier_objects: moved.instances,
        earlier_positions: moved.positions,
        depth: picture.texels(picture.depth),
    };
    let pass = graph.pass("motion", shader).color(motion, Load::Clear([0.0; 4]));
    let push = MotionPush { earlier_clip_from_offset: earlier_clip_from_offset.cast().into() };
    draws.record(pass, push, |variant| {
        let (is_points, is_blended) = (variant.topology == Topology::Points, variant.features.blended);
        let state = RasterState { streams: POSITION_STREAMS, ..solid_state(variant) };
        (MotionConstants { is_points, is_blended, billboard: variant.billboard_constant() }, state)
    });
    Ok(motion)
}
