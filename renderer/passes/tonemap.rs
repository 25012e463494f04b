use crate::gpu::{Result, SamplerDesc};
use crate::graph::{Graph, ImageId, Load};
use crate::scene::{Background, Tonemap, View};
use crate::shaders::{self, TonemapConstants};

/// What the last pass writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// Display colour, encoded as sRGB by the shader.
    Srgb,
    /// Linear display colour, for a float format or one that the device encodes.
    Linear,
    /// Exposed light, with no curve.
    Light,
}

/// Compresses scene light into the display's range, and resolves its samples on the way.
pub(crate) fn tonemap(
    graph: &mut Graph,
    light: ImageId,
    display: ImageId,
    encoding: Encoding,
    view: &View,
) -> Result<()> {
    let constants = TonemapConstants {
        neutral: view.tonemap == Tonemap::Neutral,
        aces: view.tonemap == Tonemap::Aces,
        agx: view.tonemap == Tonemap::Agx,
        reinhard: view.tonemap == Tonemap::Reinhard,
        keep_light: encoding == Encoding::Light,
        has_alpha: view.background == Background::Transparent,
        encode_srgb: encoding == Encoding::Srgb,
    };
    let (samples, light) = (graph.desc(light).samples, light.sampled(graph.device().sampler(SamplerDesc::NEAREST)?));
    match samples {
        1 => graph.pass("tonemap", shaders::Tonemap { light }).color(display, Load::DontCare).fullscreen(constants, ()),
        _ => graph
            .pass("tonemap", shaders::TonemapSamples { light })
            .color(display, Load::DontCare)
            .fullscreen(constants, ()),
    }
    Ok(())
}
