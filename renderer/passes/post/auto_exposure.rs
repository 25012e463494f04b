//! Auto-exposure from a luminance histogram. The gain stays on the device, so no frame waits for it.

use ash::vk;

use crate::gpu::{ImageDesc, Result};
use crate::graph::{Graph, HistoryKey};
use crate::passes::PostInputs;
use crate::scene::View;
use crate::shaders::{AutoExposure, AutoExposurePush};

static GAIN: HistoryKey = HistoryKey::storage("gain");

/// Meters the scene's colour, and leaves a gain for the tonemap pass to apply.
pub(crate) fn auto_exposure(graph: &mut Graph, post: &mut PostInputs, view: &View) -> Result<()> {
    let Some(settings) = view.auto_exposure else { return Ok(()) };
    let gain = graph.persistent_image(&GAIN, ImageDesc::new([1; 2], vk::Format::R32_SFLOAT))?;
    let adapts = gain.is_valid && settings.adaptation_time > 0.0;
    let push = AutoExposurePush {
        exposure: view.exposure.max(f32::MIN_POSITIVE).log2(),
        min_gain: settings.range[0],
        max_gain: settings.range[1],
        adaptation: if adapts { -(-view.frame_time / settings.adaptation_time).exp_m1() } else { 1.0 },
    };
    let shader = AutoExposure { light: post.filtered(post.light), gain: gain.id };
    graph.pass("auto exposure", shader).dispatch((), push, [1; 3]);
    post.gain = Some(gain.id);
    Ok(())
}
