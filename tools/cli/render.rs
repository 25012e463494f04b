//! `ashlar render`, and the path without a window that `bench` shares.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::thread;

use ashlar::{Canvas, CanvasFormat, Gpu, GpuOptions, Renderer, Scene, View};
use indicatif::{ProgressBar, ProgressStyle};

use crate::flags::Flags;
use crate::loaded_scene::{Framing, LoadedScene};
use crate::profile::{Profile, ProfileFlags};
use crate::sequence::{Outputs, SequenceFlags};
use crate::{Result, device, values};

#[derive(clap::Args)]
pub struct Arguments {
    /// The picture to write: .png or .jpg, or .exr or .hdr to keep linear light
    #[arg(short, long, value_name = "FILE", value_parser = values::picture_path)]
    output: PathBuf,
    /// Also write each pixel's distance along the view's axis, in metres, to this .exr file
    #[arg(long, value_name = "FILE", value_parser = values::path_ending_in("exr"))]
    depth: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    sequence: SequenceFlags,
    #[command(flatten)]
    profile: ProfileFlags,
}

pub fn run(Arguments { output, depth, flags, sequence, profile }: &Arguments) -> Result<()> {
    let names = sequence.frames.as_ref().map(|_| Outputs::new(output, depth.as_deref())).transpose()?;
    let is_done = || sequence.skips(output, depth.as_deref());
    if names.as_ref().map_or_else(is_done, |names| sequence.pending(names).next().is_none()) {
        return Ok(());
    }
    let framing = match names {
        Some(_) if sequence.turntable => Framing::AllAround,
        Some(_) => Framing::WholeAnimation,
        None => Framing::Pose,
    };
    let mut offscreen = Offscreen::new(flags, framing, &flags.device.options(), Some(output), profile.start()?)?;
    match &names {
        Some(names) => sequence.draw(&mut offscreen, names)?,
        None => offscreen.save_still(output, depth.as_deref())?,
    }
    offscreen.close()
}

/// A loaded scene, with the device, renderer and canvas that draw it without a window.
pub struct Offscreen<'a> {
    pub loaded: LoadedScene,
    pub renderer: Renderer,
    canvas: Canvas,
    pub gpu: Gpu,
    model: &'a Path,
    profile: Profile,
}

impl<'a> Offscreen<'a> {
    /// Opens the device on another thread while the model loads.
    pub fn new(
        flags: &'a Flags,
        framing: Framing,
        options: &GpuOptions,
        output: Option<&Path>,
        profile: Profile,
    ) -> Result<Self> {
        let open_device = || -> ashlar::Result<_> {
            let gpu = Gpu::new(options)?;
            let mut renderer = Renderer::new(&gpu)?;
            renderer.set_anisotropy(flags.picture.anisotropy);
            profile.attach(&mut renderer);
            let canvas = Canvas::new(&gpu, flags.picture.size, canvas_format(output))?;
            Ok((gpu, renderer, canvas))
        };
        let (loaded, device) = thread::scope(|scope| {
            let device = scope.spawn(open_device);
            (LoadedScene::new(flags, framing), device.join().unwrap_or_else(|panic| resume_unwind(panic)))
        });
        let (loaded, (gpu, renderer, canvas)) = (loaded?, device?);
        Ok(Self { loaded, renderer, canvas, gpu, model: &flags.model.file.path, profile })
    }

    /// Draws a frame, and waits until the device has finished it.
    pub fn draw(&mut self) -> Result<()> {
        self.draw_with(Renderer::render)
    }

    /// Draws a converged picture that uses no history from earlier frames.
    pub fn draw_still(&mut self) -> Result<()> {
        let Some(paths) = self.loaded.view.path_tracing else { return self.draw_with(Renderer::render_still) };
        // The bar is drawn only if standard error is a terminal.
        let style = ProgressStyle::with_template("tracing [{bar:30}] {pos}/{len} samples, {eta} left")?;
        let bar = ProgressBar::new(paths.samples.into()).with_style(style.progress_chars("=> "));
        let drawn = self.draw_with(|renderer, scene, view, canvas| {
            renderer.render_still_with_progress(scene, view, canvas, |samples| bar.set_position(samples.into()))
        });
        bar.finish_and_clear();
        drawn
    }

    pub fn save_still(&mut self, picture: &Path, depth: Option<&Path>) -> Result<()> {
        self.draw_still()?;
        self.save(picture)?;
        depth.map_or(Ok(()), |path| self.save_depth(path))
    }

    fn draw_with(
        &mut self,
        render: impl Fn(&mut Renderer, &Scene, &View, &Canvas) -> ashlar::Result<()>,
    ) -> Result<()> {
        let LoadedScene { scene, view, .. } = &self.loaded;
        let drawn = render(&mut self.renderer, scene, view, &self.canvas).and_then(|()| self.renderer.finish());
        self.profile.add_frame(&self.renderer);
        drawn.map_err(|error| format!("cannot draw {}: {error}", self.model.display()).into())
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        Ok(self.renderer.read(&self.canvas)?.save(path)?)
    }

    pub fn save_depth(&mut self, path: &Path) -> Result<()> {
        let LoadedScene { scene, view, .. } = &self.loaded;
        Ok(self.renderer.read_depth(scene, view, self.canvas.target().size())?.save(path)?)
    }

    /// Destroys the device, and then fails if validation found anything.
    pub fn close(self) -> Result<()> {
        self.profile.save(&self.renderer)?;
        let log = self.gpu.validation();
        drop(self);
        device::check_findings(&log)
    }
}

fn canvas_format(output: Option<&Path>) -> CanvasFormat {
    let extension = output.and_then(Path::extension).unwrap_or_default();
    let linear = ["exr", "hdr"].iter().any(|linear| extension.eq_ignore_ascii_case(linear));
    if linear { CanvasFormat::LinearFloat } else { CanvasFormat::Srgb8 }
}
