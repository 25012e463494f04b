//! Particle sprites: billboards that the device compacts and depth-sorts, and then draws indirectly.

use ash::vk;
use nalgebra::Vector3;

use crate::gpu::{Blend, ImageDesc, RasterState, Result, SamplerDesc};
use crate::gpu_scene::GpuScene;
use crate::graph::{BufferId, Graph, ImageId, Load, Pipeline};
use crate::passes::lighting::fog::ViewFog;
use crate::passes::{RenderView, SceneTargets};
use crate::scene::{ParticleLook, Sprite, SpriteBlend, SpriteFacing};
use crate::shaders::{
    CountPush, FarthestDepth, FarthestDepthSamples, ListSprites, ListSpritesPush, MarkSprites, SpriteData, Sprites,
    SpritesConstants, SpritesPush,
};
use crate::simulation::parallel::{prefix_sum, sort};
use crate::simulation::{Particles, RunningSimulation, Simulations};

/// A sort key keeps a depth's sign, its exponent, and enough mantissa to resolve one part in 2,000.
const KEY_BITS: u32 = 20;

/// The particles to draw, in order, and the indirect command that draws them.
struct SpriteList {
    entries: BufferId<[u32; 2]>,
    command: BufferId<[u32; 4]>,
}

/// Blends each emitter's sprites over the picture, the farthest emitter first.
pub(crate) fn sprites(
    graph: &mut Graph,
    gpu_scene: &GpuScene,
    simulations: &Simulations,
    render_view: &RenderView,
    images: SceneTargets,
) -> Result<()> {
    let mut shown: Vec<_> =
        simulations.emitters().filter_map(|run| Some((run, sprite_in_view(run, render_view)?))).collect();
    if shown.is_empty() {
        return Ok(());
    }
    let distance = |run: &RunningSimulation<Particles>| (run.space.anchor.translation - render_view.eye).norm();
    shown.sort_by(|(a, _), (b, _)| distance(b).total_cmp(&distance(a)));
    // All compute work comes first, so that the draws share one render pass.
    let lists: Vec<_> = shown.iter().map(|&(run, sprite)| list(graph, run, sprite, render_view)).collect();
    let (frame, blank) = (render_view.bindings(graph, gpu_scene)?, &gpu_scene.textures.blank);
    let is_any_soft = shown.iter().any(|(_, sprite)| sprite.softness > 0.0);
    let opaque_depth = if is_any_soft { copy_depth(graph, images.depth)? } else { graph.import_image(blank) };
    let (device, fog) = (graph.device(), ViewFog::of(render_view));
    let clamped = SamplerDesc { wrap: [vk::SamplerAddressMode::CLAMP_TO_EDGE; 2], ..SamplerDesc::TRILINEAR };

    for ((RunningSimulation { solver, space, .. }, sprite), SpriteList { entries, command }) in
        shown.into_iter().zip(lists)
    {
        let (billboard, axis, trail) = match sprite.facing {
            SpriteFacing::Camera => (1, [0.0; 3], 0.0),
            SpriteFacing::Axis(axis) => (2, Vector3::from(axis).normalize().into(), 0.0),
            SpriteFacing::Velocity(trail) => (3, [0.0; 3], trail),
        };
        let (origin, color_count) = ((space.origin - render_view.eye).cast().into(), sprite.colors.len() as u32);
        let shader = Sprites {
            frame,
            sprite: graph.constants(&[SpriteData { origin, trail, axis, color_count, aging: solver.aging() }])?,
            particles: solver.import(graph),
            entries,
            sizes: graph.constants(&solver.emitter.sizes)?,
            colors: graph.constants(&sprite.colors)?,
            sheet: graph.import_image(solver.sprite_sheet.as_ref().unwrap_or(blank)).sampled(device.sampler(clamped)?),
            opaque_depth: opaque_depth.sampled(device.sampler(SamplerDesc::NEAREST)?),
        };
        let sheet = if solver.sprite_sheet.is_some() { sprite.sheet } else { [1, 1] };
        let constants = SpritesConstants {
            has_texture: solver.sprite_sheet.is_some(),
            has_frames: sheet != [1, 1],
            is_soft: sprite.softness > 0.0,
            is_additive: sprite.blend == SpriteBlend::Additive,
            billboard,
            fog: fog.kind,
        };
        let state =
            RasterState { topology: vk::PrimitiveTopology::TRIANGLE_STRIP, blend: Blend::Over, ..Default::default() };
        let push = SpritesPush { fog: fog.data, sheet, softness: sprite.softness };
        let pass = graph.pass("sprites", shader).color(images.light, Load::Keep).depth(images.depth, Load::Keep);
        let pass = pass.indirect(command).pipelines([Pipeline { constants, state }]);
        pass.record(move |pass| pass.use_pipeline(0).push(&push).draw_indirect(command));
    }
    Ok(())
}

fn sprite_in_view<'r>(
    RunningSimulation { solver, space, .. }: &'r RunningSimulation<Particles>,
    render_view: &RenderView,
) -> Option<&'r Sprite> {
    let ParticleLook::Sprite(sprite) = &solver.emitter.look else { return None };
    let is_in_view = solver.emitter.dynamics.bounds.is_none_or(|bounds| render_view.frustum.touches(&bounds));
    (space.is_visible && space.inherited.layers & render_view.view.layers != 0 && solver.used > 0 && is_in_view)
        .then_some(sprite)
}

fn list(
    graph: &mut Graph,
    RunningSimulation { solver, space, .. }: &RunningSimulation<Particles>,
    sprite: &Sprite,
    render_view: &RenderView,
) -> SpriteList {
    let (count, particles) = (solver.used, solver.import(graph));
    let ranks = graph.buffer("sprite ranks", count + 1);
    graph.pass("mark sprites", MarkSprites { particles, marks: ranks }).for_each(count + 1, (), CountPush { count });
    prefix_sum(graph, ranks);

    let (entries, command) = (graph.buffer("sprite list", count), graph.buffer("sprite draw", 1));
    let forward = Vector3::from(render_view.view.camera.forward());
    let depth = (space.origin - render_view.eye).dot(&forward) as f32;
    let push = ListSpritesPush { forward: forward.cast().into(), depth, count, key_bits: KEY_BITS };
    graph.pass("list sprites", ListSprites { particles, ranks, entries, command }).for_each(count, (), push);
    let entries = if sprite.blend == SpriteBlend::Alpha { sort(graph, entries, KEY_BITS) } else { entries };
    SpriteList { entries, command }
}

fn copy_depth(graph: &mut Graph, depth: ImageId) -> Result<ImageId> {
    let ImageDesc { size, samples, .. } = graph.desc(depth);
    let copy = graph.image("solid depth", ImageDesc::new(size, vk::Format::R32_SFLOAT));
    let depth = depth.sampled(graph.device().sampler(SamplerDesc::NEAREST)?);
    match samples {
        1 => graph.pass("copy depth", FarthestDepth { depth }).color(copy, Load::DontCare).fullscreen((), ()),
        _ => graph.pass("copy depth", FarthestDepthSamples { depth }).color(copy, Load::DontCare).fullscreen((), ()),
    }
    Ok(copy)
}
