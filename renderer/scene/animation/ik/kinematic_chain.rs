//! A kinematic chain as the solvers see it. A pose is each joint's rotation from rest.

use std::f64::consts::PI;

use super::{JointLimit, Rotation, Vector};

pub(super) struct Link {
    /// The rest rotation, relative to the previous link.
    pub rest: Rotation,
    /// The offset to the next joint or the tip, in the link's own space.
    pub bone: Vector,
    pub limit: Option<JointLimit>,
}

pub(super) struct KinematicChain {
    pub origin: Vector,
    pub links: Vec<Link>,
}

/// The result of forward kinematics, in the space of the root's parent.
pub(super) struct ChainPose {
    pub frames: Vec<Rotation>,
    /// The positions of the joints, and then of the tip.
    pub points: Vec<Vector>,
}

impl Link {
    pub fn constrain(&self, rotation: Rotation) -> Rotation {
        // Rounding would otherwise add up over thousands of steps.
        let rotation = Rotation::new_normalize(rotation.into_inner());
        self.limit.map_or(rotation, |limit| limit.constrain(rotation, self.bone))
    }

    /// The unit axis, if the joint is a hinge.
    pub fn hinge(&self) -> Option<Vector> {
        if let Some(JointLimit::Hinge { axis, .. }) = self.limit { Vector::from(axis).try_normalize(0.0) } else { None }
    }

    /// Changes `rotation`, as far as the limit allows, so that `from` points along `to`. Both are in the link's
    /// space.
    pub fn aimed(&self, rotation: Rotation, from: Vector, to: Vector) -> Rotation {
        self.constrain(
            rotation * self.hinge().map_or_else(|| rotation_between(from, to), |axis| rotation_about(axis, from, to)),
        )
    }
}

impl KinematicChain {
    pub fn length(&self) -> f64 {
        self.links.iter().map(|link| link.bone.norm()).sum()
    }

    pub fn forward_kinematics(&self, pose: &[Rotation]) -> ChainPose {
        let mut posed =
            ChainPose { frames: Vec::with_capacity(pose.len()), points: Vec::with_capacity(pose.len() + 1) };
        posed.points.push(self.origin);
        for (frame, point) in self.walk(pose) {
            posed.frames.push(frame);
            posed.points.push(point);
        }
        posed
    }

    pub fn tip(&self, pose: &[Rotation]) -> Vector {
        self.walk(pose).last().map_or(self.origin, |(_, point)| point)
    }

    /// Yields each link's frame and far end.
    fn walk(&self, pose: &[Rotation]) -> impl Iterator<Item = (Rotation, Vector)> {
        self.links.iter().zip(pose).scan((Rotation::identity(), self.origin), |(frame, point), (link, rotation)| {
            *frame *= link.rest * rotation;
            *point += *frame * link.bone;
            Some((*frame, *point))
        })
    }
}

/// Returns the shortest-arc rotation from one direction to another. Any arguments give a rotation.
pub(super) fn rotation_between(from: Vector, to: Vector) -> Rotation {
    let (normal, along) = (from.cross(&to), from.dot(&to));
    Rotation::from_scaled_axis(match normal.try_normalize(1e-12 * along.abs()) {
        Some(axis) => axis * normal.norm().atan2(along),
        None if along < 0.0 => perpendicular(from) * PI,
        None => Vector::zeros(),
    })
}

/// The rotation about the unit vector `axis` that brings `from` nearest to `to`.
pub(super) fn rotation_about(axis: Vector, from: Vector, to: Vector) -> Rotation {
    let (sine, cosine) = (axis.dot(&from.cross(&to)), from.dot(&to) - axis.dot(&from) * axis.dot(&to));
    // Along the axis, every angle is as good, and rounding must not pick one.
    let is_defined = sine.hypot(cosine) > 1e-9 * from.norm() * to.norm();
    Rotation::from_scaled_axis(axis * if is_defined { sine.atan2(cosine) } else { 0.0 })
}

/// Returns some unit vector that is perpendicular to `direction`.
pub(super) fn perpendicular(direction: Vector) -> Vector {
    direction.cross(&Vector::ith(direction.iamin(), 1.0)).try_normalize(0.0).unwrap_or(Vector::x())
}
