//! A ready-made window and event loop, for tools and experiments.
//!
//! An application that has its own window needs only a [`Surface`].
//!
//! ```no_run
//! use ashlar::window::{self, WindowOptions};
//! use ashlar::{Camera, Controls, Scene, View};
//!
//! let scene = Scene::new();
//! let mut controls = Controls::new(Camera::default(), [0.0; 3]);
//! window::run(&WindowOptions::new("Sky"), |frame| {
//!     controls.apply(&frame.input().gesture());
//!     frame.draw(&scene, &View::new(controls.camera()))
//! })?;
//! # Ok::<(), ashlar::Error>(())
//! ```

mod capture;
mod event_loop;
mod input;
mod key;

pub use event_loop::run;
pub use input::{Input, PointerEvent};
pub use key::Key;

use crate::error::Result;
use crate::gpu::{ColorSpace, Gpu, GpuOptions};
use crate::output::{Frame, Renderer, Surface, Target};
use crate::scene::{Scene, View};

/// How a window is opened.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WindowOptions {
    /// Shown in the title bar.
    pub title: String,
    /// The width and height at first, in pixels.
    pub size: [u32; 2],
    /// How the device is opened.
    pub gpu: GpuOptions,
    /// Used where the display offers it. Elsewhere the window is in sRGB.
    pub color_space: ColorSpace,
    /// Whether a window at rest draws a frame when the pointer merely moves over it.
    pub follows_pointer: bool,
}

impl WindowOptions {
    /// A window of 1280 x 720 pixels, on the default device.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            size: [1280, 720],
            gpu: GpuOptions::default(),
            color_space: ColorSpace::Srgb,
            follows_pointer: false,
        }
    }
}

impl Default for WindowOptions {
    fn default() -> Self {
        Self::new("Ashlar")
    }
}

/// Why there is no window.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WindowError {
    /// No window system answered.
    #[error("there is no display to open a window on ({cause}); check DISPLAY or WAYLAND_DISPLAY, or draw to a file")]
    #[non_exhaustive]
    NoDisplay {
        /// What the window system's library said.
        cause: String,
    },
    /// [`run`] was called before.
    #[error("a process can run the window's event loop only once")]
    AlreadyRun,
    /// The window system refused the window, or went away.
    #[error("the window system failed: {cause}")]
    #[non_exhaustive]
    Failed {
        /// What the window system's library said.
        cause: String,
    },
}

/// One turn of the loop: what the user did, and a place to draw.
pub struct WindowFrame<'a> {
    input: &'a Input,
    options: &'a WindowOptions,
    window: &'a winit::window::Window,
    gpu: &'a Gpu,
    messages: &'a mut Vec<String>,
    renderer: &'a mut Renderer,
    surface: &'a mut Surface,
    size: [u32; 2],
    shown: bool,
    next: Next,
    /// How long the window has been idle.
    rested: Rest,
    /// Whether what was drawn is still changing by itself.
    is_settling: bool,
}

#[derive(Clone, Copy, Default)]
struct Rest {
    frames: u32,
    seconds: f64,
}

/// When the frame after this one is due.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Next {
    AtOnce,
    OnEvent,
    Never,
}

impl<'a> WindowFrame<'a> {
    /// What the user did since the frame before.
    pub fn input(&self) -> &'a Input {
        self.input
    }

    /// The window's width and height in pixels, each at least 1.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The window's renderer, for its settings and statistics.
    pub fn renderer(&mut self) -> &mut Renderer {
        self.renderer
    }

    /// The space that the last frame was shown in.
    pub fn color_space(&self) -> ColorSpace {
        self.surface.color_space()
    }

    /// The device that the window is drawn on.
    pub fn gpu(&self) -> &'a Gpu {
        self.gpu
    }

    /// Sets the text of the title bar.
    pub fn set_title(&self, title: &str) {
        self.window.set_title(title);
    }

    /// What the user should be told: where F12 saved a capture or why it could not, and what became of a reloaded shader.
    pub fn take_messages(&mut self) -> Vec<String> {
        std::mem::take(self.messages)
    }

    /// Shows `scene` in the window. The view's [frame time](View::frame_time) is taken from the clock.
    pub fn draw(&mut self, scene: &Scene, view: &View) -> Result<()> {
        let timed = View { frame_time: self.input.seconds() as f32, ..*view };
        self.draw_with(|frame, target| frame.update_for(scene, view).and_then(|()| frame.draw(&timed, target)))
    }

    /// Shows a frame that `record` fills, for several views or passes of your own.
    pub fn draw_with(&mut self, record: impl FnOnce(&mut Frame, &Target) -> Result<()>) -> Result<()> {
        if self.input.pressed(Key::F12) {
            let saved = self.capture(record);
            self.messages
                .push(saved.map_or_else(|error| format!("error: {error}"), |path| format!("Saved {}", path.display())));
            (self.shown, self.is_settling) = (true, true);
            return Ok(());
        }
        self.shown = self.renderer.present_with(self.surface, self.size, record)?;
        let ((frames, seconds), is_building) = (self.renderer.settling(), self.renderer.stats().awaited_pipelines > 0);
        // The frames after a click let the answer to a pick arrive.
        let frames = frames.max(if self.input.click().is_some() || self.rested.frames > 0 { 3 } else { 0 });
        self.is_settling = is_building || self.rested.frames < frames || self.rested.seconds < seconds;
        Ok(())
    }

    /// Says that nothing moves by itself, so the next frame can wait until the user does something.
    /// TAA and automatic exposure still get the frames that they need to settle.
    #[doc(alias = "idle")]
    pub fn rest(&mut self) {
        self.next = self.next.max(Next::OnEvent);
    }

    /// Closes the window after this frame.
    pub fn close(&mut self) {
        self.next = Next::Never;
    }
}

impl std::fmt::Debug for WindowFrame<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("WindowFrame").field("size", &self.size).finish_non_exhaustive()
    }
}
