//! Drawing into a window.

use std::sync::Arc;

use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::{Renderer, Target};
use crate::error::Result;
use crate::gpu::{Access, ColorSpace, Gpu, GpuError, Swapchain};
use crate::scene::{Scene, View};

/// A window's swapchain. It follows the window's size, and keeps the window alive.
pub struct Surface {
    swapchain: Swapchain,
}

impl Surface {
    /// A surface for `window`, on a `gpu` from [`Gpu::for_window`].
    pub fn new<W>(gpu: &Gpu, window: Arc<W>) -> Result<Self>
    where
        W: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static,
    {
        Ok(Self { swapchain: Swapchain::new(&gpu.device, window)? })
    }

    /// Shows later frames in `space` where the window's display offers it, and in sRGB elsewhere.
    pub fn prefer_color_space(&mut self, space: ColorSpace) {
        self.swapchain.prefer(space);
    }

    /// The space that the last frame was shown in.
    pub fn color_space(&self) -> ColorSpace {
        self.swapchain.color_space
    }
}

impl std::fmt::Debug for Surface {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Surface").finish_non_exhaustive()
    }
}

impl Renderer {
    /// Draws `scene` and shows it at the display's next refresh. `window_size` is in pixels.
    ///
    /// Returns false if the window cannot show a picture now, as when it is minimised.
    pub fn present(
        &mut self,
        scene: &Scene,
        view: &View,
        surface: &mut Surface,
        window_size: [u32; 2],
    ) -> Result<bool> {
        let swapchain = &mut surface.swapchain;
        if !swapchain.belongs_to(&self.gpu.device) {
            return Err(GpuError::other("presenting", "the surface was made on another Gpu than the renderer").into());
        }
        let (commands, finished) = self.submitter.begin()?;
        let Some(acquired) = swapchain.acquire(window_size)? else { return Ok(false) };
        let target = Target::display(acquired.image.clone(), swapchain.color_space, Some(Access::PRESENT));

        let mut frame = self.recorder.begin(commands, finished);
        let (recorded, number) = (frame.update(scene).and_then(|()| frame.draw(view, &target)), frame.number());
        self.submitter.submit(number, Some(&acquired))?;
        match recorded {
            Ok(()) => swapchain.present(acquired)?,
            Err(_) => swapchain.outdate(),
        }
        recorded.map(|()| true)
    }
}
