//! Drawing into a window.

use std::sync::Arc;

use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::target::TargetImage;
use super::{Frame, Renderer, Target};
use crate::error::Result;
use crate::gpu::{Access, ColorSpace, Gpu, GpuError, PresentMode, Swapchain, SyncState};
use crate::passes::Encoding;
use crate::scene::{Scene, View};

/// A window's swapchain. It follows the window's size, and keeps the window alive.
#[doc(alias("swapchain", "window"))]
pub struct Surface {
    swapchain: Swapchain,
    /// The id of the renderer that last presented to it.
    presenter: Option<u64>,
}

impl Surface {
    /// A surface for `window`, on a `gpu` from [`Gpu::for_window`].
    pub fn new<W>(gpu: &Gpu, window: Arc<W>) -> Result<Self>
    where
        W: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static,
    {
        Ok(Self { swapchain: Swapchain::new(&gpu.device, window)?, presenter: None })
    }

    /// Presents later frames in `space` if the window's display supports it, and otherwise in sRGB.
    pub fn prefer_color_space(&mut self, space: ColorSpace) {
        self.swapchain.prefer(space);
    }

    /// The colour space of the last presented frame.
    pub fn color_space(&self) -> ColorSpace {
        self.swapchain.color_space
    }

    /// Presents later frames with `mode` if the window supports it, and otherwise with the next slower one.
    pub fn prefer_present_mode(&mut self, mode: PresentMode) {
        self.swapchain.prefer_mode(mode);
    }

    /// The present mode of the last frame.
    pub fn present_mode(&self) -> PresentMode {
        self.swapchain.present_mode
    }
}

impl std::fmt::Debug for Surface {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Surface").finish_non_exhaustive()
    }
}

impl Renderer {
    /// Draws `scene` and shows it in the window. `window_size` is in pixels.
    ///
    /// Returns false if no swapchain image can be acquired now, as when the window is minimised.
    pub fn present(
        &mut self,
        scene: &Scene,
        view: &View,
        surface: &mut Surface,
        window_size: [u32; 2],
    ) -> Result<bool> {
        self.present_with(surface, window_size, |frame, target| {
            frame.update_for(scene, view).and_then(|()| frame.draw(view, target))
        })
    }

    /// Like [`present`](Self::present), with a frame that `record` fills. It gets the window as a
    /// target, for that frame alone.
    pub fn present_with(
        &mut self,
        surface: &mut Surface,
        window_size: [u32; 2],
        record: impl FnOnce(&mut Frame, &Target) -> Result<()>,
    ) -> Result<bool> {
        let swapchain = &mut surface.swapchain;
        if !swapchain.belongs_to(&self.gpu.device) {
            return Err(GpuError::invalid("presenting", "the surface was made on another Gpu than the renderer").into());
        }
        // Reuse of the swapchain's semaphores is tracked by one renderer's frame numbers.
        if surface.presenter.replace(self.id) != Some(self.id) {
            swapchain.outdate();
        }
        let (commands, finished) = self.submitter.begin()?;
        let Some(acquired) = swapchain.acquire(window_size)? else { return Ok(false) };
        let mut target =
            Target::new(TargetImage::own(acquired.image.clone()), Encoding::Display(swapchain.color_space));
        let lease = Arc::new(());
        target.lease = Some(Arc::downgrade(&lease));
        let mut state = SyncState::after(Access::PRESENT);
        state.discard();
        acquired.image.states.lock().fill(state);

        let mut frame = self.recorder.begin(commands, finished);
        frame.wait_for_pipelines(false);
        let recorded = record(&mut frame, &target).and_then(|()| {
            if !acquired.image.states.lock()[0].has_contents() {
                return Err(GpuError::invalid("presenting", "nothing was drawn into the window").into());
            }
            let mut graph = frame.backend.graph();
            let window = target.color.import(&mut graph);
            graph.export(window, Access::PRESENT);
            Ok(graph.execute()?)
        });
        let number = frame.number();
        self.submitter.submit(number, Some(&acquired))?;
        match recorded {
            Ok(()) => swapchain.present(acquired)?,
            Err(_) => swapchain.outdate(),
        }
        recorded.map(|()| true)
    }
}
