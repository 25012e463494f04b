//! Compositing: copies or blends a finished image, and optionally its depth, into a region of a target.

use crate::gpu::{Blend, Depth, RasterState, Result, SamplerDesc};
use crate::graph::{Graph, ImageId, Load, Pipeline};
use crate::shaders::{Composite, CompositeConstants, CompositePush};

/// The region of a target that an image is composited into.
pub(crate) struct Destination {
    pub color: (ImageId, Load),
    pub depth: Option<(ImageId, Load)>,
    /// The image's top left pixel goes here.
    pub corner: [u32; 2],
    /// If this is set, the image is alpha-blended and depth-tested. Otherwise it replaces colour and depth.
    pub is_over: bool,
}

/// `color` has straight alpha and the destination's format, and `depth` is reversed.
pub(crate) fn composite(graph: &mut Graph, color: ImageId, depth: ImageId, to: Destination) -> Result<()> {
    let Destination { corner, is_over, .. } = to;
    let (nearest, size) = (graph.device().sampler(SamplerDesc::NEAREST)?, graph.desc(color).size);
    // Naming the depth only where it is wanted lets the graph drop its resolve.
    let depth = if to.depth.is_some() { depth } else { color };
    let shader = Composite { color: color.sampled(nearest), depth: depth.sampled(nearest) };
    let mut pass = graph.pass("composite", shader).color(to.color.0, to.color.1);
    if let Some((image, load)) = to.depth {
        pass = pass.depth(image, load);
    }
    let (blend, depth) = if is_over { (Blend::Over, Depth::TestAndWrite) } else { (Blend::Replace, Depth::Write) };
    let state = RasterState { blend, depth, ..Default::default() };
    pass.pipelines([Pipeline { constants: CompositeConstants { is_over }, state }]).record(move |pass| {
        pass.set_viewport(corner, size);
        pass.use_pipeline(0).push(&CompositePush { corner }).draw(3, 1);
    });
    Ok(())
}
