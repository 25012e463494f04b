//! Running simulations without drawing, and reading them back.

#[cfg(test)]
mod benchmark;

use super::{Pending, Renderer};
use crate::error::Result;
use crate::gpu::Buffer;
use crate::scene::{Body, Scene, SceneError, Simulation};

impl Renderer {
    /// Submits a frame that takes the steps that are due in `scene`, and draws nothing.
    pub fn simulate(&mut self, scene: &Scene) -> Result<()> {
        self.submit(|frame| frame.update(scene))
    }

    /// Waits for the device, and returns the bodies of a simulation as of the last update: the
    /// living particles, a cloth's vertices in its mesh's order, or the spheres in their set's.
    ///
    /// ```
    /// # use ashlar::{Gpu, Renderer, Scene, simulation::Emitter};
    /// let mut scene = Scene::new();
    /// let spray = scene.add(Emitter::new(600.0, [1.0, 2.0]));
    /// let mut renderer = Renderer::new(&Gpu::headless()?)?;
    /// scene.set_time(0.1)?;
    /// renderer.simulate(&scene)?;
    /// assert_eq!(renderer.read_bodies(spray)?.len(), 60);
    /// # Ok::<(), ashlar::Error>(())
    /// ```
    pub fn read_bodies(&mut self, simulation: impl Into<Simulation>) -> Result<Vec<Body>> {
        let no_scene = || SceneError::invalid("the renderer", "it has no scene to read; draw or simulate one first");
        let readback = self.recorder.world().ok_or_else(no_scene)?.simulations.readback(simulation.into())?;
        if readback.size == 0 {
            return Ok(Vec::new());
        }
        let copy = Buffer::for_read_back(&self.gpu.device, "read-back", readback.size as u64)?;
        self.read_back_blocking(|frame| {
            let mut graph = frame.backend.graph();
            let [from, to] = [&readback.buffer, &copy].map(|buffer| graph.import_buffer::<u8>(buffer));
            graph.read_back_buffer(from.slice(0..readback.size), to);
            graph.execute()?;
            Ok(Pending::new(copy, readback.decode))
        })
    }
}
