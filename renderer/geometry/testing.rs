//! What this module's tests share.

use fastrand::Rng;

use super::triangle::Point;

/// Evenly spread over the cube from -1 to 1.
pub fn random_point(rng: &mut Rng) -> Point {
    Point::from_fn(|_, _| 2.0 * rng.f64() - 1.0)
}
