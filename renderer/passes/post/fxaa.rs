//! Fast approximate anti-aliasing (FXAA), which runs after tonemapping.

use crate::graph::{Graph, Load};
use crate::passes::{Display, PostInputs};
use crate::scene::{AntiAliasing, View};
use crate::shaders::{Fxaa, FxaaConstants};

/// Smooths the edges that it finds in `tonemapped`, and writes the result to `display`.
pub(crate) fn fxaa(graph: &mut Graph, post: &PostInputs, tonemapped: Display, display: Display, view: &View) {
    if view.anti_aliasing == AntiAliasing::Fxaa {
        graph
            .pass("fxaa", Fxaa { color: post.filtered(tonemapped.image) })
            .color(display.image, Load::DontCare)
            .fullscreen(FxaaConstants { display: display.bits }, display.push);
    }
}
