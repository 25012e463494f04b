//! `ashlar render --frames`: a picture for each frame, none of which depends on another.

use std::f64::consts::TAU;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use indicatif::{ProgressBar, ProgressStyle};

use crate::render::Offscreen;
use crate::{Result, values};

#[derive(clap::Args)]
#[command(next_help_heading = "Sequence")]
pub struct SequenceFlags {
    /// Draw frames A to B-1, each into the output's name with its number in place of ####
    #[arg(long, value_name = "A..B", value_parser = values::frames, allow_hyphen_values = true)]
    pub frames: Option<Range<u32>>,
    /// Frame N shows the moment N / FPS after --time
    #[arg(long, value_name = "N", default_value = "30", requires = "frames")]
    #[arg(value_parser = values::positive, allow_hyphen_values = true)]
    fps: f64,
    /// Start the animation again at its end, instead of holding the last pose
    #[arg(long = "loop", requires = "frames")]
    looping: bool,
    /// Circle the camera around its target
    #[arg(long, requires = "frames", conflicts_with = "camera")]
    pub turntable: bool,
    /// How long one circle takes
    #[arg(long, value_name = "SECONDS", default_value = "4", requires = "turntable")]
    #[arg(value_parser = values::positive, allow_hyphen_values = true)]
    turn_time: f64,
    /// Leave the pictures that are there already
    #[arg(long)]
    skip_existing: bool,
}

impl SequenceFlags {
    /// Whether there is nothing to write for one frame.
    pub fn skips(&self, picture: &Path, depth: Option<&Path>) -> bool {
        self.skip_existing && picture.is_file() && depth.is_none_or(Path::is_file)
    }

    /// The frames that are still to be drawn.
    pub fn pending(&self, outputs: &Outputs) -> impl Iterator<Item = (u32, PathBuf, Option<PathBuf>)> {
        let frames = self.frames.clone().unwrap_or_default();
        let named =
            frames.map(|frame| (frame, outputs.pictures.of(frame), outputs.depths.as_ref().map(|it| it.of(frame))));
        named.filter(|(_, picture, depth)| !self.skips(picture, depth.as_deref()))
    }

    pub fn draw(&self, offscreen: &mut Offscreen, outputs: &Outputs) -> Result<()> {
        let frames = self.frames.clone().unwrap_or_default();
        let style = ProgressStyle::with_template("[{bar:30}] {pos}/{len} frames, {eta} left")?;
        // The bar is drawn only if standard error is a terminal.
        let bar = ProgressBar::new(frames.len() as u64).with_style(style.progress_chars("=> "));
        let first_camera = offscreen.loaded.view.camera;
        for (frame, picture, depth) in self.pending(outputs) {
            bar.set_position((frame - frames.start).into());
            let seconds = f64::from(frame) / self.fps;
            offscreen.loaded.seek(seconds, self.looping)?;
            if self.turntable {
                offscreen.loaded.orbit(first_camera, TAU * (seconds / self.turn_time).fract());
            }
            offscreen.save_still(&picture, depth.as_deref())?;
        }
        bar.finish_and_clear();
        Ok(())
    }
}

/// Where the frames go.
pub struct Outputs {
    pictures: Names,
    depths: Option<Names>,
}

impl Outputs {
    pub fn new(pictures: &Path, depths: Option<&Path>) -> Result<Self> {
        let depths = depths.map(|depths| Names::new("--depth", depths)).transpose()?;
        Ok(Self { pictures: Names::new("--output", pictures)?, depths })
    }
}

/// A path whose last run of `#` stands for a frame's number.
struct Names {
    before: String,
    digits: usize,
    after: String,
}

impl Names {
    fn new(flag: &str, pattern: &Path) -> Result<Self> {
        let usage = format!("with --frames, {flag} needs a run of # for the number, as in 'f-####.png'\n");
        let split = pattern.to_str().and_then(|pattern| pattern.rsplit_once('#'));
        let (through, after) = split.ok_or_else(|| clap::Error::raw(ErrorKind::InvalidValue, usage))?;
        let before = through.trim_end_matches('#');
        Ok(Self { before: before.into(), digits: through.len() - before.len() + 1, after: after.into() })
    }

    fn of(&self, frame: u32) -> PathBuf {
        let Self { before, digits, after } = self;
        format!("{before}{frame:0digits$}{after}").into()
    }
}
