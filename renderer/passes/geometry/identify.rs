//! Drawing which object is seen at each pixel, and how far away, for picking and reading depth.

use ash::vk;

use super::depth_only::{DepthPass, constants, raster_state};
use super::mesh_draws::MeshDraws;
use crate::gpu::{ImageDesc, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId, Load};
use crate::passes::RenderView;
use crate::shaders::{Identify, IdentifyPush};
use crate::visibility::DrawLists;

/// A texel, as `identify.frag` writes it.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Identity {
    object_plus_one: u32,
    depth: f32,
}

impl Identity {
    /// The object and its distance along the view's axis, if there is one.
    pub fn get(self) -> Option<(u32, f32)> {
        Some((self.object_plus_one.checked_sub(1)?, self.depth))
    }
}

/// A blended surface counts where its alpha is at least `least_alpha`.
pub(crate) fn identify<'a>(
    graph: &mut Graph<'a>,
    gpu_scene: &'a GpuScene,
    lists: &'a DrawLists,
    render_view: &RenderView,
    least_alpha: f32,
) -> Result<ImageId> {
    let identities = graph.image("identities", ImageDesc::new(render_view.size, vk::Format::R32G32_UINT));
    let depth = graph.image("identified depth", ImageDesc::new(render_view.size, vk::Format::D32_SFLOAT));
    let (frame, mut load) = (render_view.bindings(graph, gpu_scene)?, Load::Clear([0.0; 4]));
    for list in lists.all() {
        let draws = MeshDraws::new(graph, gpu_scene, list)?;
        let pass = graph.pass("identify", Identify { frame }).color(identities, load).depth(depth, load);
        draws.record(pass, IdentifyPush { least_alpha }, |variant| {
            (constants(variant, DepthPass::Camera, render_view), raster_state(variant))
        });
        load = Load::Keep;
    }
    Ok(identities)
}
