//! The whole frame, as a list of passes.

use crate::error::Result;
use crate::gpu_scene::{GpuScene, ItemErrors, RayScene};
use crate::graph::{Graph, ImageId};
use crate::passes::{
    self, Accumulation, Adaptation, AddPasses, Clusters, Display, ForwardPass, History, Hooks, Ibl, LightingInputs,
    PassPoint, RenderView, SceneTargets, ShadowCache,
};
use crate::scene::{Scene, View};
use crate::simulation::Simulations;
use crate::visibility::DrawLists;

/// All that is kept on the device for one scene.
pub(crate) struct World {
    pub gpu_scene: GpuScene,
    ibl: Ibl,
    pub simulations: Simulations,
    pub ray_scene: RayScene,
}

/// What one view keeps from frame to frame.
#[derive(Default)]
pub(crate) struct ViewState {
    pub lists: DrawLists,
    shadow_cache: ShadowCache,
    clusters: Clusters,
    pub history: History,
    pub adaptation: Adaptation,
    pub paths: Accumulation,
}

impl World {
    pub fn new(graph: &mut Graph, anisotropy: u32) -> Result<Self> {
        Ok(Self {
            gpu_scene: GpuScene::new(graph, anisotropy)?,
            ibl: Ibl::new(graph)?,
            simulations: Simulations::default(),
            ray_scene: RayScene::default(),
        })
    }

    /// The passes that run once a frame.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene) -> Result<()> {
        let mut errors = ItemErrors::default();
        self.gpu_scene
            .update(graph, scene, |graph, gpu_scene| self.simulations.follow(graph, scene, gpu_scene, &mut errors))?;
        passes::live_mipmaps(graph, &mut self.gpu_scene)?;
        passes::deform(graph, &self.gpu_scene)?;
        self.simulations.run(graph, &self.gpu_scene)?;
        self.ibl.update(graph, &self.gpu_scene)?;
        self.ray_scene.note(scene);
        errors.into_result()
    }

    /// The passes that run for each view. Returns its depth, with one texel for each pixel.
    pub fn draw<'a>(
        &'a self,
        graph: &mut Graph<'a>,
        view: &View,
        state: &'a mut ViewState,
        display: Display,
        add_passes: AddPasses,
    ) -> Result<ImageId> {
        let (gpu_scene, ViewState { lists, shadow_cache, clusters, history, adaptation, paths }) =
            (&self.gpu_scene, state);
        let size = display.size(graph);
        let render_view = RenderView::new(view, size, history.jitter(view));
        let images = SceneTargets::new(graph, &render_view);
        let mut users = Hooks::new(add_passes, gpu_scene, &render_view, images, display);
        lists.build(gpu_scene, view, &render_view.frustum, size);
        users.run(graph, PassPoint::Start)?;

        if let Some(settings) = &view.path_tracing {
            passes::path_trace(graph, (gpu_scene, &self.ibl, &self.ray_scene), &render_view, settings, images, paths)?;
            users.run(graph, PassPoint::AfterOpaque)?;
            passes::grid(graph, gpu_scene, &render_view, images)?;
        } else {
            *paths = Accumulation::default();
            let lights = &gpu_scene.lights.list(gpu_scene.environment.sun.as_ref(), view.layers);
            let occlusion = passes::occlusion(graph, gpu_scene, &lists.opaque, &render_view)?;
            let shadows = passes::shadows(graph, gpu_scene, (lights, lists), &render_view, shadow_cache)?;
            let sources = LightingInputs { lights, shadows, ibl: &self.ibl, occlusion };
            let lighting = passes::lighting(graph, gpu_scene, &sources, lists, &render_view, clusters)?;

            let forward = ForwardPass { gpu_scene, render_view: &render_view, lighting, images };
            forward.opaque(graph, &lists.opaque)?;
            passes::skybox(graph, gpu_scene, &render_view, images)?;
            passes::background_fog(graph, &render_view, images);
            users.run(graph, PassPoint::AfterOpaque)?;
            passes::grid(graph, gpu_scene, &render_view, images)?;
            passes::transmission(graph, &forward, &lists.glass)?;
            passes::transparent(graph, &forward, &lists.transparent)?;
        }
        passes::sprites(graph, gpu_scene, &self.simulations, &render_view, images)?;
        passes::wireframe(graph, gpu_scene, lists, &render_view, images)?;
        passes::selection(graph, gpu_scene, &lists.selected, &render_view, images)?;
        users.run(graph, PassPoint::AfterTransparent)?;

        let mut picture = passes::resolve(graph, gpu_scene, images, view, size)?;
        passes::auto_exposure(graph, &mut picture, view, adaptation)?;
        passes::taa(graph, gpu_scene, lists, &render_view, &mut picture, display, history)?;
        passes::depth_of_field(graph, &mut picture, view);
        passes::bloom(graph, &mut picture, view);
        let tonemapped = passes::tonemap(graph, &picture, display, view);
        passes::fxaa(graph, &picture, tonemapped, display, view);
        users.run(graph, PassPoint::Overlay)?;
        Ok(picture.depth)
    }
}
