//! Screen-space ambient occlusion (SSAO), by ground-truth AO (GTAO) with a visibility bitmask.
//!
//! It reads the prepass's depth, and gives the forward pass the occlusion and a bent normal.

use ash::vk;
use nalgebra::Vector3;

use crate::gpu::{ImageDesc, Result, SamplerDesc};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId, Load};
use crate::math::Lens;
use crate::passes::{Prepass, RenderView};
use crate::shaders::{Gtao, GtaoBlur, GtaoBlurPush, GtaoConstants, GtaoPush};
use crate::visibility::DrawList;

/// `ambient_occlusion.glsl` packs its texels into this format.
const FORMAT: vk::Format = vk::Format::R32G32_UINT;
/// AO is smooth, so a taller view gets it at a half or less of its resolution.
const MAX_ROWS: u32 = 600;

#[derive(Clone, Copy)]
pub(crate) struct AoImage {
    pub image: ImageId,
    /// It has a texel for every `stride`-th pixel, from the first.
    pub stride: u32,
    /// A texel's width in metres is `[0] + [1] * depth`.
    pub texel_width: [f32; 2],
}

/// Returns an image to bind where AO is off.
pub(crate) fn placeholder(graph: &mut Graph) -> ImageId {
    graph.image("no occlusion", ImageDesc::new([1; 2], FORMAT))
}

/// Returns `None` when the view does not ask for AO, or there is no ambient light to occlude.
pub(crate) fn gtao(
    graph: &mut Graph,
    gpu_scene: &GpuScene,
    opaque: &DrawList,
    render_view: &RenderView,
    prepass: &mut Prepass,
) -> Result<Option<AoImage>> {
    let is_dark = gpu_scene.environment.sky.is_none() && gpu_scene.environment.uniform_radiance == [0.0; 3];
    if !render_view.view.ambient_occlusion || is_dark || opaque.draws.is_empty() {
        return Ok(None);
    }
    let stride = render_view.size[1].div_ceil(MAX_ROWS);
    let depth = prepass.strided_depth(graph, stride);
    let desc = ImageDesc::new(graph.desc(depth).size, FORMAT);

    let (lens, rotation) = (render_view.lens(), render_view.view.camera.orientation());
    let Lens { near, far, is_perspective, .. } = lens;
    let pixel = [0, 1].map(|axis| lens.size()[axis] / f64::from(render_view.size[axis]));
    let texel_step = pixel.map(|length| (length * f64::from(stride)) as f32);
    let camera = GtaoPush {
        right: (rotation * Vector3::x()).cast().into(),
        down: (rotation * -Vector3::y()).cast().into(),
        near: near as f32,
        first_texel: [0, 1].map(|axis| (lens.top_left[axis] + 0.5 * pixel[axis]) as f32),
        texel_step,
        far: far as f32,
    };
    let nearest = graph.device().sampler(SamplerDesc::NEAREST)?;
    let mut image = graph.image("occlusion", desc);
    let shader = Gtao { depths: depth.sampled(nearest) };
    graph.pass("occlusion", shader).color(image, Load::DontCare).fullscreen(GtaoConstants { is_perspective }, camera);

    // A separable bilateral blur averages the search's interleaved pattern.
    let texel_width = if is_perspective { [0.0, texel_step[1]] } else { [texel_step[1], 0.0] };
    for axis in [[1, 0], [0, 1]] {
        let blur = GtaoBlur { source: image.sampled(nearest) };
        image = graph.image("occlusion", desc);
        graph
            .pass("blur occlusion", blur)
            .color(image, Load::DontCare)
            .fullscreen((), GtaoBlurPush { axis, texel_width });
    }
    Ok(Some(AoImage { image, stride, texel_width }))
}
