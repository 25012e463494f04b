//! Temporal anti-aliasing: each frame samples another point of its pixels, and is blended with
//! what the frames before it saw of the same surfaces.

use std::sync::Arc;

use ash::vk;
use nalgebra::{Matrix4, Vector3};

use super::resolve::LIGHT_FORMAT;
use crate::gpu::{Image, ImageDesc, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, Load};
use crate::passes::geometry::motion::motion;
use crate::passes::{Display, PostInputs, RenderView};
use crate::scene::{AntiAliasing, TAA_FRAMES, View};
use crate::shaders::{Taa, TaaConstants, TaaPush};
use crate::visibility::{DrawLists, Movers};

/// In motion, more would blur and fewer would flicker.
const MAX_FRAMES: u32 = 11;

/// Light, and the trace that tells which surface it is of.
type Layers = [Arc<Image>; 2];

/// What a view's earlier frames have left.
#[derive(Default)]
pub(crate) struct History {
    /// Says that the frame shows just what the one before did.
    pub is_still: bool,
    frames: u32,
    view: Option<View>,
    /// The last frame's, and those to write next.
    layers: Option<[Layers; 2]>,
    movers: Movers,
}

impl History {
    pub fn reset(&mut self) {
        self.view = None;
    }

    /// Where the coming frame samples its pixels, from their centres. The points are a lattice with
    /// one in each row and column, in an order that spreads any run of them. They lie on
    /// sixteenths of a pixel, which is all that some rasterisers resolve.
    pub fn jitter(&self, view: &View) -> [f64; 2] {
        let frame = if self.view.is_some() { self.frames % TAA_FRAMES } else { 0 };
        // This point is a corner, which would pull the mean off the centre.
        let frame = if frame == TAA_FRAMES / 2 { 0 } else { frame };
        let place = |stride: u32| f64::from((frame * stride + 8) % TAA_FRAMES) / f64::from(TAA_FRAMES) - 0.5;
        if view.anti_aliasing == AntiAliasing::Taa { [place(7), place(3)] } else { [0.0; 2] }
    }

    /// Makes the last frame's layers the ones to read.
    fn turn(&mut self, graph: &Graph, size: [u32; 2]) -> Result<[Layers; 2]> {
        if let Some([read, written]) = self.layers.take().filter(|[[light, _], _]| light.desc.size == size) {
            return Ok(self.layers.insert([written, read]).clone());
        }
        self.reset();
        let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::SAMPLED;
        let image = |name| Image::new(graph.device(), name, ImageDesc::new(size, LIGHT_FORMAT), usage);
        let layers = || -> Result<Layers> { Ok([image("history")?, image("history's trace")?]) };
        Ok(self.layers.insert([layers()?, layers()?]).clone())
    }
}

/// Replaces the picture's light with its mean over the last frames.
pub(crate) fn taa<'a>(
    graph: &mut Graph<'a>,
    gpu_scene: &'a GpuScene,
    lists: &DrawLists,
    render_view: &RenderView,
    picture: &mut PostInputs,
    display: Display,
    history: &'a mut History,
) -> Result<()> {
    let view = &render_view.view;
    if view.anti_aliasing != AntiAliasing::Taa {
        *history = History::default();
        return Ok(());
    }
    let jitter = history.jitter(view).map(|offset| offset as f32);
    let [read, written] =
        history.turn(graph, picture.size)?.map(|layers| layers.map(|image| graph.import_image(&image)));
    let earlier = history.view.replace(*view).filter(|earlier| earlier.exposure > 0.0);
    let frames = if earlier.is_some() { history.frames } else { 0 };
    history.frames = frames.wrapping_add(1);

    let (now, then) = (&view.camera, earlier.map_or(view.camera, |earlier| earlier.camera));
    let aspect = f64::from(picture.size[0]) / f64::from(picture.size[1]);
    let earlier_clip_from_offset =
        then.clip_from_offset(aspect).prepend_translation(&(render_view.eye - Vector3::from(then.position)));
    let offset_from_clip = now.clip_from_offset(aspect).try_inverse().unwrap_or_else(Matrix4::zeros);
    let push = TaaPush {
        earlier_clip_from_clip: (earlier_clip_from_offset * offset_from_clip).cast().into(),
        jitter,
        white: display.brightest(),
        exposure_change: earlier.map_or(1.0, |earlier| (view.exposure / earlier.exposure).min(1e9)),
        most_frames: if history.is_still { frames } else { frames.min(MAX_FRAMES) } as f32,
    };
    let (moved, past) = history.movers.find(graph, gpu_scene, lists)?;
    let motion = motion(graph, gpu_scene, moved, render_view, picture, &earlier_clip_from_offset)?;
    past.remember(graph, gpu_scene, lists)?;
    let [earlier_light, earlier_trace] = read.map(|image| picture.texels(earlier.and(Some(image))));
    let shader = Taa {
        light: picture.texels(picture.light),
        depth: picture.texels(picture.depth),
        motion: picture.texels(motion),
        earlier_light,
        earlier_trace,
        gain: picture.texels(picture.gain),
    };
    let pass = graph.pass("taa", shader).color(written[0], Load::DontCare).color(written[1], Load::DontCare);
    pass.fullscreen(TaaConstants { has_gain: picture.gain.is_some(), is_still: history.is_still }, push);
    picture.light = written[0];
    Ok(())
}
