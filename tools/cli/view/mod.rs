//! `ashlar view`.

mod chart;
mod overlay;
mod panel;

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use ashlar::window::{self, Input, Key, WindowFrame, WindowOptions};
use ashlar::{ColorSpace, ControlMode, Controls, Handle, Node, PassPoint, Pending, Pick, View};

use self::{chart::Chart, overlay::Overlay};
use crate::flags::Flags;
use crate::loaded_scene::{self, Framing, LoadedScene};
use crate::{Result, console, device, values};

const MODES: [(Key, ControlMode); 3] = [
    (Key::Character('1'), ControlMode::Orbit),
    (Key::Character('2'), ControlMode::Arcball),
    (Key::Character('3'), ControlMode::Fly),
];
const FADE_SECONDS: f64 = 0.25;
const BINDINGS: &[(&str, &str)] = &[
    ("Click", "select"),
    ("1 2 3", "orbit, arcball or fly"),
    ("F", "frame the selection, or go back to the first view"),
    ("Space", "pause the animation"),
    ("N P", "play the next or the previous animation"),
    ("C", "save a picture"),
    ("Tab", "show or hide the panel"),
    ("Drop a file", "open it"),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// The window's colour space, where the display offers it
    #[arg(long, value_name = "SPACE", default_value = "srgb", value_parser = values::one_of(values::COLOR_SPACES))]
    color_space: ColorSpace,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(Arguments { color_space, flags }: &Arguments) -> Result<()> {
    let path = &flags.model.file.path;
    let (mut viewer, mut overlay) = (Viewer::new(LoadedScene::new(flags, Framing::Interactive)?), Overlay::new()?);
    let mut options = WindowOptions::new(title(path));
    (options.size, options.gpu) = (flags.picture.size, flags.device.options());
    (options.color_space, options.follows_pointer) = (*color_space, true);
    let (mut first_frame, mut loading) = (true, None);
    let log = window::run(&options, |frame| {
        if first_frame {
            frame.renderer().set_anisotropy(flags.picture.anisotropy);
            console::note(console::table(&[BINDINGS, Input::BINDINGS].concat()));
        }
        viewer.open_dropped_file(frame, flags, &mut loading);
        viewer.frame(frame, &mut overlay, loading.is_some())?;
        if std::mem::take(&mut first_frame) && frame.color_space() != *color_space {
            viewer.say(format!("warning: the display does not offer {color_space:?}, so the window is in sRGB"));
        }
        Ok(())
    });
    drop((viewer, overlay));
    device::check_findings(&log.map_err(|error| format!("cannot show {}: {error}", path.display()))?)
}

fn title(path: &Path) -> String {
    format!("{} - Ashlar", path.file_name().unwrap_or_default().display())
}

type Loading = Option<(PathBuf, JoinHandle<Result<LoadedScene>>)>;

struct Viewer {
    loaded: LoadedScene,
    mode: ControlMode,
    /// Until the user steers, the camera is the loaded scene's, which the file may animate.
    steering: Option<Controls>,
    paused: bool,
    selected: Option<Handle<Node>>,
    /// The ancestors of a node that has just been selected, which the tree opens.
    revealed: Vec<Handle<Node>>,
    click: Option<Pending<Option<Pick>>>,
    chart: Chart,
    /// `None` leaves it to the window's width.
    shows_panel: Option<bool>,
    /// The last thing that the user should know, until the next click.
    message: Option<String>,
}

impl Viewer {
    fn new(loaded: LoadedScene) -> Self {
        let (steering, selected, revealed, click, chart, shows_panel, message) = Default::default();
        Self {
            loaded,
            mode: ControlMode::Orbit,
            steering,
            paused: false,
            selected,
            revealed,
            click,
            chart,
            shows_panel,
            message,
        }
    }

    fn frame(&mut self, frame: &mut WindowFrame<'_>, overlay: &mut Overlay, is_loading: bool) -> ashlar::Result<()> {
        let (input, size) = (frame.input(), frame.size());
        if let Some(pick) = self.click.as_ref().and_then(Pending::get) {
            self.select(pick.and_then(|pick| pick.node));
        }
        frame.take_messages().into_iter().for_each(|message| self.say(message));
        self.chart.add(frame.renderer().stats());
        self.lay_out(frame, overlay)?;
        let is_pointer_free = !overlay.context.egui_wants_pointer_input() && !overlay.context.is_pointer_over_egui();
        self.steer(input, !overlay.context.egui_wants_pointer_input(), size)?;
        let is_playing = self.play(input)?;
        if !(is_playing || is_loading || self.click.is_some() || overlay.context.has_requested_repaint()) {
            frame.rest();
        }

        let mut view = self.view();
        view.frame_time = input.seconds() as f32;
        if input.pressed(Key::Character('c')) {
            let mut paths = (1u64..).map(|number| std::path::PathBuf::from(format!("picture-{number}.png")));
            let path = paths.find(|path| !path.exists()).unwrap_or_default();
            let picture = frame.renderer().render_image(&self.loaded.scene, &view, size)?;
            self.say(
                picture
                    .save(&path)
                    .map_or_else(|error| format!("error: {error}"), |()| format!("Saved {}", path.display())),
            );
        }
        frame.draw_with(|frame, target| {
            frame.update_for(&self.loaded.scene, &view)?;
            // A capture may be drawn on a second device, which has none of the panel's buffers.
            if input.pressed(Key::F12) {
                return frame.draw(&view, target);
            }
            frame.draw_with(&view, target, |passes| {
                if passes.point() == PassPoint::Overlay { overlay.draw(passes) } else { Ok(()) }
            })?;
            let [width, height] = target.size();
            if let Some(pixel) = input.click().filter(|&[x, y]| is_pointer_free && x < width && y < height) {
                (self.click, self.message) = (Some(frame.pick(&view, target.size(), pixel)?), None);
            }
            Ok(())
        })
    }

    fn lay_out(&mut self, frame: &mut WindowFrame<'_>, overlay: &mut Overlay) -> ashlar::Result<()> {
        let (input, size) = (frame.input(), frame.size());
        let mut shows_panel =
            self.shows_panel.unwrap_or(f64::from(size[0]) / input.scale() >= 2.5 * f64::from(panel::WIDTH));
        if input.pressed(Key::Tab) {
            shows_panel = *self.shows_panel.insert(!shows_panel);
        }
        overlay.run(frame.gpu(), input, size, |ui| {
            if shows_panel {
                panel::show(ui, self);
            }
            if let Some(message) = &self.message {
                egui::Panel::bottom("message").show(ui, |ui| ui.monospace(message));
            }
        })?;
        self.revealed.clear();
        Ok(())
    }

    fn view(&self) -> View {
        let mut view = self.loaded.view;
        view.camera = self.steering.map_or(view.camera, |controls| controls.camera());
        view
    }

    fn say(&mut self, message: String) {
        console::note(&message);
        self.message = Some(message);
    }

    fn select(&mut self, node: Option<Handle<Node>>) {
        let scene = &mut self.loaded.scene;
        for (node, selected) in [(std::mem::replace(&mut self.selected, node), false), (node, true)] {
            node.and_then(|node| scene.get_mut(node).ok()).into_iter().for_each(|node| node.selected = selected);
        }
        self.revealed = std::iter::successors(node, |&node| scene.parent(node).ok()?).skip(1).collect();
        self.click = None;
    }

    /// Returns whether the animation moves on by itself.
    fn play(&mut self, input: &Input) -> ashlar::Result<bool> {
        self.paused ^= input.pressed(Key::Space);
        let step = isize::from(input.pressed(Key::Character('n'))) - isize::from(input.pressed(Key::Character('p')));
        let LoadedScene { player: Some(player), clips, scene, .. } = &mut self.loaded else { return Ok(false) };
        if step != 0 {
            let layer = &mut player.layers[0];
            let now = clips.iter().position(|&clip| clip == layer.clip()).unwrap_or(0);
            let next = (now as isize + step).rem_euclid(clips.len() as isize) as usize;
            layer.cross_fade(clips[next], FADE_SECONDS);
            console::note(format_args!("animation {next} '{}'", scene.get(clips[next])?.name));
            self.paused = false;
        }
        // While it is paused, the panel may still have moved it.
        self.loaded.advance(if self.paused { 0.0 } else { input.seconds() })?;
        Ok(!self.paused)
    }

    fn steer(&mut self, input: &Input, has_pointer: bool, [width, height]: [u32; 2]) -> ashlar::Result<()> {
        if let Some(&(_, mode)) = MODES.iter().find(|(key, _)| input.pressed(*key)) {
            self.mode = mode;
        }
        if input.pressed(Key::Character('f')) {
            let bounds =
                self.selected.map(|node| self.loaded.scene.bounds_of(node)).transpose()?.filter(|it| !it.is_empty());
            let framing = |bounds| {
                Controls::new(
                    self.view().camera.framed(&bounds, f64::from(width) / f64::from(height)),
                    loaded_scene::center(&bounds),
                )
            };
            self.steering = bounds.map(framing);
        }
        let gesture = input.gesture();
        if has_pointer && gesture.moves() {
            let controls =
                self.steering.get_or_insert_with(|| Controls::new(self.loaded.view.camera, self.loaded.subject));
            controls.mode = self.mode;
            controls.apply(&gesture);
        }
        Ok(())
    }

    /// Another thread loads it, and a file that cannot be loaded leaves the present one.
    fn open_dropped_file(&mut self, frame: &mut WindowFrame<'_>, flags: &Flags, loading: &mut Loading) {
        if let Some(path) = frame.input().dropped_file() {
            let flags = flags.for_another_file(path, frame.size());
            self.say(format!("Loading {}", path.display()));
            *loading = Some((path.into(), std::thread::spawn(move || LoadedScene::new(&flags, Framing::Interactive))));
        }
        let Some((path, thread)) = loading.take_if(|(_, thread)| thread.is_finished()) else { return };
        match thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
            Ok(loaded) => {
                *self = Self { shows_panel: self.shows_panel, ..Self::new(loaded) };
                frame.set_title(&title(&path));
            }
            Err(error) => self.say(format!("error: {error}")),
        }
    }
}
