use nalgebra::{Vector2, Vector3};

use super::Projection;

/// A projection at one aspect ratio, as its view window and its near and far planes. The axes are the screen's: x
/// to the right, y down, and z, the view depth, forward.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lens {
    pub is_perspective: bool,
    /// The corners of the view window. For a perspective they lie at a depth of 1.
    pub top_left: Vector2<f64>,
    pub bottom_right: Vector2<f64>,
    pub near: f64,
    pub far: f64,
}

impl Lens {
    pub fn new(projection: &Projection, aspect: f64) -> Self {
        let clip = projection.clip_from_view(aspect);
        let corner = |side: f64| Vector2::new((side + clip.m13) / clip.m11, -(side + clip.m23) / clip.m22);
        let (near, far) = match *projection {
            Projection::Perspective { near, .. } | Projection::OffCenter { near, .. } => (near, f64::INFINITY),
            Projection::Orthographic { near, far, .. } => (near, far),
        };
        let is_perspective = !projection.is_orthographic();
        Self { is_perspective, top_left: corner(-1.0), bottom_right: corner(1.0), near, far }
    }

    pub fn size(&self) -> Vector2<f64> {
        self.bottom_right - self.top_left
    }

    /// Returns the size of the frustum's cross-section at `depth`, relative to the view window.
    #[inline]
    pub fn spread(&self, depth: f64) -> f64 {
        if self.is_perspective { depth } else { 1.0 }
    }

    /// Unprojects `place`, which runs from 0 to 1 across the screen, to the point at `depth`.
    pub fn point(&self, place: [f64; 2], depth: f64) -> Vector3<f64> {
        ((self.top_left + self.size().component_mul(&Vector2::from(place))) * self.spread(depth)).push(depth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_projects_to_where_it_was_asked_for() {
        let shifted = Projection::OffCenter { left: -0.2, right: 0.9, bottom: 0.1, top: 0.6, near: 0.1 };
        let parallel = Projection::Orthographic { height: 3.0, near: -1.0, far: 9.0 };
        for projection in [Projection::default(), shifted, parallel] {
            let point = Lens::new(&projection, 1.7).point([0.25, 0.9], 4.0);
            let clip = projection.clip_from_view(1.7).transform_point(&[point.x, -point.y, -point.z].into());
            assert!((clip.x + 0.5).abs() < 1e-12 && (clip.y - 0.8).abs() < 1e-12, "{clip}");
        }
    }
}
