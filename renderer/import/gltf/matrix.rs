//! Decomposes a node's matrix into translation, rotation and scale (TRS).

use nalgebra::{Matrix3, Matrix4, Rotation3, UnitQuaternion, Vector3};

use crate::math::Transform;

/// How far from a right angle axes may be, in radians, for it to count as an exporter's rounding.
const SHEAR_TOLERANCE: f64 = 1e-5;

pub fn is_identity(columns: &[f64; 16]) -> bool {
    Matrix4::from_column_slice(columns) == Matrix4::identity()
}

/// Returns an outer transform, if one is needed, and an inner one. A single TRS cannot shear, but by the singular
/// value decomposition (SVD) any matrix is a rotation, then a scale and another rotation.
pub fn decompose(columns: &[f64; 16]) -> Option<(Option<Transform>, Transform)> {
    let matrix = Matrix4::from_column_slice(columns);
    let linear: Matrix3<f64> = matrix.fixed_view::<3, 3>(0, 0).into();
    let translation = [matrix.m14, matrix.m24, matrix.m34];
    if !linear.norm_squared().is_finite() {
        return None;
    }
    let lengths = Vector3::from_fn(|axis, _| linear.column(axis).norm());
    let axes = linear * Matrix3::from_diagonal(&lengths.map(f64::recip));
    if (axes.transpose() * axes - Matrix3::identity()).norm() < SHEAR_TOLERANCE {
        return Some((None, compose(translation, axes, lengths)));
    }
    let svd = linear.try_svd(true, true, f64::EPSILON, 1000)?;
    Some((Some(compose(translation, svd.u?, svd.singular_values)), compose([0.0; 3], svd.v_t?, Vector3::repeat(1.0))))
}

/// `axes` are orthonormal. If they mirror, the scale along the first takes that over.
fn compose(translation: [f64; 3], mut axes: Matrix3<f64>, mut scale: Vector3<f64>) -> Transform {
    if axes.determinant() < 0.0 {
        axes.column_mut(0).neg_mut();
        scale.x = -scale.x;
    }
    let rotation = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(axes));
    Transform { translation, rotation: rotation.coords.into(), scale: scale.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_transforms_multiply_back_to_the_matrix() {
        let turned_and_mirrored = Matrix3::new(0.0, 2.0, 0.0, 3.0, 0.0, 0.0, 0.0, 0.0, 4.0);
        let sheared = Matrix3::new(1.0, 0.5, 0.0, 0.0, 1.0, 0.0, 0.3, 0.0, -2.0);
        let flattened = Matrix3::new(1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0);
        let thin = Matrix3::from_diagonal(&[1.0, 0.0, 1.0].into());
        let cases =
            [(turned_and_mirrored, 1), (sheared, 2), (sheared * 1e-9, 2), (flattened, 2), (thin, 2), (thin * 0.0, 2)];
        for (linear, count) in cases {
            let matrix = linear.to_homogeneous().append_translation(&Vector3::new(5.0, 6.0, 7.0));
            let (outer, inner) = decompose(matrix.as_slice().try_into().unwrap()).unwrap();
            let product = &outer.unwrap_or_default().affine() * &inner.affine();
            assert!((product.linear - linear).norm() <= 1e-7 * linear.norm(), "{linear} became {}", product.linear);
            assert_eq!((product.translation.into(), 1 + outer.iter().count()), ([5.0, 6.0, 7.0], count));
        }
    }
}
