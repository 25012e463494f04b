//! Blended surfaces, in the order of their objects or in none.
//!
//! Without an order, a first pass dims what is behind them and lists each pixel's nearest ones. A
//! second weighs each fragment by what those let through to it, and a third adds the weighted mean.

use ash::vk;

use crate::gpu::{Blend, Depth, GpuError, ImageDesc, RasterState, Result, SamplerDesc};
use crate::graph::{BufferId, Graph, ImageId, Load};
use crate::passes::geometry::depth_only::{self, DepthPass};
use crate::passes::geometry::forward::Role;
use crate::passes::geometry::mesh_draws::MeshDraws;
use crate::passes::{ForwardPass, SceneTargets};
use crate::scene::Transparency;
use crate::shaders::{AddLayers, AddLayersSamples, ClearLayers, LayerLists, ListLayers, Surface};
use crate::visibility::DrawList;

/// How many surfaces a pixel lists, where the device has buffers that large.
const LISTED: u64 = 8;

/// Blends the surfaces of `list` over the picture.
pub(crate) fn transparent<'a>(graph: &mut Graph<'a>, forward: &ForwardPass<'a, '_>, list: &'a DrawList) -> Result<()> {
    match forward.render_view.view.transparency {
        _ if list.draws.is_empty() => Ok(()),
        Transparency::Sorted => {
            forward.draw(graph, "transparent", (forward.lighting.shader, Role::InOrder), list, [Load::Keep; 2])
        }
        Transparency::OrderIndependent => unordered(graph, forward, list),
    }
}

fn unordered<'a>(graph: &mut Graph<'a>, forward: &ForwardPass<'a, '_>, list: &'a DrawList) -> Result<()> {
    let (images, desc) = (forward.images, graph.desc(forward.images.light));
    let (lists, nearest_layers) = empty_lists(graph, desc.size)?;
    let cover = graph.image("cover", ImageDesc { format: vk::Format::R16_SFLOAT, ..desc });
    let draws = MeshDraws::new(graph, forward.gpu_scene, list)?;
    let pass = graph
        .pass("list layers", ListLayers { frame: forward.lighting.shader.frame, nearest_layers })
        .color(images.light, Load::Keep)
        .color(cover, Load::Clear([0.0; 4]))
        .depth(images.depth, Load::Keep);
    draws.record(pass, lists, |variant| {
        let state = RasterState { depth: Depth::Test, blend: Blend::Over, ..depth_only::raster_state(variant) };
        (depth_only::constants(variant, DepthPass::Camera, forward.render_view), state)
    });

    let sums = graph.image("weighted light", desc);
    let into_sums = ForwardPass { images: SceneTargets { light: sums, ..images }, ..*forward };
    let shader = Surface { nearest_layers, ..forward.lighting.shader };
    into_sums.draw(
        graph,
        "transparent",
        (shader, Role::Unordered(lists)),
        list,
        [Load::Clear([0.0; 4]), Load::Keep],
    )?;
    add_layers(graph, sums, cover, images.light)
}

fn empty_lists(graph: &mut Graph, [width, height]: [u32; 2]) -> Result<(LayerLists, BufferId<u32>)> {
    let device = graph.device();
    if !device.capabilities.fragment_stores_and_atomics {
        return Err(GpuError::other("order-independent transparency", "the device lacks fragmentStoresAndAtomics"));
    }
    let pixels = u64::from(width) * u64::from(height);
    let capacity = (u64::from(device.limits.max_storage_buffer_range) / (4 * pixels)).clamp(1, LISTED);
    let nearest_layers = graph.buffer("nearest layers", (pixels * capacity) as u32);
    let lists = LayerLists { size: [width, height], capacity: capacity as u32 };
    graph.pass("clear layers", ClearLayers { nearest_layers }).dispatch((), lists, [width, height, 1]);
    Ok((lists, nearest_layers))
}

fn add_layers(graph: &mut Graph, sums: ImageId, cover: ImageId, light: ImageId) -> Result<()> {
    let nearest = graph.device().sampler(SamplerDesc::NEAREST)?;
    let [sums, cover] = [sums, cover].map(|image| image.sampled(nearest));
    match graph.desc(light).samples {
        1 => graph.pass("add layers", AddLayers { sums, cover }).color(light, Load::Keep).blended((), (), Blend::Add),
        _ => graph.pass("add layers", AddLayersSamples { sums, cover }).color(light, Load::Keep).blended(
            (),
            (),
            Blend::Add,
        ),
    }
    Ok(())
}
