//! How an anchor moved between two updates, so that it can be somewhere at each step.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use super::Pace;
use crate::math::{Affine, look_rotation};

#[derive(Clone, Copy)]
pub(super) struct Path {
    from: Isometry3<f64>,
    to: Isometry3<f64>,
}

/// An anchor at the end of a step.
pub(super) struct Moment {
    pub position: Vector3<f64>,
    pub rotation: UnitQuaternion<f64>,
    /// From the anchor as it is in the scene, back to this.
    pub unwinding: UnitQuaternion<f64>,
    pub velocity: Vector3<f64>,
    pub spin: Vector3<f64>,
}

impl Path {
    pub fn still(anchor: &Affine) -> Self {
        let rotation = look_rotation(anchor.forward(), anchor.linear * Vector3::y());
        let pose = Isometry3::from_parts(anchor.translation.into(), rotation);
        Self { from: pose, to: pose }
    }

    /// A move in an update without steps is left for the next steps, unless it is made in a pause.
    pub fn extend(&mut self, anchor: &Affine, pace: Pace) {
        if pace.steps > 0 || pace.physics.paused {
            *self = Self { from: self.to, ..Self::still(anchor) };
        }
    }

    /// Skipped steps are the first ones, so a long gap makes the anchor jump, and not race.
    pub fn after_step(&self, pace: Pace, index: u32) -> Moment {
        let (seconds, step) = (pace.passed as f64 * f64::from(pace.physics.step), f64::from(pace.physics.step));
        let velocity = (self.to.translation.vector - self.from.translation.vector) / seconds;
        let spin = (self.to.rotation / self.from.rotation).scaled_axis() / seconds;
        let early = f64::from(pace.steps - 1 - index) * step;
        let unwinding = UnitQuaternion::from_scaled_axis(-early * spin);
        let position = self.to.translation.vector - early * velocity;
        Moment { position, rotation: unwinding * self.to.rotation, unwinding, velocity, spin }
    }
}
