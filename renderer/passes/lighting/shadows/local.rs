//! The cameras through which point and spot lights see.

use nalgebra::Vector3;
use smallvec::SmallVec;

use crate::gpu_scene::WorldLight;
use crate::math::{Bounds, Frustum, Lens, Projection, look_rotation};
use crate::scene::{Camera, LightKind};

/// The most layers that every device allows an image.
const MAX_MAPS: usize = 256;
/// Reversed depth keeps its precision however near this is. `shadows.glsl` has it too.
const NEAR: f64 = 1e-9;
/// Texels around a map, for the filter.
const BORDER: f64 = 6.0;
/// One map for a wider spot would be too coarse in the middle, so it gets a cube.
const WIDEST_SPOT: f32 = 1.0;

/// The outer angle of a spot light that needs only one map.
fn narrow_angle(placed: &WorldLight) -> Option<f64> {
    match placed.light.kind {
        LightKind::Spot { outer, .. } if outer <= WIDEST_SPOT => Some(outer.max(1e-4).into()),
        _ => None,
    }
}

pub(super) fn map_count(placed: &WorldLight) -> usize {
    if narrow_angle(placed).is_some() { 1 } else { 6 }
}

/// The side of each map, which shrinks so that all of them together take at most 64 MiB.
pub(super) fn map_size(maps: usize) -> u32 {
    match maps {
        0..=16 => 1024,
        17..=64 => 512,
        _ => 256,
    }
}

/// Cuts `casting`, which indexes `lights`, down to those that there are maps for. While all fit,
/// each keeps its layers wherever the camera is. Otherwise the nearest in view are kept.
pub(super) fn ration(casting: &mut Vec<usize>, lights: &[WorldLight], eye: Vector3<f64>, frustum: &Frustum) {
    if casting.iter().map(|&light| map_count(&lights[light])).sum::<usize>() > MAX_MAPS {
        let distance = |light: usize| (lights[light].position - eye).norm_squared();
        casting.retain(|&light| lights[light].intersects(frustum));
        casting.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let mut maps = 0;
        casting.retain(|&light| {
            maps += map_count(&lights[light]);
            maps <= MAX_MAPS
        });
        casting.sort_unstable();
    }
}

/// One camera, or six in the order of `cube_face` in `shadows.glsl`.
pub(super) fn cameras(placed: &WorldLight, size: u32) -> SmallVec<[Camera; 6]> {
    let camera = |direction: Vector3<f64>, tangent: f64| {
        let fov = 2.0 * (tangent * f64::from(size) / (f64::from(size) - 2.0 * BORDER)).atan();
        let rotation = look_rotation(direction, Vector3::y()).coords.into();
        Camera { position: placed.position.into(), rotation, projection: Projection::Perspective { fov, near: NEAR } }
    };
    match narrow_angle(placed) {
        Some(angle) => [camera(placed.direction, angle.tan())].into_iter().collect(),
        None => (0..6).map(|face| camera(Vector3::ith(face / 2, [1.0, -1.0][face % 2]), 1.0)).collect(),
    }
}

/// Whether anything that `camera` sees within `range` may be in `frustum`.
pub(super) fn is_seen(camera: &Camera, range: f64, frustum: &Frustum) -> bool {
    let lens = Lens::new(&camera.projection, 1.0);
    let corner = |place| {
        let ray = lens.point(place, range);
        (Vector3::from(camera.position) + camera.orientation() * Vector3::new(ray.x, ray.y, -ray.z)).into()
    };
    let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(corner);
    range.is_infinite() || frustum.touches(&Bounds::around(corners.into_iter().chain([camera.position])))
}
