//! Turns a draw list into draw calls, for every pass that draws meshes.

use ash::vk;

use crate::geometry::Topology;
use crate::gpu::{Depth, Program, RasterState, Result};
use crate::gpu_scene::{Attribute, GpuScene, PageStreams, VERTEX_STREAMS};
use crate::graph::{BufferId, Graph, PassBuilder, Pipeline, Shader};
use crate::shaders::Surface;
use crate::visibility::{DrawList, Faces, PipelineVariant};

/// A draw list whose buffers have been imported into a graph.
pub(crate) struct MeshDraws<'a> {
    gpu_scene: &'a GpuScene,
    list: &'a DrawList,
    pages: Vec<Option<PageStreams>>,
    instance_ids: BufferId<u32>,
    /// This has the pass's pipeline for each of the list's variants, or `None` for one that is left out.
    pipelines: Vec<Option<usize>>,
}

impl<'a> MeshDraws<'a> {
    pub fn new(graph: &mut Graph, gpu_scene: &'a GpuScene, list: &'a DrawList) -> Result<Self> {
        Self::filtered(graph, gpu_scene, list, |_| true)
    }

    /// Leaves out the draws of the variants that `is_drawn` refuses.
    pub fn filtered(
        graph: &mut Graph,
        gpu_scene: &'a GpuScene,
        list: &'a DrawList,
        is_drawn: impl Fn(&PipelineVariant) -> bool,
    ) -> Result<Self> {
        let mut numbers = 0..;
        let pipelines =
            list.variants.iter().map(|variant| if is_drawn(variant) { numbers.next() } else { None }).collect();
        let (pages, instance_ids) = (gpu_scene.meshes.import_pages(graph), graph.constants(&list.ids)?);
        Ok(Self { gpu_scene, list, pages, instance_ids, pipelines })
    }

    /// Returns the variants that are drawn, in the order that the pass must declare their pipelines.
    pub fn variants(&self) -> impl Iterator<Item = &'a PipelineVariant> {
        self.list.variants.iter().zip(&self.pipelines).filter_map(|(variant, pipeline)| pipeline.map(|_| variant))
    }

    /// Finishes `pass`, whose shader includes `vertex.glsl`, with a pipeline for each variant.
    pub fn record<S: Shader>(
        self,
        pass: PassBuilder<'_, 'a, S>,
        push: S::Push,
        pipeline: impl Fn(&PipelineVariant) -> Pipeline<S::Constants>,
    ) {
        let pass = pass.pipelines(self.variants().map(pipeline));
        self.record_declared(pass, push);
    }

    /// Like [`Self::record`], where `pass` has already declared its pipelines.
    pub fn record_declared<S: Shader>(self, pass: PassBuilder<'_, 'a, S>, push: S::Push) {
        let Self { gpu_scene, list, pages, instance_ids, pipelines } = self;
        let has_material = pass.program.sets.len() > Program::MATERIAL_SET;
        let buffers = pages.iter().flatten().flat_map(|page| [page.indices, page.attributes[0].cast()]);
        pass.geometry(buffers.chain([instance_ids])).record(move |pass| {
            pass.push(&push).bind_vertices(Surface::IN_INSTANCE, instance_ids);
            let (mut bound_pipeline, mut bound_textures, mut bound_vertices, mut bound_indices) =
                (None, None, None, None);
            for draw in &list.draws {
                let Some((pipeline, mesh)) = pipelines[draw.variant].zip(gpu_scene.meshes.get(draw.mesh)) else {
                    continue;
                };
                let Some(page) = &pages[mesh.page] else { continue };
                if needs_bind(&mut bound_pipeline, pipeline) {
                    pass.use_pipeline(pipeline);
                }
                if has_material && needs_bind(&mut bound_textures, draw.material_key) {
                    pass.bind_material(gpu_scene.materials.texture_set(draw.material_key));
                }
                if needs_bind(&mut bound_vertices, mesh.page) {
                    for (attribute, stream) in Attribute::ALL.iter().zip(page.attributes) {
                        pass.bind_vertices(attribute.location(), stream);
                    }
                }
                if needs_bind(&mut bound_indices, (mesh.page, mesh.index_type)) {
                    pass.bind_indices(page.indices, mesh.index_type);
                }
                pass.mark(|| format!("mesh '{}'", mesh.name));
                pass.draw_indexed(mesh.indices_at(draw.lod), mesh.vertices.start, draw.instances.clone());
            }
        });
    }
}

/// Sets `bound` to `next`, and returns whether that changed it. Redundant binds are skipped by this.
fn needs_bind<T: Copy + PartialEq>(bound: &mut Option<T>, next: T) -> bool {
    bound.replace(next) != Some(next)
}

/// Returns the raster state that draws `variant` as opaque, with depth test and write.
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
