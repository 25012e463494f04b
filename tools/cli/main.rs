//! The `ashlar` program: draws, shows, describes and times models.

mod bench;
mod capture;
mod compare;
mod completions;
mod console;
mod convert;
mod device;
mod devices;
mod flags;
mod info;
mod load;
mod loaded_scene;
mod profile;
mod render;
mod sequence;
mod shaders;
mod trace;
mod values;
mod view;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

/// Every error's text is a whole message, with its file and cause.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Draws glTF, OBJ, PLY and STL models with Vulkan.
#[derive(Parser)]
#[command(name = "ashlar", version, args_override_self = true)]
enum Command {
    /// Draw a model into a picture, without a window
    Render(render::Arguments),
    /// Show a model in a window
    View(view::Arguments),
    /// List what a file holds, and what was repaired or ignored
    Info(info::Arguments),
    /// Write a model as OBJ, and mend, refine or simplify it on the way
    Convert(convert::Arguments),
    /// List the Vulkan devices and their capabilities, and why any cannot be used
    Devices,
    /// Time the frames that `render` draws
    Bench(bench::Arguments),
    /// Write a RenderDoc capture of the frame that `render` draws
    Capture(capture::Arguments),
    /// List each pipeline's bindings and, where the driver tells, its registers and spills
    Shaders(shaders::Arguments),
    /// Print the mean FLIP error between two pictures
    Compare(compare::Arguments),
    /// Print a script that completes these commands and their flags in a shell
    Completions(completions::Arguments),
}

/// Replaces an existing file atomically, so that a failure leaves it as it was.
fn write_file(path: &Path, text: String) -> Result<()> {
    let replace = |real: PathBuf| {
        let mut new = tempfile::NamedTempFile::new_in(real.parent().unwrap_or(&real))?;
        new.as_file().set_permissions(real.metadata()?.permissions())?;
        new.write_all(text.as_bytes())?;
        Ok(new.persist(real).map(drop)?)
    };
    let old = path.canonicalize().ok().filter(|real| real.is_file());
    old.map_or_else(|| std::fs::write(path, &text), replace)
        .map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

fn main() -> ExitCode {
    let started = Instant::now();
    // The library logs its warnings about textures, and returns all others to the caller.
    let mut log = env_logger::Builder::from_env(env_logger::Env::new().default_filter_or("ashlar::texture=warn"));
    if std::env::var_os("RUST_LOG").is_none() {
        log.format(|line, record| writeln!(line, "warning: {}", record.args()));
    }
    log.init();
    let outcome = match Command::parse() {
        Command::Render(arguments) => render::run(&arguments),
        Command::View(arguments) => view::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Devices => devices::run(),
        Command::Bench(arguments) => bench::run(&arguments, started),
        Command::Capture(arguments) => capture::run(&arguments),
        Command::Shaders(arguments) => shaders::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments),
    };
    match outcome.map_err(|error| error.downcast::<clap::Error>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Ok(usage)) => usage.exit(),
        Err(Err(failure)) => {
            console::note(format_args!("error: {failure}"));
            ExitCode::FAILURE
        }
    }
}
