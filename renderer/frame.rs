//! The whole frame, as a list of passes.

use crate::error::Result;
use crate::gpu_scene::{GpuScene, ItemErrors, RayScene};
use crate::graph::{Graph, History, ImageId};
use crate::passes::{
    self, Accumulation, AddPasses, Clusters, Display, ForwardPass, Hooks, Ibl, LightingInputs, MotionHistory,
    PassPoint, PathTracer, Prepass, RenderView, SceneTargets, ShadowCache, TaaSequence,
};
use crate::scene::{Scene, SceneError, View};
use crate::simulation::Simulations;
use crate::visibility::DrawLists;

/// All that is kept on the device for one scene.
pub(crate) struct RenderWorld {
    pub gpu_scene: GpuScene,
    pub simulations: Simulations,
    ibl: Ibl,
    /// This is absent until a view is path-traced.
    ray_scene: Option<RayScene>,
    /// This is the revision that the ray scene must have to be current.
    ray_revision: u64,
}

/// What one view keeps from frame to frame. Its images are in `history`, and the rest is on the CPU.
#[derive(Default)]
pub(crate) struct ViewState {
    pub lists: DrawLists,
    pub taa: TaaSequence,
    pub accumulation: Accumulation,
    /// See [`RenderView::is_warm_up`].
    pub is_warm_up: bool,
    history: History,
    /// This is the last frame's view and size, unless there has been a cut.
    previous: Option<(View, [u32; 2])>,
    motion: MotionHistory,
    shadows: ShadowCache,
    clusters: Clusters,
}

impl ViewState {
    /// Discards the temporal history, as after a camera cut.
    pub fn cut(&mut self) {
        self.history.cut();
        self.previous = None;
    }
}

impl RenderWorld {
    pub fn new(graph: &mut Graph, anisotropy: u32) -> Result<Self> {
        let (gpu_scene, ibl) = (GpuScene::new(graph, anisotropy)?, Ibl::new(graph)?);
        Ok(Self { gpu_scene, simulations: Simulations::default(), ibl, ray_scene: None, ray_revision: 0 })
    }

    /// Adds the passes that run once a frame. Invalid items are left out, and reported to `errors`.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene, errors: &mut ItemErrors) -> Result<()> {
        self.gpu_scene.update(graph, scene, errors)?;
        self.simulations.follow(graph, scene, &mut self.gpu_scene, errors)?;
        self.gpu_scene.finish_update(graph)?;
        passes::live_mipmaps(graph, &mut self.gpu_scene)?;
        passes::deform(graph, &self.gpu_scene)?;
        self.simulations.run(graph, &self.gpu_scene)?;
        self.ibl.update(graph, &self.gpu_scene)?;
        self.ray_revision = RayScene::revision_of(scene);
        Ok(())
    }

    /// Brings the BVH up to date, after [`Self::update`]. The graph must be executed even after an error.
    pub fn update_ray_scene(&mut self, graph: &mut Graph, scene: &Scene) -> Result<()> {
        let mut ray_scene = self.ray_scene.take().map_or_else(|| RayScene::new(graph), Ok)?;
        ray_scene.update(graph, scene, &mut self.gpu_scene)?;
        passes::refit_blas(graph, &self.gpu_scene, self.ray_scene.insert(ray_scene))
    }

    /// Adds the passes that run for each view. Returns its depth, with one texel for each pixel.
    pub fn draw<'a>(
        &'a self,
        graph: &mut Graph<'a>,
        view: &View,
        state: &'a mut ViewState,
        display: Display,
        add_passes: AddPasses,
    ) -> Result<ImageId> {
        let (Self { gpu_scene, ibl, .. }, size) = (self, display.size(graph));
        let ViewState { lists, taa, accumulation, is_warm_up, history, previous, motion, shadows, clusters } = state;
        graph.attach_history(history);
        let previous = previous.replace((*view, size)).filter(|(_, old_size)| *old_size == size).map(|(view, _)| view);
        let render_view =
            &RenderView::new(view, size).with_history(previous, taa.advance(view, previous.as_ref()), *is_warm_up);
        let images = SceneTargets::new(graph, render_view);
        let mut user_passes = Hooks::new(add_passes, gpu_scene, render_view, images, display);

        lists.build(gpu_scene, view, &render_view.frustum, size);
        let mut prepass = Prepass::new(graph, render_view);
        user_passes.run(graph, &mut prepass, PassPoint::Start)?;
        if let Some(settings) = &view.path_tracing {
            let ray_scene = self.current_ray_scene()?;
            PathTracer { gpu_scene, ray_scene, ibl, render_view, settings }.trace(graph, images, accumulation)?;
            user_passes.run(graph, &mut prepass, PassPoint::AfterOpaque)?;
            passes::grid(graph, gpu_scene, render_view, images)?;
        } else {
            *accumulation = Accumulation::default();
            let lights = &gpu_scene.lights.list(gpu_scene.environment.sun.as_ref(), view.layers);
            let occlusion = passes::gtao(graph, gpu_scene, &lists.opaque, render_view, &mut prepass)?;
            let shadows = passes::shadows(graph, gpu_scene, lights, lists, render_view, shadows)?;
            let inputs = LightingInputs { lights, shadows, ibl, occlusion };
            let lighting = passes::lighting(graph, gpu_scene, &inputs, lists, render_view, clusters)?;
            let forward = ForwardPass { gpu_scene, render_view, lighting, images };
            forward.opaque(graph, &lists.opaque)?;
            passes::skybox(graph, gpu_scene, render_view, images)?;
            passes::background_fog(graph, render_view, images);
            user_passes.run(graph, &mut prepass, PassPoint::AfterOpaque)?;
            passes::grid(graph, gpu_scene, render_view, images)?;
            passes::transmission(graph, &forward, &lists.transmission)?;
            passes::transparent(graph, &forward, &lists.transparent)?;
        }
        passes::sprites(graph, gpu_scene, &self.simulations, render_view, images)?;
        passes::wireframe(graph, gpu_scene, lists, render_view, images)?;
        passes::selection(graph, gpu_scene, &lists.selected, render_view, images)?;
        user_passes.run(graph, &mut prepass, PassPoint::AfterTransparent)?;

        let mut post = passes::resolve(graph, gpu_scene, images, view, size)?;
        passes::auto_exposure(graph, &mut post, view)?;
        passes::taa(graph, render_view, &mut prepass, &mut post, display, taa)?;
        passes::depth_of_field(graph, &mut post, view);
        passes::bloom(graph, &mut post, view);
        let tonemapped = passes::tonemap(graph, &post, display, view);
        passes::fxaa(graph, &post, tonemapped, display, view);
        user_passes.run(graph, &mut prepass, PassPoint::Overlay)?;

        // Only now is it known which products are wanted. The prepass still runs first.
        prepass.draw(graph, gpu_scene, lists, render_view, motion)?;
        Ok(post.depth)
    }

    fn current_ray_scene(&self) -> Result<&RayScene, SceneError> {
        let current = self.ray_scene.as_ref().filter(|ray_scene| ray_scene.revision == self.ray_revision);
        current
            .ok_or_else(|| SceneError::invalid("the view", "it is path-traced, so the frame needs Frame::update_for"))
    }
}
