//! The opaque and the transparent pass, which draw meshes with one specialised shader.

use ash::vk;

use super::Viewpoint;
use super::lighting::Lighting;
use super::meshes::{MeshDraws, solid_state};
use crate::geometry::Topology;
use crate::gpu::{Blend, Depth, ImageDesc, RasterState, Result};
use crate::graph::{Graph, ImageId, Load};
use crate::resident::{Attribute, DrawList, Resident, Variant};
use crate::scene::{Background, MapSlot, Shading};
use crate::shaders::SurfaceConstants;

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

/// What the two passes have in common.
pub(crate) struct Surfaces<'a> {
    pub resident: &'a Resident,
    pub lighting: Lighting,
    pub images: SceneImages,
}

impl<'a> Surfaces<'a> {
    /// Clears the images, and draws solid and masked surfaces.
    pub fn opaque(&self, graph: &mut Graph<'a>, list: &'a DrawList, viewpoint: &Viewpoint) -> Result<()> {
        let exposed = |radiance: [f32; 3]| {
            let [red, green, blue] =
                radiance.map(|channel| (channel * viewpoint.view.exposure).min(half::f16::MAX.into()));
            [red, green, blue, 1.0]
        };
        let background = match viewpoint.view.background {
            Background::Environment => exposed(self.resident.environment.even_radiance),
            Background::Color(radiance) => exposed(radiance),
            Background::Transparent => [0.0; 4],
        };
        self.draw(graph, "opaque", list, [Load::Clear(background), Load::Clear([0.0; 4])])
    }

    /// Blends surfaces over the picture in the list's order.
    pub fn transparent(&self, graph: &mut Graph<'a>, list: &'a DrawList) -> Result<()> {
        if list.draws.is_empty() { Ok(()) } else { self.draw(graph, "transparent", list, [Load::Keep; 2]) }
    }

    fn draw(
        &self,
        graph: &mut Graph<'a>,
        name: &'static str,
        list: &'a DrawList,
        [light, depth]: [Load; 2],
    ) -> Result<()> {
        let draws = MeshDraws::new(graph, self.resident, list)?;
        let pass =
            graph.pass(name, self.lighting.shader).color(self.images.light, light).depth(self.images.depth, depth);
        draws.record(pass, (), |variant| (constants(variant, &self.lighting), raster_state(variant)));
        Ok(())
    }
}

fn constants(variant: &Variant, lighting: &Lighting) -> SurfaceConstants {
    let (features, has) = (&variant.features, |attribute| variant.attributes.has(attribute));
    let map = |slot: MapSlot| u32::from(features.maps[slot as usize]);
    // As glTF says, lines and points without normals are not lit.
    let is_lit =
        features.shading != Shading::Unlit && (variant.topology == Topology::Triangles || has(Attribute::Normal));
    let has_maps = features.maps.iter().any(|&map| map != 0);
    SurfaceConstants {
        directional_lights: if is_lit { lighting.directional_lights } else { 0 },
        has_local_lights: is_lit && lighting.has_local_lights,
        has_probe: is_lit && lighting.has_probe,
        shadowed_suns: if is_lit { lighting.shadowed_suns } else { 0 },
        has_local_shadows: is_lit && lighting.has_local_shadows,
        has_occlusion: is_lit && lighting.has_occlusion && !features.blended,
        has_normals: is_lit && has(Attribute::Normal),
        has_tangents: map(MapSlot::Normal) != 0 && has(Attribute::Tangent),
        has_uv0: has_maps && has(Attribute::Uv0),
        has_uv1: has_maps && has(Attribute::Uv1),
        has_colors: has(Attribute::Color),
        is_points: variant.topology == Topology::Points,
        billboard: variant.billboard_constant(),
        is_lit,
        is_masked: features.masked,
        is_blended: features.blended,
        is_emissive: features.emissive,
        is_double_sided: features.double_sided,
        base_color_map: map(MapSlot::BaseColor),
        metallic_roughness_map: map(MapSlot::MetallicRoughness),
        normal_map: map(MapSlot::Normal),
        occlusion_map: map(MapSlot::Occlusion),
        emissive_map: map(MapSlot::Emissive),
        specular_map: map(MapSlot::Specular),
        specular_color_map: map(MapSlot::SpecularColor),
    }
}

fn raster_state(variant: &Variant) -> RasterState {
    let solid = solid_state(variant);
    if variant.features.blended { RasterState { depth: Depth::Test, blend: Blend::Over, ..solid } } else { solid }
}
