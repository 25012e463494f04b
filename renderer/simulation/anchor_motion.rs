//! Interpolates an anchor's pose between two updates, so that it has a pose and a velocity at each step.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use super::Timestep;
use crate::math::{Affine, look_rotation};

#[derive(Clone, Copy)]
pub(super) struct AnchorMotion {
    from: Isometry3<f64>,
    to: Isometry3<f64>,
}

/// An anchor's pose and velocity at the end of a step.
pub(super) struct AnchorSample {
    pub position: Vector3<f64>,
    pub rotation: UnitQuaternion<f64>,
    /// The rotation from the anchor's current orientation in the scene back to `rotation`.
    pub rewind: UnitQuaternion<f64>,
    pub velocity: Vector3<f64>,
    pub spin: Vector3<f64>,
}

impl AnchorMotion {
    pub fn stationary(anchor: &Affine) -> Self {
        let rotation = look_rotation(anchor.forward(), anchor.linear * Vector3::y());
        let pose = Isometry3::from_parts(anchor.translation.into(), rotation);
        Self { from: pose, to: pose }
    }

    /// Makes `anchor` the end of the motion. In an update without steps the move is deferred to the next steps; in
    /// a pause it is a teleport.
    pub fn advance(&mut self, anchor: &Affine, timestep: Timestep) {
        if timestep.steps > 0 || timestep.physics.paused {
            *self = Self { from: self.to, ..Self::stationary(anchor) };
        }
    }

    /// Samples the motion at the end of step `index`. Skipped steps count as the first ones, so after a long gap
    /// the anchor teleports and gains no excess velocity.
    pub fn sample_at(&self, timestep: Timestep, index: u32) -> AnchorSample {
        let (seconds, step) =
            (timestep.elapsed_steps as f64 * f64::from(timestep.physics.step), f64::from(timestep.physics.step));
        let velocity = (self.to.translation.vector - self.from.translation.vector) / seconds;
        let spin = (self.to.rotation / self.from.rotation).scaled_axis() / seconds;
        let time_left = f64::from(timestep.steps - 1 - index) * step;
        let rewind = UnitQuaternion::from_scaled_axis(-time_left * spin);
        let position = self.to.translation.vector - time_left * velocity;
        AnchorSample { position, rotation: rewind * self.to.rotation, rewind, velocity, spin }
    }
}
