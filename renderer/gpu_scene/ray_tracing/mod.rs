//! The scene's copy for the path tracer, which is made only when a view asks for it.

mod atlas;
mod geometry;

use std::marker::PhantomData;
use std::sync::Arc;

use bytemuck::Pod;

use self::atlas::Atlases;
use super::GpuScene;
use crate::error::Result;
use crate::gpu::{Buffer, GpuError};
use crate::graph::{BufferId, Graph};
use crate::scene::Scene;
pub(crate) use geometry::Geometry;

#[derive(Default)]
pub(crate) struct RayScene {
    /// Each with the revisions of what it was made from.
    geometry: Option<([u64; 4], Geometry)>,
    atlases: Option<([u64; 2], Atlases)>,
    /// Those of the scene at its last update.
    latest: ([u64; 4], [u64; 2]),
}

impl RayScene {
    pub fn note(&mut self, scene: &Scene) {
        let materials = scene.materials.revision();
        let geometry = [scene.nodes.revision(), scene.meshes.revision(), scene.skins.revision(), materials];
        self.latest = (geometry, [scene.textures.revision(), materials]);
    }

    /// Makes anew whichever half has changed. `gpu_scene` must be up to date.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene, gpu_scene: &GpuScene) -> Result<()> {
        if self.geometry.as_ref().is_none_or(|(seen, _)| *seen != self.latest.0) {
            self.geometry = Some((self.latest.0, Geometry::new(graph, scene, gpu_scene)?));
        }
        if self.atlases.as_ref().is_none_or(|(seen, _)| *seen != self.latest.1) {
            let earlier = self.atlases.take().map(|([textures, _], atlases)| (textures, atlases));
            let reusable = earlier.filter(|(textures, _)| *textures == self.latest.1[0]).map(|(_, atlases)| atlases);
            self.atlases = Some((self.latest.1, Atlases::new(graph, scene, reusable)?));
        }
        Ok(())
    }

    /// The two halves, and a number that grows when either changes. `None` if they are out of date.
    pub fn current(&self) -> Option<(&Geometry, &Atlases, u64)> {
        let ((placed, geometry), (painted, atlases)) = self.geometry.as_ref().zip(self.atlases.as_ref())?;
        ((*placed, *painted) == self.latest).then(|| (geometry, atlases, placed.iter().chain(painted).sum()))
    }
}

/// A buffer that is written once.
pub(crate) struct Stored<T>(Arc<Buffer>, PhantomData<T>);

impl<T: Pod> Stored<T> {
    /// A binding cannot be empty, so there is always one element.
    fn new(graph: &mut Graph, name: &str, values: &[T]) -> Result<Self> {
        let size = Self::check_count(graph, name, values.len().max(1))?;
        let stored = Self(Buffer::on_device(graph.device(), name, size)?, PhantomData);
        let whole = stored.import(graph);
        graph.upload(whole, |staged| staged[..values.len()].copy_from_slice(values))?;
        Ok(stored)
    }

    /// Returns their size.
    fn check_count(graph: &Graph, name: &str, count: usize) -> Result<u64> {
        let (size, limit) = (count as u64 * size_of::<T>() as u64, graph.device().limits.max_storage_buffer_range);
        GpuError::check_limit(format_args!("the size in bytes of {name}"), size, limit.into())?;
        Ok(size)
    }

    pub fn import(&self, graph: &mut Graph) -> BufferId<T> {
        graph.import_buffer(&self.0)
    }
}
