use std::sync::Arc;

use ash::vk;

use crate::gpu::{Image, ImageDesc, Result};
use crate::graph::Graph;
use crate::passes::PostInputs;
use crate::scene::View;
use crate::shaders::{Meter, MeterPush};

/// The gain that a view has adapted to. It stays on the device, so no frame waits for it.
#[derive(Default)]
pub(crate) struct Adaptation {
    gain: Option<Arc<Image>>,
}

/// Meters the picture, and leaves a gain for the tonemap pass to apply.
pub(crate) fn auto_exposure(
    graph: &mut Graph,
    picture: &mut PostInputs,
    view: &View,
    state: &mut Adaptation,
) -> Result<()> {
    let earlier = state.gain.take();
    let Some(settings) = view.auto_exposure else { return Ok(()) };
    let adapts = earlier.is_some() && settings.adaptation_time > 0.0;
    let push = MeterPush {
        exposure: view.exposure.max(f32::MIN_POSITIVE).log2(),
        least_gain: settings.range[0],
        most_gain: settings.range[1],
        adaptation: if adapts { -(-view.frame_time / settings.adaptation_time).exp_m1() } else { 1.0 },
    };
    let usage = vk::ImageUsageFlags::STORAGE | vk::ImageUsageFlags::SAMPLED;
    let create = || Image::new(graph.device(), "gain", ImageDesc::new([1; 2], vk::Format::R32_SFLOAT), usage);
    let image = earlier.map_or_else(create, Ok)?;
    let gain = graph.import_image(state.gain.insert(image));
    graph.pass("auto exposure", Meter { light: picture.filtered(picture.light), gain }).dispatch((), push, [1; 3]);
    picture.gain = Some(gain);
    Ok(())
}
