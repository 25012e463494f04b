//! The wireframe overlay, which redraws the visible triangles in line polygon mode.

use crate::geometry::Topology;
use crate::gpu::{Blend, Depth, GpuError, RasterState, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, Load, Pipeline};
use crate::passes::geometry::depth_only::{self, DepthPass};
use crate::passes::geometry::mesh_draws::MeshDraws;
use crate::passes::{RenderView, SceneTargets};
use crate::shaders::{Wireframe, WireframePush};
use crate::visibility::DrawLists;

/// Edges are biased towards the eye by this many pixel widths, against z-fighting.
const DEPTH_BIAS_PIXELS: f64 = 3.0;

/// Draws the edges of the triangles that are in view over their shading.
pub(crate) fn wireframe<'a>(
    graph: &mut Graph<'a>,
    gpu_scene: &'a GpuScene,
    lists: &'a DrawLists,
    render_view: &RenderView,
    images: SceneTargets,
) -> Result<()> {
    let Some([red, green, blue, alpha]) = render_view.view.wireframe else { return Ok(()) };
    if !graph.device().capabilities.fill_mode_non_solid {
        return Err(GpuError::other("drawing a wireframe", "the device lacks the feature fillModeNonSolid"));
    }
    let depth_bias = (DEPTH_BIAS_PIXELS * render_view.lens().size().y / f64::from(render_view.size[1])) as f32;
    let push = WireframePush { color: [red * alpha, green * alpha, blue * alpha, alpha], depth_bias };
    let frame = render_view.bindings(graph, gpu_scene)?;
    for list in lists.all().filter(|list| !list.draws.is_empty()) {
        let draws = MeshDraws::filtered(graph, gpu_scene, list, |variant| variant.topology == Topology::Triangles)?;
        let pass = graph.pass("wireframe", Wireframe { frame });
        draws.record(pass.color(images.light, Load::Keep).depth(images.depth, Load::Keep), push, |variant| {
            let Pipeline { constants, state } = depth_only::pipeline(variant, DepthPass::OPAQUE, render_view);
            Pipeline {
                constants,
                state: RasterState { edges_only: true, depth: Depth::Test, blend: Blend::Over, ..state },
            }
        });
    }
    Ok(())
}
