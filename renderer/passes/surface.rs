//! The opaque and the transparent pass, which draw meshes with one specialised shader.

use ash::vk;

use super::Viewpoint;
use super::lighting::Lighting;
use crate::geometry::Topology;
use crate::gpu::{Blend, Depth, ImageDesc, RasterState, Result};
use crate::graph::{Graph, ImageId, Load};
use crate::resident::{Attribute, DrawList, Faces, Resident, VERTEX_STREAMS, Variant};
use crate::scene::{AntiAliasing, Background, MapSlot, Shading};
use crate::shaders::{Surface, SurfaceConstants};

/// What the scene is drawn into.
#[derive(Clone, Copy)]
pub(crate) struct SceneImages {
    /// Exposed linear light, multiplied by its alpha.
    pub light: ImageId,
    pub depth: ImageId,
}

impl SceneImages {
    pub fn new(graph: &mut Graph, viewpoint: &Viewpoint) -> Self {
        let samples = if viewpoint.view.anti_aliasing == AntiAliasing::Msaa { 4 } else { 1 };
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
        let resident = self.resident;
        let pages = resident.meshes.import_pages(graph);
        let objects = graph.constants(&list.objects)?;
        graph
            .pass(name, self.lighting.shader)
            .color(self.images.light, light)
            .depth(self.images.depth, depth)
            .geometry(pages.iter().flatten().map(|page| page.indices).chain([objects]))
            .pipelines(list.variants.iter().map(|variant| (constants(variant, &self.lighting), raster_state(variant))))
            .record(move |pass| {
                pass.bind_vertices(Surface::IN_OBJECT, objects);
                let (mut variant, mut look, mut vertices, mut indices) = (None, None, None, None);
                for draw in &list.draws {
                    let Some(mesh) = resident.meshes.get(draw.mesh) else { continue };
                    let Some(page) = &pages[mesh.page] else { continue };
                    if changes(&mut variant, draw.variant) {
                        pass.use_pipeline(draw.variant);
                    }
                    if changes(&mut look, draw.look) {
                        pass.bind_material(resident.materials.texture_set(draw.look));
                    }
                    if changes(&mut vertices, mesh.page) {
                        Attribute::ALL
                            .iter()
                            .zip(page.attributes)
                            .for_each(|(attribute, stream)| pass.bind_vertices(attribute.location(), stream));
                    }
                    if changes(&mut indices, (mesh.page, mesh.index_type)) {
                        pass.bind_indices(page.indices, mesh.index_type);
                    }
                    pass.draw_indexed(mesh.indices.clone(), mesh.vertices.start, draw.instances.clone());
                }
            });
        Ok(())
    }
}

/// Notes what is to be bound, and says whether something else was.
fn changes<T: Copy + PartialEq>(bound: &mut Option<T>, next: T) -> bool {
    bound.replace(next) != Some(next)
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
        has_normals: is_lit && has(Attribute::Normal),
        has_tangents: map(MapSlot::Normal) != 0 && has(Attribute::Tangent),
        has_uv0: has_maps && has(Attribute::Uv0),
        has_uv1: has_maps && has(Attribute::Uv1),
        has_colors: has(Attribute::Color),
        is_points: variant.topology == Topology::Points,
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
    let (depth, blend) =
        if variant.features.blended { (Depth::Test, Blend::Over) } else { (Depth::TestAndWrite, Blend::Replace) };
    RasterState {
        streams: VERTEX_STREAMS,
        topology: match variant.topology {
            Topology::Triangles => vk::PrimitiveTopology::TRIANGLE_LIST,
            Topology::Lines => vk::PrimitiveTopology::LINE_LIST,
            Topology::Points => vk::PrimitiveTopology::POINT_LIST,
        },
        cull: match variant.faces {
            Faces::Front => vk::CullModeFlags::BACK,
            Faces::Back => vk::CullModeFlags::FRONT,
            Faces::Both => vk::CullModeFlags::NONE,
        },
        front_face: if variant.mirrored { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE },
        depth,
        blend,
    }
}
