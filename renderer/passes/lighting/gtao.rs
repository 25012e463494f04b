//! Ambient occlusion, found from the depth of the opaque surfaces.

use ash::vk;
use nalgebra::Vector3;

use crate::gpu::{ImageDesc, Result, SamplerDesc};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId, Load};
use crate::math::Lens;
use crate::passes::RenderView;
use crate::passes::geometry::depth_only::{DepthPass, depth};
use crate::shaders::{Gtao, GtaoBlur, GtaoBlurPush, GtaoConstants, GtaoPush};
use crate::visibility::DrawList;

/// The format that `occlusion.glsl` packs.
pub(crate) const FORMAT: vk::Format = vk::Format::R32G32_UINT;
/// Occlusion is soft, so a taller picture gets it at a half or less of its own size.
const MAX_ROWS: u32 = 600;

#[derive(Clone, Copy)]
pub(crate) struct AoImage {
    pub image: ImageId,
    /// A texel's width in metres is the first, plus the second times the depth.
    pub texel_width: [f32; 2],
}

/// `None` when the view does not ask for it, or there is no light from all around to hide.
pub(crate) fn occlusion<'a>(
    graph: &mut Graph<'a>,
    gpu_scene: &'a GpuScene,
    opaque: &'a DrawList,
    render_view: &RenderView,
) -> Result<Option<AoImage>> {
    let is_dark = gpu_scene.environment.sky.is_none() && gpu_scene.environment.even_radiance == [0.0; 3];
    if !render_view.view.ambient_occlusion || is_dark || opaque.draws.is_empty() {
        return Ok(None);
    }
    let size = render_view.size.map(|side| side.div_ceil(render_view.size[1].div_ceil(MAX_ROWS)));
    let depths = graph.image("occluder depth", ImageDesc::new(size, vk::Format::D32_SFLOAT));
    depth(graph, gpu_scene, opaque, (DepthPass::Camera, render_view), depths)?;

    let (lens, rotation) = (render_view.lens(), render_view.view.camera.orientation());
    let Lens { near, far, is_perspective, .. } = lens;
    let step = [0, 1].map(|axis| lens.size()[axis] / f64::from(size[axis]));
    let camera = GtaoPush {
        right: (rotation * Vector3::x()).cast().into(),
        down: (rotation * -Vector3::y()).cast().into(),
        near: near as f32,
        first_texel: [0, 1].map(|axis| (lens.top_left[axis] + 0.5 * step[axis]) as f32),
        texel_step: step.map(|length| length as f32),
        far: far as f32,
    };
    let nearest = graph.device().sampler(SamplerDesc::NEAREST)?;
    let mut image = graph.image("occlusion", ImageDesc::new(size, FORMAT));
    let search = Gtao { depths: depths.sampled(nearest) };
    graph.pass("occlusion", search).color(image, Load::DontCare).fullscreen(GtaoConstants { is_perspective }, camera);

    let texel_width = if is_perspective { [0.0, step[1] as f32] } else { [step[1] as f32, 0.0] };
    for axis in [[1, 0], [0, 1]] {
        let blur = GtaoBlur { source: image.sampled(nearest) };
        image = graph.image("occlusion", ImageDesc::new(size, FORMAT));
        let push = GtaoBlurPush { axis, texel_width };
        graph.pass("blur occlusion", blur).color(image, Load::DontCare).fullscreen((), push);
    }
    Ok(Some(AoImage { image, texel_width }))
}
