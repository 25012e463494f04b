//! Drawing only depth, for shadow maps and ambient occlusion.

use super::Viewpoint;
use super::meshes::{MeshDraws, solid_state};
use crate::geometry::Topology;
use crate::gpu::{RasterState, Result};
use crate::graph::{Graph, ImageId, Load};
use crate::resident::{Attribute, COVERAGE_STREAMS, DrawList, Resident, Variant};
use crate::scene::MapSlot;
use crate::shaders::{Depth, DepthConstants};

/// Who is looking.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Onlooker {
    Camera,
    /// What is nearer to the sun than a map's near plane is pressed flat on it.
    FlatteningSun,
    Light,
}

/// Clears `target`, and draws the depth of `list` into it.
pub(super) fn depth<'a>(
    graph: &mut Graph<'a>,
    resident: &'a Resident,
    list: &'a DrawList,
    (onlooker, viewpoint): (Onlooker, &Viewpoint),
    target: ImageId,
) -> Result<()> {
    let name = if onlooker == Onlooker::Camera { "depth" } else { "shadows" };
    let (draws, frame) = (MeshDraws::new(graph, resident, list)?, viewpoint.bindings(graph, resident)?);
    draws.record(graph.pass(name, Depth { frame }).depth(target, Load::Clear([0.0; 4])), (), |variant| {
        (
            constants(variant, onlooker, viewpoint),
            RasterState { clamps_depth: onlooker == Onlooker::FlatteningSun, ..raster_state(variant) },
        )
    });
    Ok(())
}

pub(super) fn constants(variant: &Variant, onlooker: Onlooker, viewpoint: &Viewpoint) -> DepthConstants {
    let features = &variant.features;
    let has_alpha = features.masked || features.blended;
    let base_color_map = if has_alpha { u32::from(features.maps[MapSlot::BaseColor as usize]) } else { 0 };
    let uvs = if base_color_map & 2 == 0 { Attribute::Uv0 } else { Attribute::Uv1 };
    DepthConstants {
        is_shadow: onlooker != Onlooker::Camera,
        is_points: variant.topology == Topology::Points,
        is_masked: features.masked,
        is_blended: features.blended,
        is_glass: features.transmission,
        has_colors: has_alpha && variant.attributes.has(Attribute::Color),
        has_uvs: base_color_map != 0 && variant.attributes.has(uvs),
        base_color_map,
        is_ribbon: variant.is_ribbons,
        is_clipped: viewpoint.is_clipped(),
        billboard: variant.billboard_constant(),
    }
}

pub(super) fn raster_state(variant: &Variant) -> RasterState {
    RasterState { streams: COVERAGE_STREAMS, ..solid_state(variant) }
}
