use ash::vk;

use super::depth::{Onlooker, constants, raster_state};
use super::meshes::MeshDraws;
use super::{SceneImages, Viewpoint};
use crate::geometry::Topology;
use crate::gpu::{Blend, Depth, GpuError, RasterState, Result};
use crate::graph::{Graph, Load};
use crate::resident::{DrawLists, Resident};
use crate::shaders::{Wireframe, WireframePush};

/// How many pixels' widths an edge is drawn in front of its triangles.
const LIFT: f64 = 3.0;

/// Draws the edges of the triangles that are in view over their shading.
pub(crate) fn wireframe<'a>(
    graph: &mut Graph<'a>,
    resident: &'a Resident,
    lists: &'a DrawLists,
    viewpoint: &Viewpoint,
    images: SceneImages,
) -> Result<()> {
    let Some([red, green, blue, alpha]) = viewpoint.view.wireframe else { return Ok(()) };
    if graph.device().features.fill_mode_non_solid != vk::TRUE {
        return Err(GpuError::other("drawing a wireframe", "the device lacks the feature fillModeNonSolid"));
    }
    let lift = (LIFT * viewpoint.lens().size().y / f64::from(viewpoint.size[1])) as f32;
    let push = WireframePush { color: [red * alpha, green * alpha, blue * alpha, alpha], lift };
    let frame = viewpoint.bindings(graph, resident)?;
    for list in lists.all().filter(|list| !list.draws.is_empty()) {
        let draws = MeshDraws::new(graph, resident, list)?.only(|variant| variant.topology == Topology::Triangles);
        let pass = graph.pass("wireframe", Wireframe { frame });
        draws.record(pass.color(images.light, Load::Keep).depth(images.depth, Load::Keep), push, |variant| {
            let solid = raster_state(variant);
            let state = RasterState { edges_only: true, depth: Depth::Test, blend: Blend::Over, ..solid };
            (constants(variant, Onlooker::Camera, viewpoint), state)
        });
    }
    Ok(())
}
