use crate::geometry::PoseBounds;
use crate::math::{Affine, Bounds};
use crate::scene::{Handle, Node, Scene, SceneError};

/// The skinning method: how a vertex follows several joints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Skinning {
    /// The vertex follows only its strongest joint.
    Rigid,
    /// Linear blend skinning (LBS), as glTF specifies. A limb that bends or twists far loses volume.
    #[doc(alias = "LBS")]
    #[default]
    Linear,
    /// Dual quaternion skinning (DQS), which preserves volume. Scale is blended separately.
    #[doc(alias = "DQS")]
    DualQuaternion,
}

/// A node that moves vertices.
#[doc(alias = "bone")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Joint {
    /// The node. It may be anywhere in the scene, and may be hidden.
    pub node: Handle<Node>,
    /// The inverse bind matrix, from the mesh's space to the joint's at rest, column by column.
    pub inverse_bind: [[f64; 4]; 4],
}

/// The joints that a mesh's [influences](crate::Mesh::influences) name.
///
/// As in glTF, the joints alone place a skinned mesh, and its own node's transform does not.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Skin {
    /// The name that errors show, and that [`Scene::find`] finds it by.
    pub name: String,
    /// The joints, in the order that influences index them.
    pub joints: Vec<Joint>,
    /// The skinning method.
    pub skinning: Skinning,
}

impl Skin {
    /// A skin that blends `joints` linearly.
    pub fn new(joints: Vec<Joint>) -> Self {
        Self { joints, ..Self::default() }
    }

    /// Returns the skinning matrix of joint `number`, from the mesh's space to the world's.
    #[inline]
    pub(crate) fn matrix(
        &self,
        number: u32,
        world_of: impl Fn(Handle<Node>) -> Option<Affine>,
    ) -> Result<Affine, String> {
        let count = self.joints.len();
        let missing = || format!("its mesh follows joint {number}, but its skin has {count} joints");
        let joint = self.joints.get(number as usize).ok_or_else(missing)?;
        let world = world_of(joint.node).ok_or_else(|| format!("the node of its skin's joint {number} was removed"))?;
        let matrix = &world * &Affine::from_columns(&joint.inverse_bind);
        matrix
            .is_finite()
            .then_some(matrix)
            .ok_or_else(|| format!("the matrix of its skin's joint {number} is not finite"))
    }
}

impl Scene {
    /// The skin of `node`, if it has one.
    pub(crate) fn skin_of(&self, node: &Node) -> Result<Option<&Skin>, SceneError> {
        node.skin.map(|skin| self.get(skin)).transpose()
    }

    /// Returns the bounds of a part of `node` in its pose, and whether they are in world space instead of the
    /// node's. A broken skin counts as none.
    pub(crate) fn posed_bounds(&self, node: &Node, pose_bounds: &PoseBounds) -> (Bounds, bool) {
        let skin = self.skin_of(node).ok().flatten();
        let matrix = |&(joint, _): &(u32, _)| skin?.matrix(joint, |node| self.world_affine(node).ok()).ok();
        let matrices: Vec<_> = pose_bounds.joints.iter().map(matrix).collect::<Option<_>>().unwrap_or_default();
        let is_dual_quaternion = skin.is_some_and(|skin| skin.skinning == Skinning::DualQuaternion);
        (pose_bounds.bounds(&node.morph_weights, &matrices, is_dual_quaternion), !matrices.is_empty())
    }
}
