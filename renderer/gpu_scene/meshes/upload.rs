//! Uploading one mesh into its ranges of a page.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::page::{Allocation, Capacity, PageStreams};
use super::ribbons::ribbons;
use super::vertex::Attributes;
use super::{GpuLod, GpuMesh};
use crate::error::Result;
use crate::geometry::{Lod, Mesh, Occluder, Topology};
use crate::gpu::GpuError;
use crate::graph::Graph;
use crate::math::Bounds;

/// A valid mesh that is ready for upload, with its bounds, LODs and occluder.
pub(super) struct Prepared<'a> {
    pub mesh: Cow<'a, Mesh>,
    pub size: Capacity,
    bounds: Bounds,
    is_closed: bool,
    lods: Vec<Lod>,
    occluder: Option<Arc<Occluder>>,
}

impl<'a> Prepared<'a> {
    pub fn new(mesh: &'a Mesh) -> Result<Self> {
        let lods = mesh.build_lods();
        // A coarser LOD may not cover all that the full mesh does.
        let occluder = Occluder::of(mesh).filter(|_| lods.is_empty()).map(Arc::new);
        let stored = if mesh.topology == Topology::Lines { Cow::Owned(ribbons(mesh)) } else { Cow::Borrowed(mesh) };
        let size = size_of_mesh(&stored, &lods)?;
        Ok(Self { mesh: stored, size, bounds: mesh.bounds(), is_closed: mesh.is_closed(), lods, occluder })
    }

    /// Prepares a mesh whose vertices the device will move.
    pub fn deformable(mesh: &'a Mesh) -> Result<Self> {
        let (size, bounds) = (size_of_mesh(mesh, &[])?, mesh.bounds());
        Ok(Self { mesh: Cow::Borrowed(mesh), size, bounds, is_closed: false, lods: Vec::new(), occluder: None })
    }

    pub fn upload(&self, graph: &mut Graph, streams: PageStreams, allocation: Allocation) -> Result<GpuMesh> {
        let Allocation { page, vertices, index_words } = allocation;
        let mesh = &*self.mesh;
        upload_vertices(graph, mesh, streams, vertices.start as usize)?;
        let words = streams.indices.slice(index_words.start as usize..index_words.end as usize);
        let all = mesh.indices.iter().chain(self.lods.iter().flat_map(|lod| &lod.indices));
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
            lods: self.lods.iter().map(|it| GpuLod { indices: next(&it.indices), error: it.error }).collect(),
            occluder: self.occluder.clone(),
            index_type,
            topology: mesh.topology,
            attributes: Attributes::of(mesh),
            bounds: self.bounds,
            is_ribbons: false,
            is_closed: self.is_closed,
            is_two_sided: false,
            source: None,
            index_revision: 0,
            vertex_revision: 0,
            index_words,
        })
    }
}

fn size_of_mesh(mesh: &Mesh, lods: &[Lod]) -> Result<Capacity> {
    let (vertices, indices) =
        (mesh.positions.len(), mesh.indices.len() + lods.iter().map(|lod| lod.indices.len()).sum::<usize>());
    let what = format_args!("the count of vertices or indices of mesh '{}'", mesh.name);
    GpuError::check_limit(what, vertices.max(indices) as u64, i32::MAX as u64)?;
    let index_words = indices.div_ceil(if has_short_indices(mesh) { 2 } else { 1 });
    Ok(Capacity { vertices: vertices as u32, index_words: index_words as u32 })
}

pub(super) fn upload_vertices(graph: &mut Graph, mesh: &Mesh, streams: PageStreams, first: usize) -> Result<()> {
    for attribute in Attributes::of(mesh).iter() {
        let bytes = first * attribute.stride()..(first + mesh.positions.len()) * attribute.stride();
        graph.upload(streams.attributes[attribute as usize].slice(bytes), |staged| attribute.pack(mesh, staged))?;
    }
    Ok(())
}

/// Returns a range of vertices, as a mesh without primitives.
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

/// Whether 16-bit indices suffice. 0xFFFF is avoided, since some devices always treat it as primitive restart.
fn has_short_indices(mesh: &Mesh) -> bool {
    mesh.positions.len() <= usize::from(u16::MAX)
}
