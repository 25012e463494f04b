//! What the samples share: their flags, and a loop with or without a window.

pub mod paint;
pub mod state;
pub mod studio;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use ashlar::simulation::Simulation;
use ashlar::window::{self, Input, Key, WindowOptions};
use ashlar::{
    AntiAliasing, Camera, Canvas, CanvasFormat, Controls, Frame, Gpu, GpuOptions, Projection, Renderer, Result, Scene,
    Target, ValidationLog, View,
};
use clap::{Args, CommandFactory, FromArgMatches, Parser};

const NAME: &str = env!("CARGO_CRATE_NAME");
const FRAME_SECONDS: f64 = 1.0 / 60.0;
const ONE_STEP: Key = Key::Character('n');
/// Restarts the simulations.
pub const RESTART: Key = Key::Character('r');

/// Stands for `Own` in a sample that has no flags of its own.
#[derive(Args)]
pub struct NoFlags;

/// The flags of every sample, and those of its `Own`.
#[derive(Parser)]
#[command(name = NAME, group = clap::ArgGroup::new("offscreen").multiple(true))]
pub struct CommandLine<Own: Args> {
    /// Save the last frame to this image file, and open no window
    #[arg(short, long, value_name = "FILE", group = "offscreen")]
    pub output: Option<PathBuf>,
    /// Save a RenderDoc capture of the last frame, and open no window
    #[arg(long, value_name = "FILE.rdc", group = "offscreen")]
    pub capture: Option<PathBuf>,
    /// How many frames to run without a window, 1/60 s apart
    #[arg(long, value_name = "N", default_value = "1", requires = "offscreen")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub frames: u32,
    /// The width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    pub size: [u32; 2],
    /// Run the Khronos validation layer, and fail on any finding
    #[arg(long)]
    pub validate: bool,
    #[command(flatten)]
    own: Own,
}

impl<Own: Args> CommandLine<Own> {
    /// Parses the flags, and exits on a usage error.
    pub fn read(about: &'static str) -> Self {
        Self::from_arg_matches(&Self::command().about(about).get_matches()).unwrap_or_else(|usage| usage.exit())
    }
}

fn parse_size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.parse().ok().filter(|&side| side > 0);
    let sides = text.split_once('x').and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or("expected a width and a height in pixels, such as 1280x720")
}

/// What a sample sees and may change before each frame.
pub struct Step<'a> {
    /// The scene that is drawn.
    pub scene: &'a mut Scene,
    /// The camera and the render settings.
    pub view: &'a mut View,
    /// Seconds since the first frame, without pauses.
    pub time: f64,
    /// This frame's keyboard and mouse input, which is empty without a window.
    pub input: &'a Input,
    /// The renderer, for read-backs and other queries.
    pub renderer: &'a mut Renderer,
    /// While this is set, the mouse does not move the camera.
    pub holds_pointer: &'a mut bool,
}

/// What a sample that records its own frames sees. Its fields are those of [`Step`].
#[allow(missing_docs)]
pub struct Drawing<'a> {
    pub scene: &'a mut Scene,
    pub view: &'a mut View,
    pub time: f64,
    pub input: &'a Input,
}

type Record = Box<dyn FnMut(Drawing<'_>, &mut Frame, &Target) -> Result<()>>;
type Outcome = Result<ValidationLog, Box<dyn std::error::Error>>;
type Update = Box<dyn FnMut(Step<'_>) -> Result<()>>;

/// A scene, a view of it, and what happens to them.
pub struct Sample {
    scene: Scene,
    view: View,
    target: [f64; 3],
    keys: Vec<(Key, &'static str)>,
    update: Option<Update>,
    record: Option<Record>,
    holds_pointer: bool,
    saved_state: Option<(PathBuf, Vec<Simulation>)>,
}

impl Sample {
    /// Shows a static scene from `eye`. The mouse orbits the camera around `target`.
    pub fn new(scene: Scene, eye: [f64; 3], target: [f64; 3]) -> Self {
        let view = View::new(Camera::look_at(eye, target));
        Self {
            scene,
            view,
            target,
            keys: Vec::new(),
            update: None,
            record: None,
            holds_pointer: false,
            saved_state: None,
        }
    }

    /// Sets the vertical field of view.
    pub fn with_fov(mut self, degrees: f64) -> Self {
        self.view.camera.projection = Projection::perspective(degrees.to_radians());
        self
    }

    /// Tells the user what `key` does. The sample reads it from [`Step::input`].
    pub fn with_key(mut self, key: Key, effect: &'static str) -> Self {
        self.keys.push((key, effect));
        self
    }

    /// Calls `update` before each frame.
    pub fn each_frame(self, update: impl FnMut(Step<'_>) -> Result<()> + 'static) -> Self {
        Self { update: Some(Box::new(update)), ..self }.with_key(Key::Space, "pause")
    }

    /// Adds the keys that control simulations, and saves the final state of `simulations` if `flags` ask for it.
    pub fn simulating(self, flags: state::Flags, simulations: impl IntoIterator<Item = impl Into<Simulation>>) -> Self {
        let saved_state = flags.save_state.map(|path| (path, simulations.into_iter().map(Into::into).collect()));
        Self { saved_state, ..self }.with_key(ONE_STEP, "take one step").with_key(RESTART, "start again")
    }

    /// Has `record` record each frame, instead of the default single view.
    pub fn drawn_by(self, record: impl FnMut(Drawing<'_>, &mut Frame, &Target) -> Result<()> + 'static) -> Self {
        Self { record: Some(Box::new(record)), ..self }
    }

    fn step(&mut self, time: f64, input: &Input, renderer: &mut Renderer) -> Result<()> {
        let Self { scene, view, holds_pointer, .. } = self;
        scene.set_time(time)?;
        if input.pressed(RESTART) {
            scene.reset_simulations();
        }
        if input.pressed(ONE_STEP) {
            scene.step_simulations();
        }
        let step = Step { scene, view, time, input, renderer, holds_pointer };
        self.update.as_mut().map_or(Ok(()), |update| update(step))
    }

    fn show(mut self, size: [u32; 2], gpu: GpuOptions) -> Result<ValidationLog> {
        let mut options = WindowOptions::new(format!("{NAME} - Ashlar"));
        (options.size, options.gpu) = (size, gpu);
        let mut controls = Controls::new(self.view.camera, self.target);
        let (mut time, mut paused) = (0.0, false);
        self.keys.iter().for_each(|(key, effect)| eprintln!("{key:12} {effect}"));
        Input::BINDINGS.iter().for_each(|(keys, effect)| eprintln!("{keys:12} {effect}"));
        window::run(&options, |frame| {
            let input = frame.input();
            frame.take_messages().iter().for_each(|message| eprintln!("{message}"));
            paused ^= input.pressed(Key::Space);
            if paused || self.update.is_none() {
                frame.rest();
            } else {
                time += input.seconds();
            }
            if !self.holds_pointer {
                controls.apply(&input.gesture());
            }
            self.view.camera = controls.camera();
            self.step(time, input, frame.renderer())?;
            let Self { scene, view, record, .. } = &mut self;
            let Some(record) = record else { return frame.draw(scene, view) };
            frame.draw_with(|frame, target| record(Drawing { scene, view, time, input }, frame, target))
        })
    }

    fn save(
        mut self,
        size: [u32; 2],
        options: &GpuOptions,
        frames: u32,
        [picture, capture]: [Option<&Path>; 2],
    ) -> Outcome {
        let gpu = Gpu::new(options)?;
        let mut renderer = Renderer::new(&gpu)?;
        let canvas = Canvas::new(&gpu, size, CanvasFormat::Srgb8)?;
        for frame in 0..frames {
            let (time, input) = (f64::from(frame) * FRAME_SECONDS, &Input::default());
            self.step(time, input, &mut renderer)?;
            let Self { scene, view, record, .. } = &mut self;
            let mut draw = || match record {
                Some(record) => {
                    renderer.submit(|frame| record(Drawing { scene, view, time, input }, frame, canvas.target()))
                }
                None if frames - frame > frames_drawn(view) => renderer.simulate(scene),
                None => renderer.render(scene, view, &canvas),
            };
            match capture.filter(|_| frame + 1 == frames) {
                Some(path) => gpu.capture(path, draw)?,
                None => draw()?,
            }
        }
        if let Some(path) = picture {
            renderer.read(&canvas)?.save(path)?;
        }
        picture.iter().chain(&capture).for_each(|path| println!("Saved {}", path.display()));
        if let Some((path, simulations)) = &self.saved_state {
            state::save(&mut renderer, simulations, path)?;
        }
        Ok(gpu.validation())
    }
}

/// How many final frames are drawn without a window. Earlier ones are only simulated, as no history reaches them.
fn frames_drawn(view: &View) -> u32 {
    if view.anti_aliasing == AntiAliasing::Taa || view.auto_exposure.is_some() { 60 } else { 2 }
}

/// Reads the command line, with the sample's `Own` flags, and runs the sample that `build` makes.
pub fn run<Own: Args>(about: &'static str, build: impl FnOnce(Own) -> Result<Sample>) -> ExitCode {
    let flags = CommandLine::<Own>::read(about);
    let mut options = GpuOptions::default();
    (options.validate, options.renderdoc) = (flags.validate, flags.capture.is_some());
    let files = [flags.output.as_deref(), flags.capture.as_deref()];
    let log = build(flags.own).map_err(Into::into).and_then(|sample| match files {
        [None, None] => Ok(sample.show(flags.size, options)?),
        _ => sample.save(flags.size, &options, flags.frames, files),
    });
    let failures = log.map_or_else(|error| vec![error.to_string()], |log| log.findings());
    failures.iter().for_each(|failure| eprintln!("error: {failure}"));
    if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
