//! Shadow cameras for local lights: one perspective map for a narrow spot light, and six cube faces otherwise.

use nalgebra::Vector3;
use smallvec::SmallVec;

use crate::gpu_scene::WorldLight;
use crate::math::{Bounds, Frustum, Lens, Projection, look_rotation};
use crate::scene::{Camera, LightKind};

/// Every Vulkan device supports this many array layers.
const MAX_MAPS: usize = 256;
/// Reverse-Z keeps its precision however close the near plane is. This must equal `LOCAL_NEAR` in `shadows.glsl`.
const NEAR: f64 = 1e-9;
/// Each map has a border of this many texels for the PCF kernel.
const PCF_BORDER: f64 = 6.0;
/// One map for a wider spot would be too coarse in the middle, so it gets a cube.
const MAX_SPOT_ANGLE: f32 = 1.0;

/// Returns the outer angle of a spot light that needs only one map.
fn narrow_angle(placed: &WorldLight) -> Option<f64> {
    match placed.light.kind {
        LightKind::Spot { outer, .. } if outer <= MAX_SPOT_ANGLE => Some(outer.max(1e-4).into()),
        _ => None,
    }
}

pub(super) fn map_count(placed: &WorldLight) -> usize {
    if narrow_angle(placed).is_some() { 1 } else { 6 }
}

/// Returns the side of each map, which shrinks so that all of them together take at most 64 MiB.
pub(super) fn map_size(maps: usize) -> u32 {
    match maps {
        0..=16 => 1024,
        17..=64 => 512,
        _ => 256,
    }
}

/// Limits `casting`, which indexes `lights`, to the budget of `MAX_MAPS`. While all lights fit, each keeps
/// its array layers wherever the camera is. Otherwise the nearest visible ones are kept.
pub(super) fn limit_to_budget(casting: &mut Vec<usize>, lights: &[WorldLight], eye: Vector3<f64>, frustum: &Frustum) {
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

/// Returns one camera, or six in the order of `cube_face` in `shadows.glsl`.
pub(super) fn cameras(placed: &WorldLight, size: u32) -> SmallVec<[Camera; 6]> {
    let camera = |direction: Vector3<f64>, tangent: f64| {
        let fov = 2.0 * (tangent * f64::from(size) / (f64::from(size) - 2.0 * PCF_BORDER)).atan();
        let rotation = look_rotation(direction, Vector3::y()).coords.into();
        Camera { position: placed.position.into(), rotation, projection: Projection::Perspective { fov, near: NEAR } }
    };
    match narrow_angle(placed) {
        Some(angle) => [camera(placed.direction, angle.tan())].into_iter().collect(),
        None => (0..6).map(|face| camera(Vector3::ith(face / 2, [1.0, -1.0][face % 2]), 1.0)).collect(),
    }
}

/// Tests whether the frustum of `camera`, cut off at `range`, may overlap `frustum`.
pub(super) fn is_visible(camera: &Camera, range: f64, frustum: &Frustum) -> bool {
    let lens = Lens::new(&camera.projection, 1.0);
    let corner = |place| {
        let ray = lens.point(place, range);
        (Vector3::from(camera.position) + camera.orientation() * Vector3::new(ray.x, ray.y, -ray.z)).into()
    };
    let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(corner);
    range.is_infinite() || frustum.touches(&Bounds::around(corners.into_iter().chain([camera.position])))
}
