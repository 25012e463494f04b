//! Cascaded shadow maps (CSM): splits the view frustum into stable cascades for directional lights.
//!
//! A cascade bounds its slice with a sphere, so it keeps its size as the camera turns. Its radius is
//! quantised and its position snaps to whole texels, so edges do not shimmer and a cached map stays valid
//! for many frames.

use nalgebra::Vector3;
use smallvec::SmallVec;

use crate::math::{Lens, Projection, Shaft, look_rotation};
use crate::scene::Camera;
use crate::visibility::VisibleBounds;

pub(super) const MAX_CASCADES: usize = 4;
/// This ratio of a cascade's depth range to its width in effect includes every caster towards the light.
/// Floating-point reverse-Z loses no precision by it, since receivers are near 0.
pub(super) const DEPTH_RANGE: f64 = (1u64 << 32) as f64;
/// A cascade snaps to a grid with this many steps across its width.
const SNAP_STEPS: f64 = 16.0;
/// A cascade blends into the next over this fraction of its length.
const FADE_FRACTION: f64 = 0.1;
/// No cascade is added for less than this many doublings of depth.
const MIN_OCTAVES: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cascade {
    /// It fades out between these view depths.
    pub fade: [f64; 2],
    /// Receivers between these view depths sample it.
    depths: [f64; 2],
    center: Vector3<f64>,
    radius: f64,
}

/// Fits cascades to the visible bounds, as far as `distance`.
pub(super) fn fit(
    camera: &Camera,
    lens: &Lens,
    extent: &VisibleBounds,
    distance: f64,
) -> SmallVec<[Cascade; MAX_CASCADES]> {
    let (near, far) = (extent.near.max(lens.near), extent.far.min(lens.far));
    let scene_sphere = (Vector3::from(extent.bounds.center()), extent.bounds.radius());
    let last_fade = if distance < far { [distance, distance * (1.0 + FADE_FRACTION)] } else { [f64::INFINITY; 2] };
    let (mut cascades, mut start) = (SmallVec::new(), near);
    if near > last_fade[1] || scene_sphere.1 == 0.0 {
        return cascades;
    }
    let last = far.min(last_fade[1]);
    for end in splits(lens, near, extent.closest, last).into_iter().chain([last]) {
        let (center, radius) = slice_bounding_sphere(lens, start, end);
        let center =
            Vector3::from(camera.position) + camera.orientation() * Vector3::new(center.x, -center.y, -center.z);
        let covers_all = scene_sphere.1 <= radius;
        let (center, radius) = if covers_all { scene_sphere } else { (center, radius) };
        let fade = if covers_all || end == last { last_fade } else { [end - FADE_FRACTION * (end - start), end] };
        cascades.push(Cascade {
            fade,
            depths: [start, if covers_all { last } else { end }],
            center,
            radius: quantize_log2(radius, 4.0, f64::ceil),
        });
        if covers_all {
            break;
        }
        start = fade[0];
    }
    cascades
}

/// Returns the split depths between `near` and `far`: logarithmic in perspective, and uniform otherwise.
fn splits(lens: &Lens, near: f64, closest: f64, far: f64) -> SmallVec<[f64; MAX_CASCADES]> {
    let inner = |ideal_count: f64| {
        let count = ideal_count.ceil().clamp(1.0, MAX_CASCADES as f64);
        (1..count as u32).map(move |split| f64::from(split) / count)
    };
    if lens.is_perspective {
        let closest = closest.max(near);
        let split = |fraction| quantize_log2(closest * (far / closest).powf(fraction), 2.0, f64::round);
        inner((far / closest).log2() / MIN_OCTAVES).map(split).collect()
    } else {
        inner((far - near) / lens.size().norm()).map(|fraction| near + fraction * (far - near)).collect()
    }
}

/// Rounds `length` to a logarithmic scale with `steps_per_octave` values for each doubling.
fn quantize_log2(length: f64, steps_per_octave: f64, round: fn(f64) -> f64) -> f64 {
    (round(length.log2() * steps_per_octave) / steps_per_octave).exp2()
}

/// Returns the view-space centre and radius of a sphere around a slice of the frustum.
fn slice_bounding_sphere(lens: &Lens, near: f64, far: f64) -> (Vector3<f64>, f64) {
    let [from, to] = [near, far].map(|depth| lens.point([0.5; 2], depth));
    let [small, large] = [near, far].map(|depth| (lens.size() * (0.5 * lens.spread(depth))).norm_squared());
    // The centre is equidistant from the near and the far corners.
    let fraction = 0.5 + (large - small) / (2.0 * (to - from).norm_squared()).max(f64::MIN_POSITIVE);
    let center = from.lerp(&to, fraction.min(1.0));
    let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
    let corners = corners.into_iter().flat_map(|corner| [near, far].map(|depth| lens.point(corner, depth)));
    (center, corners.map(|corner| (corner - center).norm()).fold(0.0, f64::max))
}

/// Shrinks a cascade's depth range to its width, for shadow pancaking. Depth clamping keeps the nearer casters.
pub(super) fn pancaked(camera: Camera) -> Camera {
    let Projection::Orthographic { height, far, .. } = camera.projection else { return camera };
    camera.with_projection(Projection::Orthographic { height, near: far - height, far })
}

impl Cascade {
    /// Returns the volume of the casters that can shadow the part of this cascade that `camera` sees.
    pub fn shaft(&self, camera: &Camera, lens: &Lens, direction: Vector3<f64>) -> Shaft {
        // A pixel at an edge is shaded a little outside its triangle, and TAA moves the picture's edges.
        const MARGIN: f64 = 0.02;
        let [near, far] = self.depths;
        let corner = |number: usize| {
            let place = [1, 2].map(|bit| if number & bit == 0 { -MARGIN } else { 1.0 + MARGIN });
            let point = lens.point(place, if number < 4 { near } else { far + MARGIN * (far - near) });
            Vector3::from(camera.position) + camera.orientation() * Vector3::new(point.x, -point.y, -point.z)
        };
        // The padding is a dozen texels of the smaller maps, for the PCF kernel and the normal-offset bias.
        Shaft::new(&std::array::from_fn::<_, 8, _>(corner), direction, self.radius / 40.0)
    }

    /// Returns the texel-snapped orthographic camera of a light that shines along `direction`.
    pub fn camera(&self, direction: Vector3<f64>) -> Camera {
        let rotation = look_rotation(direction, Vector3::y());
        // The width allows for half a snap step on each side, and a little more for the PCF kernel.
        let width = 2.0 * self.radius * SNAP_STEPS / (SNAP_STEPS - 1.25);
        let step = width / SNAP_STEPS;
        let position = rotation * (rotation.inverse() * self.center).map(|along| (along / step).round() * step);
        let projection =
            Projection::Orthographic { height: width, near: (0.5 - DEPTH_RANGE) * width, far: 0.5 * width };
        Camera { position: position.into(), rotation: rotation.coords.into(), projection }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Bounds;

    const FLOOR: VisibleBounds = VisibleBounds {
        bounds: Bounds { min: [-5e3, 0.0, -5e3], max: [5e3, 2.0, 5e3] },
        near: -5e3,
        far: 5e3,
        closest: 2.0,
    };

    fn sun() -> Vector3<f64> {
        Vector3::new(0.3, -0.8, 0.5).normalize()
    }

    #[test]
    fn every_visible_point_is_well_inside_each_map_that_it_reads() {
        let shifted = Projection::OffCenter { left: -0.2, right: 0.9, bottom: 0.1, top: 0.6, near: 0.1 };
        let parallel = Projection::Orthographic { height: 30.0, near: -5.0, far: 900.0 };
        for projection in [Projection::default(), shifted, parallel] {
            let camera = Camera::look_at([7.0, 2.0, 3.0], [0.0; 3]).with_projection(projection);
            let lens = Lens::new(&projection, 1.7);
            let cascades = fit(&camera, &lens, &FLOOR, 400.0);
            assert_eq!((cascades.len(), cascades[3].fade[0]), (4, 400.0));
            let mut start = lens.near;
            for cascade in cascades {
                let map = cascade.camera(sun());
                for (corner, depth) in
                    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]].into_iter().flat_map(|at| [(at, start), (at, cascade.fade[1])])
                {
                    let point = lens.point(corner, depth).component_mul(&Vector3::new(1.0, -1.0, -1.0));
                    let offset =
                        camera.orientation() * point + Vector3::from(camera.position) - Vector3::from(map.position);
                    let clip = map.clip_from_offset(1.0).transform_point(&offset.into());
                    assert!(clip.x.abs().max(clip.y.abs()) < 0.99 && clip.z > 0.0, "{clip}");
                }
                start = cascade.fade[0];
            }
        }
    }

    #[test]
    fn maps_keep_their_size_and_move_by_whole_steps_as_the_camera_moves() {
        let maps = |step: u32| {
            let time = f64::from(step) * 0.01;
            let camera = Camera::look_at([time, 2.0, 0.3 * time], [9.0 * time.cos(), 0.0, 9.0 * time.sin()]);
            let cascades = fit(&camera, &Lens::new(&camera.projection, 1.7), &FLOOR, 150.0);
            cascades.iter().map(|cascade| cascade.camera(sun())).collect::<Vec<_>>()
        };
        let mut moves = 0;
        for (before, after) in (0..300).flat_map(|step| maps(step).into_iter().zip(maps(step + 1))) {
            assert_eq!((before.projection, before.rotation), (after.projection, after.rotation));
            let shift = Vector3::from(after.position) - Vector3::from(before.position);
            let texels = before.clip_from_offset(1.0).transform_vector(&shift).xy() * 512.0;
            assert!(texels.iter().all(|count| (count - count.round()).abs() < 1e-6));
            moves += u32::from(before != after);
        }
        assert!((1..4 * 300 / 4).contains(&moves), "{moves}");
    }

    #[test]
    fn one_small_model_gets_one_cascade_of_its_own_size() {
        let camera = Camera::look_at([0.0, 0.0, 100.0], [0.0; 3]);
        let extent =
            VisibleBounds { bounds: Bounds { min: [-1.0; 3], max: [1.0; 3] }, near: 99.0, far: 101.0, closest: 99.0 };
        let cascades = fit(&camera, &Lens::new(&camera.projection, 1.0), &extent, f64::INFINITY);
        assert_eq!((cascades.len(), cascades[0].radius), (1, 2.0));
        assert!(fit(&camera, &Lens::new(&camera.projection, 1.0), &extent, 50.0).is_empty());
    }
}
