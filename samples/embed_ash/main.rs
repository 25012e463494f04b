//! An ash application that owns its device, queue, swapchain and loop. Ashlar draws a scene into its
//! colour and depth images, and it then draws a triangle of its own through that scene.
//!
//! `guest.rs` connects Ashlar to the host's device.
#![allow(unsafe_code)]

mod guest;
mod host;
mod picture;
#[path = "../support/mod.rs"]
pub mod support;
mod swapchain;
mod triangle;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Instant;

use ash::vk;
use ashlar::{Camera, Image, Material, Node, Projection, Scene, Transform, View, color, shapes};
use raw_window_handle::HasDisplayHandle;
use support::{CommandLine, NoFlags};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

use self::{guest::Guest, host::Host, picture::Picture, swapchain::Swapchain, triangle::Triangle};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Fields drop in order, so the host comes last.
struct Application {
    scene: Scene,
    guest: Guest,
    triangle: Triangle,
    host: Host,
}

impl Application {
    fn new(host: Host) -> Result<Self> {
        let mut scene = support::studio::scene(color::hex(0x5a5f6b))?;
        let ring = Node::mesh(scene.add(shapes::torus(0.95, 0.2)), scene.add(Material::metal([1.0, 0.72, 0.3], 0.25)));
        scene.add(ring.with_transform(Transform::at([0.0, 1.5, 0.0]).rotated([1.0, 0.0, 0.6], 0.5)));
        let pearl = Node::mesh(scene.add(shapes::sphere(0.42)), scene.add(Material::dielectric([0.85; 3], 0.15)));
        scene.add(pearl.with_instances([[0.0, 1.5, 0.0], [-2.0, 0.42, -0.6], [1.9, 0.42, 0.5]].map(Transform::at)));
        Ok(Self { scene, guest: Guest::new(&host)?, triangle: Triangle::new(&host.device)?, host })
    }

    /// Begins a frame, and records Ashlar's scene and then the host's triangle.
    fn record(&mut self, picture: &Picture, time: f64) -> Result<vk::CommandBuffer> {
        let eye = [8.0 * (0.5 * (0.4 * time + 1.0).sin()).sin(), 3.0, 7.5];
        let camera = Camera::look_at(eye, [0.0, 1.3, 0.0]).with_projection(Projection::perspective(0.46));
        let commands = self.host.begin()?;
        let target = self.guest.target(picture, vk::ImageLayout::UNDEFINED)?;
        self.guest.draw(commands, &self.scene, &View::new(camera), &target)?;
        let matrix = camera.matrix(f64::from(picture.size[0]) / f64::from(picture.size[1]));
        self.triangle.draw(commands, picture, vk::AttachmentLoadOp::LOAD, matrix, 0.3 * time as f32);
        Ok(commands)
    }
}

fn main() -> ExitCode {
    let flags = CommandLine::<NoFlags>::read("An ash application with Ashlar as its guest");
    let outcome = if flags.output.is_some() || flags.capture.is_some() { save(&flags) } else { show(&flags) };
    match outcome.map(|findings| findings.load(Ordering::Relaxed)) {
        Ok(0) => return ExitCode::SUCCESS,
        Ok(count) => eprintln!("error: validation had {count} findings"),
        Err(error) => eprintln!("error: {error}"),
    }
    ExitCode::FAILURE
}

fn save(flags: &CommandLine<NoFlags>) -> Result<Arc<AtomicU32>> {
    let mut application = Application::new(Host::new(flags.validate, flags.capture.is_some(), &[])?)?;
    let picture = Picture::new(&application.host, flags.size)?;
    for frame in 0..flags.frames {
        let gpu = application.guest.gpu.clone();
        let mut draw =
            || application.record(&picture, f64::from(frame) / 60.0).and_then(|_| application.host.submit(&[], &[]));
        match flags.capture.as_ref().filter(|_| frame + 1 == flags.frames) {
            Some(path) => gpu.capture(path, draw)?,
            None => draw()?,
        }
    }
    let image = Image::from_rgba8(flags.size, picture.read(&mut application.host)?)?;
    flags.output.iter().try_for_each(|path| image.save(path))?;
    Ok(application.host.findings.clone())
}

fn show(flags: &CommandLine<NoFlags>) -> Result<Arc<AtomicU32>> {
    let event_loop = EventLoop::new()?;
    let extensions = ash_window::enumerate_required_extensions(event_loop.display_handle()?.as_raw())?;
    let application = Application::new(Host::new(flags.validate, false, extensions)?)?;
    let mut viewer =
        Viewer { images: None, window: None, application, size: flags.size, start: Instant::now(), outcome: Ok(()) };
    eprintln!("F12          save a RenderDoc capture\nEscape       quit");
    event_loop.run_app(&mut viewer)?;
    viewer.outcome.map(|()| viewer.application.host.findings.clone())
}

struct Viewer {
    images: Option<(Swapchain, Picture)>,
    window: Option<Window>,
    application: Application,
    size: [u32; 2],
    start: Instant,
    outcome: Result<()>,
}

impl Viewer {
    /// RenderDoc must be loaded before a device is created, so this draws the frame on a second device.
    fn capture(&self) {
        let mut paths = (1u64..).map(|number| std::path::PathBuf::from(format!("capture-{number}.rdc")));
        let (path, time) = (paths.find(|path| !path.exists()).unwrap_or_default(), self.start.elapsed().as_secs_f64());
        let saved = Host::new(false, true, &[]).and_then(Application::new).and_then(|mut application| {
            let (picture, gpu) = (Picture::new(&application.host, self.size)?, application.guest.gpu.clone());
            gpu.capture(&path, || application.record(&picture, time).and_then(|_| application.host.submit(&[], &[])))
        });
        eprintln!(
            "{}",
            saved.map_or_else(
                |error| format!("error: {error}; is RenderDoc installed?"),
                |()| format!("Saved {}", path.display())
            )
        );
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(window) = self.window.as_ref().filter(|it| it.inner_size().width * it.inner_size().height > 0) else {
            return Ok(());
        };
        let (mut swapchain, picture) = match self.images.take() {
            Some(images) => images,
            None => {
                let swapchain = Swapchain::new(&self.application.host, window)?;
                let picture = Picture::new(&self.application.host, swapchain.size)?;
                (swapchain, picture)
            }
        };
        let commands = self.application.record(&picture, self.start.elapsed().as_secs_f64())?;
        if swapchain.present(&mut self.application.host, commands, &picture)? {
            self.images = Some((swapchain, picture));
        }
        window.request_redraw();
        Ok(())
    }
}

impl ApplicationHandler for Viewer {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let size = winit::dpi::PhysicalSize::<u32>::from(self.size);
        match event_loop
            .create_window(Window::default_attributes().with_title("embed_ash - Ashlar").with_inner_size(size))
        {
            Ok(window) => self.window = Some(window),
            Err(error) => {
                self.outcome = Err(error.into());
                event_loop.exit();
            }
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape => event_loop.exit(),
            WindowEvent::KeyboardInput { event, .. }
                if event.logical_key == NamedKey::F12 && event.state.is_pressed() =>
            {
                self.capture()
            }
            WindowEvent::Resized(_) => self.images = None,
            WindowEvent::RedrawRequested if self.outcome.is_ok() => self.outcome = self.redraw(),
            _ => {}
        }
        if self.outcome.is_err() {
            event_loop.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.images = None;
    }
}
