//! Tonemapping, which also applies bloom and auto-exposure, and resolves MSAA after the tone curve.

use crate::gpu::ColorSpace;
use crate::graph::{Graph, Load};
use crate::passes::{Display, Encoding, PostInputs};
use crate::scene::{AntiAliasing, Tonemap, View};
use crate::shaders::{self, TonemapConstants};

/// Maps HDR colour into the display's range. Returns the target that it wrote, which is `display` itself
/// unless FXAA follows.
pub(crate) fn tonemap(graph: &mut Graph, post: &PostInputs, display: Display, view: &View) -> Display {
    let target = if view.anti_aliasing == AntiAliasing::Fxaa { display.intermediate(graph) } else { display };
    let constants = TonemapConstants {
        display: target.bits,
        neutral: view.tonemap == Tonemap::Neutral,
        aces: view.tonemap == Tonemap::Aces,
        agx: view.tonemap == Tonemap::Agx,
        reinhard: view.tonemap == Tonemap::Reinhard,
        keep_light: display.encoding == Encoding::Light,
        has_headroom: display.encoding == Encoding::Display(ColorSpace::Hdr10),
        has_bloom: post.bloom.is_some(),
        has_gain: post.gain.is_some(),
        has_dof: post.sharpness.is_some(),
        scale: view.anti_aliasing.scale(),
    };
    let (bloom, gain) = (post.filtered(post.bloom), post.texels(post.gain));
    if let Some(samples) = post.samples {
        let light = post.texels(post.sharpness.and(Some(post.light)));
        let (samples, sharpness) = (post.texels(samples), post.texels(post.sharpness));
        let shader = shaders::TonemapSamples { light, bloom, gain, samples, sharpness };
        graph.pass("tonemap", shader).color(target.image, Load::DontCare).fullscreen(constants, target.push);
    } else {
        let shader = shaders::Tonemap { light: post.texels(post.light), bloom, gain };
        graph.pass("tonemap", shader).color(target.image, Load::DontCare).fullscreen(constants, target.push);
    }
    target
}
