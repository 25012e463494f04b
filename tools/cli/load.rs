//! Loading a model, with a progress bar once that takes long.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use ashlar::{LoadLimits, LoadOptions, LoadProgress, Model, Scene};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Result;

/// A bar that is gone sooner than this is only a flicker.
const PATIENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

#[derive(clap::Args, Clone)]
pub struct FileFlags {
    /// A .gltf, .glb, .obj, .ply or .stl file
    #[arg(value_name = "MODEL")]
    pub path: PathBuf,
    /// Which of a glTF file's scenes, from 0 [default: the one that it names]
    #[arg(long, value_name = "N")]
    pub scene: Option<usize>,
    /// Refuse a file that would give a warning
    #[arg(long)]
    pub strict: bool,
    /// Let the model name files outside its own folder
    #[arg(long)]
    pub outside_files: bool,
    /// Change a limit: file_bytes, decoded_bytes, image_pixels, vertices, nodes or depth
    #[arg(long, value_name = "NAME=N", value_parser = limit)]
    pub limit: Vec<(Limit, u64)>,
}

type Limit = fn(&mut LoadLimits) -> &mut u64;

fn limit(text: &str) -> std::result::Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("it must be NAME=N")?;
    let limit: Limit = match name {
        "file_bytes" => |limits| &mut limits.file_bytes,
        "decoded_bytes" => |limits| &mut limits.decoded_bytes,
        "image_pixels" => |limits| &mut limits.image_pixels,
        "vertices" => |limits| &mut limits.vertices,
        "nodes" => |limits| &mut limits.nodes,
        "depth" => |limits| &mut limits.depth,
        _ => return Err(format!("there is no limit named '{name}'")),
    };
    Ok((limit, value.parse().map_err(|_| format!("'{value}' is not a whole number"))?))
}

pub fn load(file: &FileFlags) -> Result<(Scene, Model)> {
    let style = ProgressStyle::with_template("{spinner} {msg:24} [{bar:30}] {percent:>3}% {elapsed}")?;
    let bar = &ProgressBar::hidden().with_style(style.progress_chars("=> "));
    let report = |progress: LoadProgress| {
        bar.set_message(progress.stage);
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    };
    let (mut scene, mut options) = (Scene::new(), LoadOptions::default());
    (options.scene, options.strict, options.outside_files) = (file.scene, file.strict, file.outside_files);
    options.progress = Some(&report);
    file.limit.iter().for_each(|(limit, value)| *limit(&mut options.limits) = *value);
    let model = thread::scope(|scope| {
        // Dropping the sender ends the wait. The bar is drawn only if standard error is a terminal.
        let (_loading, loaded) = mpsc::channel::<()>();
        scope.spawn(move || {
            if loaded.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(TICK);
            }
        });
        scene.load_with(&file.path, &options)
    });
    bar.finish_and_clear();
    Ok((scene, model?))
}
