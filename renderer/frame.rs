//! The whole frame, as a list of passes.

use crate::error::Result;
use crate::graph::{Graph, ImageId};
use crate::passes::{
    self, Accumulation, Adaptation, AddPasses, Clusters, Display, History, Hooks, PassPoint, Probe, SceneImages,
    ShadowCache, Simulations, Sources, Surfaces, Viewpoint,
};
use crate::resident::{DrawLists, Resident, Traced};
use crate::scene::{Scene, View};

/// All that is kept on the device for one scene.
pub(crate) struct World {
    pub resident: Resident,
    probe: Probe,
    pub simulations: Simulations,
    pub traced: Traced,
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
            resident: Resident::new(graph, anisotropy)?,
            probe: Probe::new(graph)?,
            simulations: Simulations::default(),
            traced: Traced::default(),
        })
    }

    /// The passes that run once a frame.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene) -> Result<()> {
        self.resident.update(graph, scene, |graph, resident| self.simulations.follow(graph, scene, resident))?;
        passes::live_mipmaps(graph, &mut self.resident)?;
        passes::deform(graph, &self.resident)?;
        self.simulations.run(graph, &self.resident)?;
        self.probe.update(graph, &self.resident)?;
        self.traced.note(scene);
        Ok(())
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
        let (resident, ViewState { lists, shadow_cache, clusters, history, adaptation, paths }) =
            (&self.resident, state);
        let size = display.size(graph);
        let viewpoint = Viewpoint::new(view, size, history.jitter(view));
        let images = SceneImages::new(graph, &viewpoint);
        let mut users = Hooks::new(add_passes, resident, &viewpoint, images, display);
        lists.build(resident, view, &viewpoint.frustum, size);
        users.run(graph, PassPoint::Start)?;

        if let Some(settings) = &view.path_tracing {
            passes::path_trace(graph, (resident, &self.probe, &self.traced), &viewpoint, settings, images, paths)?;
            users.run(graph, PassPoint::AfterOpaque)?;
            passes::grid(graph, resident, &viewpoint, images)?;
        } else {
            *paths = Accumulation::default();
            let lights = &resident.lights.list(resident.environment.sun.as_ref(), view.layers);
            let occlusion = passes::occlusion(graph, resident, &lists.opaque, &viewpoint)?;
            let shadows = passes::shadows(graph, resident, (lights, lists), &viewpoint, shadow_cache)?;
            let sources = Sources { lights, shadows, probe: &self.probe, occlusion };
            let lighting = passes::lighting(graph, resident, &sources, lists, &viewpoint, clusters)?;

            let surfaces = Surfaces { resident, viewpoint: &viewpoint, lighting, images };
            surfaces.opaque(graph, &lists.opaque)?;
            passes::skybox(graph, resident, &viewpoint, images)?;
            passes::background_fog(graph, &viewpoint, images);
            users.run(graph, PassPoint::AfterOpaque)?;
            passes::grid(graph, resident, &viewpoint, images)?;
            passes::transmission(graph, &surfaces, &lists.glass)?;
            passes::transparent(graph, &surfaces, &lists.transparent)?;
        }
        passes::sprites(graph, resident, &self.simulations, &viewpoint, images)?;
        passes::wireframe(graph, resident, lists, &viewpoint, images)?;
        passes::selection(graph, resident, &lists.selected, &viewpoint, images)?;
        users.run(graph, PassPoint::AfterTransparent)?;

        let mut picture = passes::resolve(graph, resident, images, view, size)?;
        passes::auto_exposure(graph, &mut picture, view, adaptation)?;
        passes::taa(graph, resident, lists, &viewpoint, &mut picture, display, history)?;
        passes::depth_of_field(graph, &mut picture, view);
        passes::bloom(graph, &mut picture, view);
        let tonemapped = passes::tonemap(graph, &picture, display, view);
        passes::fxaa(graph, &picture, tonemapped, display, view);
        users.run(graph, PassPoint::Overlay)?;
        Ok(picture.depth)
    }
}
