use std::f64::consts::{PI, TAU};

use super::{Rotation, Vector};

/// How a joint may turn away from the pose that its [`IkChain`](crate::IkChain) was made in.
/// Angles are in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum JointLimit {
    /// About one axis, like a knee.
    Hinge {
        /// In the joint's own space.
        axis: [f64; 3],
        /// The least and greatest angle, within -π to π.
        range: [f64; 2],
    },
    /// Any way, like a hip.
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
            Self::Hinge { range: [least, most], .. } if !(-PI <= least && least <= most && most <= PI) => {
                "the range must rise, and lie within -π to π"
            }
            Self::Cone { swing, twist } if ![swing, twist].iter().all(|angle| (0.0..=PI).contains(angle)) => {
                "the angles must be from 0 to π"
            }
            _ => return Ok(()),
        };
        Err(format!("{rule}, but it is {self:?}"))
    }

    /// The allowed turn that is nearest to `turn`.
    pub(super) fn constrain(&self, turn: Rotation, bone: Vector) -> Rotation {
        match *self {
            Self::Hinge { axis, range } => {
                let axis = Vector::from(axis).normalize();
                Rotation::from_scaled_axis(axis * clamp_angle(twist_about(turn, axis), range))
            }
            Self::Cone { swing, twist } => {
                let axis = bone.try_normalize(0.0).unwrap_or(Vector::y());
                let angle = twist_about(turn, axis);
                let lean = (turn * Rotation::from_scaled_axis(axis * -angle)).scaled_axis();
                Rotation::from_scaled_axis(lean.cap_magnitude(swing))
                    * Rotation::from_scaled_axis(axis * clamp_angle(angle, [-twist, twist]))
            }
        }
    }
}

/// The part of `turn` that is about the unit vector `axis`.
pub(super) fn twist_about(turn: Rotation, axis: Vector) -> f64 {
    2.0 * turn.imag().dot(&axis).atan2(turn.w)
}

/// An angle outside the range goes to the end that is nearer around the circle.
fn clamp_angle(angle: f64, [least, most]: [f64; 2]) -> f64 {
    let beyond_middle = angle - 0.5 * (least + most);
    (angle - TAU * (beyond_middle / TAU).round()).clamp(least, most)
}
