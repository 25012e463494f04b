//! From each pixel's sums to the scene's light and depth.

use ash::vk;

use crate::gpu::{Depth, ImageDesc, RasterState, Result, SamplerDesc};
use crate::graph::{Graph, ImageId, Load, Pipeline};
use crate::passes::SceneTargets;
use crate::shaders::{Denoise, DenoiseConstants, DenoisePush, ShowPaths, ShowPathsConstants, ShowPathsPush};

pub(super) fn show(
    graph: &mut Graph,
    record: ImageId,
    images: SceneTargets,
    exposure: f32,
    denoise: bool,
) -> Result<()> {
    let (nearest, size) = (graph.device().sampler(SamplerDesc::NEAREST)?, graph.desc(record).size);
    // Where nothing has been filtered yet, a layer of the record fills the binding.
    let (mut filtered, record) = (record.layer(0).sampled(nearest), record.sampled(nearest));
    let strides: &[i32] = if denoise { &[1, 1, 2, 4, 8] } else { &[] };
    for (step, &stride) in strides.iter().enumerate() {
        let target = graph.image("denoised light", ImageDesc::new(size, vk::Format::R32G32B32A32_SFLOAT));
        let pass = graph.pass("denoise", Denoise { record, noisy: filtered }).color(target, Load::DontCare);
        pass.fullscreen(DenoiseConstants { estimates: step == 0 }, DenoisePush { stride });
        filtered = target.sampled(nearest);
    }
    let state = RasterState { depth: Depth::Write, ..RasterState::default() };
    graph
        .pass("show paths", ShowPaths { record, denoised: filtered })
        .color(images.light, Load::DontCare)
        .depth(images.depth, Load::DontCare)
        .pipelines([Pipeline { constants: ShowPathsConstants { is_denoised: denoise }, state }])
        .record(move |pass| pass.use_pipeline(0).push(&ShowPathsPush { exposure }).draw(3, 1));
    Ok(())
}
