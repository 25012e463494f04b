//! Drawing one view into a target.

use std::sync::Arc;

use super::query::no_scene;
use super::recorder::{CachedView, SceneState};
use super::target::TargetImage;
use super::{Frame, Pending, Target};
use crate::error::Result;
use crate::frame::{RenderWorld, ViewState};
use crate::gpu::{Access, Buffer, ColorSpace, ImageDesc};
use crate::graph::Graph;
use crate::passes::{self, AddPasses, DeviceBuffer, Display, Encoding, Passes};
use crate::scene::{AntiAliasing, Handle, SceneError, TAA_FRAMES, View};
use crate::texture::Texture;

impl Frame<'_> {
    /// Draws the scene of the last [`update`](Self::update) into `target`.
    pub fn draw(&mut self, view: &View, target: &Target) -> Result<()> {
        self.draw_with(view, target, |_| Ok(()))
    }

    /// Like [`draw`](Self::draw), and calls `add_passes` at each [point](crate::PassPoint) of the frame.
    pub fn draw_with(
        &mut self,
        view: &View,
        target: &Target,
        mut add_passes: impl FnMut(&mut Passes) -> Result<()>,
    ) -> Result<()> {
        self.draw_view(view, target, false, &mut add_passes)
    }

    /// Sets whether later draws of this frame wait for pipelines that are not compiled yet. By default they do,
    /// unless they draw into a [`Surface`](super::Surface).
    ///
    /// If not, a material's pipeline is compiled asynchronously, and until then it is drawn unlit. A view's first
    /// frame always waits. See [`FrameStats::awaited_pipelines`](super::FrameStats::awaited_pipelines).
    #[doc(alias = "async pipeline compilation")]
    pub fn wait_for_pipelines(&mut self, waits: bool) {
        self.waits_for_pipelines = waits;
    }

    /// Builds, on all cores, the pipelines that `view` needs for everything in the scene of the last
    /// [`update`](Self::update), in view or not. `target` only has to have the right format, and is left alone.
    #[doc(alias("precompile", "prewarm"))]
    pub fn warm_up(&mut self, view: &View, target: &Target) -> Result<()> {
        view.check()?;
        let world = &mut self.scene_state.as_mut().ok_or_else(no_scene)?.world;
        world.gpu_scene.instances.set_culling(false);
        // TAA draws the prepass in one way while something moves, and in another while nothing does.
        let modes: &[bool] = if view.anti_aliasing == AntiAliasing::Taa { &[false, true] } else { &[false] };
        let built = modes.iter().try_for_each(|&is_warm_up| {
            let (mut state, mut graph) = (ViewState::default(), self.backend.graph());
            state.is_warm_up = is_warm_up;
            add_view(&mut graph, world, &view.as_drawn(), &mut state, target, &mut |_| Ok(()))?;
            Ok(graph.build_pipelines()?)
        });
        world.gpu_scene.instances.set_culling(true);
        built
    }

    /// Returns a [live](Texture::live) texture of the scene of the last [`update`](Self::update) as a render target.
    /// Materials that read it as colour show the result in every later draw, until the texture is changed. A cached
    /// shadow map does not follow the alpha that is drawn.
    #[doc(alias("render to texture", "RTT"))]
    pub fn texture_target(&self, texture: Handle<Texture>) -> Result<Target> {
        let live = &self.scene_state.as_ref().ok_or_else(no_scene)?.world.gpu_scene.textures.live;
        let refuse =
            || SceneError::invalid("the texture to draw into", "it is not from Texture::live, or not in the scene");
        let image = live.get(texture, true).ok_or_else(refuse)?.clone();
        Ok(Target::new(
            TargetImage { final_access: Some(Access::TEXTURE), ..TargetImage::own(image) },
            Encoding::Display(ColorSpace::Srgb),
        ))
    }

    /// Reads back what your passes have written to `buffer` so far.
    pub fn read_buffer(&mut self, buffer: &DeviceBuffer) -> Result<Pending<Vec<u8>>> {
        let mut graph = self.backend.graph();
        let (from, copy) =
            (buffer.import(&mut graph)?, Buffer::for_read_back(graph.device(), "read-back", buffer.buffer.size)?);
        let to = graph.import_buffer(&copy);
        graph.read_back_buffer(from, to);
        graph.execute()?;
        Ok(Pending::new(copy, <[u8]>::to_vec))
    }

    /// `is_still` promises that nothing has changed since the view's history was reset.
    pub(super) fn draw_view(
        &mut self,
        view: &View,
        target: &Target,
        is_still: bool,
        add_passes: AddPasses,
    ) -> Result<()> {
        view.check()?;
        self.check_target(target)?;
        let _span = tracing::info_span!("draw a view").entered();
        let view = &view.as_drawn();
        let adapts_for = view.auto_exposure.map_or(0.0, |settings| 6.0 * f64::from(settings.adaptation_time));
        let converges_in = if view.anti_aliasing == AntiAliasing::Taa { 2 * TAA_FRAMES } else { 0 };
        self.convergence.frames = self.convergence.frames.max(converges_in);
        self.convergence.seconds = self.convergence.seconds.max(adapts_for);
        let number = self.number();
        let SceneState { world, views, .. } = self.scene_state.as_mut().ok_or_else(no_scene)?;
        for attachment in target.images().filter(|attachment| attachment.initial_access.is_some()) {
            if !self.acquired.iter().any(|image| Arc::ptr_eq(image, &attachment.image)) {
                attachment.acquire_from_host();
                self.acquired.push(attachment.image.clone());
            }
        }
        if !self.waits_for_pipelines && views.contains_key(&view.id) {
            self.backend.background = self.background.take();
        }
        // After an error the state is not put back, since its caches were never filled.
        let mut state = views.remove(&view.id).unwrap_or_default().state;
        (state.taa.is_still, state.lists.is_repeatable) = (is_still, is_still);

        let mut graph = self.backend.graph();
        let drawn = add_view(&mut graph, world, view, &mut state, target, add_passes).and_then(|()| {
            self.stats.awaited_pipelines += graph.awaited_pipelines();
            Ok(graph.execute()?)
        });
        self.background = self.background.take().or(self.backend.background.take());
        drawn?;
        self.stats.count(&state.lists);
        if let Some((samples, wanted)) = state.accumulation.samples().zip(view.path_tracing) {
            self.stats.traced_samples = Some(samples);
            self.convergence.frames = if samples < wanted.samples { u32::MAX } else { self.convergence.frames };
        }
        views.insert(view.id, CachedView { state, last_frame: number });
        Ok(())
    }
}

/// Adds all the passes that render a view into `target`.
fn add_view<'a>(
    graph: &mut Graph<'a>,
    world: &'a RenderWorld,
    view: &View,
    state: &'a mut ViewState,
    target: &Target,
    add_passes: AddPasses,
) -> Result<()> {
    let destination = target.destination(graph);
    let image = match destination {
        Some(_) => graph.image("view", ImageDesc::new(target.size(), target.color.image.desc.format)),
        None => target.color.import(graph),
    };
    let display = Display::new(graph, image, target.encoding, view);
    let depth = world.draw(graph, view, state, display, add_passes)?;
    if let Some(destination) = destination {
        passes::composite(graph, image, depth, destination)?;
    }
    for attachment in target.images() {
        let whole = graph.import_image(&attachment.image);
        passes::mipmaps(graph, whole)?;
        attachment.final_access.into_iter().for_each(|access| graph.export(whole, access));
    }
    Ok(())
}
