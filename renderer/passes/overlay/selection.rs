//! The selection outline, from a separable distance transform of the selection's silhouette.

use ash::vk;

use crate::gpu::{Blend, ImageDesc, Result, SamplerDesc};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, Load};
use crate::passes::geometry::depth_only::{DepthOnlyDraw, DepthPass};
use crate::passes::{RenderView, SceneTargets};
use crate::shaders::{Selection, SelectionPush, SelectionRows};
use crate::visibility::DrawList;

/// Outlines the selected instances, even where others hide them. The distance to the nearest selected pixel
/// is found one axis at a time, so the cost is linear in the width.
pub(crate) fn selection<'a>(
    graph: &mut Graph<'a>,
    gpu_scene: &'a GpuScene,
    selected: &'a DrawList,
    render_view: &RenderView,
    images: SceneTargets,
) -> Result<()> {
    let style = render_view.view.selection;
    if selected.draws.is_empty() || style.width == 0.0 {
        return Ok(());
    }
    let silhouette = graph.image("silhouette", ImageDesc::new(render_view.size, vk::Format::D32_SFLOAT));
    let kind = DepthPass::Camera { min_alpha: DepthPass::MIN_VISIBLE_ALPHA };
    DepthOnlyDraw { name: "selection mask", gpu_scene, render_view, kind }.draw(graph, selected, silhouette)?;

    let nearest = graph.device().sampler(SamplerDesc::NEAREST)?;
    let push = SelectionPush { color: style.color, width: style.width * render_view.view.anti_aliasing.scale() as f32 };
    let row_distances = graph.image("gaps to the silhouette", ImageDesc::new(render_view.size, vk::Format::R16_SFLOAT));
    let rows = SelectionRows { silhouette: silhouette.sampled(nearest) };
    graph.pass("selection rows", rows).color(row_distances, Load::DontCare).fullscreen((), push);
    graph
        .pass("selection", Selection { row_distances: row_distances.sampled(nearest) })
        .color(images.light, Load::Keep)
        .blended((), push, Blend::Over);
    Ok(())
}
