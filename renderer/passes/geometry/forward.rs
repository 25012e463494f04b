//! Forward shading: the passes that draw meshes with the surface ubershader.

use ash::vk;
use bytemuck::Zeroable;

use super::mesh_draws::MeshDraws;
use crate::gpu::{ImageDesc, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId, Load};
use crate::passes::RenderView;
use crate::passes::lighting::Lighting;
use crate::passes::lighting::fog::ViewFog;
use crate::scene::Background;
use crate::shaders::{KBufferSize, SURFACE, Surface, SurfacePush};
use crate::visibility::{DrawList, PipelineVariant};

/// The attachments that the scene is drawn into.
#[derive(Clone, Copy)]
pub(crate) struct SceneTargets {
    /// This holds pre-exposed linear radiance, with premultiplied alpha.
    pub light: ImageId,
    pub depth: ImageId,
}

impl SceneTargets {
    pub fn new(graph: &mut Graph, render_view: &RenderView) -> Self {
        let samples = render_view.view.anti_aliasing.samples();
        let desc = |format| ImageDesc { samples, ..ImageDesc::new(render_view.size, format) };
        Self {
            light: graph.image("light", desc(vk::Format::R16G16B16A16_SFLOAT)),
            depth: graph.image("depth", desc(vk::Format::D32_SFLOAT)),
        }
    }
}

/// The state that the opaque, transmission and transparent passes share.
#[derive(Clone, Copy)]
pub(crate) struct ForwardPass<'a, 'v> {
    pub gpu_scene: &'a GpuScene,
    pub render_view: &'v RenderView,
    pub lighting: Lighting,
    pub images: SceneTargets,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ForwardMode {
    /// Surfaces are drawn, and blended, in the order of their list.
    Sorted,
    /// Each fragment is weighted by the OIT layers in front of it, and added to the others.
    Oit(KBufferSize),
    /// The inverted hulls of the materials that have an outline are drawn.
    Outline,
}

/// The forward pass of one draw list.
pub(crate) struct ForwardDraw<'a> {
    pub name: &'static str,
    pub list: &'a DrawList,
    pub bindings: Surface,
    pub mode: ForwardMode,
    pub color_load: Load,
    pub depth_load: Load,
}

impl<'a> ForwardPass<'a, '_> {
    /// Clears the targets, and draws opaque and masked surfaces and their outlines.
    pub fn opaque(&self, graph: &mut Graph<'a>, list: &'a DrawList) -> Result<()> {
        let view = &self.render_view.view;
        let exposed = |radiance: [f32; 3]| {
            let [red, green, blue] = radiance.map(|channel| (channel * view.exposure).min(half::f16::MAX.into()));
            [red, green, blue, 1.0]
        };
        let background = match view.background {
            Background::Environment => exposed(self.gpu_scene.environment.uniform_radiance),
            Background::Color(radiance) => exposed(radiance),
            Background::Transparent => [0.0; 4],
        };
        let (color_load, depth_load) = (Load::Clear(background), Load::Clear([0.0; 4]));
        self.draw(graph, ForwardDraw { color_load, depth_load, ..self.sorted("opaque", list) })?;
        if list.variants.iter().any(PipelineVariant::has_outline) {
            self.draw(graph, ForwardDraw { mode: ForwardMode::Outline, ..self.sorted("outlines", list) })?;
        }
        Ok(())
    }

    /// Returns a draw of `list`, in its order, over what the targets hold.
    pub fn sorted(&self, name: &'static str, list: &'a DrawList) -> ForwardDraw<'a> {
        let (bindings, mode) = (self.lighting.bindings, ForwardMode::Sorted);
        ForwardDraw { name, list, bindings, mode, color_load: Load::Keep, depth_load: Load::Keep }
    }

    pub fn draw(&self, graph: &mut Graph<'a>, draw: ForwardDraw<'a>) -> Result<()> {
        let ForwardDraw { name, list, bindings, mode, color_load, depth_load } = draw;
        let is_outline = mode == ForwardMode::Outline;
        let draws = MeshDraws::filtered(graph, self.gpu_scene, list, |variant| !is_outline || variant.has_outline())?;
        let oit = if let ForwardMode::Oit(lists) = mode { lists } else { KBufferSize::zeroed() };
        let push = SurfacePush { fog: ViewFog::of(self.render_view).data, size: oit.size, list_capacity: oit.capacity };
        let samples = graph.desc(self.images.light).samples;

        let mut pass =
            graph.pass(name, bindings).color(self.images.light, color_load).depth(self.images.depth, depth_load);
        for variant in draws.variants() {
            let program = variant.features.custom.filter(|_| !is_outline).map_or(&SURFACE, |custom| &custom.forward);
            let pipeline = self.pipeline(variant, mode, samples);
            pass = if pass.is_ready(program, &pipeline) {
                pass.pipeline_of(program, pipeline)
            } else {
                let fallback = PipelineVariant { features: variant.features.of_fallback(), ..*variant };
                pass.pipelines([self.pipeline(&fallback, mode, samples)])
            };
        }
        draws.record_declared(pass, push);
        Ok(())
    }
}
