//! Temporal anti-aliasing (TAA): each frame is jittered, and blended with the reprojected history.

use super::resolve::LIGHT_FORMAT;
use crate::gpu::{ImageDesc, Result};
use crate::graph::{Graph, HistoryKey, Load};
use crate::passes::{Display, PostInputs, Prepass, RenderView};
use crate::scene::{AntiAliasing, TAA_FRAMES, View};
use crate::shaders::{Taa, TaaConstants, TaaPush};

/// The history stands for at most this many frames. In motion, more would blur and fewer would flicker.
const MAX_FRAMES: u32 = 11;

static COLOR: HistoryKey = HistoryKey::color("TAA history");
/// This holds each pixel's motion, depth and age, by which disocclusion is detected.
static METADATA: HistoryKey = HistoryKey::color("TAA metadata");

/// A view's place in the jitter sequence.
#[derive(Default)]
pub(crate) struct TaaSequence {
    /// This promises that nothing has changed since the last cut, so frames are simply averaged.
    pub is_still: bool,
    /// This counts the frames before the present one that the history holds.
    frames: u32,
}

impl TaaSequence {
    /// Steps to the next frame, and returns its jitter in pixels. `previous` is the last frame's view.
    ///
    /// The offsets are a rank-1 lattice, in an order that spreads any run of them. They lie on
    /// sixteenths of a pixel, which is all the sub-pixel precision that some rasterisers have.
    pub fn advance(&mut self, view: &View, previous: Option<&View>) -> [f64; 2] {
        let continues = previous.is_some_and(|it| it.anti_aliasing == AntiAliasing::Taa && it.exposure > 0.0);
        self.frames = if continues { self.frames.wrapping_add(1) } else { 0 };
        // The middle point is a corner of the pixel, which would pull the mean off the centre.
        let index = Some(self.frames % TAA_FRAMES).filter(|&index| index != TAA_FRAMES / 2).unwrap_or(0);
        let offset = |stride: u32| f64::from((index * stride + 8) % TAA_FRAMES) / f64::from(TAA_FRAMES) - 0.5;
        if view.anti_aliasing == AntiAliasing::Taa { [offset(7), offset(3)] } else { [0.0; 2] }
    }
}

/// Replaces the scene's colour with its mean over the last frames.
pub(crate) fn taa(
    graph: &mut Graph,
    render_view: &RenderView,
    prepass: &mut Prepass,
    post: &mut PostInputs,
    display: Display,
    sequence: &TaaSequence,
) -> Result<()> {
    if !render_view.uses_taa() {
        return Ok(());
    }
    let desc = ImageDesc::new(post.size, LIGHT_FORMAT);
    let (color, metadata) = (graph.history_image(&COLOR, desc)?, graph.history_image(&METADATA, desc)?);
    let previous = render_view.previous.filter(|_| sequence.frames > 0 && color.previous.is_some());
    let frames = previous.map_or(0, |_| sequence.frames);
    let push = TaaPush {
        previous_clip_from_clip: render_view.previous_clip_from_clip().cast().into(),
        jitter: render_view.jitter.map(|offset| offset as f32),
        white: display.brightest(),
        exposure_change: previous.map_or(1.0, |previous| (render_view.view.exposure / previous.exposure).min(1e9)),
        max_frames: if sequence.is_still { frames } else { frames.min(MAX_FRAMES) } as f32,
    };
    // A still image needs no reprojection.
    let motion = (!sequence.is_still).then(|| prepass.object_motion(graph));
    let shader = Taa {
        light: post.texels(post.light),
        depth: post.texels(post.depth),
        motion: post.texels(motion),
        history_color: post.texels(color.previous),
        history_metadata: post.texels(metadata.previous),
        gain: post.texels(post.gain),
    };
    let pass = graph.pass("taa", shader).colors([color.current, metadata.current], Load::DontCare);
    pass.fullscreen(TaaConstants { has_gain: post.gain.is_some(), is_still: sequence.is_still }, push);
    post.light = color.current;
    Ok(())
}
