use nalgebra::{Vector3, Vector4};
use smallvec::SmallVec;

use super::Bounds;
use super::frustum::distance_and_radius;

/// A shadow-caster culling volume: the convex hull of some points, extruded towards a directional light. Its planes
/// face inwards.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shaft {
    planes: SmallVec<[Vector4<f64>; 9]>,
}

impl Shaft {
    /// The light shines along the unit `direction`, and the hull is grown by `margin`.
    pub fn new(points: &[Vector3<f64>], direction: Vector3<f64>, margin: f64) -> Self {
        let min_along = |normal: &Vector3<f64>| points.iter().map(|it| it.dot(normal)).fold(f64::MAX, f64::min);
        let pairs = points.iter().flat_map(|from| points.iter().map(move |to| (from, to)));
        // Any normal gives a bounding plane. Those of the silhouette edges give the tight ones.
        let sides = pairs.filter_map(|(from, to)| {
            let normal = direction.cross(&(to - from)).try_normalize(0.0)?;
            (from.dot(&normal) <= min_along(&normal) + 1e-3 * margin).then_some(normal)
        });
        Self { planes: sides.chain([-direction]).map(|normal| normal.push(margin - min_along(&normal))).collect() }
    }

    /// The test is conservative: an outside box near an edge may pass, but an inside one never fails.
    #[inline]
    pub fn touches(&self, bounds: &Bounds) -> bool {
        self.planes
            .iter()
            .map(distance_and_radius(bounds))
            .all(|(center_distance, radius)| center_distance + radius >= 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_what_is_before_the_points_and_nothing_beside_or_behind_them() {
        let triangle = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 1.0, 4.0]].map(Vector3::from);
        let shaft = Shaft::new(&triangle, -Vector3::y(), 0.1);
        let touches = |point| shaft.touches(&Bounds::around([point]));
        assert!(touches([1.0, 1e6, 1.0]) && touches([2.05, 0.0, 2.05]) && touches([1.0, -0.05, 1.0]));
        assert!(!touches([2.1, 5.0, 2.1]) && !touches([-0.2, 5.0, 1.0]) && !touches([1.0, -0.2, 1.0]));
    }
}
