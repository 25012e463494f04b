//! The `ashlar` program: draws, shows, describes and times models.

mod bench;
mod capture;
mod console;
mod convert;
mod device;
mod devices;
mod effects;
mod flags;
mod info;
mod load;
mod looks;
mod profile;
mod render;
mod sequence;
mod shaders;
mod stage;
mod trace;
mod values;
mod view;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

/// Every error's text is a whole message, with its file and cause.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Draws glTF and OBJ models with Vulkan.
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
    /// List the Vulkan devices, and why any cannot be used
    Devices,
    /// Time the frames that `render` draws
    Bench(bench::Arguments),
    /// Write a RenderDoc capture of the frame that `render` draws
    Capture(capture::Arguments),
    /// List each pipeline's bindings and, where the driver tells, its registers and spills
    Shaders(shaders::Arguments),
}

fn write_file(path: &std::path::Path, text: String) -> Result<()> {
    std::fs::write(path, text).map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

fn main() -> ExitCode {
    let started = Instant::now();
    // Warnings and findings are returned as well as logged, so the log is off unless asked for.
    env_logger::init_from_env(env_logger::Env::new().default_filter_or("off"));
    let outcome = match Command::parse() {
        Command::Render(arguments) => render::run(&arguments),
        Command::View(arguments) => view::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Devices => devices::run(),
        Command::Bench(arguments) => bench::run(&arguments, started),
        Command::Capture(arguments) => capture::run(&arguments),
        Command::Shaders(arguments) => shaders::run(&arguments),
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
