//! Depth of field (DoF): a scatter-as-gather blur by each pixel's circle of confusion (CoC).
//!
//! The passes downsample, find each tile's largest CoC, gather the near and far fields, and composite them.

use ash::vk;

use super::resolve::LIGHT_FORMAT;
use crate::gpu::ImageDesc;
use crate::graph::{Graph, Load};
use crate::math::Projection;
use crate::passes::PostInputs;
use crate::scene::{AntiAliasing, DepthOfField, View};
use crate::shaders::{CocPush, DofComposite, DofDownsample, DofGather, DofTileMax};

/// The blur runs at no more than this many rows.
const MAX_ROWS: u32 = 540;
/// This must equal `MAX_COC` in `coc.glsl`.
const TILE: u32 = 12;

/// Spreads each pixel's light over its circle of confusion.
pub(crate) fn depth_of_field(graph: &mut Graph, post: &mut PostInputs, view: &View) {
    // The path tracer has a lens of its own.
    let Some(lens) = view.depth_of_field.filter(|lens| lens.aperture > 0.0 && view.path_tracing.is_none()) else {
        return;
    };
    let downscale = post.size[1].div_ceil(MAX_ROWS);
    let small = post.size.map(|side| side.div_ceil(downscale));
    let rows = f64::from(post.size[1]) / f64::from(downscale);
    let [radius_at_far, radius_per_depth] =
        coc_coefficients(&lens, &view.camera.projection).map(|share| (share * rows) as f32);
    let depth_dilation = (view.anti_aliasing == AntiAliasing::Taa).into();
    let push = CocPush { radius_at_far, radius_per_depth, downscale: downscale as i32, depth_dilation };

    let mut image = |name, size, format| graph.image(name, ImageDesc::new(size, format));
    let [downsampled, near_field, far_field] =
        ["shrunk light", "foreground", "background"].map(|name| image(name, small, LIGHT_FORMAT));
    let [coc, coverage] = ["circles", "layer shares"].map(|name| image(name, small, vk::Format::R16G16_SFLOAT));
    let tiles = image("circle tiles", small.map(|side| side.div_ceil(TILE)), vk::Format::R16_SFLOAT);
    let combined = image("defocused light", post.size, LIGHT_FORMAT);
    let sharpness = image("sharpness", post.size, vk::Format::R8_UNORM);

    let (light, depth) = (post.texels(post.light), post.texels(post.depth));
    let name = "depth of field";
    graph
        .pass(name, DofDownsample { light, depth })
        .color(downsampled, Load::DontCare)
        .color(coc, Load::DontCare)
        .fullscreen((), push);
    let coc = post.texels(coc);
    graph.pass(name, DofTileMax { coc }).color(tiles, Load::DontCare).fullscreen((), push);
    graph
        .pass(name, DofGather { light: post.texels(downsampled), coc, tiles: post.texels(tiles) })
        .color(near_field, Load::DontCare)
        .color(far_field, Load::DontCare)
        .color(coverage, Load::DontCare)
        .fullscreen((), push);
    let [near_field, far_field, coverage] = [near_field, far_field, coverage].map(|layer| post.filtered(layer));
    graph
        .pass(name, DofComposite { light, depth, near_field, far_field, coverage })
        .color(combined, Load::DontCare)
        .color(sharpness, Load::DontCare)
        .fullscreen((), push);
    (post.light, post.sharpness) = (combined, Some(sharpness));
}

/// Returns the CoC radius as a fraction of the image's height. It is `[0] + [1] * depth`, for a value of
/// the depth buffer.
fn coc_coefficients(lens: &DepthOfField, projection: &Projection) -> [f64; 2] {
    let (clip, focus) = (projection.clip_from_view(1.0), f64::from(lens.focus));
    // Rays from the rim of the lens to a point at distance z miss each other by this slope times z - focus.
    let slope = 0.5 * f64::from(lens.aperture) / focus * 0.5 * clip.m22.abs();
    if projection.is_orthographic() {
        // z is (m34 - depth) / m33.
        [slope * (clip.m34 / clip.m33 - focus), -slope / clip.m33]
    } else {
        // Perspective divides by z, which is m34 / depth.
        [slope, -slope * focus / clip.m34]
    }
}
