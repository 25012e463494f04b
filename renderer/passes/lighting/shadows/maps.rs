//! An array of shadow maps, each drawn again only when its light or its casters have changed.

use std::sync::Arc;

use ash::vk;
use nalgebra::Vector3;

use super::cascades::flattened;
use crate::gpu::{Image, ImageDesc, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId};
use crate::math::{Lens, Shaft};
use crate::passes::RenderView;
use crate::passes::geometry::depth_only::{DepthPass, depth};
use crate::scene::{Camera, View};
use crate::shaders::ShadowMap;
use crate::visibility::ShadowCasters;

/// In texels. It is under the least that `shadows.glsl` lifts a receiver by.
const MAX_LOD_ERROR: f32 = 0.25;

/// What one layer should hold.
pub(super) struct Wanted {
    pub camera: Camera,
    /// How far from the light casters count.
    pub reach: f64,
    /// False if nothing will read it in this frame.
    pub is_seen: bool,
    /// Where the casters are that matter in this frame, if not all do.
    pub shaft: Option<Shaft>,
}

#[derive(Default)]
pub(super) struct MapArray {
    image: Option<Arc<Image>>,
    layers: Vec<ShadowCasters>,
}

impl MapArray {
    /// Brings the layers up to date, and returns something to bind even if none is wanted.
    pub fn draw<'a>(
        &'a mut self,
        graph: &mut Graph<'a>,
        gpu_scene: &'a GpuScene,
        &View { layers, clip_planes, lod_error, .. }: &View,
        (name, depth_pass, size): (&str, DepthPass, u32),
        wanted: &[Wanted],
    ) -> Result<ImageId> {
        // Over a cascade's own width, 16 bits resolve a thirty-second of a texel.
        let is_flat = depth_pass == DepthPass::FlatteningSun;
        let format = if is_flat { vk::Format::D16_UNORM } else { vk::Format::D32_SFLOAT };
        if wanted.is_empty() {
            return Ok(graph.image("no shadows", ImageDesc::new([1; 2], format)));
        }
        let image = match self.image.take().filter(|it| it.desc.size == [size; 2] && self.layers.len() >= wanted.len())
        {
            Some(image) => image,
            None => {
                self.layers.clear();
                self.layers.resize_with(wanted.len(), ShadowCasters::default);
                let desc = ImageDesc { layers: wanted.len() as u32, ..ImageDesc::new([size; 2], format) };
                let usage = vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT | vk::ImageUsageFlags::SAMPLED;
                Image::new(graph.device(), name, desc, usage)?
            }
        };
        let image = graph.import_image(self.image.insert(image));
        for ((wanted, casters), layer) in wanted.iter().zip(&mut self.layers).zip(0..).filter(|((it, _), _)| it.is_seen)
        {
            let view =
                View { layers, clip_planes, lod_error: lod_error.min(MAX_LOD_ERROR), ..View::new(wanted.camera) };
            if let Some(list) = casters.changed(gpu_scene, &view, (wanted.reach, wanted.shaft.as_ref()), size) {
                let camera = if is_flat { flattened(view.camera) } else { view.camera };
                let render_view = RenderView::new(&View { camera, ..view }, [size; 2], [0.0; 2]);
                depth(graph, gpu_scene, list, (depth_pass, &render_view), image.layer(layer))?;
            }
        }
        Ok(image)
    }
}

/// What the shaders need to know of each layer.
pub(super) fn describe(wanted: &[Wanted], size: u32, eye: Vector3<f64>) -> impl Iterator<Item = ShadowMap> {
    wanted.iter().zip(0u16..).map(move |(Wanted { camera, .. }, layer)| ShadowMap {
        right: (camera.orientation() * Vector3::x()).cast().into(),
        zoom: Lens::new(&camera.projection, 1.0).size().x.recip() as f32,
        down: (camera.orientation() * -Vector3::y()).cast().into(),
        layer: layer.into(),
        offset: (Vector3::from(camera.position) - eye).cast().into(),
        texel: 1.0 / size as f32,
    })
}
