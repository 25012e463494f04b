//! The passes that draw meshes with the one specialised shader.

use ash::vk;
use bytemuck::Zeroable;

use super::Viewpoint;
use super::fog::fog_of;
use super::lighting::Lighting;
use super::meshes::MeshDraws;
use super::specialise::specialise;
use crate::gpu::{ImageDesc, Result};
use crate::graph::{Graph, ImageId, Load};
use crate::resident::{DrawList, Resident, Variant};
use crate::scene::Background;
use crate::shaders::{LayerLists, SURFACE, Surface, SurfacePush};

/// What the scene is drawn into.
#[derive(Clone, Copy)]
pub(crate) struct SceneImages {
    /// Exposed linear light, multiplied by its alpha.
    pub light: ImageId,
    pub depth: ImageId,
}

impl SceneImages {
    pub fn new(graph: &mut Graph, viewpoint: &Viewpoint) -> Self {
        let samples = viewpoint.view.anti_aliasing.samples();
        let desc = |format| ImageDesc { samples, ..ImageDesc::new(viewpoint.size, format) };
        Self {
            light: graph.image("light", desc(vk::Format::R16G16B16A16_SFLOAT)),
            depth: graph.image("depth", desc(vk::Format::D32_SFLOAT)),
        }
    }
}

/// What these passes have in common.
#[derive(Clone, Copy)]
pub(crate) struct Surfaces<'a, 'v> {
    pub resident: &'a Resident,
    pub viewpoint: &'v Viewpoint,
    pub lighting: Lighting,
    pub images: SceneImages,
}

/// What a pass makes of the surfaces in its list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Each goes over those before it.
    InOrder,
    /// Each is weighted by the layers in front of it, and added to the others.
    Unordered(LayerLists),
    Outline,
}

impl<'a> Surfaces<'a, '_> {
    /// Clears the images, and draws solid and masked surfaces, and the outlines of those that have one.
    pub fn opaque(&self, graph: &mut Graph<'a>, list: &'a DrawList) -> Result<()> {
        let view = &self.viewpoint.view;
        let exposed = |radiance: [f32; 3]| {
            let [red, green, blue] = radiance.map(|channel| (channel * view.exposure).min(half::f16::MAX.into()));
            [red, green, blue, 1.0]
        };
        let background = match view.background {
            Background::Environment => exposed(self.resident.environment.even_radiance),
            Background::Color(radiance) => exposed(radiance),
            Background::Transparent => [0.0; 4],
        };
        let shader = self.lighting.shader;
        self.draw(graph, "opaque", (shader, Role::InOrder), list, [Load::Clear(background), Load::Clear([0.0; 4])])?;
        if list.variants.iter().any(Variant::has_outline) {
            self.draw(graph, "outlines", (shader, Role::Outline), list, [Load::Keep; 2])?;
        }
        Ok(())
    }

    pub(super) fn draw(
        &self,
        graph: &mut Graph<'a>,
        name: &'static str,
        (shader, role): (Surface, Role),
        list: &'a DrawList,
        [light, depth]: [Load; 2],
    ) -> Result<()> {
        let draws = MeshDraws::new(graph, self.resident, list)?;
        let draws = if role == Role::Outline { draws.only(Variant::has_outline) } else { draws };
        let lists = if let Role::Unordered(lists) = role { lists } else { LayerLists::zeroed() };
        let push = SurfacePush { fog: fog_of(self.viewpoint).1, size: lists.size, list_capacity: lists.capacity };
        let samples = graph.desc(self.images.light).samples;
        let mut pass = graph.pass(name, shader).color(self.images.light, light).depth(self.images.depth, depth);
        for variant in &list.variants {
            let program = variant.features.program.filter(|_| role != Role::Outline).unwrap_or(&SURFACE);
            let pipeline = specialise(variant, role, self, samples);
            pass = if pass.is_ready(program, &pipeline) {
                pass.pipeline_of(program, pipeline)
            } else {
                let stand_in = Variant { features: variant.features.of_stand_in(), ..*variant };
                pass.pipelines([specialise(&stand_in, role, self, samples)])
            };
        }
        draws.record_declared(pass, push);
        Ok(())
    }
}
