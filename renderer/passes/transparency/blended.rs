//! Alpha blending, either sorted by instance or order-independent.

use super::oit::oit;
use crate::gpu::Result;
use crate::graph::Graph;
use crate::passes::ForwardPass;
use crate::scene::Transparency;
use crate::visibility::DrawList;

/// Blends the surfaces of `list` over the scene's colour.
pub(crate) fn transparent<'a>(graph: &mut Graph<'a>, forward: &ForwardPass<'a, '_>, list: &'a DrawList) -> Result<()> {
    match forward.render_view.view.transparency {
        _ if list.draws.is_empty() => Ok(()),
        Transparency::Sorted => forward.draw(graph, forward.sorted("transparent", list)),
        Transparency::OrderIndependent => oit(graph, forward, list),
    }
}
