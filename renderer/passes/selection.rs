use ash::vk;

use super::depth::{Onlooker, depth};
use super::{SceneImages, Viewpoint};
use crate::gpu::{Blend, ImageDesc, Result, SamplerDesc};
use crate::graph::{Graph, Load};
use crate::resident::{DrawList, Resident};
use crate::shaders::{Selection, SelectionPush, SelectionRows};

/// Draws a line around the selected objects, also where others hide them. The distance to the
/// nearest selected pixel is found one axis at a time, so the cost grows only with the width.
pub(crate) fn selection<'a>(
    graph: &mut Graph<'a>,
    resident: &'a Resident,
    selected: &'a DrawList,
    viewpoint: &Viewpoint,
    images: SceneImages,
) -> Result<()> {
    let style = viewpoint.view.selection;
    if selected.draws.is_empty() || style.width == 0.0 {
        return Ok(());
    }
    let silhouette = graph.image("silhouette", ImageDesc::new(viewpoint.size, vk::Format::D32_SFLOAT));
    depth(graph, resident, selected, (Onlooker::Camera, viewpoint), silhouette)?;

    let nearest = graph.device().sampler(SamplerDesc::NEAREST)?;
    let push = SelectionPush { color: style.color, width: style.width * viewpoint.view.anti_aliasing.scale() as f32 };
    let gaps = graph.image("gaps to the silhouette", ImageDesc::new(viewpoint.size, vk::Format::R16_SFLOAT));
    let rows = SelectionRows { silhouette: silhouette.sampled(nearest) };
    graph.pass("selection rows", rows).color(gaps, Load::DontCare).fullscreen((), push);
    graph.pass("selection", Selection { gaps: gaps.sampled(nearest) }).color(images.light, Load::Keep).blended(
        (),
        push,
        Blend::Over,
    );
    Ok(())
}
