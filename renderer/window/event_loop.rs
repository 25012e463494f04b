use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::error::EventLoopError;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

use super::{Input, Next, Rest, WindowError, WindowFrame, WindowOptions};
use crate::error::{Error, Result};
use crate::gpu::{Gpu, ValidationLog};
use crate::output::{Renderer, Surface};

/// Not every window system says when a hidden window is back, so it is tried this often.
const HIDDEN_RETRY: Duration = Duration::from_millis(100);
/// X11 holds a window's sides in signed 16-bit numbers.
const MAX_SIDE: u32 = i16::MAX as u32;

/// Opens a window and calls `each_frame` until it fails, or the user closes the window or presses
/// Escape. No frames are drawn while the window is minimised.
///
/// Returns the validation layer's log, which is complete because the device is gone by then.
///
/// A process can call this once, and on macOS only from its main thread.
///
/// ```no_run
/// # use ashlar::{Controls, Scene, View, window};
/// let scene = Scene::new();
/// let mut controls = Controls::new(View::default().camera, [0.0; 3]);
/// window::run(&window::WindowOptions::new("An empty sky"), |frame| {
///     controls.apply(&frame.input().gesture());
///     frame.draw(&scene, &View::new(controls.camera()))
/// })?;
/// # Ok::<(), ashlar::Error>(())
/// ```
pub fn run(
    options: &WindowOptions,
    each_frame: impl FnMut(&mut WindowFrame<'_>) -> Result<()>,
) -> Result<ValidationLog> {
    let mut application = Application {
        options,
        each_frame,
        open: None,
        outcome: None,
        #[cfg(feature = "shader-reload")]
        next_reload: Instant::now(),
    };
    let ended = new_event_loop()?.run_app(&mut application).map_err(|error| failed(&error));
    let log = application.outcome.unwrap_or_else(|| Err(failed(&"it never asked for a window")))?;
    ended.map(|()| log)
}

fn new_event_loop() -> Result<EventLoop<()>, WindowError> {
    let mut builder = EventLoop::builder();
    // Otherwise winit panics off the main thread. The setting covers Wayland too.
    #[cfg(target_os = "linux")]
    winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(&mut builder, true);
    #[cfg(windows)]
    winit::platform::windows::EventLoopBuilderExtWindows::with_any_thread(&mut builder, true);
    builder.build().map_err(|error| match error {
        EventLoopError::RecreationAttempt => WindowError::AlreadyRun,
        error => WindowError::NoDisplay { cause: describe(&error) },
    })
}

fn failed(error: &dyn ToString) -> Error {
    WindowError::Failed { cause: describe(error) }.into()
}

/// winit starts its messages with a place in its own source, which means nothing to a user.
fn describe(error: &dyn ToString) -> String {
    let message = error.to_string();
    let cause = message.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
    cause.map_or(message.as_str(), |(_, cause)| cause).trim_end_matches('.').into()
}

struct Application<'a, F> {
    options: &'a WindowOptions,
    each_frame: F,
    open: Option<OpenWindow>,
    outcome: Option<Result<ValidationLog>>,
    #[cfg(feature = "shader-reload")]
    next_reload: Instant,
}

impl<F: FnMut(&mut WindowFrame<'_>) -> Result<()>> ApplicationHandler for Application<'_, F> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.outcome.is_some() {
            return;
        }
        self.outcome =
            Some(OpenWindow::new(event_loop, self.options).map(|open| self.open.insert(open).gpu.validation()));
        if self.open.is_none() {
            event_loop.exit();
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(open)) = (cause, &self.open) {
            event_loop.set_control_flow(ControlFlow::Wait);
            if open.is_hidden {
                open.window.request_redraw();
            }
        }
    }

    /// Looks for saved shaders a few times a second, and draws only if there are any.
    #[cfg(feature = "shader-reload")]
    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(open) = self.open.as_mut() else { return };
        if self.next_reload <= Instant::now() {
            let reloaded = open.renderer.reload_shaders().map_err(|error| format!("error: {error}"));
            if reloaded != Ok(false) {
                open.messages.push(reloaded.err().unwrap_or("Reloaded shaders".into()));
                open.window.request_redraw();
            }
            self.next_reload = Instant::now() + 3 * HIDDEN_RETRY;
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(self.next_reload));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|_| !event_loop.exiting()) else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.logical_key == NamedKey::Escape && event.state.is_pressed() =>
            {
                event_loop.exit();
            }
            WindowEvent::RedrawRequested => {
                if let Err(error) = open.redraw(event_loop, self.options, &mut self.each_frame) {
                    self.outcome = Some(Err(error));
                    event_loop.exit();
                }
            }
            WindowEvent::Occluded(occluded) => {
                open.occluded = occluded;
                open.window.request_redraw();
            }
            event => {
                let hovers = self.options.follows_pointer && matches!(event, WindowEvent::CursorMoved { .. });
                if open.input.record(&event) || hovers || matches!(event, WindowEvent::Resized(_)) {
                    open.rested = Rest::default();
                    open.window.request_redraw();
                }
            }
        }
    }

    /// The swapchain must go while the connection to the display is still there.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}

/// Fields drop in order, and each of the first three uses what follows it.
struct OpenWindow {
    renderer: Renderer,
    surface: Surface,
    gpu: Gpu,
    window: Arc<Window>,
    input: Input,
    messages: Vec<String>,
    occluded: bool,
    /// Whether the last frame could not be shown.
    is_hidden: bool,
    /// When the frame before began, unless there has been a pause since.
    last_frame: Option<Instant>,
    rested: Rest,
}

impl OpenWindow {
    fn new(event_loop: &ActiveEventLoop, options: &WindowOptions) -> Result<Self> {
        let size = PhysicalSize::<u32>::from(options.size.map(|side| side.clamp(1, MAX_SIDE)));
        let attributes = Window::default_attributes().with_title(&options.title).with_inner_size(size);
        let window = Arc::new(event_loop.create_window(attributes).map_err(|error| failed(&error))?);
        let gpu = Gpu::for_window(&options.gpu, &*window)?;
        let mut surface = Surface::new(&gpu, Arc::clone(&window))?;
        surface.prefer_color_space(options.color_space);
        let renderer = Renderer::new(&gpu)?;
        gpu.take_over_capture_key();
        let mut input = Input::default();
        input.scale = Some(window.scale_factor());
        window.request_redraw();
        Ok(Self {
            renderer,
            surface,
            gpu,
            window,
            input,
            messages: Vec::new(),
            occluded: false,
            is_hidden: false,
            last_frame: None,
            rested: Rest::default(),
        })
    }

    /// Runs a frame if the window can be seen, and arranges for the next.
    fn redraw(
        &mut self,
        event_loop: &ActiveEventLoop,
        options: &WindowOptions,
        each_frame: &mut impl FnMut(&mut WindowFrame<'_>) -> Result<()>,
    ) -> Result<()> {
        let (now, last_frame) = (Instant::now(), self.last_frame.take());
        let size: [u32; 2] = self.window.inner_size().into();
        let (mut shown, mut next) = (false, Next::AtOnce);
        if !(self.occluded || size.contains(&0) || self.window.is_minimized() == Some(true)) {
            self.input.begin_frame(last_frame.map_or(0.0, |last| (now - last).as_secs_f64()), size);
            let Self { input, renderer, surface, window, gpu, messages, .. } = self;
            let mut frame = WindowFrame {
                input,
                options,
                window,
                gpu,
                messages,
                renderer,
                surface,
                size,
                shown,
                next,
                rested: self.rested,
                is_settling: false,
            };
            each_frame(&mut frame)?;
            (shown, next) = (frame.shown, frame.next);
            let Rest { frames, seconds } = self.rested;
            self.rested = Rest::default();
            if next == Next::OnEvent && frame.is_settling && !input.is_any_key_held() {
                (next, self.rested) = (Next::AtOnce, Rest { frames: frames + 1, seconds: seconds + input.seconds() });
            }
            self.input.end_frame();
        }
        self.is_hidden = !shown;
        match next {
            Next::Never => event_loop.exit(),
            _ if !shown => event_loop.set_control_flow(ControlFlow::wait_duration(HIDDEN_RETRY)),
            Next::OnEvent if !self.input.is_any_key_held() => {}
            Next::OnEvent | Next::AtOnce => {
                self.last_frame = Some(now);
                self.window.request_redraw();
            }
        }
        Ok(())
    }
}
