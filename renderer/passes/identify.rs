//! Drawing which object is seen at each pixel, and how far away, for picking and reading depth.

use ash::vk;

use super::Viewpoint;
use super::depth::{Onlooker, constants, raster_state};
use super::meshes::MeshDraws;
use crate::gpu::{ImageDesc, Result};
use crate::graph::{Graph, ImageId, Load};
use crate::resident::{DrawLists, Resident};
use crate::shaders::{Identify, IdentifyPush};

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
    resident: &'a Resident,
    lists: &'a DrawLists,
    viewpoint: &Viewpoint,
    least_alpha: f32,
) -> Result<ImageId> {
    let identities = graph.image("identities", ImageDesc::new(viewpoint.size, vk::Format::R32G32_UINT));
    let depth = graph.image("identified depth", ImageDesc::new(viewpoint.size, vk::Format::D32_SFLOAT));
    let (frame, mut load) = (viewpoint.bindings(graph, resident)?, Load::Clear([0.0; 4]));
    for list in lists.all() {
        let draws = MeshDraws::new(graph, resident, list)?;
        let pass = graph.pass("identify", Identify { frame }).color(identities, load).depth(depth, load);
        draws.record(pass, IdentifyPush { least_alpha }, |variant| {
            (constants(variant, Onlooker::Camera, viewpoint), raster_state(variant))
        });
        load = Load::Keep;
    }
    Ok(identities)
}
