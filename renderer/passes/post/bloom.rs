//! Bloom: downsamples the scene's colour into a mip pyramid, then upsamples and blends the levels.

use super::display::pixel_size;
use super::resolve::LIGHT_FORMAT;
use crate::gpu::ImageDesc;
use crate::graph::{Graph, Load};
use crate::passes::PostInputs;
use crate::scene::View;
use crate::shaders::{BloomDownsample, BloomDownsamplePush, BloomUpsample, BloomUpsamplePush};

/// Downsampling stops at about this many texels, so that the bloom is as wide at any resolution.
const MIN_LEVEL_SIZE: u32 = 6;

/// Builds the bloom image that the tonemap pass mixes in.
pub(crate) fn bloom(graph: &mut Graph, post: &mut PostInputs, view: &View) {
    let Some(settings) = view.bloom.filter(|bloom| bloom.strength > 0.0) else { return };
    let count = (post.size[0].min(post.size[1]) / MIN_LEVEL_SIZE).max(4).ilog2();
    let sizes = (1..=count).map(|level| post.size.map(|side| side.div_ceil(1 << level)));

    let mut levels = Vec::new();
    let mut source = post.light;
    for size in sizes {
        let level = graph.image("bloom level", ImageDesc::new(size, LIGHT_FORMAT));
        graph
            .pass("bloom", BloomDownsample { source: post.filtered(source) })
            .color(level, Load::DontCare)
            .fullscreen((), BloomDownsamplePush { pixel_size: pixel_size(size) });
        source = level;
        levels.push(level);
    }

    // Each level has `spread` times the weight of the finer one before it, and the weights sum to 1.
    let mut weight = 1.0;
    for (number, &level) in levels.iter().enumerate().rev().skip(1) {
        let desc = graph.desc(level);
        let coarser_weight = settings.spread * weight;
        weight = 1.0 + coarser_weight;
        let push = BloomUpsamplePush {
            pixel_size: pixel_size(desc.size),
            coarser_fraction: coarser_weight / weight,
            strength: if number == 0 { settings.strength } else { 1.0 },
        };
        let shader = BloomUpsample { level: post.texels(level), coarser: post.filtered(source) };
        source = graph.image("glow", desc);
        graph.pass("bloom", shader).color(source, Load::DontCare).fullscreen((), push);
    }
    post.bloom = Some(source);
}
