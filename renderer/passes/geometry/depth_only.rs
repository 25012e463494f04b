//! Drawing only depth, for shadow maps and ambient occlusion.

use super::mesh_draws::{MeshDraws, solid_state};
use crate::geometry::Topology;
use crate::gpu::{RasterState, Result};
use crate::gpu_scene::{Attribute, COVERAGE_STREAMS, GpuScene};
use crate::graph::{Graph, ImageId, Load};
use crate::passes::RenderView;
use crate::scene::MapSlot;
use crate::shaders::{Depth, DepthConstants};
use crate::visibility::{DrawList, PipelineVariant};

/// Who is looking.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DepthPass {
    Camera,
    /// What is nearer to the sun than a map's near plane is pressed flat on it.
    FlatteningSun,
    Light,
}

/// Clears `target`, and draws the depth of `list` into it.
pub(crate) fn depth<'a>(
    graph: &mut Graph<'a>,
    gpu_scene: &'a GpuScene,
    list: &'a DrawList,
    (depth_pass, render_view): (DepthPass, &RenderView),
    target: ImageId,
) -> Result<()> {
    let name = if depth_pass == DepthPass::Camera { "depth" } else { "shadows" };
    let (draws, frame) = (MeshDraws::new(graph, gpu_scene, list)?, render_view.bindings(graph, gpu_scene)?);
    draws.record(graph.pass(name, Depth { frame }).depth(target, Load::Clear([0.0; 4])), (), |variant| {
        (
            constants(variant, depth_pass, render_view),
            RasterState { clamps_depth: depth_pass == DepthPass::FlatteningSun, ..raster_state(variant) },
        )
    });
    Ok(())
}

pub(crate) fn constants(variant: &PipelineVariant, depth_pass: DepthPass, render_view: &RenderView) -> DepthConstants {
    let features = &variant.features;
    let has_alpha = features.masked || features.blended;
    let base_color_map = if has_alpha { u32::from(features.maps[MapSlot::BaseColor as usize]) } else { 0 };
    let uvs = if base_color_map & 2 == 0 { Attribute::Uv0 } else { Attribute::Uv1 };
    DepthConstants {
        is_shadow: depth_pass != DepthPass::Camera,
        is_points: variant.topology == Topology::Points,
        is_masked: features.masked,
        is_blended: features.blended,
        is_glass: features.transmission,
        has_colors: has_alpha && variant.attributes.has(Attribute::Color),
        has_uvs: base_color_map != 0 && variant.attributes.has(uvs),
        base_color_map,
        is_ribbon: variant.is_ribbons,
        is_clipped: render_view.is_clipped(),
        billboard: variant.billboard_constant(),
    }
}

pub(crate) fn raster_state(variant: &PipelineVariant) -> RasterState {
    RasterState { streams: COVERAGE_STREAMS, ..solid_state(variant) }
}
