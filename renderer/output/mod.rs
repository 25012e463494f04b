//! The renderer's entry points: frames, render targets, swapchains and read-backs.
//!
//! The one primitive is a [`Frame`], which records into a command buffer. Drawing to a [`Canvas`]
//! and to a [`Surface`] are two small clients of it.

mod canvas;
mod draw;
mod host;
mod pending;
mod query;
mod recorder;
#[cfg(feature = "shader-reload")]
mod reload;
mod simulation;
mod stats;
mod surface;
mod target;

use std::sync::atomic::{AtomicU64, Ordering};

pub use canvas::{Canvas, CanvasFormat};
pub use host::HostImage;
pub use pending::Pending;
pub use query::Pick;
pub use recorder::Frame;
pub use stats::FrameStats;
pub use surface::Surface;
pub use target::Target;

use self::recorder::Recorder;
use crate::error::Result;
use crate::gpu::{Gpu, PipelineKey, Submitter};
use crate::shaders::PROGRAMS;

/// Draws scenes on one [`Gpu`].
///
/// It keeps a copy of the last scene that it drew on the device, and uploads only what changed. So
/// give each scene that is drawn often a renderer of its own.
///
/// ```
/// # use ashlar::{Gpu, Material, Node, Renderer, Scene, View, shapes};
/// let mut scene = Scene::new();
/// let (ring, gold) = (scene.add(shapes::torus(1.0, 0.3)), scene.add(Material::metal([1.0, 0.77, 0.34], 0.2)));
/// scene.add(Node::mesh(ring, gold));
///
/// let mut renderer = Renderer::new(&Gpu::headless()?)?;
/// let picture = renderer.render_image(&scene, &View::framing(&scene), [320, 240])?;
/// assert_eq!(picture.size(), [320, 240]);
/// # Ok::<(), ashlar::Error>(())
/// ```
pub struct Renderer {
    // This is dropped first, which waits for the frames in flight.
    submitter: Submitter,
    recorder: Recorder,
    #[cfg(feature = "shader-reload")]
    sources: reload::Sources,
    gpu: Gpu,
    id: u64,
}

impl Renderer {
    /// A renderer that has drawn nothing yet.
    pub fn new(gpu: &Gpu) -> Result<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Ok(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            submitter: Submitter::new(&gpu.device),
            recorder: Recorder::new(&gpu.device),
            #[cfg(feature = "shader-reload")]
            sources: Default::default(),
            gpu: gpu.clone(),
        })
    }

    /// Sets the maximum anisotropy of texture filtering. The default is 8, and the device may allow less. A change
    /// uploads the scene again.
    #[doc(alias = "anisotropic filtering")]
    pub fn set_anisotropy(&mut self, samples: u32) {
        self.recorder.anisotropy = samples.max(1);
    }

    /// Discards the temporal history of the view with this [id](crate::View::id), as after a camera cut. TAA starts
    /// afresh, and auto exposure jumps to the next frame's value.
    #[doc(alias = "camera cut")]
    pub fn reset_history(&mut self, view: u32) {
        self.recorder.reset_history(view);
    }

    /// The statistics of the last frame.
    pub fn stats(&self) -> &FrameStats {
        &self.recorder.stats
    }

    /// Sets whether each frame's render graph is recorded for [`graph`](Self::graph).
    pub fn record_graphs(&mut self, records: bool) {
        self.recorder.graph = records.then(String::new);
    }

    /// The last frame's passes, resources and barriers in Graphviz's DOT language, if they were recorded.
    #[doc(alias("render graph", "frame graph"))]
    pub fn graph(&self) -> Option<String> {
        let style = "node [style=filled, fontname=Helvetica, fontsize=11]; edge [fontname=Helvetica, fontsize=8];";
        self.recorder.graph.as_ref().map(|statements| format!("digraph frame {{\n  {style}\n{statements}}}\n"))
    }

    /// Builds a pipeline of each compute shader that has none yet, so that [`Gpu::pipelines`] lists them all.
    /// Their specialisation constants are zero, which turns their features off. To build the variants
    /// that a scene needs, use [`Frame::warm_up`].
    pub fn warm_up_compute(&mut self) -> Result<()> {
        let built = self.gpu.pipelines()?;
        let is_built = |name: &str| built.iter().any(|it| it.name.split(' ').next() == Some(name));
        let missing = PROGRAMS.iter().filter(|program| program.workgroup_size != [0; 3] && !is_built(program.name));
        let missing = missing.filter(|program| program.is_supported(&self.gpu.device.capabilities));
        let keys: Vec<_> =
            missing.map(|&program| PipelineKey { program, constants: Default::default(), raster: None }).collect();
        Ok(self.gpu.device.pipelines(keys.iter()).map(drop)?)
    }

    /// Returns how many frames and seconds the last frame's views take to converge.
    #[cfg(feature = "window")]
    pub(crate) fn settling(&self) -> (u32, f64) {
        (self.recorder.convergence.frames, self.recorder.convergence.seconds)
    }

    /// Waits until the device has finished the frames that the renderer submitted.
    #[doc(alias = "wait_idle")]
    pub fn finish(&mut self) -> Result<()> {
        self.submitter.finish()?;
        self.recorder.retire(self.submitter.finished());
        Ok(())
    }

    /// Notes which of the frames that the renderer submitted have finished, so that their
    /// [read-backs](Pending) arrive. It does not wait.
    pub fn poll(&mut self) -> Result<()> {
        self.submitter.poll()?;
        self.recorder.retire(self.submitter.finished());
        Ok(())
    }

    /// Submits a read-back in a frame of its own, and waits for it. The user's statistics are left as they were.
    fn read_back_blocking<T>(&mut self, record: impl FnOnce(&mut Frame) -> Result<Pending<T>>) -> Result<T> {
        self.finish()?;
        let (stats, graph, pending) = (self.recorder.stats.clone(), self.recorder.graph.take(), self.submit(record));
        self.recorder.graph = graph;
        self.finish()?;
        self.recorder.stats = stats;
        Ok(pending?.get().expect("its frame has finished"))
    }

    /// Submits a frame that `record` fills, and returns without waiting for it. Two frames can be in
    /// flight; a third waits for the first.
    ///
    /// The frame is submitted even if `record` fails, since its earlier uploads still count.
    pub fn submit<T>(&mut self, record: impl FnOnce(&mut Frame) -> Result<T>) -> Result<T> {
        let (commands, finished) = self.submitter.begin()?;
        let mut frame = self.recorder.begin(commands, finished);
        let (recorded, number) = (record(&mut frame), frame.number());
        self.submitter.submit(number, None)?;
        recorded
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Renderer").field("gpu", &self.gpu).finish_non_exhaustive()
    }
}
