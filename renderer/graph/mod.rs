//! The frame graph, or render graph.
//!
//! Passes are added in the order that they run, and declare what they read and write, mostly just by filling in
//! their shader's bindings. From that the graph derives barriers and layouts, culls unused passes, aliases transient
//! resources, keeps history, and labels and times each pass.

mod barriers;
mod copy;
mod dot;
mod encoder;
mod execute;
mod history;
mod ids;
mod pass;
mod plan;
mod resource;
mod shader;
#[cfg(test)]
pub(crate) mod testing;
mod transients;

use std::any::Any;
use std::sync::Arc;

pub(crate) use history::{History, HistoryKey};
pub(crate) use ids::{Bound, BufferId, ImageId, Sampled};
pub(crate) use pass::{Load, PassBuilder, Pipeline};
use rustc_hash::FxHashMap;
pub(crate) use shader::{Constants, Shader};
pub(crate) use transients::Transients;

use crate::gpu::{BackgroundBuilds, Commands, DescriptorPools, Device, FrameResources};

/// What graphs record into and allocate from, for the length of one frame.
pub(crate) struct Backend<'a> {
    pub commands: Commands<'a>,
    pub frame: &'a mut FrameResources,
    pub pools: &'a mut DescriptorPools,
    pub transients: &'a mut Transients,
    /// This is present if pipelines may be compiled asynchronously, while passes draw with fallbacks.
    pub background: Option<&'a mut BackgroundBuilds>,
    /// If present, each graph that is executed appends itself here, in Graphviz's DOT language.
    pub dot: Option<&'a mut String>,
}

/// Passes waiting to be planned and recorded. Their closures may borrow for `'a`.
pub(crate) struct Graph<'a> {
    backend: Backend<'a>,
    resources: Vec<resource::Resource>,
    /// This has the index of each imported resource, by its address.
    imported: FxHashMap<usize, usize>,
    passes: Vec<pass::Pass<'a>>,
    history: Option<&'a mut History>,
    uploaded_bytes: u64,
    awaited_pipelines: u32,
}

/// A position in a graph's list of passes.
#[derive(Clone, Copy)]
pub(crate) struct Bookmark(usize);

impl Backend<'_> {
    /// Returns an empty graph. Nothing is recorded until it is executed.
    pub fn graph(&mut self) -> Graph<'_> {
        let backend = Backend {
            commands: self.commands,
            frame: self.frame,
            pools: self.pools,
            transients: self.transients,
            background: self.background.as_deref_mut(),
            dot: self.dot.as_deref_mut(),
        };
        Graph {
            backend,
            resources: Vec::new(),
            imported: FxHashMap::default(),
            passes: Vec::new(),
            history: None,
            uploaded_bytes: 0,
            awaited_pipelines: 0,
        }
    }
}

impl<'a> Graph<'a> {
    pub fn device(&self) -> &'a Arc<Device> {
        self.backend.commands.device
    }

    pub fn descriptor_pools(&mut self) -> &mut DescriptorPools {
        self.backend.pools
    }

    /// Returns the position after the passes that have been added so far.
    pub fn bookmark(&self) -> Bookmark {
        Bookmark(self.passes.len())
    }

    /// Inserts the passes of `add` at `bookmark`, so a producer can be added once its consumers' needs are known.
    pub fn insert_at<T>(&mut self, Bookmark(index): Bookmark, add: impl FnOnce(&mut Self) -> T) -> T {
        let later = self.passes.split_off(index);
        let result = add(self);
        self.passes.extend(later);
        result
    }

    /// Defers the destruction of `object` until this frame, and so every earlier one, has finished.
    pub fn retire(&mut self, object: Arc<dyn Any + Send + Sync>) {
        self.backend.frame.kept.push(object);
    }

    /// Returns how many pipelines were still compiling, so that passes used fallbacks.
    pub fn awaited_pipelines(&self) -> u32 {
        self.awaited_pipelines
    }

    /// Returns how many bytes this graph uploads.
    pub fn uploaded_bytes(&self) -> u64 {
        self.uploaded_bytes
    }
}
