//! The specialisation constants and the raster state of each variant of the surface ubershader.
//!
//! What a variant does not read is left at zero, so that it shares a pipeline with others.

use super::forward::{ForwardMode, ForwardPass};
use super::mesh_draws::solid_state;
use crate::geometry::Topology;
use crate::gpu::{Blend, Depth, RasterState};
use crate::gpu_scene::{Attribute, ShadingModel};
use crate::graph::Pipeline;
use crate::passes::RenderView;
use crate::passes::lighting::fog::ViewFog;
use crate::scene::{Background, DebugView, MapSlot};
use crate::shaders::SurfaceConstants;
use crate::visibility::{Faces, PipelineVariant};

/// Returns the constants that evaluate a material on its mesh, with no lighting.
pub(super) fn material_constants(
    variant: &PipelineVariant,
    render_view: &RenderView,
    needs_normals: bool,
) -> SurfaceConstants {
    let (features, has) = (&variant.features, |attribute| variant.attributes.has(attribute));
    let (has_parallax, is_custom) = (features.maps.has(MapSlot::Height), features.custom.is_some());
    let needs_uvs =
        is_custom || features.anisotropy || !features.maps.is_empty() || render_view.view.debug_view.is_some();
    SurfaceConstants {
        has_normals: (needs_normals || is_custom || has_parallax) && has(Attribute::Normal),
        has_tangents: features.needs_tangents() && !variant.is_ribbons && has(Attribute::Tangent),
        has_uv0: needs_uvs && has(Attribute::Uv0),
        has_uv1: needs_uvs && has(Attribute::Uv1),
        has_colors: has(Attribute::Color),
        is_points: variant.topology == Topology::Points,
        is_ribbon: variant.is_ribbons,
        is_clipped: render_view.is_clipped(),
        billboard: variant.billboard_constant(),
        is_masked: features.masked,
        is_blended: features.blended,
        is_emissive: features.emissive,
        is_double_sided: features.double_sided,
        needs_scale: features.volume || has_parallax,
        has_specular_factors: features.own_specular,
        uses_pom: has_parallax && features.steep_parallax,
        maps: features.maps.constants(),
        transformed_units: features.maps.transformed,
        uv1_units: features.maps.second_uv_set,
        ..SurfaceConstants::default()
    }
}

impl ForwardPass<'_, '_> {
    pub(super) fn pipeline(
        &self,
        variant: &PipelineVariant,
        mode: ForwardMode,
        samples: u32,
    ) -> Pipeline<SurfaceConstants> {
        let variant = &match mode {
            ForwardMode::Outline => {
                PipelineVariant { features: variant.features.of_outline(), faces: Faces::Back, ..*variant }
            }
            ForwardMode::Sorted | ForwardMode::Oit(_) => *variant,
        };
        // Alpha-to-coverage leaves the target's alpha alone, which is right only where that is 1.
        let view = &self.render_view.view;
        let alpha_to_coverage = variant.features.masked
            && samples > 1
            && view.alpha_to_coverage
            && view.background != Background::Transparent;
        let solid = solid_state(variant);
        let state = match mode {
            ForwardMode::Oit(_) => RasterState { depth: Depth::Test, blend: Blend::Add, ..solid },
            _ if variant.features.blended => RasterState { depth: Depth::Test, blend: Blend::Over, ..solid },
            _ if alpha_to_coverage => RasterState { blend: Blend::Coverage, ..solid },
            _ => solid,
        };
        if view.debug_view == Some(DebugView::Overdraw) {
            return Pipeline {
                constants: self.constants(variant, mode),
                state: RasterState { blend: Blend::Add, ..state },
            };
        }
        Pipeline { constants: SurfaceConstants { alpha_to_coverage, ..self.constants(variant, mode) }, state }
    }

    fn constants(&self, variant: &PipelineVariant, mode: ForwardMode) -> SurfaceConstants {
        let (features, lighting, view) = (&variant.features, &self.lighting, &self.render_view.view);
        let has_normals = variant.attributes.has(Attribute::Normal);
        // As glTF says, lines and points without normals are not lit.
        let is_lit = (features.shading != ShadingModel::Unlit || view.debug_view.is_some())
            && (variant.topology == Topology::Triangles || has_normals);
        let shading = match features.shading {
            ShadingModel::Gouraud if !has_normals => ShadingModel::Phong,
            shading => shading,
        };
        let needs_normals = (is_lit && shading != ShadingModel::Flat) || mode == ForwardMode::Outline;
        SurfaceConstants {
            is_lit,
            shading: shading as u32,
            debug_view: view.debug_view.map_or(0, |debug_view| debug_view as u32 + 1),
            directional_lights: if is_lit { lighting.directional_lights } else { 0 },
            has_local_lights: is_lit && lighting.has_local_lights,
            has_ibl: is_lit && lighting.has_ibl,
            shadowed_suns: if is_lit { lighting.shadowed_suns } else { 0 },
            has_local_shadows: is_lit && lighting.has_local_shadows,
            has_occlusion: is_lit
                && lighting.has_occlusion
                && !features.is_translucent()
                && shading != ShadingModel::Gouraud,
            has_clearcoat: features.clearcoat,
            has_sheen: features.sheen,
            has_iridescence: features.iridescence,
            has_anisotropy: features.anisotropy,
            has_transmission: is_lit && features.transmission,
            has_diffuse_transmission: features.diffuse_transmission,
            has_volume: features.volume,
            has_dispersion: features.dispersion,
            is_outline: mode == ForwardMode::Outline,
            is_oit: matches!(mode, ForwardMode::Oit(_)),
            has_specular_aa: is_lit && view.specular_anti_aliasing,
            fog: ViewFog::of(self.render_view).kind,
            ..material_constants(variant, self.render_view, needs_normals)
        }
    }
}
