//! Denoises the accumulated samples with an à-trous filter, and resolves them to the scene's radiance and depth.

use ash::vk;

use crate::gpu::{Depth, ImageDesc, RasterState, Result, SamplerDesc};
use crate::graph::{Graph, ImageId, Load, Pipeline};
use crate::passes::SceneTargets;
use crate::shaders::{Denoise, DenoiseConstants, DenoisePush, ResolvePaths, ResolvePathsConstants, ResolvePathsPush};

pub(super) fn resolve(
    graph: &mut Graph,
    path_state: ImageId,
    images: SceneTargets,
    exposure: f32,
    denoise: bool,
) -> Result<()> {
    let (nearest, size) = (graph.device().sampler(SamplerDesc::NEAREST)?, graph.desc(path_state).size);
    // Until something has been filtered, a layer of the path state is the binding's placeholder.
    let (mut filtered, path_state) = (path_state.layer(0).sampled(nearest), path_state.sampled(nearest));
    let strides: &[i32] = if denoise { &[1, 1, 2, 4, 8] } else { &[] };
    for (step, &stride) in strides.iter().enumerate() {
        let target = graph.image("denoised light", ImageDesc::new(size, vk::Format::R32G32B32A32_SFLOAT));
        let pass = graph.pass("denoise", Denoise { path_state, noisy: filtered }).color(target, Load::DontCare);
        pass.fullscreen(DenoiseConstants { estimates_variance: step == 0 }, DenoisePush { stride });
        filtered = target.sampled(nearest);
    }
    let state = RasterState { depth: Depth::Write, ..RasterState::default() };
    graph
        .pass("show paths", ResolvePaths { path_state, denoised: filtered })
        .color(images.light, Load::DontCare)
        .depth(images.depth, Load::DontCare)
        .pipelines([Pipeline { constants: ResolvePathsConstants { is_denoised: denoise }, state }])
        .record(move |pass| pass.use_pipeline(0).push(&ResolvePathsPush { exposure }).draw(3, 1));
    Ok(())
}
