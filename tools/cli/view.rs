//! `ashlar view`.

use ashlar::window::{self, Input, Key, WindowFrame, WindowOptions};
use ashlar::{ColorSpace, ControlMode, Controls};

use crate::flags::Flags;
use crate::stage::{Framing, Stage};
use crate::{Result, console, device, values};

const FADE_SECONDS: f64 = 0.25;
const MODES: [(Key, ControlMode); 3] = [
    (Key::Character('1'), ControlMode::Orbit),
    (Key::Character('2'), ControlMode::Arcball),
    (Key::Character('3'), ControlMode::Fly),
];
const BINDINGS: &[(&str, &str)] = &[
    ("1 2 3", "orbit, arcball or fly"),
    ("F", "go back to the first view"),
    ("Space", "pause the animation"),
    ("N P", "play the next or the previous animation"),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// The window's colour space, where the display offers it
    #[arg(long, value_name = "SPACE", default_value = "srgb", value_parser = values::color_space())]
    color_space: ColorSpace,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(Arguments { color_space, flags }: &Arguments) -> Result<()> {
    let path = &flags.model.path;
    let stage = Stage::new(flags, Framing::Interactive)?;
    let mut viewer = Viewer { stage, mode: ControlMode::Orbit, steering: None, paused: false };

    let mut options = WindowOptions::new(format!("{} - Ashlar", path.file_name().unwrap_or_default().display()));
    options.size = flags.picture.size;
    options.gpu = flags.device.options();
    options.color_space = *color_space;
    let mut first_frame = true;
    let log = window::run(&options, |frame| {
        if first_frame {
            frame.renderer().set_anisotropy(flags.picture.anisotropy);
            console::note(console::table(&[BINDINGS, Input::BINDINGS].concat()));
        }
        viewer.frame(frame)?;
        if std::mem::take(&mut first_frame) && frame.color_space() != *color_space {
            console::note(format_args!(
                "warning: the display does not offer {color_space:?}, so the window is in sRGB"
            ));
        }
        Ok(())
    });
    device::check_findings(&log.map_err(|error| format!("cannot show {}: {error}", path.display()))?)
}

struct Viewer {
    stage: Stage,
    mode: ControlMode,
    /// Until the user steers, the camera is the stage's, which the file may animate.
    steering: Option<Controls>,
    paused: bool,
}

impl Viewer {
    fn frame(&mut self, frame: &mut WindowFrame<'_>) -> ashlar::Result<()> {
        let input = frame.input();
        self.paused ^= input.pressed(Key::Space);
        let step = isize::from(input.pressed(Key::Character('n'))) - isize::from(input.pressed(Key::Character('p')));
        if step != 0 {
            self.switch_clip(step)?;
        }
        if self.stage.player.is_some() && !self.paused {
            self.stage.advance(input.seconds())?;
        } else {
            frame.rest();
        }
        self.steer(input);
        let mut view = self.stage.view;
        view.camera = self.steering.map_or(view.camera, |controls| controls.camera());
        frame.draw(&self.stage.scene, &view)
    }

    fn switch_clip(&mut self, step: isize) -> ashlar::Result<()> {
        let Stage { player: Some(player), clips, scene, .. } = &mut self.stage else { return Ok(()) };
        let layer = &mut player.layers[0];
        let now = clips.iter().position(|&clip| clip == layer.clip()).unwrap_or(0);
        let next = (now as isize + step).rem_euclid(clips.len() as isize) as usize;
        layer.cross_fade(clips[next], FADE_SECONDS);
        console::note(format_args!("animation {next} '{}'", scene.get(clips[next])?.name));
        self.paused = false;
        Ok(())
    }

    fn steer(&mut self, input: &Input) {
        if let Some(&(_, mode)) = MODES.iter().find(|(key, _)| input.pressed(*key)) {
            self.mode = mode;
        }
        if input.pressed(Key::Character('f')) {
            self.steering = None;
        }
        let gesture = input.gesture();
        if gesture.moves() {
            let controls =
                self.steering.get_or_insert_with(|| Controls::new(self.stage.view.camera, self.stage.subject));
            controls.mode = self.mode;
            controls.apply(&gesture);
        }
    }
}
