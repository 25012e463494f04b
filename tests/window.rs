//! A real window on an X server of the test's own, judged by the pixels on its screen.
#![cfg(target_os = "linux")]

mod programs;
#[path = "programs/screen.rs"]
mod screen;

use std::fmt::Debug;
use std::fs::{self, File};
use std::thread::sleep;
use std::time::{Duration, Instant};

use programs::{ashlar, folder_with_model};
use screen::{Edges, Process, Screen};
use tempfile::TempDir;

const DEADLINE: Duration = Duration::from_secs(60);
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const OUTLINE: [u8; 3] = [255, 160, 39];
const MARKED_ROW: [u8; 3] = [0, 92, 128];
const PANEL_WIDTH: usize = 250;

/// `ashlar view` on the red square, before a blue background.
struct Viewer {
    process: Process,
    screen: Screen,
    folder: TempDir,
}

impl Viewer {
    /// At first the square is a quarter of the window's height.
    fn open(flags: &str) -> Self {
        Self::open_in(folder_with_model(), &format!("--size 320x240 {flags}"))
    }

    fn open_in(folder: TempDir, flags: &str) -> Self {
        let (screen, camera) = (Screen::start(), "--eye 0,0,4 --target 0,0,0 --fov 90");
        let picture = "--env none --background 0,0,1 --tonemap none";
        let mut command = ashlar(&folder, &format!("view --validate {camera} {picture} {flags}"));
        command.env("DISPLAY", &screen.display).stderr(File::create(folder.path().join("stderr")).unwrap());
        command.env("ASHLAR_SHADERS", folder.path().join("shaders-glsl"));
        Self { process: Process(command.spawn().unwrap()), screen, folder }
    }

    fn stderr(&self) -> String {
        fs::read_to_string(self.folder.path().join("stderr")).unwrap()
    }

    /// Runs xdotool commands, in which `%1` is the window.
    fn act(&self, commands: &str) {
        self.screen.xdotool(&format!("search --name Ashlar {commands}"));
    }

    #[track_caller]
    fn wait_until<T: Debug>(&mut self, look: impl Fn(&Self) -> T, wanted: impl Fn(T) -> bool) {
        let start = Instant::now();
        while !wanted(look(self)) {
            let alive = self.process.0.try_wait().unwrap().is_none();
            assert!(alive && start.elapsed() < DEADLINE, "{:?}\n{}", look(self), self.stderr());
            sleep(Duration::from_millis(20));
        }
    }

    #[track_caller]
    fn wait_for(&mut self, color: [u8; 3], wanted: impl Fn(Edges) -> bool) {
        self.wait_until(|viewer| viewer.screen.edges_of(color), wanted);
    }

    #[track_caller]
    fn wait_to_hear(&mut self, words: &str) {
        self.wait_until(Self::stderr, |said| said.contains(words));
    }

    #[track_caller]
    fn expect(&mut self, color: [u8; 3], edges: [usize; 4]) {
        self.wait_for(color, |seen| seen == Some(edges));
    }

    /// Any validation finding would make the exit code 1.
    fn quit(mut self) {
        self.act("windowfocus --sync %1");
        self.screen.xdotool("key Escape");
        let start = Instant::now();
        while self.process.0.try_wait().unwrap().is_none() {
            assert!(start.elapsed() < DEADLINE, "Escape does not quit\n{}", self.stderr());
            sleep(Duration::from_millis(20));
        }
        assert!(self.process.0.wait().unwrap().success(), "{}", self.stderr());
        assert!(self.stderr().contains("Escape"), "the keys are not listed");
    }
}

#[test]
fn the_picture_follows_the_window_through_resizing_and_hiding() {
    let mut viewer = Viewer::open("still.gltf");
    viewer.expect(RED, [130, 90, 190, 150]);
    for [width, height] in [[600, 400], [96, 320], [16, 8], [400, 160]] {
        viewer.act(&format!("windowsize %1 {width} {height}"));
        viewer.expect(BLUE, [0, 0, width, height]);
        let half = height / 8;
        viewer.expect(RED, [width / 2 - half, height / 2 - half, width / 2 + half, height / 2 + half]);
    }
    viewer.act("windowunmap %1");
    viewer.wait_for(BLUE, |seen| seen.is_none());
    viewer.act("windowsize %1 320 240 windowmap %1");
    viewer.expect(RED, [130, 90, 190, 150]);
    viewer.quit();
}

#[test]
fn the_mouse_and_keys_steer_the_camera() {
    let mut viewer = Viewer::open("still.gltf");
    viewer.expect(RED, [130, 90, 190, 150]);
    viewer.act("windowfocus --sync %1");
    viewer.screen.xdotool("mousemove 100 100 mousedown 3 mousemove 160 70 mouseup 3");
    viewer.expect(RED, [190, 60, 250, 120]);
    viewer.screen.xdotool("key f");
    viewer.expect(RED, [130, 90, 190, 150]);
    // In flight, a drag to the right looks to the right, where an orbit would keep the square central.
    viewer.screen.xdotool("key 3 mousedown 1 mousemove 220 70 mouseup 1");
    viewer.wait_for(RED, |seen| seen.is_some_and(|[_, _, right, _]| right < 160));
    viewer.quit();
}

#[test]
fn an_animation_keeps_playing_through_a_burst_of_resizes() {
    let mut viewer = Viewer::open("model.gltf --animation slide");
    viewer.expect(BLUE, [0, 0, 320, 240]);
    for step in 0..20 {
        viewer.act(&format!("windowsize %1 {} {}", 1 + 31 * step, 470 - 23 * step));
    }
    viewer.act("windowsize %1 320 240");
    viewer.expect(BLUE, [0, 0, 320, 240]);
    for lefts in [170..191, 130..150] {
        viewer.wait_for(RED, |seen| seen.is_some_and(|[left, ..]| lefts.contains(&left)));
    }
    viewer.quit();
}

#[test]
fn keys_switch_the_animation() {
    let mut viewer = Viewer::open("model.gltf --aa taa --color-space hdr10");
    viewer.wait_for(RED, |seen| seen.is_some_and(|[left, top, ..]| left < 133 && top < 70));
    viewer.act("windowfocus --sync %1");
    viewer.screen.xdotool("key n");
    viewer.wait_for(RED, |seen| seen.is_some_and(|[left, top, ..]| left > 150 && top > 88));
    let said = viewer.stderr();
    assert!(said.contains("animation 1 'slide'") && said.contains("does not offer Hdr10"), "{said}");
    viewer.quit();
}

#[test]
fn the_viewer_orbits_zooms_selects_and_switches_an_effect() {
    let mut viewer = Viewer::open_in(folder_with_model(), "still.gltf --size 640x480 --aa none --dither off");
    viewer.expect(BLUE, [PANEL_WIDTH, 0, 640, 480]);
    viewer.expect(RED, [260, 180, 380, 300]);
    viewer.act("windowfocus --sync %1");

    viewer.screen.xdotool("mousemove 500 100 mousedown 1 mousemove 560 100 mouseup 1");
    viewer.wait_for(RED, |seen| seen.is_some_and(|[left, top, right, _]| right - left < 118 && top < 178));
    viewer.screen.xdotool("key f");
    viewer.expect(RED, [260, 180, 380, 300]);
    viewer.screen.xdotool("click 5 click 5");
    viewer.wait_for(RED, |seen| seen.is_some_and(|[left, top, ..]| left > 265 && top > 185));
    viewer.screen.xdotool("key f");
    viewer.expect(RED, [260, 180, 380, 300]);

    // The outline is drawn around the square, and the tree marks its row.
    viewer.screen.xdotool("mousemove 340 230 click 1");
    viewer.wait_for(OUTLINE, |seen| seen.is_some_and(|[left, _, right, _]| left < 260 && right > 380));
    viewer.wait_for(MARKED_ROW, |seen| seen.is_some_and(|[_, _, right, _]| right < PANEL_WIDTH));
    viewer.screen.xdotool("mousemove 500 100 click 1");
    viewer.wait_for(OUTLINE, |seen| seen.is_none());

    // The wireframe's lines run between pixels, so they darken one of each two opposite borders.
    viewer.screen.xdotool("mousemove 40 36 click 1");
    viewer
        .wait_for(RED, |seen| seen.is_some_and(|[left, top, right, bottom]| [right - left, bottom - top] == [119; 2]));
    viewer.screen.xdotool("key Tab");
    viewer.expect(BLUE, [0, 0, 640, 480]);
    viewer.quit();
}

#[test]
fn keys_save_a_picture_and_a_capture() {
    let mut viewer = Viewer::open("still.gltf");
    viewer.expect(RED, [130, 90, 190, 150]);
    viewer.act("windowfocus --sync %1");
    viewer.screen.xdotool("key c");
    viewer.wait_to_hear("Saved picture-1.png");
    assert_eq!(ashlar::Image::open(viewer.folder.path().join("picture-1.png")).unwrap().size(), [320, 240]);
    viewer.screen.xdotool("key F12");
    viewer.wait_to_hear("Saved capture-1.rdc");
    assert!(fs::read(viewer.folder.path().join("capture-1.rdc")).unwrap().starts_with(b"RDOC"));
    viewer.quit();
}

#[cfg(feature = "shader-reload")]
#[test]
fn a_saved_shader_reaches_the_window_and_a_broken_one_does_not() {
    let folder = folder_with_model();
    assert!(
        std::process::Command::new("cp").args(["-r", "shaders-glsl"]).arg(folder.path()).status().unwrap().success()
    );
    let path = folder.path().join("shaders-glsl/post/tonemap/tonemap.frag");
    let source = fs::read_to_string(&path).unwrap();
    let body = source.trim_end().strip_suffix('}').unwrap();
    let mut viewer = Viewer::open_in(folder, "still.gltf --size 320x240 --aa none");
    viewer.expect(RED, [130, 90, 190, 150]);

    fs::write(&path, format!("{body}out_color = out_color.bgra;\n}}")).unwrap();
    viewer.expect(BLUE, [130, 90, 190, 150]);
    fs::write(&path, format!("{body}out_color = nonsense;\n}}")).unwrap();
    viewer.wait_to_hear(&format!("tonemap.frag:{}", body.lines().count() + 1));
    viewer.act("windowsize %1 400 320");
    // The error's text covers the foot of the window.
    viewer.wait_for(BLUE, |seen| matches!(seen, Some([160, 120, 240, _])));
    fs::write(&path, source).unwrap();
    viewer.expect(RED, [160, 120, 240, 200]);
    viewer.quit();
}

#[test]
fn a_missing_display_is_explained() {
    let output = ashlar(&folder_with_model(), "view model.gltf").output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(stderr.contains("there is no display") && !stderr.contains(".rs"), "{stderr}");
}
