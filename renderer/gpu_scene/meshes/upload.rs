//! Putting one mesh into the room that a page has for it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::page::{Capacity, PageStreams};
use super::ribbons::ribbons;
use super::vertex::Attributes;
use super::{GpuLod, GpuMesh};
use crate::error::Result;
use crate::geometry::{Lod, Mesh, Occluder, Topology};
use crate::gpu::GpuError;
use crate::graph::Graph;
use crate::math::Bounds;

/// A valid mesh as it is stored, with all that the CPU works out beforehand.
pub(crate) struct Prepared<'a> {
    pub mesh: Cow<'a, Mesh>,
    bounds: Bounds,
    is_closed: bool,
    levels: Vec<Lod>,
    occluder: Option<Arc<Occluder>>,
}

impl<'a> Prepared<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let levels = mesh.build_lods();
        // A coarser level may not cover what the whole mesh does.
        let occluder = Occluder::of(mesh).filter(|_| levels.is_empty()).map(Arc::new);
        let stored = if mesh.topology == Topology::Lines { Cow::Owned(ribbons(mesh)) } else { Cow::Borrowed(mesh) };
        Self { mesh: stored, bounds: mesh.bounds(), is_closed: mesh.is_closed(), levels, occluder }
    }

    /// For a mesh whose vertices the device will move.
    pub fn deformable(mesh: &'a Mesh) -> Self {
        Self { mesh: Cow::Borrowed(mesh), bounds: mesh.bounds(), is_closed: false, levels: Vec::new(), occluder: None }
    }

    /// Those of the whole mesh, and then those of each level.
    fn index_lists(&self) -> impl Iterator<Item = &Vec<u32>> {
        std::iter::once(&self.mesh.indices).chain(self.levels.iter().map(|level| &level.indices))
    }

    pub fn room(&self) -> Result<Capacity> {
        let (vertices, indices) = (self.mesh.positions.len(), self.index_lists().map(Vec::len).sum::<usize>());
        GpuError::check_limit(
            format_args!("the count of vertices or indices of mesh '{}'", self.mesh.name),
            vertices.max(indices) as u64,
            i32::MAX as u64,
        )?;
        Ok([vertices as u32, indices.div_ceil(if has_short_indices(&self.mesh) { 2 } else { 1 }) as u32])
    }

    pub fn upload(
        &self,
        graph: &mut Graph,
        (page, streams): (usize, PageStreams),
        [vertices, index_words]: [Range<u32>; 2],
    ) -> Result<GpuMesh> {
        let mesh = &*self.mesh;
        upload_vertices(graph, mesh, streams, vertices.start as usize)?;
        let words = streams.indices.slice(index_words.start as usize..index_words.end as usize);
        let all = self.index_lists().flatten();
        let (index_type, mut end) = if has_short_indices(mesh) {
            let narrow = |staged: &mut [u16]| staged.iter_mut().zip(all).for_each(|(to, &index)| *to = index as u16);
            graph.upload(words.cast(), narrow)?;
            (vk::IndexType::UINT16, 2 * index_words.start)
        } else {
            graph.upload(words, |staged| staged.iter_mut().zip(all).for_each(|(to, &index)| *to = index))?;
            (vk::IndexType::UINT32, index_words.start)
        };
        let mut next = |indices: &[u32]| {
            end += indices.len() as u32;
            end - indices.len() as u32..end
        };
        Ok(GpuMesh {
            name: mesh.name.as_str().into(),
            page,
            vertices,
            indices: next(&mesh.indices),
            levels: self.levels.iter().map(|it| GpuLod { indices: next(&it.indices), error: it.error }).collect(),
            occluder: self.occluder.clone(),
            index_type,
            topology: mesh.topology,
            attributes: Attributes::of(mesh),
            bounds: self.bounds,
            is_ribbons: false,
            is_closed: self.is_closed,
            is_two_sided: false,
            index_words,
        })
    }
}

pub(crate) fn upload_vertices(graph: &mut Graph, mesh: &Mesh, streams: PageStreams, first: usize) -> Result<()> {
    for attribute in Attributes::of(mesh).iter() {
        let bytes = first * attribute.stride()..(first + mesh.positions.len()) * attribute.stride();
        graph.upload(streams.attributes[attribute as usize].slice(bytes), |staged| attribute.pack(mesh, staged))?;
    }
    Ok(())
}

/// A run of vertices, as a mesh without primitives.
pub(crate) fn vertices_of(mesh: &Mesh, run: Range<usize>) -> Mesh {
    fn part<T: Clone>(values: &[T], run: &Range<usize>) -> Vec<T> {
        values.get(run.clone()).unwrap_or_default().to_vec()
    }
    Mesh {
        normals: part(&mesh.normals, &run),
        tangents: part(&mesh.tangents, &run),
        uvs: mesh.uvs.each_ref().map(|set| part(set, &run)),
        colors: part(&mesh.colors, &run),
        ..Mesh::new(part(&mesh.positions, &run), Vec::new())
    }
}

/// The index 0xFFFF restarts a strip on some devices, whatever the pipeline says.
fn has_short_indices(mesh: &Mesh) -> bool {
    mesh.positions.len() <= usize::from(u16::MAX)
}
