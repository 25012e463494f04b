use std::array::from_fn;

use nalgebra::Vector3;

use super::Affine;

/// An axis-aligned bounding box (AABB).
///
/// ```
/// # use ashlar::Bounds;
/// let bounds = Bounds::around([[0.0; 3], [2.0, 4.0, -6.0]]);
/// assert_eq!(bounds.center(), [1.0, 2.0, -3.0]);
/// ```
#[doc(alias("AABB", "bounding box"))]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least x, y and z.
    pub min: [f64; 3],
    /// The corner with the greatest x, y and z.
    pub max: [f64; 3],
}

impl Bounds {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self { min: [f64::INFINITY; 3], max: [f64::NEG_INFINITY; 3] };

    /// The smallest box that holds `points`.
    pub fn around(points: impl IntoIterator<Item = [f64; 3]>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(&Self { min: point, max: point }))
    }

    /// Whether the box holds nothing, not even a point.
    pub fn is_empty(&self) -> bool {
        (0..3).any(|axis| self.min[axis] > self.max[axis])
    }

    /// The smallest box that holds both.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            min: from_fn(|axis| self.min[axis].min(other.min[axis])),
            max: from_fn(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    /// The middle of the box.
    pub fn center(&self) -> [f64; 3] {
        from_fn(|axis| 0.5 * (self.min[axis] + self.max[axis]))
    }

    /// The extent along each axis.
    pub fn size(&self) -> [f64; 3] {
        from_fn(|axis| (self.max[axis] - self.min[axis]).max(0.0))
    }

    /// The distance from the centre to a corner.
    pub fn radius(&self) -> f64 {
        0.5 * Vector3::from(self.size()).norm()
    }

    /// The box with `margin` added on every side.
    pub(crate) fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.map(|least| least - margin), max: self.max.map(|most| most + margin) }
    }

    pub(crate) fn corners(&self) -> [[f64; 3]; 8] {
        from_fn(|corner| from_fn(|axis| if corner >> axis & 1 == 0 { self.min[axis] } else { self.max[axis] }))
    }

    /// Returns the AABB of the transformed box (Arvo, "Transforming Axis-Aligned Bounding Boxes", 1990).
    #[inline]
    pub(crate) fn transformed(&self, affine: &Affine) -> Self {
        if self.is_empty() {
            return *self;
        }
        let center = affine.apply(self.center().into());
        let half = affine.linear.abs() * Vector3::from(self.size()) * 0.5;
        Self { min: (center - half).into(), max: (center + half).into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Transform;

    #[test]
    fn a_transformed_box_is_the_box_around_its_corners() {
        let bounds = Bounds { min: [-1.0, 0.0, 2.0], max: [3.0, 1.0, 5.0] };
        let transform = Transform::at([5.0, 6.0, 7.0]).rotated([1.0, 2.0, 3.0], 0.7).stretched([-2.0, 1.0, 0.5]);
        let expected = Bounds::around(bounds.corners().map(|corner| transform.apply(corner)));
        let actual = bounds.transformed(&transform.affine());
        for axis in 0..3 {
            assert!((actual.min[axis] - expected.min[axis]).abs() < 1e-12);
            assert!((actual.max[axis] - expected.max[axis]).abs() < 1e-12);
        }
    }

    #[test]
    fn nothing_stays_nothing_and_a_point_is_something() {
        assert!(Bounds::EMPTY.transformed(&Affine::IDENTITY).is_empty());
        assert!(!Bounds::around([[1.0; 3]]).is_empty());
    }
}
