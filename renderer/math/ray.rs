use nalgebra::Vector3;

use super::{Affine, Bounds};

/// A ray, or a segment of one.
///
/// Its tests see both sides of a surface. A ray that is not finite, or has no direction, hits nothing.
///
/// ```
/// # use ashlar::Ray;
/// let ray = Ray::new([0.0, 5.0, 0.0], [0.0, -1.0, 0.0]);
/// assert_eq!(ray.hit_sphere([0.0; 3], 2.0), Some(3.0));
/// assert_eq!(ray.within(2.5).hit_sphere([0.0; 3], 2.0), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ray {
    /// Where it starts.
    pub origin: [f64; 3],
    /// Which way it goes. Distances are multiples of it, and the constructors give it unit length.
    pub direction: [f64; 3],
    /// The greatest distance at which it hits anything.
    #[doc(alias("tmax", "max_distance"))]
    pub reach: f64,
}

/// Where a ray meets a triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TriangleHit {
    /// How far along the ray.
    pub distance: f64,
    /// The barycentric coordinates, which sum to 1.
    pub barycentrics: [f64; 3],
}

impl Ray {
    /// Creates a ray of unlimited reach.
    pub fn new(origin: [f64; 3], direction: [f64; 3]) -> Self {
        let direction = Vector3::from(direction);
        // Dividing first keeps the squares of very long and very short vectors in range.
        Self { origin, direction: (direction / direction.amax()).normalize().into(), reach: f64::INFINITY }
    }

    /// A ray that ends at `to`.
    pub fn between(from: [f64; 3], to: [f64; 3]) -> Self {
        let way = Vector3::from(to) - Vector3::from(from);
        Self::new(from, way.into()).within(way.norm())
    }

    /// Sets the reach.
    #[must_use]
    pub fn within(self, reach: f64) -> Self {
        Self { reach, ..self }
    }

    /// The point at `distance`.
    pub fn at(&self, distance: f64) -> [f64; 3] {
        std::array::from_fn(|axis| self.origin[axis] + distance * self.direction[axis])
    }

    /// The distance to the plane through `point`. A parallel ray misses it.
    pub fn hit_plane(&self, point: [f64; 3], normal: [f64; 3]) -> Option<f64> {
        let normal = Vector3::from(normal);
        let height = (Vector3::from(point) - Vector3::from(self.origin)).dot(&normal);
        self.first_of([height / Vector3::from(self.direction).dot(&normal)])
    }

    /// The distance to a sphere's surface, from outside or inside.
    pub fn hit_sphere(&self, center: [f64; 3], radius: f64) -> Option<f64> {
        // Working from the nearest point keeps a small, far sphere from cancelling out.
        let (offset, direction) = (Vector3::from(center) - Vector3::from(self.origin), Vector3::from(self.direction));
        let nearest = offset.dot(&direction) / direction.norm_squared();
        let half_chord = (radius * radius - (offset - nearest * direction).norm_squared()).sqrt() / direction.norm();
        self.first_of([nearest - half_chord, nearest + half_chord])
    }

    /// The distance to a box's surface, from outside or inside, by the slab test.
    pub fn hit_box(&self, bounds: &Bounds) -> Option<f64> {
        let (mut entry, mut exit) = (f64::NEG_INFINITY, f64::INFINITY);
        for axis in 0..3 {
            let (least, most) = (bounds.min[axis] - self.origin[axis], bounds.max[axis] - self.origin[axis]);
            let step = self.direction[axis];
            let can_hit = if step == 0.0 { least <= 0.0 && 0.0 <= most } else { least <= most };
            if !can_hit {
                return None;
            } else if step != 0.0 {
                entry = entry.max((least / step).min(most / step));
                exit = exit.min((least / step).max(most / step));
            }
        }
        self.first_of([entry, exit]).filter(|_| entry <= exit)
    }

    /// Intersects the ray with a triangle. The test is watertight: the ray never passes between two triangles that
    /// share an edge or a corner.
    pub fn hit_triangle(&self, corners: [[f64; 3]; 3]) -> Option<TriangleHit> {
        ShearedRay::new(self)?.hit(corners, self.reach)
    }

    pub(crate) fn is_sound(&self) -> bool {
        let is_finite = self.origin.iter().chain(&self.direction).all(|value| value.is_finite());
        is_finite && self.direction != [0.0; 3] && self.reach >= 0.0
    }

    /// The same ray, with the same distances, in the space that `place` maps from.
    pub(crate) fn relative_to(&self, place: &Affine) -> Option<Self> {
        let inverse = place.linear.try_inverse()?;
        let origin = (inverse * (Vector3::from(self.origin) - place.translation)).into();
        Some(Self { origin, direction: (inverse * Vector3::from(self.direction)).into(), reach: self.reach })
    }

    fn first_of<const N: usize>(&self, distances: [f64; N]) -> Option<f64> {
        let is_reached = |distance: &f64| distance.is_finite() && (0.0..=self.reach).contains(distance);
        distances.into_iter().find(is_reached).filter(|_| self.is_sound())
    }
}

/// A space in which a ray is the Z axis. There, two triangles compute the very same number for the
/// edge that they share (Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection", 2013).
pub(crate) struct ShearedRay {
    axes: [usize; 3],
    origin: [f64; 3],
    shear: [f64; 3],
}

impl ShearedRay {
    #[inline]
    pub fn new(ray: &Ray) -> Option<Self> {
        let along = Vector3::from(ray.direction).iamax();
        let axes = [(along + 1) % 3, (along + 2) % 3, along];
        let [x, y, z] = axes.map(|axis| ray.direction[axis]);
        ray.is_sound().then(|| Self { axes, origin: axes.map(|axis| ray.origin[axis]), shear: [x / z, y / z, 1.0 / z] })
    }

    #[inline]
    pub fn hit<T: Copy + Into<f64>>(&self, corners: [[T; 3]; 3], reach: f64) -> Option<TriangleHit> {
        let project = |corner: &[T; 3]| {
            let offset = |axis: usize| corner[self.axes[axis]].into() - self.origin[axis];
            [offset(0) - self.shear[0] * offset(2), offset(1) - self.shear[1] * offset(2), self.shear[2] * offset(2)]
        };
        let (a, b, c) = (project(&corners[0]), project(&corners[1]), project(&corners[2]));
        let side = |from: [f64; 3], to: [f64; 3]| from[0] * to[1] - from[1] * to[0];
        let (u, v, w) = (side(b, c), side(c, a), side(a, b));
        if ((u < 0.0) | (v < 0.0) | (w < 0.0)) & ((u > 0.0) | (v > 0.0) | (w > 0.0)) {
            return None;
        }
        // Seen edge-on, the sides can round to zero however far beside the triangle the ray is.
        let spans = |axis: usize| a[axis].min(b[axis]).min(c[axis]) <= 0.0 && a[axis].max(b[axis]).max(c[axis]) >= 0.0;
        let sum = u + v + w;
        let distance = (u * a[2] + v * b[2] + w * c[2]) / sum;
        (distance.is_finite() && (0.0..=reach).contains(&distance) && spans(0) && spans(1))
            .then(|| TriangleHit { distance, barycentrics: [u / sum, v / sum, w / sum] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CUBE: Bounds = Bounds { min: [-1.0; 3], max: [1.0; 3] };
    const TRIANGLE: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 0.0, 2.0]];

    fn down_from(origin: [f64; 3]) -> Ray {
        Ray::new(origin, [0.0, -7.0, 0.0])
    }

    #[test]
    fn solids_are_hit_from_outside_and_inside_but_not_from_behind() {
        for (height, expected) in [(5.0, Some(4.0)), (0.5, Some(1.5)), (-2.0, None)] {
            let ray = down_from([0.0, height, 0.0]);
            assert_eq!((ray.hit_sphere([0.0; 3], 1.0), ray.hit_box(&CUBE)), (expected, expected));
        }
        assert_eq!(down_from([1.0, 5.0, -1.0]).hit_box(&CUBE), Some(4.0));
        assert_eq!(Ray::between([3.0, 0.0, 0.0], [0.0, 3.0, 0.0]).hit_box(&CUBE), None);
        assert_eq!(down_from([0.0, 5.0, 0.0]).hit_box(&Bounds::EMPTY), None);
        assert_eq!(down_from([3.0, 1e12, 0.0]).hit_sphere([0.0; 3], 5.0), Some(1e12 - 4.0));
    }

    #[test]
    fn planes_and_triangles_are_hit_from_both_sides() {
        for height in [3.0, -3.0] {
            let ray = Ray::new([1.0, height, 1.0], [0.0, -height, 0.0]);
            assert_eq!(ray.hit_plane([9.0, 0.0, 9.0], [0.0, 2.0, 0.0]), Some(3.0));
            assert_eq!(ray.hit_plane([9.0, 0.0, 9.0], [1.0, 0.0, 0.0]), None);
            assert_eq!(
                ray.hit_triangle(TRIANGLE),
                Some(TriangleHit { distance: 3.0, barycentrics: [0.25, 0.25, 0.5] })
            );
            assert_eq!(ray.within(2.9).hit_triangle(TRIANGLE), None);
        }
        assert_eq!(down_from([3.0, 1.0, 1.0]).hit_triangle(TRIANGLE), None);
    }

    #[test]
    fn broken_rays_and_triangles_give_no_hit() {
        let above = [0.5, 3.0, 0.5];
        for ray in [Ray::new(above, [0.0; 3]), down_from([f64::NAN, 3.0, 0.5]), down_from(above).within(f64::NAN)] {
            let distances =
                [ray.hit_box(&CUBE), ray.hit_sphere([0.0; 3], 1.0), ray.hit_plane([0.0; 3], [0.0, 1.0, 0.0])];
            assert_eq!((distances, ray.hit_triangle(TRIANGLE)), ([None; 3], None));
        }
        assert_eq!(down_from(above).hit_triangle([[0.5, 0.0, 0.5]; 3]), None);
        assert_eq!(down_from(above).hit_triangle([TRIANGLE[0], TRIANGLE[1], [f64::NAN; 3]]), None);
    }
}
