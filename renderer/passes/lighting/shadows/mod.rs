//! Shadow maps: cascades for directional lights, one map for a spot light, and a cube for the rest.

mod cascades;
mod local;
mod maps;

use std::ops::Range;

use self::cascades::{DEPTH_RANGE, MAX_CASCADES};
use self::maps::{MapArray, MapArrayDesc, Wanted, describe};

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
    cascades: MapArray,
    local: MapArray,
}

/// What shading reads.
pub(crate) struct ShadowMaps {
    pub cascades: ImageId,
    /// A cascade's width over its depth range.
    pub cascade_depth_scale: f32,
    pub local: ImageId,
    pub maps: Vec<ShadowMap>,
    /// Where each cascade begins and ends its fade.
    pub fades: [[f32; MAX_CASCADES]; 2],
    /// The maps of each directional light that casts shadows.
    pub of_directional: Vec<Range<u32>>,
    /// The maps of each point and spot light, which for many is none.
    pub of_local: Vec<Range<u32>>,
}

/// Draws those maps of the lights that cast shadows which are out of date.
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
    // Light that is found at vertices is also needed outside the picture.
    let lights_vertices =
        lists.all().flat_map(|it| &it.variants).any(|it| it.features.shading == ShadingModel::Gouraud);
    let of_sun = |cascade: &cascades::Cascade, direction| Wanted {
        camera: cascade.camera(direction),
        reach: f64::INFINITY,
        is_seen: true,
        shaft: (!lights_vertices).then(|| cascade.shaft(&view.camera, &render_view.lens(), direction)),
    };
    let far: Vec<_> = suns().flat_map(|sun| slices.iter().map(|cascade| of_sun(cascade, sun.direction))).collect();
    let far_size = if render_view.size[1] > 512 { 2048 } else { 1024 };
    let count = slices.len() as u32;

    let is_casting = |&light: &usize| view.shadows == Shadows::All || casts(&lights.local[light]);
    let mut casting = (0..lights.local.len()).filter(is_casting).collect();
    local::ration(&mut casting, &lights.local, *eye, frustum);
    let near_size = local::map_size(casting.iter().map(|&light| local::map_count(&lights.local[light])).sum());
    let (mut near, mut of_local) = (Vec::new(), vec![0..0; lights.local.len()]);
    for light in casting {
        let (first, reach) = ((far.len() + near.len()) as u32, lights.local[light].range());
        let wanted = |camera| Wanted { camera, reach, is_seen: local::is_seen(&camera, reach, frustum), shaft: None };
        near.extend(local::cameras(&lights.local[light], near_size).into_iter().map(wanted));
        of_local[light] = first..(far.len() + near.len()) as u32;
    }

    let fade = |cascade: usize, end: usize| slices.get(cascade).map_or(f64::INFINITY, |it| it.fade[end]);
    let clamps = graph.device().capabilities.depth_clamp;
    let depth_range = if clamps { 1.0 } else { DEPTH_RANGE };
    let cascades = MapArrayDesc { key: &CASCADES, size: far_size, depth_clamp: clamps, layers: &far };
    let local = MapArrayDesc { key: &LOCAL_MAPS, size: near_size, depth_clamp: false, layers: &near };
    Ok(ShadowMaps {
        cascade_depth_scale: depth_range.recip() as f32,
        cascades: cache.cascades.draw(graph, gpu_scene, view, cascades)?,
        local: cache.local.draw(graph, gpu_scene, view, local)?,
        maps: describe(&far, far_size, *eye).chain(describe(&near, near_size, *eye)).collect(),
        fades: [0, 1].map(|end| std::array::from_fn(|cascade| (fade(cascade, end) as f32).min(f32::MAX))),
        of_directional: suns().zip(0..).map(|(_, sun)| sun * count..(sun + 1) * count).collect(),
        of_local,
    })
}
