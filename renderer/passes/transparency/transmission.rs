//! Screen-space transmission: glass refracts a mipmapped copy of all that was drawn before it.

use ash::vk;

use crate::gpu::{ImageDesc, Result, SamplerDesc};
use crate::graph::{Graph, Load, Sampled};
use crate::passes::ForwardPass;
use crate::passes::geometry::forward::ForwardDraw;
use crate::shaders::{BlurBackdrop, CaptureBackdrop, CaptureBackdropSamples, CapturePush, Surface};
use crate::visibility::TransmissionLayer;

/// Draws each layer of glass, and first the blended surfaces behind it.
pub(crate) fn transmission<'a>(
    graph: &mut Graph<'a>,
    forward: &ForwardPass<'a, '_>,
    layers: &'a [TransmissionLayer],
) -> Result<()> {
    for layer in layers {
        super::blended::transparent(graph, forward, &layer.blended)?;
        for list in [&layer.back_faces, &layer.front_faces].into_iter().filter(|list| !list.draws.is_empty()) {
            let [backdrop, backdrop_nearness] = backdrop(graph, forward)?;
            let bindings = Surface { backdrop, backdrop_nearness, ..forward.lighting.bindings };
            forward.draw(graph, ForwardDraw { bindings, ..forward.sorted("transmission", list) })?;
        }
    }
    Ok(())
}

/// Builds the mip chains of colour and reciprocal depth that `geometry/surface/transmission.glsl` reads.
fn backdrop(graph: &mut Graph, forward: &ForwardPass) -> Result<[Sampled; 2]> {
    let scene = graph.desc(forward.images.light);
    let levels = scene.size[0].max(scene.size[1]).ilog2().max(2) - 1;
    let desc = |format| ImageDesc { levels, ..ImageDesc::new(scene.size, format) };
    let light = graph.image("backdrop", desc(vk::Format::R16G16B16A16_SFLOAT));
    let nearness = graph.image("backdrop nearness", desc(vk::Format::R16_SFLOAT));
    let device = graph.device();

    // Under a perspective, depth is the near plane's distance over the point's.
    let projection = forward.render_view.view.camera.projection;
    let near = if projection.is_orthographic() { 1.0 } else { projection.clip_from_view(1.0).m34 };
    let push = CapturePush { nearness_per_depth: near.recip() as f32 };
    let nearest = device.sampler(SamplerDesc::NEAREST)?;
    let (drawn, depth) = (forward.images.light.sampled(nearest), forward.images.depth.sampled(nearest));
    let targets = [light.level(0), nearness.level(0)];
    match scene.samples {
        1 => graph
            .pass("backdrop", CaptureBackdrop { light: drawn, depth })
            .colors(targets, Load::DontCare)
            .fullscreen((), push),
        _ => graph
            .pass("backdrop", CaptureBackdropSamples { light: drawn, depth })
            .colors(targets, Load::DontCare)
            .fullscreen((), push),
    }

    let bilinear = device.sampler(SamplerDesc::BILINEAR)?;
    for level in 1..levels {
        let shader = BlurBackdrop {
            light: light.level(level - 1).sampled(bilinear),
            nearness: nearness.level(level - 1).sampled(bilinear),
        };
        graph
            .pass("blur backdrop", shader)
            .colors([light.level(level), nearness.level(level)], Load::DontCare)
            .fullscreen((), ());
    }
    let trilinear = device.sampler(SamplerDesc::TRILINEAR)?;
    Ok([light, nearness].map(|image| image.sampled(trilinear)))
}
