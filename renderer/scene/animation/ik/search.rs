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

/// How many steps pass between two extrapolations.
const STRIDE: u32 = 8;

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
        let (mut earlier, least_gain) = (pose.to_vec(), 1e-9 * self.linkage.length());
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
            if steps % STRIDE == STRIDE - 1 {
                miss = self.extrapolate(&earlier, pose, miss);
                earlier.copy_from_slice(pose);
                next.copy_from_slice(pose);
            }
        }
        self.chain.iterations
    }

    /// Along a limit the steps are short and all alike, so this goes on the same way in ever longer
    /// ones (Hooke and Jeeves's pattern move, 1961). Returns the new miss.
    fn extrapolate(&self, earlier: &[Rotation], pose: &mut [Rotation], mut miss: f64) -> f64 {
        let changes: Vec<_> =
            earlier.iter().zip(&*pose).map(|(from, to)| (from.inverse() * to).scaled_axis()).collect();
        for doublings in 0..10 {
            let joints = self.linkage.links.iter().zip(&*pose).zip(&changes);
            let further = |change: &Vector| Rotation::from_scaled_axis(change * f64::from(1 << doublings));
            let next: Vec<_> = joints.map(|((link, turn), change)| link.constrain(turn * further(change))).collect();
            let next_miss = self.miss(&next);
            if miss <= self.tolerance || next_miss >= miss {
                break;
            }
            pose.copy_from_slice(&next);
            miss = next_miss;
        }
        miss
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
