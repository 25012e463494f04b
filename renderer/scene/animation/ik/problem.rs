//! The iteration that the solvers share: descend while the error falls, and restart from a perturbed pose when it
//! stalls.

use std::f64::consts::PI;

use super::kinematic_chain::KinematicChain;
use super::{IkChain, IkSolver, Rotation, Vector, ccd, fabrik, jacobian, two_bone};
use crate::math::noise;

pub(super) struct IkProblem<'a> {
    pub kinematics: &'a KinematicChain,
    pub goal: Vector,
    /// The tolerance, in metres.
    pub tolerance: f64,
    pub chain: &'a IkChain,
}

/// How many steps pass between two extrapolations.
const STRIDE: u32 = 8;

type Step = fn(&IkProblem, &mut [Rotation]);

impl IkProblem<'_> {
    pub fn error(&self, pose: &[Rotation]) -> f64 {
        (self.kinematics.tip(pose) - self.goal).norm()
    }

    /// Returns how many steps it took.
    pub fn solve(&self, pose: &mut [Rotation], solver: IkSolver, pole: Vector) -> u32 {
        let links = &self.kinematics.links;
        pose.iter_mut().zip(links).for_each(|(rotation, link)| *rotation = link.constrain(*rotation));
        let is_free = links.iter().all(|link| link.limit.is_none());
        let is_too_far = (self.goal - self.kinematics.origin).norm() >= self.kinematics.length();
        let step: Step = match solver {
            IkSolver::TwoBone { .. } => {
                let mut exact = [pose[0], pose[1]];
                let is_best = two_bone::solve(self, &mut exact, pole);
                if is_best || self.error(&exact) <= self.error(pose) + 1e-12 * self.kinematics.length() {
                    pose.copy_from_slice(&exact);
                }
                if is_best {
                    return 1;
                }
                jacobian::step
            }
            _ if is_free && is_too_far => {
                self.straighten(pose);
                return 1;
            }
            IkSolver::Ccd => ccd::step,
            IkSolver::Fabrik => fabrik::step,
            IkSolver::DampedLeastSquares => jacobian::step,
        };

        let mut steps = self.descend(pose, step);
        for attempt in 1..=if is_too_far { 0 } else { self.chain.restarts } {
            if self.error(pose) <= self.tolerance {
                break;
            }
            let mut other = self.perturbed(pose, attempt);
            steps = steps.saturating_add(self.descend(&mut other, step));
            // A restart that also falls short is discarded, or the chain would jitter between the two poses.
            if self.error(&other) <= self.tolerance {
                pose.copy_from_slice(&other);
            }
        }
        steps
    }

    /// Takes only steps that bring the tip nearer, so a chain that cannot arrive comes to rest.
    fn descend(&self, pose: &mut [Rotation], step: Step) -> u32 {
        let (mut error, mut next) = (self.error(pose), pose.to_vec());
        let (mut earlier, min_gain) = (pose.to_vec(), 1e-9 * self.kinematics.length());
        for steps in 0..self.chain.iterations {
            if error <= self.tolerance {
                return steps;
            }
            step(self, &mut next);
            let next_error = self.error(&next);
            if next_error < error - min_gain {
                pose.copy_from_slice(&next);
                error = next_error;
            } else {
                return steps + 1;
            }
            if steps % STRIDE == STRIDE - 1 {
                error = self.extrapolate(&earlier, pose, error);
                earlier.copy_from_slice(pose);
                next.copy_from_slice(pose);
            }
        }
        self.chain.iterations
    }

    /// Along a limit the steps are short and all alike, so this continues in their direction with doubling strides
    /// (Hooke and Jeeves's pattern move, 1961). Returns the new error.
    fn extrapolate(&self, earlier: &[Rotation], pose: &mut [Rotation], mut error: f64) -> f64 {
        let changes: Vec<_> =
            earlier.iter().zip(&*pose).map(|(from, to)| (from.inverse() * to).scaled_axis()).collect();
        for doublings in 0..10 {
            let joints = self.kinematics.links.iter().zip(&*pose).zip(&changes);
            let further = |change: &Vector| Rotation::from_scaled_axis(change * f64::from(1 << doublings));
            let next: Vec<_> =
                joints.map(|((link, rotation), change)| link.constrain(rotation * further(change))).collect();
            let next_error = self.error(&next);
            if error <= self.tolerance || next_error >= error {
                break;
            }
            pose.copy_from_slice(&next);
            error = next_error;
        }
        error
    }

    fn straighten(&self, pose: &mut [Rotation]) {
        let mut frame = Rotation::identity();
        for (rotation, link) in pose.iter_mut().zip(&self.kinematics.links) {
            let direction = (frame * link.rest * *rotation).inverse() * (self.goal - self.kinematics.origin);
            *rotation = link.aimed(*rotation, link.bone, direction);
            frame *= link.rest * *rotation;
        }
    }

    /// Returns a random perturbation of `pose`. The first attempts stay near it, which is enough to leave a
    /// straight chain's singularity.
    fn perturbed(&self, pose: &[Rotation], attempt: u32) -> Vec<Rotation> {
        let amplitude = (0.15 * f64::from(attempt).powi(2)).min(PI);
        let perturb = |((rotation, link), joint): ((&Rotation, &super::Link), u32)| {
            let random =
                Vector::from_fn(|axis, _| 2.0 * f64::from(noise::random(3 * joint + axis as u32, attempt)) - 1.0);
            let change = link.hinge().map_or(random, |axis| axis * random.x);
            link.constrain(rotation * Rotation::from_scaled_axis(change * amplitude))
        };
        pose.iter().zip(&self.kinematics.links).zip(0..).map(perturb).collect()
    }
}
