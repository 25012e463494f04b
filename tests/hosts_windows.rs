//! Windows of the host's own that share one device: two on Xvfb, and one on headless Weston.
//!
//! A process can have only one event loop, so this runs itself as the host once for each display.

#[path = "programs/screen.rs"]
pub mod screen;

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use ashlar::{Background, Gpu, GpuOptions, PresentMode, Renderer, Scene, Surface, Tonemap, View};
use screen::{Process, Screen};
use winit::application::ApplicationHandler;
use winit::dpi::{PhysicalPosition, PhysicalSize};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

const COLORS: [[f32; 3]; 2] = [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
const MIN_FRAMES: u32 = 20;

fn main() {
    match std::env::var("HOST_WINDOWS") {
        Ok(count) => be_the_host(count.parse().unwrap()),
        Err(_) if cfg!(target_os = "linux") => {
            two_windows_show_their_own_views_on_xvfb();
            a_window_presents_on_weston();
        }
        Err(_) => {}
    }
}

fn host(windows: usize) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env("HOST_WINDOWS", windows.to_string()).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command.stdin(Stdio::piped());
    command
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Closing its input tells the host to quit, and it fails on any validation finding.
fn quit(mut host: Process) {
    drop(host.0.stdin.take());
    wait_until(|| host.0.try_wait().unwrap().is_some());
    assert!(host.0.wait().unwrap().success());
}

fn two_windows_show_their_own_views_on_xvfb() {
    let screen = Screen::start();
    let host = Process(host(2).env("DISPLAY", &screen.display).spawn().unwrap());
    let edges = || [[255, 0, 0], [0, 0, 255]].map(|color| screen.edges_of(color));
    wait_until(|| edges() == [Some([0, 0, 160, 120]), Some([300, 0, 460, 120])]);
    screen.xdotool("search --name window-1 windowsize %1 200 300");
    wait_until(|| edges() == [Some([0, 0, 160, 120]), Some([300, 0, 500, 300])]);
    quit(host);
}

fn a_window_presents_on_weston() {
    let folder = tempfile::tempdir().unwrap();
    let mut weston = Command::new("weston");
    weston.args(["--backend=headless-backend.so", "--use-pixman", "--socket=display", "--idle-time=0", "--no-config"]);
    weston.env("XDG_RUNTIME_DIR", folder.path()).stdout(Stdio::null()).stderr(Stdio::null());
    let _weston = Process(weston.spawn().expect("Weston starts; `tools/setup --tests` installs it"));
    wait_until(|| Path::exists(&folder.path().join("display")));
    quit(Process(host(1).env("XDG_RUNTIME_DIR", folder.path()).env("WAYLAND_DISPLAY", "display").spawn().unwrap()));
}

struct Host {
    count: usize,
    gpu: Option<Gpu>,
    renderer: Option<Renderer>,
    windows: Vec<(Surface, Arc<Window>, u32)>,
    scene: Scene,
    validation: Option<ashlar::ValidationLog>,
    input: std::thread::JoinHandle<()>,
}

fn be_the_host(count: usize) {
    let input = std::thread::spawn(|| _ = std::io::read_to_string(std::io::stdin()));
    let mut host =
        Host { count, gpu: None, renderer: None, windows: Vec::new(), scene: Scene::new(), validation: None, input };
    EventLoop::new().unwrap().run_app(&mut host).unwrap();
    assert_eq!(host.validation.unwrap().findings(), [""; 0]);
}

impl ApplicationHandler for Host {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let open = |index: usize| {
            let attributes = Window::default_attributes().with_title(format!("window-{index}"));
            let placed = attributes.with_position(PhysicalPosition::new(300 * index as i32, 0));
            Arc::new(event_loop.create_window(placed.with_inner_size(PhysicalSize::new(160, 120))).unwrap())
        };
        let windows: Vec<_> = (0..self.count).map(open).collect();
        let mut options = GpuOptions::default();
        (options.validate, options.pipeline_cache) = (true, None);
        let gpu = Gpu::for_window(&options, &*windows[0]).unwrap();
        (self.renderer, self.validation) = (Some(Renderer::new(&gpu).unwrap()), Some(gpu.validation()));
        for (window, mode) in windows.into_iter().zip([PresentMode::Fifo, PresentMode::Immediate]) {
            let mut surface = Surface::new(&gpu, window.clone()).unwrap();
            surface.prefer_present_mode(mode);
            window.request_redraw();
            self.windows.push((surface, window, 0));
        }
        self.gpu = Some(gpu);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let found = self.windows.iter_mut().enumerate().find(|(_, (_, window, _))| window.id() == id);
        let (WindowEvent::RedrawRequested, Some((index, (surface, window, frames)))) = (event, found) else { return };
        let mut view = View::default();
        (view.id, view.background, view.tonemap) = (index as u32, Background::Color(COLORS[index]), Tonemap::None);
        let shown = self.renderer.as_mut().unwrap().present(&self.scene, &view, surface, window.inner_size().into());
        *frames += u32::from(shown.unwrap());
        if *frames == 2 {
            // A second renderer takes a turn, and tries to keep the window's image.
            let (mut other, mut kept) = (Renderer::new(self.gpu.as_ref().unwrap()).unwrap(), None);
            let keep = |frame: &mut ashlar::Frame, target: &ashlar::Target| {
                frame.update(&self.scene).and_then(|()| frame.draw(&view, kept.insert(target.clone())))
            };
            if other.present_with(surface, window.inner_size().into(), keep).unwrap() {
                let refusal = other.submit(|frame| frame.draw(&view, &kept.unwrap())).unwrap_err();
                assert!(refusal.to_string().contains("lasts only for its frame"), "{refusal}");
            }
        }
        window.request_redraw();
        if self.input.is_finished() && self.windows.iter().all(|&(.., frames)| frames >= MIN_FRAMES) {
            event_loop.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        (self.renderer, self.windows, self.gpu) = (None, Vec::new(), None);
    }
}
