//! Inverse kinematics (IK): rotating a chain of nodes so that its tip, the end effector, reaches a goal.

mod ccd;
mod fabrik;
mod jacobian;
mod kinematic_chain;
mod limit;
mod problem;
#[cfg(test)]
mod tests;
mod two_bone;

use nalgebra::{UnitQuaternion, Vector3};

use self::kinematic_chain::{KinematicChain, Link};
use crate::math::{Affine, unit_quaternion};
use crate::scene::{Handle, Node, Scene, SceneError};
pub use limit::JointLimit;

type Rotation = UnitQuaternion<f64>;
type Vector = Vector3<f64>;

/// The algorithm that solves an IK chain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum IkSolver {
    /// The analytic solution for a chain of two joints, such as an arm or a leg.
    TwoBone {
        /// The pole target: a point in the world that the elbow or knee turns towards, as far as limits allow.
        pole: [f64; 3],
    },
    /// Cyclic coordinate descent (CCD), which rotates one joint at a time. The end of the chain moves most.
    Ccd,
    /// Forward and backward reaching (FABRIK), which drags the chain like a rope.
    Fabrik,
    /// Damped least squares on the Jacobian, which shares the motion among all joints.
    #[doc(alias("DLS", "Jacobian"))]
    DampedLeastSquares,
}

/// The result of solving an IK chain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct IkOutcome {
    /// Whether the tip is within the chain's tolerance of the goal.
    pub arrived: bool,
    /// How far it is from the goal, in the world's metres.
    pub distance: f64,
    /// How many steps the solver took.
    pub iterations: u32,
}

/// An IK chain: the nodes from a root down to a tip, the end effector. All but the tip are joints, which solvers
/// rotate.
///
/// ```
/// # use ashlar::animation::{IkChain, IkSolver, JointLimit};
/// # use ashlar::{Node, Scene};
/// # let mut scene = Scene::new();
/// let shoulder = scene.add(Node::new());
/// let elbow = scene.add_child(shoulder, Node::new().at([0.3, 0.0, 0.0]))?;
/// let hand = scene.add_child(elbow, Node::new().at([0.3, 0.0, 0.0]))?;
/// let mut arm = IkChain::new(&scene, shoulder, hand)?;
/// arm.set_limit(elbow, Some(JointLimit::Hinge { axis: [0.0, 0.0, 1.0], range: [0.0, 2.5] }))?;
/// let outcome = scene.reach(&arm, [0.2, 0.1, 0.3], IkSolver::TwoBone { pole: [0.0, -1.0, 0.0] })?;
/// assert!(outcome.arrived);
/// # Ok::<(), ashlar::SceneError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct IkChain {
    /// The distance that counts as arrived, as a fraction of the chain's length. The default is 0.0001.
    pub tolerance: f64,
    /// The most steps from one starting pose. The default is 256.
    pub iterations: u32,
    /// How many other starting poses are tried when the solver gets stuck in a local minimum. The default is 24.
    /// With 0 the chain never jumps to another configuration.
    pub restarts: u32,
    joints: Vec<ChainJoint>,
    tip: Handle<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct ChainJoint {
    node: Handle<Node>,
    rest: Rotation,
    limit: Option<JointLimit>,
}

impl IkChain {
    /// The chain from `root` down to `tip`. Limits are measured from the pose that it has now.
    pub fn new(scene: &Scene, root: Handle<Node>, tip: Handle<Node>) -> Result<Self, SceneError> {
        let not_below = || SceneError::invalid("the chain", "its tip is not below its root");
        let (mut joints, mut node) = (Vec::new(), tip);
        while joints.is_empty() || node != root {
            node = scene.parent(node)?.ok_or_else(not_below)?;
            joints.push(ChainJoint { node, rest: unit_quaternion(scene.get(node)?.transform.rotation), limit: None });
        }
        joints.reverse();
        Ok(Self { tolerance: 1e-4, iterations: 256, restarts: 24, joints, tip })
    }

    /// Limits how one of the joints may turn, or frees it.
    pub fn set_limit(&mut self, joint: Handle<Node>, limit: Option<JointLimit>) -> Result<(), SceneError> {
        let refuse = |cause| SceneError::invalid("the joint limit", cause);
        limit.iter().try_for_each(JointLimit::check).map_err(refuse)?;
        let joint = self.joints.iter_mut().find(|known| known.node == joint);
        joint.ok_or_else(|| refuse("its node is no joint of the chain".into()))?.limit = limit;
        Ok(())
    }

    /// Reads the chain from `scene`, in the space of the root's parent, together with its joints' rotations from
    /// rest.
    fn read(&self, scene: &Scene) -> Result<(KinematicChain, Vec<Rotation>), SceneError> {
        let (mut links, mut pose, mut scale) = (Vec::new(), Vec::new(), 1.0);
        let children = self.joints[1..].iter().map(|joint| joint.node).chain([self.tip]);
        for (&ChainJoint { node: handle, rest, limit }, child) in self.joints.iter().zip(children) {
            let (node, bone) = (scene.get(handle)?, Vector::from(scene.get(child)?.transform.translation));
            let refuse = |cause| Err(SceneError::blame(node, handle.index(), cause));
            let factors = Vector::from(node.transform.scale);
            if scene.parent(child)? != Some(handle) {
                return refuse("it has lost its child in the chain");
            } else if !node.transform.is_finite() || !bone.sum().is_finite() {
                return refuse("its transform or its child's is not finite");
            } else if factors.max() - factors.min() > 1e-4 * factors.amax() {
                return refuse("a joint of a chain needs the same scale along every axis");
            }
            scale *= factors.mean();
            links.push(Link { rest, bone: bone * scale, limit });
            pose.push(rest.inverse() * unit_quaternion(node.transform.rotation));
        }
        Ok((KinematicChain { origin: scene.get(self.joints[0].node)?.transform.translation.into(), links }, pose))
    }
}

impl Scene {
    /// Turns the joints of `chain` so that its tip comes as near as it can to `goal`, a point in the
    /// world. It starts from the pose that the chain has, and changes only rotations.
    #[doc(alias("solve_ik", "inverse kinematics"))]
    pub fn reach(&mut self, chain: &IkChain, goal: [f64; 3], solver: IkSolver) -> Result<IkOutcome, SceneError> {
        let refuse = |cause: String| Err(SceneError::invalid("the chain", cause));
        let (kinematics, mut pose) = chain.read(self)?;
        let base =
            self.parent(chain.joints[0].node)?.map_or(Ok(Affine::IDENTITY), |parent| self.world_affine(parent))?;
        let Some(from_world) = base.inverse() else { return refuse("its root's parent is scaled to nothing".into()) };
        let pole = if let IkSolver::TwoBone { pole } = solver { pole } else { goal };
        let [local_goal, local_pole] = [goal, pole].map(|point| from_world.apply(point.into()));
        if !(local_goal.norm() + local_pole.norm()).is_finite() {
            return refuse(format!("its goal {goal:?} and any pole must be finite"));
        } else if !(chain.tolerance >= 0.0 && chain.tolerance.is_finite()) {
            return refuse(format!("its tolerance is {}, but must be finite and at least 0", chain.tolerance));
        } else if matches!(solver, IkSolver::TwoBone { .. }) && pose.len() != 2 {
            return refuse(format!("the two-bone solver needs two joints, but it has {}", pose.len()));
        }

        let tolerance = chain.tolerance * kinematics.length();
        let problem = problem::IkProblem { kinematics: &kinematics, goal: local_goal, tolerance, chain };
        let iterations = problem.solve(&mut pose, solver, local_pole);
        for (joint, rotation) in chain.joints.iter().zip(&pose) {
            self.get_mut(joint.node)?.transform.rotation = (joint.rest * rotation).coords.into();
        }
        let distance = (self.world_affine(chain.tip)?.translation - Vector::from(goal)).norm();
        Ok(IkOutcome { arrived: problem.error(&pose) <= tolerance, distance, iterations })
    }
}
