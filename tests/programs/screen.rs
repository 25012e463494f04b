//! An X server of the test's own, and the pixels on its screen.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// The left, top, right and bottom edges of everything of one colour.
pub type Edges = Option<[usize; 4]>;

/// A process that ends with the test, even one that fails.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// An Xvfb server.
pub struct Screen {
    _server: Process,
    /// Its name, for `DISPLAY`.
    pub display: String,
    folder: TempDir,
}

impl Screen {
    /// Starts one with a screen of 640 x 480.
    pub fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let mut command = Command::new("Xvfb");
        command.args("-displayfd 1 -screen 0 640x480x24 -nolisten tcp -nocursor -noreset -fbdir".split(' '));
        command.arg(folder.path()).stdout(Stdio::piped());
        let mut server = Process(command.spawn().expect("Xvfb starts; `tools/setup --tests` installs it"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().expect("Xvfb names its display");
        Self { _server: server, display: format!(":{}", number.unwrap()), folder }
    }

    /// Runs xdotool with the words of `line`, and returns what it prints.
    pub fn xdotool(&self, line: &str) -> String {
        let output = Command::new("xdotool").args(line.split(' ')).env("DISPLAY", &self.display).output().unwrap();
        assert!(output.status.success(), "xdotool {line}: {output:?}");
        String::from_utf8(output.stdout).unwrap().trim().into()
    }

    /// Xvfb keeps its screen in an XWD file: big-endian header fields, a colour map, then BGRX rows.
    pub fn edges_of(&self, color: [u8; 3]) -> Edges {
        let file = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
        let (header_bytes, row_pixels, map_entries) = (field(0), field(12) / 4, field(19));
        let pixels = file[header_bytes + 12 * map_entries..].as_chunks().0.iter().enumerate();
        let found = pixels.filter(|&(_, &[blue, green, red, _])| [red, green, blue] == color);
        let (xs, ys): (Vec<_>, Vec<_>) = found.map(|(index, _)| (index % row_pixels, index / row_pixels)).unzip();
        Some([*xs.iter().min()?, *ys.iter().min()?, xs.iter().max()? + 1, ys.iter().max()? + 1])
    }
}
