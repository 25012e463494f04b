//! The last frame's instance transforms and deformed vertices, for motion vectors.
//!
//! The copies stay on the device, since compute passes move things that the CPU knows nothing of.
//! Each view has its own, so views that are drawn at different rates all get the right motion.

use rustc_hash::FxHashMap;

use crate::gpu::Result;
use crate::gpu_scene::meshes::is_deformable;
use crate::gpu_scene::{Attribute, GpuScene};
use crate::graph::{BufferId, Graph, HistoryKey};
use crate::passes::RenderView;
use crate::shaders::{InstanceData, InstanceMotion, MotionUniforms};
use crate::visibility::{DrawList, DrawLists};

static PREVIOUS_INSTANCES: HistoryKey = HistoryKey::storage("previous instances");
static PREVIOUS_POSITIONS: HistoryKey = HistoryKey::storage("previous positions");

// These are the values of `InstanceMotion::motion` in `surface_prepass.vert`.
const STATIC: u32 = 0;
const RIGID: u32 = 1;
const DEFORMED: u32 = 2;

/// The CPU's record of the copies in the graph's history.
#[derive(Default)]
pub(crate) struct MotionHistory {
    /// This is the revision of the instances when they were copied.
    revision: u64,
    instance_count: usize,
    vertex_count: usize,
    /// This has the range in the copied positions of each deformable mesh that was visible.
    vertices: FxHashMap<u32, std::ops::Range<u32>>,
}

/// The last frame's copies, imported into one graph.
pub(super) struct PreviousFrame<'h> {
    history: &'h MotionHistory,
    instances: BufferId<InstanceData>,
    positions: BufferId<f32>,
}

/// The bindings of `surface_prepass.vert` for one draw list.
#[derive(Clone, Copy)]
pub(super) struct MotionBindings {
    pub camera: BufferId<MotionUniforms>,
    pub motions: BufferId<InstanceMotion>,
    pub previous_instances: BufferId<InstanceData>,
    pub previous_positions: BufferId<f32>,
}

impl MotionBindings {
    pub fn placeholders(graph: &mut Graph) -> Result<Self> {
        Ok(Self {
            camera: graph.constants(&[])?,
            motions: graph.constants(&[])?,
            previous_instances: graph.constants(&[])?,
            previous_positions: graph.constants(&[])?,
        })
    }
}

impl MotionHistory {
    /// Returns the last frame's copies. After a cut they are empty, and so nothing has moved.
    pub(super) fn previous(&mut self, graph: &mut Graph) -> Result<PreviousFrame<'_>> {
        let instances = graph.persistent_buffer(&PREVIOUS_INSTANCES, self.instance_count.max(1))?;
        let positions = graph.persistent_buffer::<[f32; 3]>(&PREVIOUS_POSITIONS, self.vertex_count.max(1))?;
        if !instances.is_valid {
            *self = Self::default();
        }
        Ok(PreviousFrame { history: self, instances: instances.id, positions: positions.id.cast() })
    }

    /// Copies this frame's state for the next, unless nothing has changed. Call it after the prepass.
    pub(super) fn save(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, lists: &DrawLists) -> Result<()> {
        let revision = gpu_scene.instances.bvh.revision();
        if std::mem::replace(&mut self.revision, revision) == revision {
            return Ok(());
        }
        let instances = gpu_scene.instances.import(graph);
        self.instance_count = instances.len();
        let copy = graph.persistent_buffer(&PREVIOUS_INSTANCES, instances.len())?.id;
        graph.copy_buffer("save for motion", instances, copy);

        self.vertices.clear();
        let (mut streams, mut total) = (Vec::new(), 0);
        for draw in lists.all().flat_map(|list| &list.draws).filter(|draw| is_deformable(draw.mesh)) {
            if !self.vertices.contains_key(&draw.mesh)
                && let Some((mesh, page)) =
                    gpu_scene.meshes.get(draw.mesh).zip(gpu_scene.meshes.streams_of(graph, draw.mesh))
            {
                let vertices = mesh.vertices.start as usize..mesh.vertices.end as usize;
                self.vertices.insert(draw.mesh, total as u32..(total + vertices.len()) as u32);
                streams.push((total, page.attributes[Attribute::Position as usize].cast::<[f32; 3]>().slice(vertices)));
                total += mesh.vertices.len();
            }
        }
        self.vertex_count = total;
        let copy = graph.persistent_buffer(&PREVIOUS_POSITIONS, total.max(1))?.id;
        for (first, positions) in streams {
            graph.copy_buffer("save for motion", positions, copy.slice(first..first + positions.len()));
        }
        Ok(())
    }
}

impl PreviousFrame<'_> {
    /// Returns whether any instance of `lists` may have moved or been deformed. Any edit to its node counts.
    pub fn has_any_moved(&self, gpu_scene: &GpuScene, lists: &DrawLists) -> bool {
        gpu_scene.instances.bvh.revision() > self.history.revision
            && lists.all().flat_map(|list| &list.ids).any(|&id| self.has_moved(gpu_scene, id))
    }

    fn has_moved(&self, gpu_scene: &GpuScene, id: u32) -> bool {
        let (instances, revision) = (&gpu_scene.instances, self.history.revision);
        instances.bvh.changed_at(id) > revision && instances.existed_at(id, revision)
    }

    pub fn bindings(
        &self,
        graph: &mut Graph,
        gpu_scene: &GpuScene,
        list: &DrawList,
        render_view: &RenderView,
    ) -> Result<MotionBindings> {
        let mut motions = vec![InstanceMotion { motion: STATIC, vertex_bias: 0 }; list.ids.len()];
        for draw in &list.draws {
            let Some(mesh) = gpu_scene.meshes.get(draw.mesh) else { continue };
            let moved = match self.history.vertices.get(&draw.mesh).filter(|copy| copy.len() == mesh.vertices.len()) {
                Some(copy) => {
                    InstanceMotion { motion: DEFORMED, vertex_bias: copy.start.wrapping_sub(mesh.vertices.start) }
                }
                None => InstanceMotion { motion: RIGID, vertex_bias: 0 },
            };
            let indices = draw.instances.start as usize..draw.instances.end as usize;
            indices
                .filter(|&index| self.has_moved(gpu_scene, list.ids[index]))
                .for_each(|index| motions[index] = moved);
        }
        let previous_clip_from_offset = render_view.previous_clip_from_offset().cast().into();
        Ok(MotionBindings {
            camera: graph.constants(&[MotionUniforms { previous_clip_from_offset }])?,
            motions: graph.constants(&motions)?,
            previous_instances: self.instances,
            previous_positions: self.positions,
        })
    }
}
