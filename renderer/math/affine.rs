use std::ops::Mul;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector3};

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

    /// The last row of the matrix is taken to be 0, 0, 0, 1.
    #[inline]
    pub fn from_columns(columns: &[[f64; 4]; 4]) -> Self {
        let column = |index: usize| Vector3::new(columns[index][0], columns[index][1], columns[index][2]);
        Self { linear: Matrix3::from_columns(&[0, 1, 2].map(column)), translation: column(3) }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        (self.linear.sum() + self.translation.sum()).is_finite()
    }

    pub fn inverse(&self) -> Option<Self> {
        let linear = self.linear.try_inverse()?;
        Some(Self { linear, translation: -(linear * self.translation) }).filter(Self::is_finite)
    }

    /// Returns the polar decomposition: a rotation, and the symmetric stretch that is applied before it. A
    /// reflection becomes a stretch by -1 along every axis, which favours none.
    pub fn polar(&self) -> (UnitQuaternion<f64>, Matrix3<f64>) {
        let side = if self.mirrors() { -1.0 } else { 1.0 };
        let scaled = self.linear * (side * 3f64.sqrt() / self.linear.norm());
        // Most matrices are a rotation and a uniform scale up to rounding, and need no SVD.
        let rotation = if (scaled.transpose() * scaled - Matrix3::identity()).norm() < 1e-5 {
            Some(scaled)
        } else {
            let svd =
                Some(scaled).filter(|it| it.sum().is_finite()).and_then(|it| it.try_svd(true, true, f64::EPSILON, 200));
            svd.and_then(|svd| svd.u.zip(svd.v_t)).map(|(mut u, v_t)| {
                // For a singular matrix, the SVD may give the missing axis either sign.
                let handedness = (u.determinant() * v_t.determinant()).signum();
                u.column_mut(2).scale_mut(handedness);
                u * v_t
            })
        };
        let rotation =
            rotation.map(|rotation| UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(rotation)));
        let rotation = rotation
            .map_or_else(UnitQuaternion::identity, |rotation| UnitQuaternion::new_normalize(rotation.into_inner()));
        (rotation, rotation.inverse().to_rotation_matrix() * self.linear)
    }

    pub fn apply(&self, point: Vector3<f64>) -> Vector3<f64> {
        self.linear * point + self.translation
    }

    /// Returns an upper bound on the spectral norm, from Gershgorin's circles. It is exact for a scale followed by
    /// a rotation.
    #[inline]
    pub fn greatest_stretch(&self) -> f64 {
        self.linear.tr_mul(&self.linear).abs().row_sum().max().sqrt()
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
