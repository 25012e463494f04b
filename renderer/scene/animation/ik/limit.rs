use std::f64::consts::{PI, TAU};

use super::{Rotation, Vector};

/// How far a joint may rotate from the pose that its [`IkChain`](super::IkChain) was made in. Angles are in
/// radians.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum JointLimit {
    /// A revolute joint, which rotates about one axis like a knee.
    Hinge {
        /// The axis, in the joint's own space.
        axis: [f64; 3],
        /// The least and greatest angle, within -π to π.
        range: [f64; 2],
    },
    /// A ball joint with swing and twist limits, like a hip.
    #[doc(alias("ball joint", "swing-twist"))]
    Cone {
        /// How far the bone to the next node may lean, up to π.
        swing: f64,
        /// How far it may turn either way about itself, up to π.
        twist: f64,
    },
}

impl JointLimit {
    pub(super) fn check(&self) -> Result<(), String> {
        let rule = match *self {
            Self::Hinge { axis, .. } if !Vector::from(axis).norm().is_normal() => "the axis must have a direction",
            Self::Hinge { range: [min, max], .. } if !(-PI <= min && min <= max && max <= PI) => {
                "the range must rise, and lie within -π to π"
            }
            Self::Cone { swing, twist } if ![swing, twist].iter().all(|angle| (0.0..=PI).contains(angle)) => {
                "the angles must be from 0 to π"
            }
            _ => return Ok(()),
        };
        Err(format!("{rule}, but it is {self:?}"))
    }

    /// Returns the allowed rotation that is nearest to `rotation`.
    pub(super) fn constrain(&self, rotation: Rotation, bone: Vector) -> Rotation {
        match *self {
            Self::Hinge { axis, range } => {
                let axis = Vector::from(axis).normalize();
                Rotation::from_scaled_axis(axis * clamp_angle(twist_about(rotation, axis), range))
            }
            Self::Cone { swing, twist } => {
                let axis = bone.try_normalize(0.0).unwrap_or(Vector::y());
                let angle = twist_about(rotation, axis);
                let lean = (rotation * Rotation::from_scaled_axis(axis * -angle)).scaled_axis();
                Rotation::from_scaled_axis(lean.cap_magnitude(swing))
                    * Rotation::from_scaled_axis(axis * clamp_angle(angle, [-twist, twist]))
            }
        }
    }
}

/// Returns the twist angle of the swing-twist decomposition of `rotation` about the unit `axis`.
pub(super) fn twist_about(rotation: Rotation, axis: Vector) -> f64 {
    2.0 * rotation.imag().dot(&axis).atan2(rotation.w)
}

/// An angle outside the range goes to the end that is nearer around the circle.
fn clamp_angle(angle: f64, [min, max]: [f64; 2]) -> f64 {
    let beyond_middle = angle - 0.5 * (min + max);
    (angle - TAU * (beyond_middle / TAU).round()).clamp(min, max)
}
