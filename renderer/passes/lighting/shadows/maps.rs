//! An array of shadow maps, each drawn again only when its light or its casters have changed.

use ash::vk;
use nalgebra::Vector3;

use super::cascades::flattened;
use crate::gpu::{ImageDesc, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, HistoryKey, ImageId};
use crate::math::{Lens, Shaft};
use crate::passes::RenderView;
use crate::passes::geometry::depth_only::{DepthOnlyDraw, DepthPass};
use crate::scene::{Camera, View, ViewPurpose};
use crate::shaders::ShadowMap;
use crate::visibility::{CasterVolume, ShadowCasters};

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

/// The casters that each layer of an array of shadow maps was last drawn with.
#[derive(Default)]
pub(super) struct MapArray {
    size: u32,
    layers: Vec<ShadowCasters>,
}

/// An array of shadow maps, as this frame needs it.
pub(super) struct MapArrayDesc<'w> {
    pub key: &'static HistoryKey,
    pub size: u32,
    pub depth_clamp: bool,
    pub layers: &'w [Wanted],
}

impl MapArray {
    /// Redraws the layers that are out of date. It returns something to bind even if none is wanted.
    pub fn draw<'a>(
        &'a mut self,
        graph: &mut Graph<'a>,
        gpu_scene: &'a GpuScene,
        view: &View,
        MapArrayDesc { key, size, depth_clamp, layers: wanted }: MapArrayDesc,
    ) -> Result<ImageId> {
        // Over a pancaked cascade's own width, 16 bits resolve a thirty-second of a texel.
        let format = if depth_clamp { vk::Format::D16_UNORM } else { vk::Format::D32_SFLOAT };
        if wanted.is_empty() {
            self.layers.clear();
            return Ok(graph.image("no shadows", ImageDesc::new([1; 2], format)));
        }
        // At one size the array does not shrink, so a cascade that comes and goes allocates nothing.
        let kept_layers = if std::mem::replace(&mut self.size, size) == size { self.layers.len() } else { 0 };
        let layers = kept_layers.max(wanted.len());
        let image =
            graph.persistent_image(key, ImageDesc { layers: layers as u32, ..ImageDesc::new([size; 2], format) })?;
        if !image.is_valid {
            self.layers.clear();
            self.layers.resize_with(layers, ShadowCasters::default);
        }
        let view = View { lod_error: view.lod_error.min(MAX_LOD_ERROR), ..view.derive(ViewPurpose::ShadowMap) };
        for ((wanted, casters), layer) in wanted.iter().zip(&mut self.layers).zip(0..).filter(|((it, _), _)| it.is_seen)
        {
            let view = View { camera: wanted.camera, ..view };
            let volume = CasterVolume { reach: wanted.reach, shaft: wanted.shaft.as_ref() };
            if let Some(list) = casters.changed(gpu_scene, &view, volume, size) {
                let camera = if depth_clamp { flattened(view.camera) } else { view.camera };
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
