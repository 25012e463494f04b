use std::ops::AddAssign;

use nalgebra::Matrix4;

use crate::geometry::triangle::Point;

/// A quadric error metric (QEM): a weighted sum of squared distances from planes (Garland and Heckbert, "Surface
/// Simplification Using Quadric Error Metrics", 1997).
#[derive(Clone, Copy, Default)]
pub(super) struct Quadric(Matrix4<f64>);

impl Quadric {
    /// The plane through `point`, weighted by the length of `normal`.
    pub fn plane(point: Point, normal: Point) -> Self {
        let plane = normal.try_normalize(0.0).map(|unit| unit.push(-unit.dot(&point))).unwrap_or_default();
        Self(plane * plane.transpose() * normal.norm())
    }

    pub fn at(&self, point: Point) -> f64 {
        (self.0 * point.push(1.0)).dot(&point.push(1.0)).max(0.0)
    }

    /// The sum of the weights.
    pub fn weight(&self) -> f64 {
        self.0.trace() - self.0.m44
    }
}

impl AddAssign for Quadric {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}
