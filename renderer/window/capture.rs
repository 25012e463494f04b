//! RenderDoc captures of a window's frame, which F12 takes.

use std::path::PathBuf;

use super::WindowFrame;
use crate::error::Result;
use crate::gpu::{Gpu, GpuOptions};
use crate::output::{Canvas, CanvasFormat, Frame, Renderer, Target};

impl WindowFrame<'_> {
    /// Captures the frame that `record` fills. RenderDoc must be there before a device is opened, so
    /// if it was not, the frame is drawn on a second device and not shown.
    pub(super) fn capture(&mut self, record: impl FnOnce(&mut Frame, &Target) -> Result<()>) -> Result<PathBuf> {
        let mut paths = (1u64..).map(|number| PathBuf::from(format!("capture-{number}.rdc")));
        let path = paths.find(|path| !path.exists()).unwrap_or_default();
        if self.gpu.can_capture() {
            self.gpu.capture(&path, || self.renderer.present_with(self.surface, self.size, record))?;
        } else {
            let gpu = Gpu::new(&GpuOptions { renderdoc: true, validate: false, ..self.options.gpu.clone() })?;
            let (mut renderer, canvas) = (Renderer::new(&gpu)?, Canvas::new(&gpu, self.size, CanvasFormat::Srgb8)?);
            gpu.capture(&path, || renderer.submit(|frame| record(frame, canvas.target())))?;
        }
        Ok(path)
    }
}
