//! Which of a view's objects have moved or changed shape since its last frame, and how they were.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draw_list::Draw;
use super::{DrawList, DrawLists};
use crate::gpu::{Buffer, Result};
use crate::gpu_scene::meshes::is_deformable;
use crate::gpu_scene::{Attribute, GpuScene};
use crate::graph::{BufferId, Graph};
use crate::shaders::{EarlierObject, InstanceData};

/// For a mesh whose vertices are where they were.
const UNCHANGED: u32 = u32::MAX;

/// What the motion pass draws.
pub(crate) struct Moved<'a> {
    pub list: &'a DrawList,
    /// For each of the list's objects.
    pub earlier_meshes: BufferId<EarlierObject>,
    pub instances: BufferId<InstanceData>,
    pub positions: BufferId<f32>,
}

/// Kept for each view, so that views which are drawn at different rates each get their own motion.
#[derive(Default)]
pub(crate) struct Movers {
    list: DrawList,
    past: Past,
}

/// Copies on the device, since compute passes move things that the CPU knows nothing of.
#[derive(Default)]
pub(crate) struct Past {
    /// That of the objects when they were copied, and how many there were.
    revision: u64,
    count: u32,
    instances: Option<Arc<Buffer>>,
    positions: Option<Arc<Buffer>>,
    /// For each deformable mesh that was in view, its first place in `positions` and its length.
    places: FxHashMap<u32, [u32; 2]>,
}

impl Movers {
    /// Call [`Past::remember`] after the pass that reads the result.
    pub fn find(
        &mut self,
        graph: &mut Graph,
        gpu_scene: &GpuScene,
        lists: &DrawLists,
    ) -> Result<(Moved<'_>, &mut Past)> {
        let Self { list, past } = self;
        list.clear();
        let mut earlier_meshes = Vec::new();
        let has_moved =
            |&instance: &u32| instance < past.count && gpu_scene.instances.bvh.changed_at(instance) > past.revision;
        for source in lists.all() {
            let first_variant = list.variants.len();
            list.variants.extend(&source.variants);
            for draw in &source.draws {
                let start = list.ids.len() as u32;
                let instances = &source.ids[draw.instances.start as usize..draw.instances.end as usize];
                list.ids.extend(instances.iter().copied().filter(has_moved));
                let range = start..list.ids.len() as u32;
                let Some(mesh) = gpu_scene.meshes.get(draw.mesh).filter(|_| !range.is_empty()) else { continue };
                let place = past.places.get(&draw.mesh).filter(|[_, count]| *count as usize == mesh.vertices.len());
                let first_place = place.map_or(UNCHANGED, |[first, _]| *first);
                earlier_meshes.resize(list.ids.len(), EarlierObject { first_vertex: mesh.vertices.start, first_place });
                list.draws.push(Draw { variant: first_variant + draw.variant, instances: range, ..*draw });
            }
        }
        let (instances, positions) = (import(graph, &past.instances)?, import(graph, &past.positions)?);
        Ok((Moved { list, earlier_meshes: graph.constants(&earlier_meshes)?, instances, positions }, past))
    }
}

impl Past {
    /// Copies how things are now, unless nothing has changed.
    pub fn remember(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, lists: &DrawLists) -> Result<()> {
        let revision = gpu_scene.instances.bvh.revision();
        if std::mem::replace(&mut self.revision, revision) == revision {
            return Ok(());
        }
        let instances = gpu_scene.instances.import(graph);
        self.count = instances.len() as u32;
        let copy = room_for(graph, &mut self.instances, instances.len())?;
        graph.copy_buffer("remember", instances, copy);

        self.places.clear();
        let (mut streams, mut total) = (Vec::new(), 0);
        for draw in lists.all().flat_map(|list| &list.draws).filter(|draw| is_deformable(draw.mesh)) {
            if !self.places.contains_key(&draw.mesh)
                && let Some((mesh, page)) =
                    gpu_scene.meshes.get(draw.mesh).zip(gpu_scene.meshes.streams_of(graph, draw.mesh))
            {
                let vertices = mesh.vertices.start as usize..mesh.vertices.end as usize;
                self.places.insert(draw.mesh, [total as u32, vertices.len() as u32]);
                streams.push((total, page.attributes[Attribute::Position as usize].cast::<[f32; 3]>().slice(vertices)));
                total += mesh.vertices.len();
            }
        }
        let copy = room_for(graph, &mut self.positions, total.max(1))?;
        for (first, positions) in streams {
            graph.copy_buffer("remember", positions, copy.slice(first..first + positions.len()));
        }
        Ok(())
    }
}

fn import<T: bytemuck::Pod>(graph: &mut Graph, buffer: &Option<Arc<Buffer>>) -> Result<BufferId<T>> {
    match buffer {
        Some(buffer) => Ok(graph.import_buffer(buffer)),
        None => graph.constants(&[]),
    }
}

/// The first `count` values of a buffer that grows as it must.
fn room_for<T>(graph: &mut Graph, buffer: &mut Option<Arc<Buffer>>, count: usize) -> Result<BufferId<T>> {
    let size = |count: usize| (count * size_of::<T>()) as u64;
    let kept = buffer.take().filter(|buffer| buffer.size >= size(count));
    let room = kept.map_or_else(|| Buffer::on_device(graph.device(), "the last frame", size(count + count / 4)), Ok)?;
    Ok(graph.import_buffer(buffer.insert(room)).slice(0..count))
}
