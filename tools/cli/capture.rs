//! `ashlar capture`.

use std::path::PathBuf;

use crate::Result;
use crate::flags::Flags;
use crate::loaded_scene::Framing;
use crate::render::Offscreen;

#[derive(clap::Args)]
pub struct Arguments {
    /// The RenderDoc capture to write
    #[arg(short, long, value_name = "FILE.rdc")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(Arguments { output, flags }: &Arguments) -> Result<()> {
    let mut options = flags.device.options();
    options.renderdoc = true;
    let mut offscreen = Offscreen::new(flags, Framing::Pose, &options, None, Default::default())?;
    // Loading is left out of the capture. The view's own caches are still empty, so its shadows are in it.
    offscreen.renderer.submit(|frame| frame.update(&offscreen.loaded.scene))?;
    offscreen.gpu.clone().capture(output, || offscreen.draw_still())?;
    offscreen.close()
}
