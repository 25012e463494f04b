use nalgebra::{Matrix4, UnitQuaternion, Vector3};

use crate::math::{Bounds, Projection, Transform, look_rotation, unit_quaternion};

/// A point of view. It looks along its own -Z, with +Y at the top of the picture.
///
/// ```
/// # use ashlar::{Camera, Projection};
/// let camera = Camera::look_at([0.0, 0.0, 5.0], [0.0; 3]).with_projection(Projection::perspective(1.0));
/// assert!((camera.forward()[2] + 1.0).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The eye, in the world.
    pub position: [f64; 3],
    /// A quaternion as x, y, z, w.
    pub rotation: [f64; 4],
    /// The projection.
    pub projection: Projection,
}

impl Camera {
    /// A camera at `eye` that looks at `target`, with the default perspective.
    pub fn look_at(eye: [f64; 3], target: [f64; 3]) -> Self {
        Self { position: eye, rotation: Transform::at(eye).facing(target).rotation, projection: Projection::default() }
    }

    /// A camera that shows all of `bounds` from the front, a little above and to the right.
    /// `aspect` is the picture's width over its height.
    #[doc(alias("zoom to fit", "frame all"))]
    pub fn framing(bounds: &Bounds, aspect: f64) -> Self {
        Self::default().framed(bounds, aspect)
    }

    /// Sets the projection.
    #[must_use]
    pub fn with_projection(self, projection: Projection) -> Self {
        Self { projection, ..self }
    }

    /// Moves the camera, without turning it, to look at the middle of `bounds` and show all of it.
    /// An orthographic camera also gets a height and planes that fit.
    #[must_use]
    pub fn framed(self, bounds: &Bounds, aspect: f64) -> Self {
        const MARGIN: f64 = 1.08;
        let bounds = with_some_size(bounds);
        let (center, radius) = (Vector3::from(bounds.center()), bounds.radius());
        let corners = bounds.corners().map(|corner| self.orientation().inverse() * (Vector3::from(corner) - center));
        let greatest = |measure: &dyn Fn(&Vector3<f64>) -> f64| corners.iter().map(measure).fold(0.0, f64::max);
        let (distance, projection) = match self.projection {
            Projection::Orthographic { .. } => {
                let height = 2.0 * MARGIN * greatest(&|corner| corner.y.abs().max(corner.x.abs() / aspect));
                (
                    2.0 * radius,
                    Projection::Orthographic { height: height.max(0.01 * radius), near: 0.0, far: 4.0 * radius },
                )
            }
            Projection::Perspective { near, .. } | Projection::OffCenter { near, .. } => {
                let clip = self.projection.clip_from_view(aspect);
                let across = |corner: &Vector3<f64>| (corner.x * clip.m11).abs().max((corner.y * clip.m22).abs());
                let distance = greatest(&|corner| corner.z + (MARGIN * across(corner)).max(0.01 * radius));
                (distance, self.projection.with_near(near.min(1e-3 * radius)))
            }
        };
        Self { position: (center - Vector3::from(self.forward()) * distance).into(), projection, ..self }
    }

    /// The unit direction that the camera looks in.
    pub fn forward(&self) -> [f64; 3] {
        (self.orientation() * -Vector3::z()).into()
    }

    /// The view-projection matrix, from the world to Vulkan's clip space with reverse-Z depth, column by column. It
    /// lets you draw into the same depth image. `aspect` is the image's width over its height.
    #[doc(alias = "view-projection")]
    pub fn matrix(&self, aspect: f64) -> [[f64; 4]; 4] {
        self.clip_from_offset(aspect).prepend_translation(&-Vector3::from(self.position)).into()
    }

    pub(crate) fn orientation(&self) -> UnitQuaternion<f64> {
        unit_quaternion(self.rotation)
    }

    /// Returns the camera-relative view-projection matrix, which takes world-axis offsets from the eye to clip
    /// space.
    pub(crate) fn clip_from_offset(&self, aspect: f64) -> Matrix4<f64> {
        self.projection.clip_from_view(aspect) * self.orientation().inverse().to_homogeneous()
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        if !self.position.iter().chain(&self.rotation).all(|value| value.is_finite()) {
            return Err(format!("its position {:?} and rotation {:?} must be finite", self.position, self.rotation));
        }
        self.projection.check()
    }
}

impl Default for Camera {
    /// Looks at the origin from the front, a little above and to the right.
    fn default() -> Self {
        let eye = Vector3::new(2.0, 1.5, 4.5);
        let rotation = look_rotation(-eye, Vector3::y()).coords.into();
        Self { position: eye.into(), rotation, projection: Projection::default() }
    }
}

/// Empty bounds, or a single point, are framed as if they were a metre across.
fn with_some_size(bounds: &Bounds) -> Bounds {
    if bounds.radius() > 0.0 {
        return *bounds;
    }
    let center = if bounds.is_empty() { [0.0; 3] } else { bounds.center() };
    Bounds { min: center.map(|value| value - 0.5), max: center.map(|value| value + 0.5) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn framing_fills_the_picture_without_cutting_at_any_scale_or_shape() {
        let orthographic = Projection::Orthographic { height: 1.0, near: 0.0, far: 1.0 };
        for (scale, aspect) in [(1e-6, 1.0), (1.0, 0.3), (1e6, 2.5)] {
            for projection in [Projection::default(), orthographic] {
                let bounds = Bounds { min: [3.0 * scale; 3], max: [4.0, 9.0, 3.5].map(|value| value * scale) };
                let camera = Camera::default().with_projection(projection).framed(&bounds, aspect);
                let project = |corner: [f64; 3]| {
                    let offset = Vector3::from(corner) - Vector3::from(camera.position);
                    camera.clip_from_offset(aspect).transform_point(&offset.into())
                };
                let corners = bounds.corners().map(project);
                let widest = corners.iter().map(|corner| corner.x.abs().max(corner.y.abs())).fold(0.0, f64::max);
                assert!((0.9..0.95).contains(&widest), "{widest}");
                assert!(corners.iter().all(|corner| (0.0..1.0).contains(&corner.z)));
            }
        }
    }

    #[test]
    fn nothing_and_a_point_can_be_framed() {
        for bounds in [Bounds::EMPTY, Bounds::around([[5.0; 3]])] {
            assert_eq!(Camera::framing(&bounds, 1.5).check(), Ok(()));
        }
    }
}
