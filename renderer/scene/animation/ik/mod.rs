//! Inverse kinematics: turning a chain of nodes so that its tip comes to a goal.

mod ccd;
mod fabrik;
mod jacobian;
mod limit;
mod linkage;
mod search;
#[cfg(test)]
mod tests;
mod two_bone;

use nalgebra::{UnitQuaternion, Vector3};

use self::linkage::{Link, Linkage};
use crate::math::{Affine, unit_quaternion};
use crate::scene::{Handle, Node, Scene, SceneError};
pub use limit::JointLimit;

type Rotation = UnitQuaternion<f64>;
type Vector = Vector3<f64>;

/// How a chain finds its way to a goal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum IkSolver {
    /// The exact answer for a chain of two joints, such as an arm or a leg.
    TwoBone {
        /// A point in the world that the elbow or knee turns towards, as far as limits allow.
        pole: [f64; 3],
    },
    /// Cyclic coordinate descent, which turns one joint at a time. The end moves most.
    Ccd,
    /// Forward and backward reaching, which drags the chain like a rope.
    Fabrik,
    /// Damped least squares on the Jacobian, which shares the motion among all joints.
    DampedLeastSquares,
}

/// What came of reaching for a goal.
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

/// The nodes from a root down to a tip. All but the tip are joints, which solvers turn.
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
    /// How near counts as arrived, as a share of the chain's length. The default is 0.0001.
    pub tolerance: f64,
    /// The most steps from one starting pose. The default is 256.
    pub iterations: u32,
    /// How many other starting poses are tried when the solver gets stuck. The default is 24. With
    /// 0 the chain never jumps to another way of holding itself.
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

    /// The chain as it stands in `scene`, in the space of the root's parent, and its joints' turns.
    fn read(&self, scene: &Scene) -> Result<(Linkage, Vec<Rotation>), SceneError> {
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
        Ok((Linkage { origin: scene.get(self.joints[0].node)?.transform.translation.into(), links }, pose))
    }
}

impl Scene {
    /// Turns the joints of `chain` so that its tip comes as near as it can to `goal`, a point in the
    /// world. It starts from the pose that the chain has, and changes only rotations.
    pub fn reach(&mut self, chain: &IkChain, goal: [f64; 3], solver: IkSolver) -> Result<IkOutcome, SceneError> {
        let refuse = |cause: String| Err(SceneError::invalid("the chain", cause));
        let (linkage, mut pose) = chain.read(self)?;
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

        let tolerance = chain.tolerance * linkage.length();
        let search = search::Search { linkage: &linkage, goal: local_goal, tolerance, chain };
        let iterations = search.solve(&mut pose, solver, local_pole);
        for (joint, turn) in chain.joints.iter().zip(&pose) {
            self.get_mut(joint.node)?.transform.rotation = (joint.rest * turn).coords.into();
        }
        let distance = (self.world_affine(chain.tip)?.translation - Vector::from(goal)).norm();
        Ok(IkOutcome { arrived: search.miss(&pose) <= tolerance, distance, iterations })
    }
}
