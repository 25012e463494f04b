//! The flags of the post effects and of the path tracer.

use ashlar::{AutoExposure, Bloom, DepthOfField, PathTracing, View};
use clap::{ArgAction, Args};

use crate::values;

#[derive(Args, Clone)]
#[command(next_help_heading = "Effects")]
pub struct EffectFlags {
    /// A glow around bright things [default: off, unless it has a strength]
    #[arg(long, value_name = "SWITCH", value_parser = values::switch())]
    bloom: Option<bool>,
    /// The share of light that bloom scatters [default: 0.04]
    #[arg(long, value_name = "SHARE", value_parser = values::share, allow_hyphen_values = true)]
    bloom_strength: Option<f32>,
    /// The focus distance, which turns on depth of field
    #[arg(long, value_name = "METRES", value_parser = values::positive, allow_hyphen_values = true)]
    focus: Option<f64>,
    /// The diameter of the lens [default: a fortieth of the focus]
    #[arg(long, value_name = "METRES", requires = "focus", value_parser = values::amount, allow_hyphen_values = true)]
    aperture: Option<f32>,
    /// Bring the picture to middle grey, before --exposure
    #[arg(long, value_name = "SWITCH", default_value = "off", value_parser = values::switch(), action = ArgAction::Set)]
    auto_exposure: bool,
    /// Hide the bands of smooth gradients
    #[arg(long, value_name = "SWITCH", default_value = "on", value_parser = values::switch(), action = ArgAction::Set)]
    dither: bool,
    /// Trace this many paths for each pixel, in place of rasterising
    #[arg(long, value_name = "SAMPLES", value_parser = clap::value_parser!(u32).range(1..=1 << 24))]
    path_trace: Option<u32>,
    /// Smooth the noise that the paths leave
    #[arg(long, requires = "path_trace")]
    denoise: bool,
    /// How often light may bounce; 0 leaves direct light [default: no limit]
    #[arg(long, value_name = "N", requires = "path_trace")]
    max_bounces: Option<u32>,
    /// The most that light which has bounced may add to a sample [default: no limit]
    #[arg(long, value_name = "RADIANCE", requires = "path_trace", value_parser = values::amount)]
    clamp: Option<f32>,
    /// Pictures with different seeds have independent noise
    #[arg(long, value_name = "N", default_value = "0", requires = "path_trace")]
    seed: u32,
}

impl EffectFlags {
    pub(super) fn configure(&self, view: &mut View) {
        let blooms = self.bloom.unwrap_or(self.bloom_strength.is_some());
        view.bloom = blooms.then(|| self.bloom_strength.map_or_else(Bloom::default, Bloom::new));
        let lens = self.focus.map(|focus| DepthOfField::new(focus as f32));
        view.depth_of_field = lens.map(|lens| lens.with_aperture(self.aperture.unwrap_or(lens.aperture)));
        view.auto_exposure = self.auto_exposure.then(AutoExposure::default);
        view.dither = self.dither;
        view.path_tracing = self.path_trace.map(PathTracing::new);
        if let Some(paths) = &mut view.path_tracing {
            (paths.denoise, paths.max_bounces) = (self.denoise, self.max_bounces);
            (paths.clamp, paths.seed) = (self.clamp, self.seed);
        }
    }
}
