//! Recording a draw list, for every pass that draws meshes.

use ash::vk;

use crate::geometry::Topology;
use crate::gpu::{Depth, Program, RasterState, Result};
use crate::gpu_scene::{Attribute, GpuScene, PageStreams, VERTEX_STREAMS};
use crate::graph::{BufferId, Graph, PassBuilder, Shader};
use crate::shaders::Surface;
use crate::visibility::{DrawList, Faces, PipelineVariant};

/// A draw list, with its buffers known to a graph.
pub(crate) struct MeshDraws<'a> {
    gpu_scene: &'a GpuScene,
    list: &'a DrawList,
    pages: Vec<Option<PageStreams>>,
    ids: BufferId<u32>,
    is_drawn: fn(&PipelineVariant) -> bool,
}

impl<'a> MeshDraws<'a> {
    pub fn new(graph: &mut Graph, gpu_scene: &'a GpuScene, list: &'a DrawList) -> Result<Self> {
        Ok(Self {
            gpu_scene,
            list,
            pages: gpu_scene.meshes.import_pages(graph),
            ids: graph.constants(&list.ids)?,
            is_drawn: |_| true,
        })
    }

    /// Leaves out the draws of other variants.
    pub fn only(self, is_drawn: fn(&PipelineVariant) -> bool) -> Self {
        Self { is_drawn, ..self }
    }

    /// Finishes `pass`, whose shader includes `vertex.glsl`, with a pipeline for each variant.
    pub fn record<S: Shader>(
        self,
        pass: PassBuilder<'_, 'a, S>,
        push: S::Push,
        pipeline: impl Fn(&PipelineVariant) -> (S::Constants, RasterState),
    ) {
        let pass = pass.pipelines(self.list.variants.iter().map(pipeline));
        self.record_declared(pass, push);
    }

    /// The same, where `pass` has already declared a pipeline for each variant.
    pub fn record_declared<S: Shader>(self, pass: PassBuilder<'_, 'a, S>, push: S::Push) {
        let Self { gpu_scene, list, pages, ids, is_drawn } = self;
        let has_material = pass.program.sets.len() > Program::MATERIAL_SET;
        let buffers = pages.iter().flatten().map(|page| page.indices).chain([ids]);
        pass.geometry(buffers).record(move |pass| {
            pass.push(&push).bind_vertices(Surface::IN_INSTANCE, ids);
            let (mut variant, mut material_key, mut vertices, mut indices) = (None, None, None, None);
            for draw in list.draws.iter().filter(|draw| is_drawn(&list.variants[draw.variant])) {
                let Some(mesh) = gpu_scene.meshes.get(draw.mesh) else { continue };
                let Some(page) = &pages[mesh.page] else { continue };
                if changes(&mut variant, draw.variant) {
                    pass.use_pipeline(draw.variant);
                }
                if has_material && changes(&mut material_key, draw.material_key) {
                    pass.bind_material(gpu_scene.materials.texture_set(draw.material_key));
                }
                if changes(&mut vertices, mesh.page) {
                    for (attribute, stream) in Attribute::ALL.iter().zip(page.attributes) {
                        pass.bind_vertices(attribute.location(), stream);
                    }
                }
                if changes(&mut indices, (mesh.page, mesh.index_type)) {
                    pass.bind_indices(page.indices, mesh.index_type);
                }
                pass.mark(|| format!("mesh '{}'", mesh.name));
                pass.draw_indexed(mesh.indices_at(draw.level), mesh.vertices.start, draw.instances.clone());
            }
        });
    }
}

/// Notes what is to be bound, and says whether something else was.
fn changes<T: Copy + PartialEq>(bound: &mut Option<T>, next: T) -> bool {
    bound.replace(next) != Some(next)
}

/// The state that draws `variant` as a solid.
pub(crate) fn solid_state(variant: &PipelineVariant) -> RasterState {
    RasterState {
        streams: VERTEX_STREAMS,
        topology: match variant.topology {
            Topology::Triangles => vk::PrimitiveTopology::TRIANGLE_LIST,
            Topology::Lines if variant.is_ribbons => vk::PrimitiveTopology::TRIANGLE_LIST,
            Topology::Lines => vk::PrimitiveTopology::LINE_LIST,
            Topology::Points => vk::PrimitiveTopology::POINT_LIST,
        },
        cull: match variant.faces {
            _ if variant.is_ribbons => vk::CullModeFlags::NONE,
            Faces::Front => vk::CullModeFlags::BACK,
            Faces::Back => vk::CullModeFlags::FRONT,
            Faces::Both => vk::CullModeFlags::NONE,
        },
        front_face: if variant.mirrored { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE },
        depth: Depth::TestAndWrite,
        ..RasterState::default()
    }
}
