//! Euler angles, and paths between transforms. Quaternions are x, y, z, w, and matrices are given
//! column by column.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::{UnitQuaternion, Vector3};

use super::{Affine, slerp, unit_quaternion};

/// The fixed axes that three angles turn about, from first to last. Turns about the moving axes
/// are the same ones in reverse: yaw about Y, then pitch, then roll is `Zxy` of roll, pitch and yaw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each name is its three axes")]
#[rustfmt::skip]
pub enum EulerOrder { Xyz, Xzy, Yxz, Yzx, Zxy, Zyx, Xyx, Xzx, Yxy, Yzy, Zxz, Zyz }

#[rustfmt::skip]
const AXES: [[usize; 3]; 12] = [
    [0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0],
    [0, 1, 0], [0, 2, 0], [1, 0, 1], [1, 2, 1], [2, 0, 2], [2, 1, 2],
];

/// The quaternion of three turns, in radians.
///
/// ```
/// # use ashlar::rotation::{EulerOrder, from_euler, to_euler};
/// let quaternion = from_euler(EulerOrder::Zxy, [0.1, 0.2, 0.3]);
/// assert!((to_euler(EulerOrder::Zxy, quaternion)[2] - 0.3).abs() < 1e-12);
/// ```
pub fn from_euler(order: EulerOrder, angles: [f64; 3]) -> [f64; 4] {
    let turn = |step: usize| UnitQuaternion::from_scaled_axis(Vector3::ith(AXES[order as usize][step], angles[step]));
    (turn(2) * turn(1) * turn(0)).coords.into()
}

/// The angles that [`from_euler`] makes `quaternion` of. The first and last are from -π to π. The
/// middle one is from -π/2 to π/2, or from 0 to π if the first and last axis are the same.
///
/// At gimbal lock the first and last turn share an axis, and the first gets all of it.
pub fn to_euler(order: EulerOrder, quaternion: [f64; 4]) -> [f64; 3] {
    // Bernardes and Viollet, "Quaternion to Euler angles conversion", 2022. It needs no arcsine,
    // and so is as precise beside the lock as anywhere.
    const LOCKED: f64 = 1e-9;
    let (q, [i, j, last]) = (unit_quaternion(quaternion).coords, AXES[order as usize]);
    let (k, sign) = (3 - i - j, if (i + 1) % 3 == j { 1.0 } else { -1.0 });
    let [a, b, c, d] = if last == i {
        [q.w, q[i], q[j], sign * q[k]]
    } else {
        [q.w - q[j], q[i] + sign * q[k], q[j] + q.w, sign * q[k] - q[i]]
    };
    let (middle, half_sum, half_difference) = (2.0 * c.hypot(d).atan2(a.hypot(b)), b.atan2(a), d.atan2(c));
    let [first, third] = match middle {
        ..LOCKED => [2.0 * half_sum, 0.0],
        _ if middle > PI - LOCKED => [-2.0 * half_difference, 0.0],
        _ => [half_sum - half_difference, half_sum + half_difference],
    };
    let [first, third] = [first, third].map(|angle| angle - TAU * (angle / TAU).round());
    if last == i { [first, middle, third] } else { [first, middle - FRAC_PI_2, sign * third] }
}

/// The affine matrix `t` of the way between two others. Each is split into a stretch, a rotation
/// and a translation, which are interpolated apart (Shoemake and Duff, "Matrix Animation and Polar
/// Decomposition", 1992). So between two rigid matrices every one is rigid.
pub fn interpolate(from: &[[f64; 4]; 4], to: &[[f64; 4]; 4], t: f64) -> [[f64; 4]; 4] {
    let (from, to) = (Affine::from_columns(from), Affine::from_columns(to));
    let ((first_turn, first_stretch), (last_turn, last_stretch)) = (from.polar(), to.polar());
    let turn = unit_quaternion(slerp(first_turn.coords.into(), last_turn.coords.into(), t));
    let linear = turn.to_rotation_matrix() * (first_stretch * (1.0 - t) + last_stretch * t);
    Affine { linear, translation: from.translation.lerp(&to.translation, t) }.columns()
}

#[cfg(test)]
mod tests {
    use nalgebra::{Matrix3, Matrix4, Rotation3};

    use super::EulerOrder::*;
    use super::*;

    #[test]
    fn angles_come_back_in_every_order_and_at_gimbal_lock_give_the_same_rotation() {
        for order in [Xyz, Xzy, Yxz, Yzx, Zxy, Zyx, Xyx, Xzx, Yxy, Yzy, Zxz, Zyz] {
            let axes = format!("{order:?}").to_lowercase().into_bytes();
            assert_eq!(AXES[order as usize], [0, 1, 2].map(|step| usize::from(axes[step] - b'x')));
            let lowest = if axes[0] == axes[2] { 0.0 } else { -FRAC_PI_2 };
            for above in [0.0, 1e-12, 1e-8, 0.4, 2.0, PI - 1e-8, PI] {
                let angles = [-2.5, lowest + above, 0.7];
                let back = to_euler(order, from_euler(order, angles));
                let [first, second] = [angles, back].map(|angles| unit_quaternion(from_euler(order, angles)));
                assert!((first.inverse() * second).imag().norm() < 1e-10, "{order:?}: {angles:?} became {back:?}");
                match above {
                    0.1..3.0 => assert!((Vector3::from(back) - Vector3::from(angles)).norm() < 1e-12),
                    0.0 | PI => assert_eq!(back[2], 0.0),
                    _ => {}
                }
            }
        }
        let roll_pitch_yaw = UnitQuaternion::from_euler_angles(0.1, 0.2, 0.3);
        assert!((unit_quaternion(from_euler(Xyz, [0.1, 0.2, 0.3])).coords - roll_pitch_yaw.coords).norm() < 1e-15);
    }

    #[test]
    fn matrices_turn_and_stretch_evenly_even_when_mirrored() {
        let sheared = Matrix3::new(2.0, 0.5, 0.0, 0.5, 1.0, 0.0, 0.0, 0.0, 3.0);
        for (stretch, side) in [(Matrix3::identity(), 1.0), (sheared, 1.0), (sheared, -1.0)] {
            let at = |t: f64| {
                let turn = Rotation3::from_scaled_axis(Vector3::new(1.0, 2.0, 2.0) * t);
                let linear = turn * (Matrix3::identity() * (1.0 - t) + stretch * t) * side;
                Affine { linear, translation: Vector3::new(4.0, 0.0, 8.0) * t }.columns()
            };
            for t in [0.0, 0.25, 0.5, 1.0] {
                assert!((Matrix4::from(interpolate(&at(0.0), &at(1.0), t)) - Matrix4::from(at(t))).norm() < 1e-9);
            }
        }
        let flat = Affine { linear: Matrix3::from_diagonal(&[1.0, 0.0, 2.0].into()), ..Affine::IDENTITY }.columns();
        assert!((Matrix4::from(interpolate(&flat, &flat, 0.3)) - Matrix4::from(flat)).norm() < 1e-9);
    }
}
