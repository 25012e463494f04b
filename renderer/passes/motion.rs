use nalgebra::Matrix4;

use super::meshes::{MeshDraws, solid_state};
use super::resolve::LIGHT_FORMAT;
use super::{Picture, Viewpoint};
use crate::geometry::Topology;
use crate::gpu::{ImageDesc, RasterState, Result};
use crate::graph::{Graph, ImageId, Load};
use crate::resident::{Moved, POSITION_STREAMS, Resident};
use crate::shaders::{Motion, MotionConstants, MotionPush};

/// The way back to the last frame, for what moved by itself. The camera's part follows from depth,
/// so what stands still is not drawn again.
pub(super) fn motion<'a>(
    graph: &mut Graph<'a>,
    resident: &'a Resident,
    moved: Moved<'a>,
    viewpoint: &Viewpoint,
    picture: &Picture,
    earlier_clip_from_offset: &Matrix4<f64>,
) -> Result<ImageId> {
    let motion = graph.image("motion", ImageDesc::new(picture.size, LIGHT_FORMAT));
    let draws = MeshDraws::new(graph, resident, moved.list)?;
    let shader = Motion {
        frame: viewpoint.bindings(graph, resident)?,
        instances: moved.instances,
        earlier_objects: moved.objects,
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
