//! The flags that save a trace or the frame graph.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use ashlar::Renderer;

use crate::Result;
use crate::trace::Trace;

#[derive(clap::Args)]
#[command(next_help_heading = "Profiling")]
pub struct ProfileFlags {
    /// Write CPU spans and device passes on one time line, for ui.perfetto.dev
    #[arg(long, value_name = "FILE.json")]
    trace: Option<PathBuf>,
    /// Write the last frame's passes, resources and barriers, for Graphviz
    #[arg(long, value_name = "FILE.dot")]
    graph: Option<PathBuf>,
}

/// The recordings that are running, and the files that they go to.
#[derive(Default)]
pub struct Profile {
    trace: Option<(Arc<Trace>, PathBuf)>,
    graph: Option<PathBuf>,
}

impl ProfileFlags {
    pub fn start(&self) -> Result<Profile> {
        let trace = self.trace.clone().map(|path| Trace::start(Instant::now()).map(|trace| (trace, path)));
        Ok(Profile { trace: trace.transpose()?, graph: self.graph.clone() })
    }
}

impl Profile {
    pub fn attach(&self, renderer: &mut Renderer) {
        renderer.record_graphs(self.graph.is_some());
    }

    /// Call this as soon as a frame has been waited for.
    pub fn add_frame(&self, renderer: &Renderer) {
        self.trace.iter().for_each(|(trace, _)| trace.add_frame(&renderer.stats().passes));
    }

    pub fn save(&self, renderer: &Renderer) -> Result<()> {
        self.trace.iter().try_for_each(|(trace, path)| trace.save(path))?;
        self.graph.iter().zip(renderer.graph()).try_for_each(|(path, dot)| crate::write_file(path, dot))
    }
}
