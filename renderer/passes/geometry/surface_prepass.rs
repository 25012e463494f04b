//! Draws with the prepass variant of the surface ubershader, which evaluates a material but does not light it.

use ash::vk;
use bytemuck::Zeroable;

use super::depth_only::DepthPass;
use super::mesh_draws::{MeshDraws, solid_state};
use super::motion::MotionBindings;
use super::specialization::material_constants;
use crate::gpu::{Depth, ImageDesc, RasterState, Result, SamplerDesc};
use crate::gpu_scene::{GpuScene, ShadingModel};
use crate::graph::{Graph, ImageId, Load, Pipeline};
use crate::passes::RenderView;
use crate::passes::lighting::gtao;
use crate::shaders::{SURFACE_PREPASS, SurfaceConstants, SurfacePrepass, SurfacePush};
use crate::visibility::PipelineVariant;

/// The attachments of a prepass. Only the products that were asked for have one.
#[derive(Clone, Copy)]
pub(super) struct PrepassTargets {
    pub depth: ImageId,
    /// If this is false, depth is only tested.
    pub writes_depth: bool,
    pub object_motion: Option<ImageId>,
    pub normals: Option<ImageId>,
    pub ids: Option<ImageId>,
}

impl PrepassTargets {
    pub fn depth_only(depth: ImageId) -> Self {
        Self { depth, writes_depth: true, object_motion: None, normals: None, ids: None }
    }
}

pub(super) struct SurfacePrepassDraw<'a, 'v> {
    pub name: &'static str,
    pub gpu_scene: &'a GpuScene,
    pub render_view: &'v RenderView,
    pub kind: DepthPass,
    pub targets: PrepassTargets,
    /// Without these, object motion is zero.
    pub motion: Option<MotionBindings>,
}

impl<'a> SurfacePrepassDraw<'a, '_> {
    pub fn draw(&self, graph: &mut Graph<'a>, draws: MeshDraws<'a>, load: Load) -> Result<()> {
        let (shader, PrepassTargets { depth, object_motion, normals, ids, .. }) = (self.bindings(graph)?, self.targets);
        let (outputs, size) = ([object_motion, normals, ids], graph.desc(depth).size);
        // Older validation layers warn of a gap among the attachments, so a gap gets an image that is never stored.
        let count = outputs.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let mut filler = || (graph.image("unused output", ImageDesc::new(size, vk::Format::R8_UNORM)), Load::DontCare);
        let colors: Vec<_> =
            outputs[..count].iter().map(|output| output.map_or_else(&mut filler, |image| (image, load))).collect();
        let pass =
            colors.into_iter().fold(graph.pass(self.name, shader), |pass, (image, load)| pass.color(image, load));
        let mut pass = pass.depth(depth, load);
        for variant in draws.variants() {
            let features = variant.features.of_prepass(normals.is_some());
            let program = features.custom.map_or(&SURFACE_PREPASS, |custom| &custom.prepass);
            pass = pass.pipeline_of(program, self.pipeline(&PipelineVariant { features, ..*variant }));
        }
        draws.record_declared(pass, SurfacePush::zeroed());
        Ok(())
    }

    fn pipeline(&self, variant: &PipelineVariant) -> Pipeline<SurfaceConstants> {
        let needs_normals = self.targets.normals.is_some() && variant.features.shading != ShadingModel::Flat;
        let constants = SurfaceConstants {
            is_prepass: true,
            is_shadow: self.kind.is_shadow(),
            writes_motion: self.motion.is_some(),
            min_alpha: if variant.features.blended { self.kind.min_alpha() } else { 0.0 },
            has_transmission: variant.features.transmission,
            ..material_constants(variant, self.render_view, needs_normals)
        };
        let depth = if self.targets.writes_depth { Depth::TestAndWrite } else { Depth::Test };
        Pipeline {
            constants,
            state: RasterState { depth, clamps_depth: self.kind.clamps_depth(), ..solid_state(variant) },
        }
    }

    /// A custom material's module declares the forward pass's lighting, so that is bound to placeholders.
    fn bindings(&self, graph: &mut Graph) -> Result<SurfacePrepass> {
        let (device, textures) = (graph.device(), &self.gpu_scene.textures);
        let nearest = device.sampler(SamplerDesc::NEAREST)?;
        let comparing = device.sampler(SamplerDesc { compares_depth: true, ..SamplerDesc::NEAREST })?;
        let blank = graph.import_image(&textures.blank).sampled(nearest);
        let shadows = graph.image("no shadows", ImageDesc::new([1; 2], vk::Format::D16_UNORM)).sampled(comparing);
        let MotionBindings { camera, motions, previous_instances, previous_positions } =
            self.motion.map_or_else(|| MotionBindings::placeholders(graph), Ok)?;
        Ok(SurfacePrepass {
            frame: self.render_view.bindings(graph, self.gpu_scene)?,
            camera,
            motions,
            previous_instances,
            previous_positions,
            lighting: graph.constants(&[])?,
            lights: graph.constants(&[])?,
            harmonics: graph.constants(&[])?,
            clusters: graph.constants(&[])?,
            shadow_maps: graph.constants(&[])?,
            kbuffer: graph.constants(&[])?,
            prefiltered: graph.import_image(&textures.blank_cube).sampled(nearest),
            ao_image: gtao::placeholder(graph).sampled(nearest),
            cascades: shadows,
            local_shadows: shadows,
            dfg_lut: blank,
            backdrop: blank,
            backdrop_nearness: blank,
        })
    }
}
