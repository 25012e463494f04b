//! Capturing frames for RenderDoc.

use std::path::Path;

use super::renderdoc::RenderDoc;
use super::{Gpu, GpuError, Result};

impl Gpu {
    /// Whether RenderDoc sees this device: because it launched the program, or by [`GpuOptions::renderdoc`](super::GpuOptions::renderdoc).
    pub fn can_capture(&self) -> bool {
        self.device.instance.is_captured
    }

    /// Writes a RenderDoc capture of all that `submit` submits to this device.
    ///
    /// ```no_run
    /// # use ashlar::{Gpu, GpuOptions, Renderer, Scene, View};
    /// let mut options = GpuOptions::default();
    /// options.renderdoc = true;
    /// let gpu = Gpu::new(&options)?;
    /// let mut renderer = Renderer::new(&gpu)?;
    /// gpu.capture("frame.rdc", || renderer.render_image(&Scene::new(), &View::default(), [640, 360]))?;
    /// # Ok::<(), ashlar::Error>(())
    /// ```
    pub fn capture<T, E: From<GpuError>>(
        &self,
        path: impl AsRef<Path>,
        submit: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let path = path.as_ref();
        let fail =
            |cause: &dyn std::fmt::Display| GpuError::other(format_args!("capturing to {}", path.display()), cause);
        let unseen =
            || fail(&"RenderDoc does not see the device; launch the program from it, or set GpuOptions::renderdoc");
        let renderdoc = RenderDoc::loaded().filter(|_| self.can_capture()).ok_or_else(unseen)?;
        // RenderDoc chooses the file's name, so it gets a folder of its own.
        let beside = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = tempfile::tempdir_in(beside).map_err(|cause| fail(&cause))?;
        let inside = folder.path().to_str().ok_or_else(|| fail(&"RenderDoc needs a path in UTF-8"))?;
        let value = renderdoc.capture(&Path::new(inside).join("frame"), submit)?;
        let written = folder.path().read_dir().ok().and_then(|mut files| files.next()?.ok());
        std::fs::rename(written.ok_or_else(|| fail(&"RenderDoc wrote no file"))?.path(), path)
            .map_err(|cause| fail(&cause))?;
        Ok(value)
    }

    /// Turns off RenderDoc's capture key and overlay, for a window that takes its own captures.
    #[cfg_attr(not(feature = "window"), expect(dead_code))]
    pub(crate) fn take_over_capture_key(&self) {
        if let Some(renderdoc) = RenderDoc::loaded() {
            renderdoc.give_up_key_and_overlay();
        }
    }
}
