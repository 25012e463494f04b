//! Depth-only draws: shadow maps, the selection mask, and a prepass whose only product is depth.

use super::mesh_draws::{MeshDraws, solid_state};
use super::surface_prepass::{PrepassTargets, SurfacePrepassDraw};
use crate::geometry::Topology;
use crate::gpu::{RasterState, Result};
use crate::gpu_scene::{Attribute, COVERAGE_STREAMS, GpuScene};
use crate::graph::{Graph, ImageId, Load, Pipeline};
use crate::passes::RenderView;
use crate::scene::MapSlot;
use crate::shaders::{Depth, DepthConstants};
use crate::visibility::{DrawList, PipelineVariant};

/// The purpose of a depth-only draw, which decides how blended surfaces count.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DepthPass {
    /// A blended fragment counts if it has at least this alpha.
    Camera { min_alpha: f32 },
    /// Translucent casters are dithered. With `depth_clamp`, casters before the near plane are pancaked onto it.
    Shadow { depth_clamp: bool },
}

impl DepthPass {
    /// This suits a list with no blended surface.
    pub const OPAQUE: Self = Self::Camera { min_alpha: 0.0 };

    /// Even a faint pane can be picked and outlined, but the clear part of a texture cannot.
    pub const MIN_VISIBLE_ALPHA: f32 = 0.05;

    pub fn is_shadow(self) -> bool {
        matches!(self, Self::Shadow { .. })
    }

    pub fn clamps_depth(self) -> bool {
        self == Self::Shadow { depth_clamp: true }
    }

    pub fn min_alpha(self) -> f32 {
        if let Self::Camera { min_alpha } = self { min_alpha } else { 0.0 }
    }
}

/// A draw of depth alone.
pub(crate) struct DepthOnlyDraw<'a, 'v> {
    pub name: &'static str,
    pub gpu_scene: &'a GpuScene,
    pub render_view: &'v RenderView,
    pub kind: DepthPass,
}

impl<'a> DepthOnlyDraw<'a, '_> {
    /// Clears `target`, and draws the depth of `list` into it.
    pub fn draw(self, graph: &mut Graph<'a>, list: &'a DrawList, target: ImageId) -> Result<()> {
        let Self { name, gpu_scene, render_view, kind } = self;
        let has_custom_alpha = |variant: &PipelineVariant| variant.features.has_custom_alpha();
        let draws = MeshDraws::filtered(graph, gpu_scene, list, |variant| !has_custom_alpha(variant))?;
        let shader = Depth { frame: render_view.bindings(graph, gpu_scene)? };
        let pass = graph.pass(name, shader).depth(target, Load::Clear([0.0; 4]));
        draws.record(pass, (), |variant| pipeline(variant, kind, render_view));

        // Only the surface ubershader can call a custom material's function.
        if list.variants.iter().any(has_custom_alpha) {
            let draws = MeshDraws::filtered(graph, gpu_scene, list, has_custom_alpha)?;
            let targets = PrepassTargets::depth_only(target);
            SurfacePrepassDraw { name, gpu_scene, render_view, kind, targets, motion: None }.draw(
                graph,
                draws,
                Load::Keep,
            )?;
        }
        Ok(())
    }
}

/// Returns the pipeline of a shader that includes `depth/vertex_stage.glsl`.
pub(crate) fn pipeline(
    variant: &PipelineVariant,
    kind: DepthPass,
    render_view: &RenderView,
) -> Pipeline<DepthConstants> {
    let features = &variant.features;
    let has_alpha = features.masked || features.blended;
    let maps = features.maps.only(has_alpha.then_some(MapSlot::BaseColor));
    let (unit, uses_uv1) = (maps.unit(MapSlot::BaseColor), maps.second_uv_set != 0);
    let constants = DepthConstants {
        is_shadow: kind.is_shadow(),
        min_alpha: if features.blended { kind.min_alpha() } else { 0.0 },
        is_points: variant.topology == Topology::Points,
        is_masked: features.masked,
        is_blended: features.blended,
        is_transmissive: features.transmission,
        has_colors: has_alpha && variant.attributes.has(Attribute::Color),
        has_texture: unit.is_some(),
        texture_unit: unit.unwrap_or(0),
        has_uvs: unit.is_some() && variant.attributes.has(if uses_uv1 { Attribute::Uv1 } else { Attribute::Uv0 }),
        uses_uv1,
        transforms_uvs: maps.transformed != 0,
        is_ribbon: variant.is_ribbons,
        is_clipped: render_view.is_clipped(),
        billboard: variant.billboard_constant(),
    };
    let state = RasterState { streams: COVERAGE_STREAMS, clamps_depth: kind.clamps_depth(), ..solid_state(variant) };
    Pipeline { constants, state }
}
