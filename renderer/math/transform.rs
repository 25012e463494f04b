use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use super::Affine;

/// A scale, then a rotation, then a translation.
///
/// ```
/// # use ashlar::Transform;
/// let on_the_table = Transform::at([0.0, 0.8, 0.0]).rotated([0.0, 1.0, 0.0], 0.5).scaled(2.0);
/// assert!((on_the_table.apply([0.0, 1.0, 0.0])[1] - 2.8).abs() < 1e-12);
/// ```
#[doc(alias = "TRS")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    /// The translation, in metres.
    pub translation: [f64; 3],
    /// A quaternion as x, y, z, w. It is normalised when it is used.
    pub rotation: [f64; 4],
    /// A factor along each axis. Negative ones mirror.
    pub scale: [f64; 3],
}

impl Transform {
    /// The transform that changes nothing.
    pub const IDENTITY: Self = Self::at([0.0; 3]);

    /// A translation alone.
    pub const fn at(translation: [f64; 3]) -> Self {
        Self { translation, rotation: [0.0, 0.0, 0.0, 1.0], scale: [1.0; 3] }
    }

    /// Turns by `angle` radians about `axis`, after any rotation so far. The translation stays.
    #[must_use]
    pub fn rotated(self, axis: [f64; 3], angle: f64) -> Self {
        let axis = Vector3::from(axis).try_normalize(0.0).unwrap_or_default();
        let rotation = UnitQuaternion::from_scaled_axis(axis * angle) * unit_quaternion(self.rotation);
        Self { rotation: rotation.coords.into(), ..self }
    }

    /// Turns by `angle` radians about the line through `point` along `axis`, which moves it too.
    ///
    /// ```
    /// # use ashlar::Transform;
    /// let door = Transform::at([3.0, 0.0, 0.0]).rotated_about([2.0, 0.0, 0.0], [0.0, 1.0, 0.0], 180f64.to_radians());
    /// assert!((door.translation[0] - 1.0).abs() < 1e-12);
    /// ```
    #[must_use]
    pub fn rotated_about(self, point: [f64; 3], axis: [f64; 3], angle: f64) -> Self {
        let offset = Vector3::from(self.translation) - Vector3::from(point);
        Self { translation: Self::at(point).rotated(axis, angle).apply(offset.into()), ..self.rotated(axis, angle) }
    }

    /// Interpolates towards `other` by `t`. Translation and scale are linear, and rotation is a slerp along the
    /// shorter arc.
    #[doc(alias("lerp", "slerp"))]
    #[must_use]
    pub fn interpolate(self, other: Self, t: f64) -> Self {
        Self {
            translation: lerp(self.translation, other.translation, t),
            rotation: slerp(self.rotation, other.rotation, t),
            scale: lerp(self.scale, other.scale, t),
        }
    }

    /// Turns so that -Z points at `target`, with +Y as nearly up as it can be. Cameras and lights
    /// point along -Z.
    #[doc(alias = "look_at")]
    #[must_use]
    pub fn facing(self, target: [f64; 3]) -> Self {
        let forward = Vector3::from(target) - Vector3::from(self.translation);
        Self { rotation: look_rotation(forward, Vector3::y()).coords.into(), ..self }
    }

    /// Multiplies the scale uniformly.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        self.stretched([factor; 3])
    }

    /// Multiplies the scale along each axis.
    #[must_use]
    pub fn stretched(self, factors: [f64; 3]) -> Self {
        Self { scale: std::array::from_fn(|axis| self.scale[axis] * factors[axis]), ..self }
    }

    /// Where the transform takes `point`.
    pub fn apply(&self, point: [f64; 3]) -> [f64; 3] {
        self.affine().apply(point.into()).into()
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.translation.iter().chain(&self.rotation).chain(&self.scale).all(|value| value.is_finite())
    }

    pub(crate) fn affine(&self) -> Affine {
        let mut linear = unit_quaternion(self.rotation).to_rotation_matrix().into_inner();
        for (mut column, scale) in linear.column_iter_mut().zip(self.scale) {
            column *= scale;
        }
        Affine { linear, translation: self.translation.into() }
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// Normalises x, y, z, w. All zeros, which exporters do write, stand for no rotation.
pub(crate) fn unit_quaternion(xyzw: [f64; 4]) -> UnitQuaternion<f64> {
    UnitQuaternion::try_new(Quaternion::from(xyzw), 0.0).unwrap_or_default()
}

#[inline]
pub(crate) fn lerp<const N: usize>(from: [f64; N], to: [f64; N], t: f64) -> [f64; N] {
    std::array::from_fn(|i| from[i] + (to[i] - from[i]) * t)
}

#[inline]
pub(crate) fn slerp(from: [f64; 4], to: [f64; 4], t: f64) -> [f64; 4] {
    let from = unit_quaternion(from);
    from.try_slerp(&unit_quaternion(to), t, 1e-9).unwrap_or(from).coords.into()
}

/// The rotation that takes -Z to `forward` and +Y towards `up`. Any arguments give a rotation.
pub(crate) fn look_rotation(forward: Vector3<f64>, up: Vector3<f64>) -> UnitQuaternion<f64> {
    let Some(forward) = forward.try_normalize(0.0) else {
        return UnitQuaternion::identity();
    };
    // Looking straight down, the top of the picture is -Z, as on a map.
    let usable = |up: &Vector3<f64>| up.cross(&forward).norm() > 1e-9 * up.norm();
    let up = [up, Vector3::z() * forward.y].into_iter().find(usable).unwrap_or(Vector3::y());
    UnitQuaternion::face_towards(&-forward, &up)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    fn assert_close(actual: [f64; 3], expected: [f64; 3]) {
        assert!((Vector3::from(actual) - Vector3::from(expected)).norm() < 1e-12, "{actual:?} is not {expected:?}");
    }

    #[test]
    fn scales_then_rotates_then_translates() {
        let transform = Transform::at([10.0, 0.0, 0.0]).rotated([0.0, 0.0, 5.0], FRAC_PI_2).stretched([2.0, 3.0, 1.0]);
        assert_close(transform.apply([1.0, 1.0, 0.0]), [7.0, 2.0, 0.0]);
    }

    #[test]
    fn faces_any_target_including_straight_up_and_down() {
        for target in [[3.0, 0.0, 4.0], [0.0, 5.0, 0.0], [0.0, -5.0, 0.0]] {
            assert_close(Transform::IDENTITY.facing(target).apply([0.0, 0.0, -5.0]), target);
        }
        assert_close(Transform::IDENTITY.facing([0.0, -1.0, 0.0]).apply([0.0, 1.0, 0.0]), [0.0, 0.0, -1.0]);
    }

    #[test]
    fn an_odd_number_of_negative_scales_mirrors() {
        assert!(Transform::IDENTITY.stretched([-1.0, 1.0, 2.0]).affine().mirrors());
        assert!(!Transform::IDENTITY.stretched([-1.0, -1.0, 2.0]).affine().mirrors());
    }
}
