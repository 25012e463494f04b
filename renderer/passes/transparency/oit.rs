//! Order-independent transparency (OIT), by a k-buffer and a weighted blend.
//!
//! A first pass attenuates the background, and sorts each pixel's nearest fragments into the k-buffer.
//! A second weights each fragment by the transmittance of those in front of it, and a third adds the mean.

use ash::vk;

use crate::gpu::{Blend, Depth, GpuError, ImageDesc, Result, SamplerDesc};
use crate::graph::{BufferId, Graph, ImageId, Load};
use crate::passes::geometry::depth_only::{self, DepthPass};
use crate::passes::geometry::forward::{ForwardDraw, ForwardMode};
use crate::passes::geometry::mesh_draws::MeshDraws;
use crate::passes::{ForwardPass, SceneTargets};
use crate::shaders::{KBufferSize, KbufferClear, KbufferInsert, OitComposite, OitCompositeSamples, Surface};
use crate::visibility::DrawList;

/// This is the k of the k-buffer, where the device has storage buffers that large.
const MAX_FRAGMENTS: u64 = 8;

pub(super) fn oit<'a>(graph: &mut Graph<'a>, forward: &ForwardPass<'a, '_>, list: &'a DrawList) -> Result<()> {
    let (images, desc) = (forward.images, graph.desc(forward.images.light));
    let (size, kbuffer) = cleared_kbuffer(graph, desc.size)?;
    let coverage = graph.image("OIT coverage", ImageDesc { format: vk::Format::R16_SFLOAT, ..desc });
    let draws = MeshDraws::new(graph, forward.gpu_scene, list)?;
    let pass = graph
        .pass("k-buffer", KbufferInsert { frame: forward.lighting.bindings.frame, kbuffer })
        .color(images.light, Load::Keep)
        .color(coverage, Load::Clear([0.0; 4]))
        .depth(images.depth, Load::Keep);
    draws.record(pass, size, |variant| {
        let mut pipeline = depth_only::pipeline(variant, DepthPass::OPAQUE, forward.render_view);
        (pipeline.state.depth, pipeline.state.blend) = (Depth::Test, Blend::Over);
        pipeline
    });

    let accumulation = graph.image("OIT accumulation", desc);
    let draw = ForwardDraw {
        bindings: Surface { kbuffer, ..forward.lighting.bindings },
        mode: ForwardMode::Oit(size),
        color_load: Load::Clear([0.0; 4]),
        ..forward.sorted("transparent", list)
    };
    ForwardPass { images: SceneTargets { light: accumulation, ..images }, ..*forward }.draw(graph, draw)?;
    composite(graph, accumulation, coverage, images.light)
}

fn cleared_kbuffer(graph: &mut Graph, [width, height]: [u32; 2]) -> Result<(KBufferSize, BufferId<u32>)> {
    let device = graph.device();
    if !device.capabilities.fragment_stores_and_atomics {
        return Err(GpuError::other("order-independent transparency", "the device lacks fragmentStoresAndAtomics"));
    }
    let pixels = u64::from(width) * u64::from(height);
    let capacity = (u64::from(device.limits.max_storage_buffer_range) / (4 * pixels)).clamp(1, MAX_FRAGMENTS);
    let kbuffer = graph.buffer("k-buffer", (pixels * capacity) as u32);
    let size = KBufferSize { size: [width, height], capacity: capacity as u32 };
    graph.pass("clear k-buffer", KbufferClear { kbuffer }).dispatch((), size, [width, height, 1]);
    Ok((size, kbuffer))
}

fn composite(graph: &mut Graph, accumulation: ImageId, coverage: ImageId, light: ImageId) -> Result<()> {
    let nearest = graph.device().sampler(SamplerDesc::NEAREST)?;
    let [accumulation, coverage] = [accumulation, coverage].map(|image| image.sampled(nearest));
    match graph.desc(light).samples {
        1 => graph.pass("OIT composite", OitComposite { accumulation, coverage }).color(light, Load::Keep).blended(
            (),
            (),
            Blend::Add,
        ),
        _ => graph
            .pass("OIT composite", OitCompositeSamples { accumulation, coverage })
            .color(light, Load::Keep)
            .blended((), (), Blend::Add),
    }
    Ok(())
}
