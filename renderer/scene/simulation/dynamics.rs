use std::ops::RangeInclusive;

use crate::math::Bounds;
use crate::scene::error::check_range;

// Within these, no product that a solver forms leaves the range of an `f32`.
pub(super) const SIGNED: RangeInclusive<f32> = -1e9..=1e9;
pub(super) const UNSIGNED: RangeInclusive<f32> = 0.0..=1e9;
pub(super) const POSITIVE: RangeInclusive<f32> = 1e-9..=1e9;

/// How one simulation's bodies respond to forces and colliders.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dynamics {
    /// A factor on gravity. Below 0, bodies rise.
    pub gravity_scale: f32,
    /// The linear drag: the rate, per second, at which a body takes on the air's velocity.
    pub drag: f32,
    /// The turbulence that is added to the wind.
    pub turbulence: Turbulence,
    /// The coefficient of restitution. It is averaged with a collider's.
    pub restitution: f32,
    /// The Coulomb friction coefficient. It is averaged with a collider's.
    pub friction: f32,
    /// The number of substeps in a step. With `None` the solver chooses it.
    pub substeps: Option<u32>,
    /// A box in the world that the bodies are known to stay in. Without one they are never culled,
    /// since only the device knows where they are.
    pub bounds: Option<Bounds>,
}

/// Turbulence in the air, from [curl noise](crate::noise::curl).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Turbulence {
    /// The eddies' typical speed, in metres a second.
    pub speed: f32,
    /// The eddies' width, in metres.
    pub size: f32,
}

impl Turbulence {
    /// Eddies of this speed and width.
    pub fn new(speed: f32, size: f32) -> Self {
        Self { speed, size }
    }
}

impl Dynamics {
    pub(crate) const MAX_SUBSTEPS: u32 = 1000;

    pub(super) fn check(&self) -> Result<(), String> {
        check_range("gravity_scale", &[self.gravity_scale], -1e3..=1e3)?;
        check_range("drag", &[self.drag], UNSIGNED)?;
        check_range("turbulence.speed", &[self.turbulence.speed], UNSIGNED)?;
        check_range("turbulence.size", &[self.turbulence.size], POSITIVE)?;
        check_contact(self.restitution, self.friction)?;
        check_range("substeps", &[self.substeps.unwrap_or(1) as f32], 1.0..=Self::MAX_SUBSTEPS as f32)?;
        let is_box =
            |bounds: &Bounds| !bounds.is_empty() && bounds.min.iter().chain(&bounds.max).all(|at| at.is_finite());
        match self.bounds {
            Some(bounds) if !is_box(&bounds) => Err(format!("bounds must be finite and not empty: {bounds:?}")),
            _ => Ok(()),
        }
    }
}

impl Default for Dynamics {
    fn default() -> Self {
        Self {
            gravity_scale: 1.0,
            drag: 0.0,
            turbulence: Turbulence { speed: 0.0, size: 1.0 },
            restitution: 0.3,
            friction: 0.5,
            substeps: None,
            bounds: None,
        }
    }
}

pub(super) fn check_contact(restitution: f32, friction: f32) -> Result<(), String> {
    check_range("restitution", &[restitution], 0.0..=1.0)?;
    check_range("friction", &[friction], 0.0..=1e3)
}
