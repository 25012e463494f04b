//! The pipeline that draws one variant of surface. What a variant does not read is left at its
//! default, so that it shares a pipeline with others.

use super::forward::Role;
use super::mesh_draws::solid_state;
use crate::geometry::Topology;
use crate::gpu::{Blend, Depth, RasterState};
use crate::gpu_scene::{Attribute, ShadingModel};
use crate::passes::ForwardPass;
use crate::passes::lighting::fog::fog_of;
use crate::scene::{Background, DebugView, MapSlot};
use crate::shaders::SurfaceConstants;
use crate::visibility::{Faces, PipelineVariant};

pub(crate) fn specialize(
    variant: &PipelineVariant,
    role: Role,
    forward: &ForwardPass,
    samples: u32,
) -> (SurfaceConstants, RasterState) {
    let variant = &match role {
        Role::Outline => PipelineVariant { features: variant.features.of_outline(), faces: Faces::Back, ..*variant },
        Role::InOrder | Role::Unordered(_) => *variant,
    };
    // The samples keep the alpha that is under them, which is right only where that is 1.
    let view = &forward.render_view.view;
    let alpha_to_coverage =
        variant.features.masked && samples > 1 && view.alpha_to_coverage && view.background != Background::Transparent;
    let solid = solid_state(variant);
    let state = match role {
        Role::Unordered(_) => RasterState { depth: Depth::Test, blend: Blend::Add, ..solid },
        _ if variant.features.blended => RasterState { depth: Depth::Test, blend: Blend::Over, ..solid },
        _ if alpha_to_coverage => RasterState { blend: Blend::Coverage, ..solid },
        _ => solid,
    };
    let counts = view.debug_view == Some(DebugView::Overdraw);
    (
        constants(variant, role, forward, alpha_to_coverage && !counts),
        if counts { RasterState { blend: Blend::Add, ..state } } else { state },
    )
}

fn constants(
    variant: &PipelineVariant,
    role: Role,
    forward: &ForwardPass,
    alpha_to_coverage: bool,
) -> SurfaceConstants {
    let (features, lighting) = (&variant.features, &forward.lighting);
    let has = |attribute| variant.attributes.has(attribute);
    let map = |slot: MapSlot| u32::from(features.maps[slot as usize]);
    // As glTF says, lines and points without normals are not lit.
    let shown = forward.render_view.view.debug_view.map_or(0, |shown| shown as u32 + 1);
    let is_lit = (features.shading != ShadingModel::Unlit || shown != 0)
        && (variant.topology == Topology::Triangles || has(Attribute::Normal));
    let shading = match features.shading {
        ShadingModel::Gouraud if !has(Attribute::Normal) => ShadingModel::Phong,
        shading => shading,
    };
    let has_parallax = map(MapSlot::Height) != 0;
    let is_custom = features.program.is_some();
    let needs_normals = is_custom || (is_lit && shading != ShadingModel::Flat) || has_parallax || role == Role::Outline;
    let needs_uvs = shown != 0 || is_custom || features.anisotropy || features.maps.iter().any(|&map| map != 0);
    SurfaceConstants {
        directional_lights: if is_lit { lighting.directional_lights } else { 0 },
        has_local_lights: is_lit && lighting.has_local_lights,
        has_ibl: is_lit && lighting.has_ibl,
        shadowed_suns: if is_lit { lighting.shadowed_suns } else { 0 },
        has_local_shadows: is_lit && lighting.has_local_shadows,
        has_occlusion: is_lit
            && lighting.has_occlusion
            && !features.is_see_through()
            && shading != ShadingModel::Gouraud,
        has_normals: needs_normals && has(Attribute::Normal),
        has_tangents: features.needs_tangents() && !variant.is_ribbons && has(Attribute::Tangent),
        has_uv0: needs_uvs && has(Attribute::Uv0),
        has_uv1: needs_uvs && has(Attribute::Uv1),
        has_colors: has(Attribute::Color),
        is_points: variant.topology == Topology::Points,
        shown,
        is_ribbon: variant.is_ribbons,
        is_clipped: forward.render_view.is_clipped(),
        billboard: variant.billboard_constant(),
        is_lit,
        is_masked: features.masked,
        is_blended: features.blended,
        is_emissive: features.emissive,
        is_double_sided: features.double_sided,
        needs_scale: features.volume || has_parallax,
        has_own_specular: features.own_specular,
        has_clearcoat: features.clearcoat,
        has_sheen: features.sheen,
        has_iridescence: features.iridescence,
        has_anisotropy: features.anisotropy,
        has_transmission: is_lit && features.transmission,
        has_diffuse_transmission: features.diffuse_transmission,
        has_volume: features.volume,
        has_dispersion: features.dispersion,
        shading: shading as u32,
        is_outline: role == Role::Outline,
        is_unordered: matches!(role, Role::Unordered(_)),
        is_parallax_steep: has_parallax && features.steep_parallax,
        alpha_to_coverage,
        filters_highlights: is_lit && forward.render_view.view.specular_anti_aliasing,
        fog: fog_of(forward.render_view).0,
        base_color_map: map(MapSlot::BaseColor),
        metallic_roughness_map: map(MapSlot::MetallicRoughness),
        normal_map: map(MapSlot::Normal),
        occlusion_map: map(MapSlot::Occlusion),
        emissive_map: map(MapSlot::Emissive),
        specular_map: map(MapSlot::Specular),
        specular_color_map: map(MapSlot::SpecularColor),
        glossiness_map: map(MapSlot::Glossiness),
        clearcoat_map: map(MapSlot::Clearcoat),
        clearcoat_roughness_map: map(MapSlot::ClearcoatRoughness),
        clearcoat_normal_map: map(MapSlot::ClearcoatNormal),
        sheen_color_map: map(MapSlot::SheenColor),
        sheen_roughness_map: map(MapSlot::SheenRoughness),
        iridescence_map: map(MapSlot::Iridescence),
        iridescence_thickness_map: map(MapSlot::IridescenceThickness),
        anisotropy_map: map(MapSlot::Anisotropy),
        transmission_map: map(MapSlot::Transmission),
        thickness_map: map(MapSlot::Thickness),
        diffuse_transmission_map: map(MapSlot::DiffuseTransmission),
        diffuse_transmission_color_map: map(MapSlot::DiffuseTransmissionColor),
        custom_color_map: map(MapSlot::CustomColor),
        custom_data_map: map(MapSlot::CustomData),
        height_map: map(MapSlot::Height),
    }
}
