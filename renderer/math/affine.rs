use std::ops::Mul;

use nalgebra::{Matrix3, Vector3};

/// A linear map followed by a translation. Unlike a [`Transform`](super::Transform) it can hold
/// the shear that a rotated child of an unevenly scaled parent gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine {
    pub linear: Matrix3<f64>,
    pub translation: Vector3<f64>,
}

impl Affine {
    pub const IDENTITY: Self = Self {
        linear: Matrix3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0),
        translation: Vector3::new(0.0, 0.0, 0.0),
    };

    pub fn apply(&self, point: Vector3<f64>) -> Vector3<f64> {
        self.linear * point + self.translation
    }

    /// Whether the map turns right-handed into left-handed, which reverses triangles' winding.
    pub fn mirrors(&self) -> bool {
        self.linear.determinant() < 0.0
    }

    /// The direction that -Z is mapped to: where a light or camera points.
    pub fn forward(&self) -> Vector3<f64> {
        (-self.linear.column(2)).try_normalize(0.0).unwrap_or(-Vector3::z())
    }

    /// The 4x4 matrix, column by column.
    pub fn columns(&self) -> [[f64; 4]; 4] {
        self.linear.to_homogeneous().append_translation(&self.translation).into()
    }
}

impl Mul for &Affine {
    type Output = Affine;

    #[inline]
    fn mul(self, inner: &Affine) -> Affine {
        Affine { linear: self.linear * inner.linear, translation: self.apply(inner.translation) }
    }
}
