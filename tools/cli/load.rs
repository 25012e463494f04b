//! Loading a model, with a progress bar once that takes long.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use ashlar::{Model, Progress, Scene};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Result;

/// A bar that is gone sooner than this is only a flicker.
const PATIENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

pub fn load(path: &Path) -> Result<(Scene, Model)> {
    let style = ProgressStyle::with_template("{spinner} {msg:24} [{bar:30}] {percent:>3}% {elapsed}")?;
    let bar = &ProgressBar::hidden().with_style(style.progress_chars("=> "));
    let report = |progress: Progress| {
        bar.set_message(progress.stage);
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    };
    let mut scene = Scene::new();
    let model = thread::scope(|scope| {
        // Dropping the sender ends the wait. The bar is drawn only if standard error is a terminal.
        let (_loading, loaded) = mpsc::channel::<()>();
        scope.spawn(move || {
            if loaded.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(TICK);
            }
        });
        scene.load_with_progress(path, &report)
    });
    bar.finish_and_clear();
    Ok((scene, model?))
}
