//! The frame graph.
//!
//! Passes are added in the order that they run, and say what they read and write, mostly just by
//! filling in their shader's bindings. From that the graph derives barriers and layouts, drops
//! passes that nothing needs, lets transient resources share memory, and labels and times the rest.

mod barriers;
mod copy;
mod dot;
mod encoder;
mod execute;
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

pub(crate) use ids::{Bound, BufferId, ImageId, Sampled};
pub(crate) use pass::{Load, PassBuilder};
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
    /// Present if passes may make do without a pipeline while it is built.
    pub background: Option<&'a mut BackgroundBuilds>,
    /// If present, each graph that is executed describes itself here.
    pub picture: Option<&'a mut String>,
}

/// Passes waiting to be planned and recorded. Their closures may borrow for `'a`.
pub(crate) struct Graph<'a> {
    backend: Backend<'a>,
    resources: Vec<resource::Resource>,
    /// The index of each imported resource, by its address.
    imported: FxHashMap<usize, usize>,
    passes: Vec<pass::Pass<'a>>,
    uploaded_bytes: u64,
    awaited_pipelines: u32,
}

impl Backend<'_> {
    /// An empty graph. Nothing is recorded until it is executed.
    pub fn graph(&mut self) -> Graph<'_> {
        let backend = Backend {
            commands: self.commands,
            frame: self.frame,
            pools: self.pools,
            transients: self.transients,
            background: self.background.as_deref_mut(),
            picture: self.picture.as_deref_mut(),
        };
        Graph {
            backend,
            resources: Vec::new(),
            imported: FxHashMap::default(),
            passes: Vec::new(),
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

    /// Drops `object` once this frame, and so every earlier one, has finished.
    pub fn retire(&mut self, object: Arc<dyn Any + Send + Sync>) {
        self.backend.frame.kept.push(object);
    }

    /// How many pipelines its passes did without.
    pub fn awaited_pipelines(&self) -> u32 {
        self.awaited_pipelines
    }

    /// How many bytes this graph sends to the device.
    pub fn uploaded_bytes(&self) -> u64 {
        self.uploaded_bytes
    }
}
