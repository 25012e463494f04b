//! Ambient occlusion, found from the depth of the opaque surfaces.

use ash::vk;
use nalgebra::Vector3;

use super::Viewpoint;
use super::depth::{Onlooker, depth};
use crate::gpu::{ImageDesc, Result, SamplerDesc};
use crate::graph::{Graph, ImageId, Load};
use crate::math::Lens;
use crate::resident::{DrawList, Resident};
use crate::shaders::{BlurOcclusion, BlurOcclusionPush, Occlusion, OcclusionConstants, OcclusionPush};

/// The format that `occlusion.glsl` packs.
pub(super) const FORMAT: vk::Format = vk::Format::R32G32_UINT;
/// Occlusion is soft, so a taller picture gets it at a half or less of its own size.
const MOST_ROWS: u32 = 600;

#[derive(Clone, Copy)]
pub(crate) struct Occlusions {
    pub(super) image: ImageId,
    /// A texel's width in metres is the first, plus the second times the depth.
    pub(super) texel_width: [f32; 2],
}

/// `None` when the view does not ask for it, or there is no light from all around to hide.
pub(crate) fn occlusion<'a>(
    graph: &mut Graph<'a>,
    resident: &'a Resident,
    opaque: &'a DrawList,
    viewpoint: &Viewpoint,
) -> Result<Option<Occlusions>> {
    let is_dark = resident.environment.sky.is_none() && resident.environment.even_radiance == [0.0; 3];
    if !viewpoint.view.ambient_occlusion || is_dark || opaque.draws.is_empty() {
        return Ok(None);
    }
    let size = viewpoint.size.map(|side| side.div_ceil(viewpoint.size[1].div_ceil(MOST_ROWS)));
    let depths = graph.image("occluder depth", ImageDesc::new(size, vk::Format::D32_SFLOAT));
    depth(graph, resident, opaque, (Onlooker::Camera, viewpoint), depths)?;

    let (lens, rotation) = (viewpoint.lens(), viewpoint.view.camera.orientation());
    let Lens { near, far, is_perspective, .. } = lens;
    let step = [0, 1].map(|axis| lens.size()[axis] / f64::from(size[axis]));
    let camera = OcclusionPush {
        right: (rotation * Vector3::x()).cast().into(),
        down: (rotation * -Vector3::y()).cast().into(),
        near: near as f32,
        first_texel: [0, 1].map(|axis| (lens.top_left[axis] + 0.5 * step[axis]) as f32),
        texel_step: step.map(|length| length as f32),
        far: far as f32,
    };
    let nearest = graph.device().sampler(SamplerDesc::NEAREST)?;
    let mut image = graph.image("occlusion", ImageDesc::new(size, FORMAT));
    let search = Occlusion { depths: depths.sampled(nearest) };
    graph
        .pass("occlusion", search)
        .color(image, Load::DontCare)
        .fullscreen(OcclusionConstants { is_perspective }, camera);

    let texel_width = if is_perspective { [0.0, step[1] as f32] } else { [step[1] as f32, 0.0] };
    for axis in [[1, 0], [0, 1]] {
        let blur = BlurOcclusion { source: image.sampled(nearest) };
        image = graph.image("occlusion", ImageDesc::new(size, FORMAT));
        let push = BlurOcclusionPush { axis, texel_width };
        graph.pass("blur occlusion", blur).color(image, Load::DontCare).fullscreen((), push);
    }
    Ok(Some(Occlusions { image, texel_width }))
}
