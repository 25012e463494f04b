//! A chain as the solvers see it. A pose is each joint's turn away from rest.

use std::f64::consts::PI;

use super::{JointLimit, Rotation, Vector};

pub(super) struct Link {
    /// Relative to the link before.
    pub rest: Rotation,
    /// To the next joint or the tip, in the link's own space.
    pub bone: Vector,
    pub limit: Option<JointLimit>,
}

pub(super) struct Linkage {
    pub origin: Vector,
    pub links: Vec<Link>,
}

/// Where a pose puts the links.
pub(super) struct Placed {
    pub frames: Vec<Rotation>,
    /// The joints, and then the tip.
    pub points: Vec<Vector>,
}

impl Link {
    pub fn constrain(&self, turn: Rotation) -> Rotation {
        // Rounding would otherwise add up over thousands of steps.
        let turn = Rotation::new_normalize(turn.into_inner());
        self.limit.map_or(turn, |limit| limit.constrain(turn, self.bone))
    }

    /// The unit axis, if the joint is a hinge.
    pub fn hinge(&self) -> Option<Vector> {
        if let Some(JointLimit::Hinge { axis, .. }) = self.limit { Vector::from(axis).try_normalize(0.0) } else { None }
    }

    /// `turn`, changed as far as is allowed so that `from` points along `to`. Both are in the link's space.
    pub fn aimed(&self, turn: Rotation, from: Vector, to: Vector) -> Rotation {
        self.constrain(turn * self.hinge().map_or_else(|| between(from, to), |axis| between_about(axis, from, to)))
    }
}

impl Linkage {
    pub fn length(&self) -> f64 {
        self.links.iter().map(|link| link.bone.norm()).sum()
    }

    pub fn place(&self, pose: &[Rotation]) -> Placed {
        let mut placed = Placed { frames: Vec::with_capacity(pose.len()), points: Vec::with_capacity(pose.len() + 1) };
        placed.points.push(self.origin);
        for (frame, point) in self.walk(pose) {
            placed.frames.push(frame);
            placed.points.push(point);
        }
        placed
    }

    pub fn tip(&self, pose: &[Rotation]) -> Vector {
        self.walk(pose).last().map_or(self.origin, |(_, point)| point)
    }

    /// Each link's frame, and its far end.
    fn walk(&self, pose: &[Rotation]) -> impl Iterator<Item = (Rotation, Vector)> {
        self.links.iter().zip(pose).scan((Rotation::identity(), self.origin), |(frame, point), (link, turn)| {
            *frame *= link.rest * turn;
            *point += *frame * link.bone;
            Some((*frame, *point))
        })
    }
}

/// The least rotation from one direction to another. Any arguments give a rotation.
pub(super) fn between(from: Vector, to: Vector) -> Rotation {
    let (normal, along) = (from.cross(&to), from.dot(&to));
    Rotation::from_scaled_axis(match normal.try_normalize(1e-12 * along.abs()) {
        Some(axis) => axis * normal.norm().atan2(along),
        None if along < 0.0 => across(from) * PI,
        None => Vector::zeros(),
    })
}

/// The rotation about the unit vector `axis` that brings `from` nearest to `to`.
pub(super) fn between_about(axis: Vector, from: Vector, to: Vector) -> Rotation {
    let (sine, cosine) = (axis.dot(&from.cross(&to)), from.dot(&to) - axis.dot(&from) * axis.dot(&to));
    // Along the axis, every angle is as good, and rounding must not pick one.
    let is_defined = sine.hypot(cosine) > 1e-9 * from.norm() * to.norm();
    Rotation::from_scaled_axis(axis * if is_defined { sine.atan2(cosine) } else { 0.0 })
}

/// Some unit vector at a right angle to `direction`.
pub(super) fn across(direction: Vector) -> Vector {
    direction.cross(&Vector::ith(direction.iamin(), 1.0)).try_normalize(0.0).unwrap_or(Vector::x())
}
