//! Shadow mapping: cascades (CSM) for directional lights, one map for a narrow spot light, and a cube for the rest.
//!
//! `shadows.glsl` samples the maps with PCF.

mod cascades;
mod local;
mod maps;

use std::ops::Range;

use self::cascades::{DEPTH_RANGE, MAX_CASCADES};
use self::maps::{ShadowMapArray, ShadowMapArrayDesc, ShadowRequest, shader_data};

use crate::gpu::Result;
use crate::gpu_scene::{GpuScene, LightList, ShadingModel, WorldLight};
use crate::graph::{Graph, HistoryKey, ImageId};
use crate::passes::RenderView;
use crate::scene::Shadows;
use crate::shaders::ShadowMap;
use crate::visibility::{DrawLists, VisibleBounds};

/// Each takes up to 32 MiB, and twice that on a device without depth clamping.
const MAX_SHADOWED_SUNS: usize = 4;

static CASCADES: HistoryKey = HistoryKey::depth("cascades").surviving_cuts();
static LOCAL_MAPS: HistoryKey = HistoryKey::depth("local shadows").surviving_cuts();

/// What one view's cached shadow maps hold. The images are in the graph's history.
#[derive(Default)]
pub(crate) struct ShadowCache {
    cascades: ShadowMapArray,
    local: ShadowMapArray,
}

/// The shadow maps and their parameters, as the forward pass reads them.
pub(crate) struct ShadowMaps {
    pub cascades: ImageId,
    /// This is a cascade's width divided by its depth range.
    pub cascade_depth_scale: f32,
    pub local: ImageId,
    pub maps: Vec<ShadowMap>,
    /// These are the view depths at which each cascade starts and ends its fade.
    pub fades: [[f32; MAX_CASCADES]; 2],
    /// Each shadow-casting directional light has this range of `maps`.
    pub of_directional: Vec<Range<u32>>,
    /// Each point and spot light has this range of `maps`, which is empty if it casts no shadows.
    pub of_local: Vec<Range<u32>>,
}

/// Chooses the shadow maps that the view needs, and redraws those that are out of date.
pub(crate) fn shadows<'a>(
    graph: &mut Graph<'a>,
    gpu_scene: &'a GpuScene,
    lights: &LightList,
    lists: &DrawLists,
    render_view: &RenderView,
    cache: &'a mut ShadowCache,
) -> Result<ShadowMaps> {
    let _span = tracing::info_span!("find shadow casters").entered();
    let RenderView { view, eye, frustum, .. } = render_view;
    let casts = |placed: &WorldLight| view.shadows != Shadows::Off && placed.light.casts_shadows;

    let suns = || lights.directional.iter().take(MAX_SHADOWED_SUNS).take_while(|placed| casts(placed));
    let extent = suns().next().and_then(|_| VisibleBounds::of_visible(gpu_scene, view, frustum));
    let distance = view.shadow_distance.unwrap_or(f64::INFINITY);
    let slices = extent.map(|it| cascades::fit(&view.camera, &render_view.lens(), &it, distance)).unwrap_or_default();
    // Gouraud shading samples shadows at vertices, which may lie outside the frustum.
    let has_gouraud = lists.all().flat_map(|it| &it.variants).any(|it| it.features.shading == ShadingModel::Gouraud);
    let sun_request = |cascade: &cascades::Cascade, direction| ShadowRequest {
        camera: cascade.camera(direction),
        reach: f64::INFINITY,
        is_visible: true,
        shaft: (!has_gouraud).then(|| cascade.shaft(&view.camera, &render_view.lens(), direction)),
    };
    let sun_requests: Vec<_> =
        suns().flat_map(|sun| slices.iter().map(|cascade| sun_request(cascade, sun.direction))).collect();
    let cascade_size = if render_view.size[1] > 512 { 2048 } else { 1024 };
    let count = slices.len() as u32;

    let is_casting = |&light: &usize| view.shadows == Shadows::All || casts(&lights.local[light]);
    let mut casting = (0..lights.local.len()).filter(is_casting).collect();
    local::limit_to_budget(&mut casting, &lights.local, *eye, frustum);
    let local_size = local::map_size(casting.iter().map(|&light| local::map_count(&lights.local[light])).sum());
    let (mut local_requests, mut of_local) = (Vec::new(), vec![0..0; lights.local.len()]);
    for light in casting {
        let (first, reach) = ((sun_requests.len() + local_requests.len()) as u32, lights.local[light].range());
        let request = |camera| ShadowRequest {
            camera,
            reach,
            is_visible: local::is_visible(&camera, reach, frustum),
            shaft: None,
        };
        local_requests.extend(local::cameras(&lights.local[light], local_size).into_iter().map(request));
        of_local[light] = first..(sun_requests.len() + local_requests.len()) as u32;
    }

    let fade = |cascade: usize, end: usize| slices.get(cascade).map_or(f64::INFINITY, |it| it.fade[end]);
    let clamps = graph.device().capabilities.depth_clamp;
    let depth_range = if clamps { 1.0 } else { DEPTH_RANGE };
    let cascades =
        ShadowMapArrayDesc { key: &CASCADES, size: cascade_size, depth_clamp: clamps, layers: &sun_requests };
    let local = ShadowMapArrayDesc { key: &LOCAL_MAPS, size: local_size, depth_clamp: false, layers: &local_requests };
    Ok(ShadowMaps {
        cascade_depth_scale: depth_range.recip() as f32,
        cascades: cache.cascades.draw(graph, gpu_scene, view, cascades)?,
        local: cache.local.draw(graph, gpu_scene, view, local)?,
        maps: shader_data(&sun_requests, cascade_size, *eye)
            .chain(shader_data(&local_requests, local_size, *eye))
            .collect(),
        fades: [0, 1].map(|end| std::array::from_fn(|cascade| (fade(cascade, end) as f32).min(f32::MAX))),
        of_directional: suns().zip(0..).map(|(_, sun)| sun * count..(sun + 1) * count).collect(),
        of_local,
    })
}
