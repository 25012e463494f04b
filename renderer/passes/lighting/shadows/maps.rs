//! Shadow map caching: each layer of an array is redrawn only when its light or its casters have changed.

use ash::vk;
use nalgebra::Vector3;

use super::cascades::pancaked;
use crate::gpu::{ImageDesc, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, HistoryKey, ImageId};
use crate::math::{Lens, Shaft};
use crate::passes::RenderView;
use crate::passes::geometry::depth_only::{DepthOnlyDraw, DepthPass};
use crate::scene::{Camera, View, ViewPurpose};
use crate::shaders::ShadowMap;
use crate::visibility::{CasterVolume, ShadowCasters};

/// This LOD error, in texels, is below the smallest normal-offset bias in `shadows.glsl`.
const MAX_LOD_ERROR: f32 = 0.25;

/// The shadow map that one array layer should hold.
pub(super) struct ShadowRequest {
    pub camera: Camera,
    /// Casters farther than this from the light are culled.
    pub reach: f64,
    /// This is false if no pixel will sample the map in this frame.
    pub is_visible: bool,
    /// If this is set, casters outside it are culled.
    pub shaft: Option<Shaft>,
}

/// The casters that each layer of an array of shadow maps was last drawn with.
#[derive(Default)]
pub(super) struct ShadowMapArray {
    size: u32,
    layers: Vec<ShadowCasters>,
}

/// An array of shadow maps, as this frame needs it.
pub(super) struct ShadowMapArrayDesc<'w> {
    pub key: &'static HistoryKey,
    pub size: u32,
    pub depth_clamp: bool,
    pub layers: &'w [ShadowRequest],
}

impl ShadowMapArray {
    /// Redraws the layers that are out of date. With no requests, it returns a placeholder to bind.
    pub fn draw<'a>(
        &'a mut self,
        graph: &mut Graph<'a>,
        gpu_scene: &'a GpuScene,
        view: &View,
        ShadowMapArrayDesc { key, size, depth_clamp, layers: requests }: ShadowMapArrayDesc,
    ) -> Result<ImageId> {
        // Over a pancaked cascade's own width, 16 bits resolve a thirty-second of a texel.
        let format = if depth_clamp { vk::Format::D16_UNORM } else { vk::Format::D32_SFLOAT };
        if requests.is_empty() {
            self.layers.clear();
            return Ok(graph.image("no shadows", ImageDesc::new([1; 2], format)));
        }
        // At one size the array does not shrink, so a cascade that comes and goes allocates nothing.
        let kept_layers = if std::mem::replace(&mut self.size, size) == size { self.layers.len() } else { 0 };
        let layers = kept_layers.max(requests.len());
        let image =
            graph.persistent_image(key, ImageDesc { layers: layers as u32, ..ImageDesc::new([size; 2], format) })?;
        if !image.is_valid {
            self.layers.clear();
            self.layers.resize_with(layers, ShadowCasters::default);
        }
        let view = View { lod_error: view.lod_error.min(MAX_LOD_ERROR), ..view.derive(ViewPurpose::ShadowMap) };
        for ((request, casters), layer) in
            requests.iter().zip(&mut self.layers).zip(0..).filter(|((it, _), _)| it.is_visible)
        {
            let view = View { camera: request.camera, ..view };
            let volume = CasterVolume { reach: request.reach, shaft: request.shaft.as_ref() };
            if let Some(list) = casters.changed(gpu_scene, &view, volume, size) {
                let camera = if depth_clamp { pancaked(view.camera) } else { view.camera };
                let render_view = &RenderView::new(&View { camera, ..view }, [size; 2]);
                let kind = DepthPass::Shadow { depth_clamp };
                DepthOnlyDraw { name: "shadows", gpu_scene, render_view, kind }.draw(
                    graph,
                    list,
                    image.id.layer(layer),
                )?;
            }
        }
        Ok(image.id)
    }
}

/// Returns the light-space transform of each layer, as `shadows.glsl` reads it.
pub(super) fn shader_data(requests: &[ShadowRequest], size: u32, eye: Vector3<f64>) -> impl Iterator<Item = ShadowMap> {
    requests.iter().zip(0u16..).map(move |(ShadowRequest { camera, .. }, layer)| ShadowMap {
        right: (camera.orientation() * Vector3::x()).cast().into(),
        uv_scale: Lens::new(&camera.projection, 1.0).size().x.recip() as f32,
        down: (camera.orientation() * -Vector3::y()).cast().into(),
        layer: layer.into(),
        offset: (Vector3::from(camera.position) - eye).cast().into(),
        texel_size: 1.0 / size as f32,
    })
}
