//! What the solvers share: stepping while that helps, and starting again when it does not.

use std::f64::consts::PI;

use super::linkage::Linkage;
use super::{IkChain, IkSolver, Rotation, Vector, ccd, fabrik, jacobian, two_bone};
use crate::math::noise;

pub(super) struct Search<'a> {
    pub linkage: &'a Linkage,
    pub goal: Vector,
    /// In metres.
    pub tolerance: f64,
    pub chain: &'a IkChain,
}

type Step = fn(&Search, &mut [Rotation]);

impl Search<'_> {
    pub fn miss(&self, pose: &[Rotation]) -> f64 {
        (self.linkage.tip(pose) - self.goal).norm()
    }

    /// Returns how many steps it took.
    pub fn solve(&self, pose: &mut [Rotation], solver: IkSolver, pole: Vector) -> u32 {
        let links = &self.linkage.links;
        pose.iter_mut().zip(links).for_each(|(turn, link)| *turn = link.constrain(*turn));
        let is_free = links.iter().all(|link| link.limit.is_none());
        let is_too_far = (self.goal - self.linkage.origin).norm() >= self.linkage.length();
        let step: Step = match solver {
            IkSolver::TwoBone { .. } => {
                let mut exact = [pose[0], pose[1]];
                let is_best = two_bone::solve(self, &mut exact, pole);
                if is_best || self.miss(&exact) <= self.miss(pose) + 1e-12 * self.linkage.length() {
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
            if self.miss(pose) <= self.tolerance {
                break;
            }
            let mut other = self.shaken(pose, attempt);
            steps = steps.saturating_add(self.descend(&mut other, step));
            // Another pose that also falls short is not taken, or the chain would flit between them.
            if self.miss(&other) <= self.tolerance {
                pose.copy_from_slice(&other);
            }
        }
        steps
    }

    /// Takes only steps that bring the tip nearer, so a chain that cannot arrive comes to rest.
    fn descend(&self, pose: &mut [Rotation], step: Step) -> u32 {
        let (mut miss, mut next) = (self.miss(pose), pose.to_vec());
        let least_gain = 1e-9 * self.linkage.length();
        for steps in 0..self.chain.iterations {
            if miss <= self.tolerance {
                return steps;
            }
            step(self, &mut next);
            let next_miss = self.miss(&next);
            if next_miss < miss - least_gain {
                pose.copy_from_slice(&next);
                miss = next_miss;
            } else {
                return steps + 1;
            }
        }
        self.chain.iterations
    }

    fn straighten(&self, pose: &mut [Rotation]) {
        let mut frame = Rotation::identity();
        for (turn, link) in pose.iter_mut().zip(&self.linkage.links) {
            let direction = (frame * link.rest * *turn).inverse() * (self.goal - self.linkage.origin);
            *turn = link.aimed(*turn, link.bone, direction);
            frame *= link.rest * *turn;
        }
    }

    /// The first attempts stay near `pose`, which is enough to unlock a straight chain.
    fn shaken(&self, pose: &[Rotation], attempt: u32) -> Vec<Rotation> {
        let reach = (0.15 * f64::from(attempt).powi(2)).min(PI);
        let shake = |((turn, link), joint): ((&Rotation, &super::Link), u32)| {
            let random =
                Vector::from_fn(|axis, _| 2.0 * f64::from(noise::random(3 * joint + axis as u32, attempt)) - 1.0);
            let change = link.hinge().map_or(random, |axis| axis * random.x);
            link.constrain(turn * Rotation::from_scaled_axis(change * reach))
        };
        pose.iter().zip(&self.linkage.links).zip(0..).map(shake).collect()
    }
}
