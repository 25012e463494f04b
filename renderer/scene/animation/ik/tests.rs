//! Properties of every solver, on seeded random chains.

use std::f64::consts::PI;

use super::limit::twist_about;
use super::*;
use crate::math::{Transform, noise};

const SOLVERS: [IkSolver; 4] =
    [IkSolver::TwoBone { pole: [0.3, 5.0, 1.0] }, IkSolver::Ccd, IkSolver::Fabrik, IkSolver::DampedLeastSquares];

struct Rig {
    scene: Scene,
    chain: IkChain,
    seed: u32,
    draws: u32,
}

impl Rig {
    /// Two to seven bones at odd angles, under a parent that is moved, turned and scaled.
    fn new(seed: u32, solver: IkSolver, is_limited: bool) -> Self {
        let mut scene = Scene::new();
        let base = scene.add(Node::new().with_transform(Transform::at([3.0; 3]).rotated([1.0; 3], 1.0).scaled(0.5)));
        let mut nodes = vec![scene.add_child(base, Node::new().at([0.1, 0.2, 0.3])).unwrap()];
        let chain = IkChain::new(&scene, base, nodes[0]).unwrap();
        let mut rig = Self { scene, chain, seed, draws: 0 };
        for _ in 0..if matches!(solver, IkSolver::TwoBone { .. }) { 2 } else { 2 + seed % 6 } {
            let bone = rig.direction() * rig.rotation_between(0.5, 1.5);
            let transform = Transform::at(bone.into()).rotated(rig.direction().into(), rig.rotation_between(0.0, PI));
            nodes.push(rig.scene.add_child(nodes[nodes.len() - 1], Node::new().with_transform(transform)).unwrap());
        }
        rig.chain = IkChain::new(&rig.scene, nodes[0], nodes.pop().unwrap()).unwrap();
        for node in nodes.into_iter().filter(|_| is_limited) {
            let limit = if rig.rotation_between(0.0, 1.0) < 0.5 {
                JointLimit::Hinge {
                    axis: rig.direction().into(),
                    range: [rig.rotation_between(-2.5, 0.0), rig.rotation_between(0.2, 2.5)],
                }
            } else {
                JointLimit::Cone { swing: rig.rotation_between(0.3, 1.5), twist: rig.rotation_between(0.0, 1.5) }
            };
            rig.chain.set_limit(node, Some(limit)).unwrap();
        }
        rig
    }

    fn rotation_between(&mut self, least: f64, most: f64) -> f64 {
        self.draws += 1;
        least + (most - least) * f64::from(noise::random(self.draws, self.seed))
    }

    fn direction(&mut self) -> Vector {
        Vector::from_fn(|_, _| self.rotation_between(-1.0, 1.0)).normalize()
    }

    fn points(&self) -> Vec<Vector> {
        let nodes = self.chain.joints.iter().map(|joint| joint.node).chain([self.chain.tip]);
        nodes.map(|node| self.scene.world_affine(node).unwrap().translation).collect()
    }

    fn lengths(&self) -> Vec<f64> {
        self.points().windows(2).map(|ends| (ends[1] - ends[0]).norm()).collect()
    }

    /// Where the tip is in some pose that the limits allow.
    fn legal_goal(&mut self) -> Vector {
        let kinematics = self.chain.read(&self.scene).unwrap().0;
        let mut rotation = |link: &Link| match link.limit.unwrap() {
            JointLimit::Hinge { axis, range } => {
                Rotation::new(Vector::from(axis) * self.rotation_between(range[0], range[1]))
            }
            JointLimit::Cone { swing, twist } => {
                Rotation::new(link.bone.cross(&self.direction()).normalize() * self.rotation_between(0.0, swing))
                    * Rotation::new(link.bone.normalize() * self.rotation_between(-twist, twist))
            }
        };
        let pose: Vec<_> = kinematics.links.iter().map(&mut rotation).collect();
        let base = self.scene.parent(self.chain.joints[0].node).unwrap().unwrap();
        self.scene.world_affine(base).unwrap().apply(kinematics.tip(&pose))
    }

    /// Checks what must always hold.
    fn reach(&mut self, goal: Vector, solver: IkSolver) -> IkOutcome {
        let lengths = self.lengths();
        let outcome = self.scene.reach(&self.chain, goal.into(), solver).unwrap();
        assert!(lengths.iter().zip(self.lengths()).all(|(before, after)| (before - after).abs() < 1e-12));
        let distance = (self.points()[lengths.len()] - goal).norm();
        assert_eq!((outcome.distance, outcome.arrived), (distance, distance <= 1e-4 * lengths.iter().sum::<f64>()));

        let (kinematics, pose) = self.chain.read(&self.scene).unwrap();
        for (link, rotation) in kinematics.links.iter().zip(pose) {
            let twist = |axis: Vector| (twist_about(rotation, axis.normalize()) + PI).rem_euclid(2.0 * PI) - PI;
            let is_kept = match link.limit {
                None => true,
                Some(JointLimit::Hinge { axis, range: [least, most] }) => {
                    let axis = Vector::from(axis);
                    (rotation * axis - axis).norm() < 1e-9 && (least - 1e-9..=most + 1e-9).contains(&twist(axis))
                }
                Some(JointLimit::Cone { swing, twist: most }) => {
                    (rotation * link.bone).angle(&link.bone) <= swing + 1e-7 && twist(link.bone).abs() <= most + 1e-9
                }
            };
            assert!(is_kept, "{solver:?} broke {:?} with seed {}", link.limit, self.seed);
        }
        outcome
    }
}

#[test]
fn free_chains_arrive_at_every_goal_away_from_full_stretch() {
    for solver in SOLVERS {
        for seed in 0..500 {
            let mut rig = Rig::new(seed, solver, false);
            let (total, longest) = (rig.lengths().iter().sum::<f64>(), rig.lengths().into_iter().fold(0.0, f64::max));
            let nearest = (2.0 * longest - total).max(0.0) + 0.05 * total;
            let goal = rig.points()[0] + rig.direction() * rig.rotation_between(nearest, 0.95 * total);
            let outcome = rig.reach(goal, solver);
            assert!(outcome.arrived, "{solver:?} with seed {seed}: {outcome:?}");
        }
    }
}

#[test]
fn limited_chains_keep_their_limits_and_arrive_at_most_legal_goals() {
    for solver in SOLVERS {
        let arrives = |&seed: &u32| {
            let mut rig = Rig::new(seed, solver, true);
            let goal = rig.legal_goal();
            rig.reach(goal, solver).arrived
        };
        let arrivals = (0..1000).filter(arrives).count();
        println!("{solver:?} arrived at {arrivals} of 1000");
        assert!(arrivals >= 950, "{solver:?} arrived at {arrivals} of 1000");
    }
}

#[test]
fn a_goal_out_of_reach_is_stretched_for_and_the_chain_comes_to_rest() {
    for (solver, is_limited) in SOLVERS.into_iter().flat_map(|solver| [(solver, false), (solver, true)]) {
        for seed in 0..100 {
            let mut rig = Rig::new(seed, solver, is_limited);
            let total: f64 = rig.lengths().iter().sum();
            let goal = rig.points()[0] + rig.direction() * 1.5 * total;
            let distances: Vec<_> = (0..12).map(|_| rig.reach(goal, solver).distance).collect();
            assert!(distances.is_sorted_by(|before, after| *after <= before + 1e-9), "{solver:?}: {distances:?}");
            assert!(is_limited || (distances[0] - 0.5 * total).abs() < 1e-9);
            let before = rig.points();
            rig.reach(goal, solver);
            let moved =
                before.iter().zip(rig.points()).map(|(before, after)| (before - after).norm()).fold(0.0, f64::max);
            assert!(moved < 1e-3 * total, "{solver:?} with seed {seed} still moves by {moved}");
        }
    }
}

#[test]
fn a_straight_chain_bends_for_a_goal_on_its_own_line() -> Result<(), SceneError> {
    for (solver, y) in SOLVERS.into_iter().flat_map(|solver| [1.5, 1.0, 0.0, -1.0].map(|y| (solver, y))) {
        let mut scene = Scene::new();
        let hip = scene.add(Node::new());
        let knee = scene.add_child(hip, Node::new().at([0.0, 1.0, 0.0]))?;
        let foot = scene.add_child(knee, Node::new().at([0.0, 1.0, 0.0]))?;
        let leg = IkChain::new(&scene, hip, foot)?;
        assert!(scene.reach(&leg, [0.0, y, 0.0], solver)?.arrived, "{solver:?} at {y}");

        scene.reach(&leg, [0.0, 1.2, 0.0], IkSolver::TwoBone { pole: [0.0, 9.0, -1.0] })?;
        assert!((scene.world_affine(knee)?.translation - Vector::new(0.0, 0.6, -0.8)).norm() < 1e-9);
        assert!(scene.reach(&leg, [f64::NAN; 3], solver).unwrap_err().to_string().contains("must be finite"));
        assert!(IkChain::new(&scene, foot, hip).unwrap_err().to_string().contains("not below its root"));
    }
    Ok(())
}
