//! The passes that draw meshes with the one specialised shader.

use ash::vk;
use bytemuck::Zeroable;

use super::mesh_draws::MeshDraws;
use super::specialization::specialize;
use crate::gpu::{ImageDesc, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId, Load};
use crate::passes::RenderView;
use crate::passes::lighting::Lighting;
use crate::passes::lighting::fog::fog_of;
use crate::scene::Background;
use crate::shaders::{LayerLists, SURFACE, Surface, SurfacePush};
use crate::visibility::{DrawList, PipelineVariant};

/// What the scene is drawn into.
#[derive(Clone, Copy)]
pub(crate) struct SceneTargets {
    /// Exposed linear light, multiplied by its alpha.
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

/// What these passes have in common.
#[derive(Clone, Copy)]
pub(crate) struct ForwardPass<'a, 'v> {
    pub gpu_scene: &'a GpuScene,
    pub render_view: &'v RenderView,
    pub lighting: Lighting,
    pub images: SceneTargets,
}

/// What a pass makes of the surfaces in its list.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// Each goes over those before it.
    InOrder,
    /// Each is weighted by the layers in front of it, and added to the others.
    Unordered(LayerLists),
    Outline,
}

impl<'a> ForwardPass<'a, '_> {
    /// Clears the images, and draws solid and masked surfaces, and the outlines of those that have one.
    pub fn opaque(&self, graph: &mut Graph<'a>, list: &'a DrawList) -> Result<()> {
        let view = &self.render_view.view;
        let exposed = |radiance: [f32; 3]| {
            let [red, green, blue] = radiance.map(|channel| (channel * view.exposure).min(half::f16::MAX.into()));
            [red, green, blue, 1.0]
        };
        let background = match view.background {
            Background::Environment => exposed(self.gpu_scene.environment.even_radiance),
            Background::Color(radiance) => exposed(radiance),
            Background::Transparent => [0.0; 4],
        };
        let shader = self.lighting.shader;
        self.draw(graph, "opaque", (shader, Role::InOrder), list, [Load::Clear(background), Load::Clear([0.0; 4])])?;
        if list.variants.iter().any(PipelineVariant::has_outline) {
            self.draw(graph, "outlines", (shader, Role::Outline), list, [Load::Keep; 2])?;
        }
        Ok(())
    }

    pub fn draw(
        &self,
        graph: &mut Graph<'a>,
        name: &'static str,
        (shader, role): (Surface, Role),
        list: &'a DrawList,
        [light, depth]: [Load; 2],
    ) -> Result<()> {
        let draws = MeshDraws::new(graph, self.gpu_scene, list)?;
        let draws = if role == Role::Outline { draws.only(PipelineVariant::has_outline) } else { draws };
        let lists = if let Role::Unordered(lists) = role { lists } else { LayerLists::zeroed() };
        let push = SurfacePush { fog: fog_of(self.render_view).1, size: lists.size, list_capacity: lists.capacity };
        let samples = graph.desc(self.images.light).samples;
        let mut pass = graph.pass(name, shader).color(self.images.light, light).depth(self.images.depth, depth);
        for variant in &list.variants {
            let program = variant.features.program.filter(|_| role != Role::Outline).unwrap_or(&SURFACE);
            let pipeline = specialize(variant, role, self, samples);
            pass = if pass.is_ready(program, &pipeline) {
                pass.pipeline_of(program, pipeline)
            } else {
                let stand_in = PipelineVariant { features: variant.features.of_stand_in(), ..*variant };
                pass.pipelines([specialize(&stand_in, role, self, samples)])
            };
        }
        draws.record_declared(pass, push);
        Ok(())
    }
}
