use nalgebra::Matrix4;

/// How a camera maps what it sees to the picture.
///
/// Depth is reverse-Z: 1 at the near plane, falling to 0 far away. With floating-point depth that keeps the
/// precision even, so a perspective needs no far plane and its near plane can be tiny.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// A symmetric perspective. The width follows the image's aspect ratio.
    Perspective {
        /// The vertical field of view, in radians.
        fov: f64,
        /// The distance of the near plane.
        near: f64,
    },
    /// An off-axis perspective (an asymmetric frustum), for stereo, tiles and shift lenses. The edges are given at
    /// a distance of 1, as the tangents of their angles.
    #[doc(alias("off-axis", "asymmetric frustum"))]
    OffCenter {
        /// The left edge, negative when it is left of the axis.
        left: f64,
        /// The right edge.
        right: f64,
        /// The bottom edge, negative when it is below the axis.
        bottom: f64,
        /// The top edge.
        top: f64,
        /// The distance of the near plane.
        near: f64,
    },
    /// A parallel projection. The width follows the image's aspect ratio.
    Orthographic {
        /// How many metres the picture shows from bottom to top.
        height: f64,
        /// The distance of the near plane, which may be behind the camera.
        near: f64,
        /// The distance of the far plane.
        far: f64,
    },
}

impl Projection {
    /// The near plane that suits nearly every scene: 0.1 mm.
    pub const DEFAULT_NEAR: f64 = 1e-4;

    /// A perspective with a vertical angle of `fov` radians and the default near plane.
    pub const fn perspective(fov: f64) -> Self {
        Self::Perspective { fov, near: Self::DEFAULT_NEAR }
    }

    /// The same projection with its near plane at `distance`.
    #[must_use]
    pub fn with_near(mut self, distance: f64) -> Self {
        let (Self::Perspective { near, .. } | Self::OffCenter { near, .. } | Self::Orthographic { near, .. }) =
            &mut self;
        *near = distance;
        self
    }

    /// The matrix from view space to Vulkan's clip space, where +Y is down, column by column.
    /// `aspect` is the picture's width over its height.
    pub fn matrix(&self, aspect: f64) -> [[f64; 4]; 4] {
        self.clip_from_view(aspect).into()
    }

    pub(crate) fn is_orthographic(&self) -> bool {
        matches!(self, Self::Orthographic { .. })
    }

    #[rustfmt::skip]
    pub(crate) fn clip_from_view(&self, aspect: f64) -> Matrix4<f64> {
        match *self {
            Self::Perspective { fov, near } => {
                let top = (0.5 * fov).tan();
                Self::OffCenter { left: -top * aspect, right: top * aspect, bottom: -top, top, near }.clip_from_view(aspect)
            }
            Self::OffCenter { left, right, bottom, top, near } => {
                let (width, height) = (right - left, top - bottom);
                Matrix4::new(
                    2.0 / width, 0.0,           (right + left) / width,   0.0,
                    0.0,         -2.0 / height, -(top + bottom) / height, 0.0,
                    0.0,         0.0,           0.0,                      near,
                    0.0,         0.0,           -1.0,                     0.0,
                )
            }
            Self::Orthographic { height, near, far } => Matrix4::new(
                2.0 / (height * aspect), 0.0,           0.0,                0.0,
                0.0,                     -2.0 / height, 0.0,                0.0,
                0.0,                     0.0,           1.0 / (far - near), far / (far - near),
                0.0,                     0.0,           0.0,                1.0,
            ),
        }
    }

    /// Says what is wrong with a projection that has no inverse.
    pub(crate) fn check(&self) -> Result<(), String> {
        let ordered = |low: f64, high: f64| low.is_finite() && high.is_finite() && low < high;
        let rule = match *self {
            Self::Perspective { near, .. } | Self::OffCenter { near, .. } if !ordered(0.0, near) => {
                "the near plane must be in front of the camera"
            }
            Self::Perspective { fov, .. } if !(ordered(0.0, fov) && fov < std::f64::consts::PI) => {
                "the angle of view must be between 0 and 180 degrees"
            }
            Self::OffCenter { left, right, bottom, top, .. } if !(ordered(left, right) && ordered(bottom, top)) => {
                "left must be less than right, and bottom less than top"
            }
            Self::Orthographic { height, near, far } if !(ordered(0.0, height) && ordered(near, far)) => {
                "the height must be positive, and near less than far"
            }
            _ => return Ok(()),
        };
        Err(format!("{rule}, but it is {self:?}"))
    }
}

impl Default for Projection {
    /// A perspective of 40 degrees.
    fn default() -> Self {
        Self::perspective(40f64.to_radians())
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Point3;

    use super::*;

    fn assert_projects(projection: Projection, point: [f64; 3], expected: [f64; 3]) {
        let actual = projection.clip_from_view(2.0).transform_point(&point.into());
        assert!((actual - Point3::from(expected)).norm() < 1e-9, "{point:?} went to {actual}, not {expected:?}");
    }

    #[test]
    fn perspective_depth_runs_from_one_to_zero_at_infinity() {
        let projection = Projection::Perspective { fov: 90f64.to_radians(), near: 0.5 };
        assert_projects(projection, [1.0, 0.5, -0.5], [1.0, -1.0, 1.0]);
        assert_projects(projection, [0.0, 0.0, -1e12], [0.0; 3]);
    }

    #[test]
    fn off_center_edges_land_on_the_pictures_edges() {
        let projection = Projection::OffCenter { left: 0.1, right: 0.5, bottom: -0.3, top: 0.2, near: 1.0 };
        assert_projects(projection, [0.2, 0.4, -2.0], [-1.0, -1.0, 0.5]);
        assert_projects(projection, [2.0, -1.2, -4.0], [1.0, 1.0, 0.25]);
    }

    #[test]
    fn orthographic_depth_is_reversed_too() {
        let projection = Projection::Orthographic { height: 4.0, near: -1.0, far: 9.0 };
        assert_projects(projection, [4.0, 2.0, 1.0], [1.0, -1.0, 1.0]);
        assert_projects(projection, [0.0, 0.0, -9.0], [0.0; 3]);
    }

    #[test]
    fn projections_without_an_inverse_are_refused() {
        assert!(Projection::default().check().is_ok());
        assert!(Projection::perspective(f64::NAN).check().is_err());
        assert!(Projection::default().with_near(0.0).check().is_err());
        assert!(Projection::Orthographic { height: 1.0, near: 2.0, far: 2.0 }.check().is_err());
    }
}
