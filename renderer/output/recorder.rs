//! Recording frames, and holding on to what each uses until it has finished.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{FrameStats, Target};
use crate::error::Result;
use crate::frame::{RenderWorld, ViewState};
use crate::gpu::{BackgroundBuilds, Commands, DescriptorPools, Device, FrameResources, GpuError, Image};
use crate::gpu_scene::ItemErrors;
use crate::graph::{Backend, Transients};
use crate::scene::{Scene, View};

/// A view's state is dropped after this many frames without a draw.
const MAX_UNUSED_VIEW_FRAMES: u64 = 600;

/// What a [`SceneState`] was made for. It is made again if this changes.
#[derive(Clone, Copy, PartialEq)]
struct SceneKey {
    scene_id: u64,
    anisotropy: u32,
}

#[derive(Default)]
pub(super) struct CachedView {
    pub state: ViewState,
    pub last_frame: u64,
}

/// How long a frame's views keep changing by themselves: in frames for TAA and path tracing, and in
/// seconds for auto exposure.
#[derive(Clone, Copy, Default)]
pub(super) struct Convergence {
    pub frames: u32,
    pub seconds: f64,
}

/// The device's copy of one scene, and the state of its views.
pub(super) struct SceneState {
    key: SceneKey,
    pub world: RenderWorld,
    /// This is keyed by [`View::id`].
    pub views: FxHashMap<u32, CachedView>,
}

pub(super) struct Recorder {
    pub anisotropy: u32,
    pub stats: FrameStats,
    /// This has the last frame's graphs in DOT, if they are wanted.
    pub graph: Option<String>,
    pub convergence: Convergence,
    scene_state: Option<SceneState>,
    /// This has the number and resources of each frame in flight, oldest first.
    in_flight: VecDeque<(u64, FrameResources)>,
    spare: Vec<FrameResources>,
    frames_begun: u64,
    pools: DescriptorPools,
    transients: Transients,
    background: BackgroundBuilds,
    device: Arc<Device>,
}

impl Recorder {
    pub fn new(device: &Arc<Device>) -> Self {
        Self {
            anisotropy: 8,
            stats: FrameStats::default(),
            graph: None,
            convergence: Convergence::default(),
            scene_state: None,
            in_flight: VecDeque::new(),
            spare: Vec::new(),
            frames_begun: 0,
            pools: DescriptorPools::new(device),
            transients: Transients::default(),
            background: BackgroundBuilds::default(),
            device: device.clone(),
        }
    }

    /// Returns the device's copy of the last scene.
    pub fn world(&self) -> Option<&RenderWorld> {
        self.scene_state.as_ref().map(|scene_state| &scene_state.world)
    }

    /// Frees what the frames up to number `finished` held.
    pub fn retire(&mut self, finished: u64) {
        while let Some((_, mut resources)) = self.in_flight.pop_front_if(|(number, _)| *number <= finished) {
            resources.recycle(&self.device, &mut self.stats.passes);
            self.spare.push(resources);
        }
    }

    /// Drops the device's copy of the scene. No frame may be in flight.
    #[cfg(feature = "shader-reload")]
    pub fn forget_scene(&mut self) {
        (self.scene_state, self.background) = Default::default();
    }

    pub fn reset_history(&mut self, view: u32) {
        if let Some(CachedView { state, .. }) =
            self.scene_state.as_mut().and_then(|scene_state| scene_state.views.get_mut(&view))
        {
            state.cut();
        }
    }

    pub fn begin<'a>(&'a mut self, commands: Commands<'a>, finished: u64) -> Frame<'a> {
        self.retire(finished);
        self.frames_begun += 1;
        self.transients.begin_frame();
        self.graph.iter_mut().for_each(String::clear);
        self.convergence = Convergence::default();
        self.stats = FrameStats { passes: std::mem::take(&mut self.stats.passes), ..FrameStats::default() };
        let (_, frame) = self.in_flight.push_back_mut((self.frames_begun, self.spare.pop().unwrap_or_default()));
        Frame {
            backend: Backend {
                commands,
                frame,
                pools: &mut self.pools,
                transients: &mut self.transients,
                background: None,
                dot: self.graph.as_mut(),
            },
            background: Some(&mut self.background),
            waits_for_pipelines: true,
            scene_state: &mut self.scene_state,
            convergence: &mut self.convergence,
            acquired: Vec::new(),
            stats: &mut self.stats,
            anisotropy: self.anisotropy,
            number: self.frames_begun,
        }
    }
}

/// One frame that is being recorded into a command buffer. See [`Renderer::begin`](super::Renderer::begin).
///
/// ```
/// # use ashlar::{Frame, Result, Scene, Target, View};
/// fn draw_side_by_side(frame: &mut Frame, scene: &Scene, eyes: &[View; 2], target: &Target) -> Result<()> {
///     let [width, height] = target.size();
///     frame.update(scene)?;
///     frame.draw(&eyes[0], &target.viewport([0, 0], [width / 2, height])?)?;
///     frame.draw(&eyes[1], &target.viewport([width / 2, 0], [width / 2, height])?)
/// }
/// # Ok::<(), ashlar::Error>(())
/// ```
#[doc(alias("command encoder", "command list"))]
pub struct Frame<'a> {
    pub(super) backend: Backend<'a>,
    /// This is lent to the backend while a view is drawn that does not wait for pipelines.
    pub(super) background: Option<&'a mut BackgroundBuilds>,
    pub(super) waits_for_pipelines: bool,
    pub(super) scene_state: &'a mut Option<SceneState>,
    /// These are the host's images that this frame has acquired.
    pub(super) acquired: Vec<Arc<Image>>,
    pub(super) convergence: &'a mut Convergence,
    pub(super) stats: &'a mut FrameStats,
    anisotropy: u32,
    number: u64,
}

impl Frame<'_> {
    /// The frame's number. A renderer counts its frames from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Brings the device's copy of `scene` up to date.
    ///
    /// An invalid item, such as a mesh with a NaN vertex, is left out, and the first one is the error. All
    /// the rest is up to date and can be drawn, and simulations go on. Each update reports the item until it is mended.
    pub fn update(&mut self, scene: &Scene) -> Result<()> {
        self.update_world(scene)?.into_result()
    }

    /// Like [`update`](Self::update), and also updates the BVH that `view` needs if it is
    /// [path-traced](View::path_tracing).
    pub fn update_for(&mut self, scene: &Scene, view: &View) -> Result<()> {
        let errors = self.update_world(scene)?;
        let Some(SceneState { world, .. }) = self.scene_state.as_mut().filter(|_| view.path_tracing.is_some()) else {
            return errors.into_result();
        };
        let mut graph = self.backend.graph();
        let updated = world.update_ray_scene(&mut graph, scene);
        self.stats.uploaded_bytes += graph.uploaded_bytes();
        graph.execute().inspect_err(|_| self.retire_world())?;
        errors.into_result().and(updated)
    }

    /// Returns the errors of single items. A failure of the device drops the whole copy.
    fn update_world(&mut self, scene: &Scene) -> Result<ItemErrors> {
        let _span = tracing::info_span!("update").entered();
        let wanted = SceneKey { scene_id: scene.id, anisotropy: self.anisotropy };
        if self.scene_state.as_ref().is_some_and(|scene_state| scene_state.key != wanted) {
            self.retire_world();
        }
        self.upload(scene, wanted).inspect_err(|_| self.retire_world())
    }

    fn upload(&mut self, scene: &Scene, key: SceneKey) -> Result<ItemErrors> {
        let (mut graph, mut errors) = (self.backend.graph(), ItemErrors::default());
        let SceneState { world, views, .. } = match self.scene_state {
            Some(scene_state) => scene_state,
            None => {
                let world = RenderWorld::new(&mut graph, self.anisotropy)?;
                self.scene_state.insert(SceneState { key, world, views: FxHashMap::default() })
            }
        };
        views.retain(|_, view| view.last_frame + MAX_UNUSED_VIEW_FRAMES >= self.number);
        world.update(&mut graph, scene, &mut errors)?;
        self.stats.uploaded_bytes += graph.uploaded_bytes();
        graph.execute()?;
        Ok(errors)
    }

    /// Drops the scene's copy by deferred destruction, since earlier frames may still be drawing from it.
    fn retire_world(&mut self) {
        if let Some(SceneState { world, .. }) = self.scene_state.take() {
            self.backend.frame.kept.push(Arc::new(world));
        }
    }

    pub(super) fn check_target(&self, target: &Target) -> Result<(), GpuError> {
        if target.lease.as_ref().is_some_and(|lease| lease.strong_count() == 0) {
            return Err(GpuError::invalid("using a target", "a window's target lasts only for its frame"));
        }
        let is_ours = target.color.image.belongs_to(self.backend.commands.device);
        is_ours
            .then_some(())
            .ok_or_else(|| GpuError::invalid("using a target", "it was made on another Gpu than the renderer"))
    }
}

impl std::fmt::Debug for Frame<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Frame").field("number", &self.number).finish_non_exhaustive()
    }
}
