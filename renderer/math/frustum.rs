use nalgebra::{Matrix4, Vector3, Vector4};

use super::Bounds;

/// A view frustum for frustum culling, as planes that face inwards.
#[derive(Clone, Debug)]
pub(crate) struct Frustum {
    planes: [Vector4<f64>; 6],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Containment {
    Outside,
    Crossing,
    Inside,
}

impl Frustum {
    /// Reads the planes from the rows of a matrix that takes offsets from `eye` to clip space
    /// (Gribb and Hartmann, "Fast Extraction of Viewing Frustum Planes", 2001).
    pub fn new(clip_from_offset: &Matrix4<f64>, eye: Vector3<f64>) -> Self {
        let [x, y, z, w] = std::array::from_fn(|row| clip_from_offset.row(row).transpose());
        let planes = [w + x, w - x, w + y, w - y, w - z, z];
        Self { planes: planes.map(|plane| plane.xyz().push(plane.w - plane.xyz().dot(&eye))) }
    }

    /// Gives an infinite frustum a far plane at `distance` from `eye`, unless that is infinite too.
    pub fn ending_at(mut self, eye: Vector3<f64>, forward: Vector3<f64>, distance: f64) -> Self {
        if distance.is_finite() {
            self.planes[5] = (-forward).push(eye.dot(&forward) + distance);
        }
        self
    }

    /// The test is conservative: an outside box near an edge may be called `Crossing`, but never the reverse.
    #[inline]
    pub fn classify(&self, bounds: &Bounds) -> Containment {
        // A branch for each plane would often be mispredicted.
        let (mut is_outside, mut is_crossing) = (false, false);
        for (center_distance, radius) in self.planes.iter().map(distance_and_radius(bounds)) {
            is_outside |= center_distance < -radius;
            is_crossing |= center_distance < radius;
        }
        match (is_outside, is_crossing) {
            (true, _) => Containment::Outside,
            (false, true) => Containment::Crossing,
            (false, false) => Containment::Inside,
        }
    }

    #[inline]
    pub fn touches(&self, bounds: &Bounds) -> bool {
        self.classify(bounds) != Containment::Outside
    }

    /// Returns the planes that `bounds` is not wholly inside, each as its unit normal and the signed distance of
    /// the box's centre.
    #[inline]
    pub fn planes_through(&self, bounds: &Bounds) -> impl Iterator<Item = Vector4<f64>> {
        let measure = distance_and_radius(bounds);
        self.planes.iter().filter_map(move |plane| {
            let (center_distance, radius) = measure(plane);
            (center_distance < radius).then(|| plane.xyz().push(center_distance) / plane.xyz().norm())
        })
    }
}

/// Returns a function that gives, for a plane, the signed distance of the box's centre and the box's radius along
/// the normal.
#[inline]
pub(super) fn distance_and_radius(bounds: &Bounds) -> impl Fn(&Vector4<f64>) -> (f64, f64) + use<> {
    let center = Vector3::from(bounds.center());
    let half = Vector3::from(bounds.max) - center;
    move |plane| (plane.xyz().dot(&center) + plane.w, plane.xyz().abs().dot(&half))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Projection;

    #[test]
    fn classifies_boxes_far_from_the_origin() {
        let eye = Vector3::new(1e7, 0.0, 0.0);
        let frustum = Frustum::new(&Projection::perspective(90f64.to_radians()).clip_from_view(1.0), eye);
        let classify = |x: f64, z: f64| {
            frustum.classify(&Bounds { min: [1e7 + x - 1.0, -1.0, z - 1.0], max: [1e7 + x + 1.0, 1.0, z + 1.0] })
        };
        assert_eq!(classify(0.0, -10.0), Containment::Inside);
        assert_eq!(classify(0.0, -1e15), Containment::Inside);
        assert_eq!(classify(10.0, -10.0), Containment::Crossing);
        assert_eq!(classify(12.1, -10.0), Containment::Outside);
        assert_eq!(classify(0.0, 1.1), Containment::Outside);
    }
}
