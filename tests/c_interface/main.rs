//! The C interface, installed and used as a C programmer would.
#![cfg(target_os = "linux")]

#[path = "../programs/screen.rs"]
pub mod screen;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use ashlar::{Image, Pixels};

#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{command:?}\n{stdout}\n{stderr}");
    stdout
}

static PREFIX: LazyLock<PathBuf> = LazyLock::new(|| {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let prefix = scratch.join("c-prefix");
    output(Command::new("tools/install-c").arg(&prefix).arg("dev").env("CARGO_TARGET_DIR", scratch.parent().unwrap()));
    prefix
});

/// The program, linked with the shared or the static library as pkg-config says.
fn compiled(source: &str, is_static: bool, libraries: &[&str]) -> Command {
    let mut config = Command::new("pkg-config");
    config.env("PKG_CONFIG_PATH", PREFIX.join("lib/pkgconfig")).args(["--cflags", "--libs", "ashlar"]);
    let flags = output(config.args(is_static.then_some("--static")));
    let flags = if is_static { flags.replace("-lashlar", "-l:libashlar.a") } else { flags };
    let program = PREFIX.join(Path::new(source).file_stem().unwrap());
    let mut compiler = Command::new("cc");
    compiler.args(["-std=c11", "-Wall", "-Werror", source, "-o"]).arg(&program).args(flags.split_whitespace());
    output(compiler.args(libraries));
    let mut command = Command::new(program);
    command
        .env("XDG_CACHE_HOME", PREFIX.join("cache"))
        .envs((!is_static).then(|| ("LD_LIBRARY_PATH", PREFIX.join("lib"))));
    command
}

#[test]
fn the_header_is_current() {
    let config = cbindgen::Config::from_file("c/cbindgen.toml").unwrap();
    let mut header = Vec::new();
    cbindgen::Builder::new().with_config(config).with_src("renderer/c/mod.rs").generate().unwrap().write(&mut header);
    if std::env::var_os("UPDATE_HEADER").is_some() {
        fs::write("c/ashlar.h", &header).unwrap();
    }
    assert!(fs::read("c/ashlar.h").unwrap() == header, "c/ashlar.h is out of date; run this test with UPDATE_HEADER=1");
    output(Command::new("c++").args(["-fsyntax-only", "-Wall", "-Werror", "-xc++", "c/ashlar.h"]));
}

#[test]
fn the_sample_draws_its_picture_with_the_shared_library() {
    let path = PREFIX.join("fountain.png");
    let printed = output(compiled("samples/c/fountain.c", false, &[]).arg(&path));
    // The ray from the eye to the ball's centre meets it half a metre from there.
    assert_eq!(printed, "The middle pixel shows the ball, at 0.00 0.69 0.46\n");

    let image = Image::open(path).unwrap();
    let Pixels::Rgba8(pixels) = image.pixels() else { panic!("a PNG has eight bits") };
    let count = |third: usize, is_wanted: fn([u8; 4]) -> bool| {
        pixels.iter().enumerate().filter(|&(index, &pixel)| index % 640 * 3 / 640 == third && is_wanted(pixel)).count()
    };
    let is_red = |[red, green, ..]: [u8; 4]| red > 90 && green < red / 3;
    let is_warm = |[red, green, blue, _]: [u8; 4]| red > 150 && green > red / 2 && blue < red - 40;
    assert!(count(0, is_red) > 4000 && count(1, is_red) < 500, "the cloth lies over the left ball");
    assert!(count(1, is_warm) > 1000 && count(2, is_warm) > 1000, "the ball is golden, and sparks fly on the right");
}

#[test]
fn misuse_is_refused_and_all_three_ways_in_work_with_the_static_library() {
    let screen = screen::Screen::start();
    output(
        compiled("tests/c_interface/calls.c", true, &["-lX11", "-lvulkan"])
            .env("DISPLAY", &screen.display)
            .current_dir(&*PREFIX),
    );
}
