use crate::geometry::PoseBounds;
use crate::math::{Affine, Bounds};
use crate::scene::{Handle, Node, Scene, SceneError};

/// How a vertex follows several joints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Skinning {
    /// It follows only the strongest.
    Rigid,
    /// It goes to the mean of the places that each would put it in, as glTF says. A limb that bends
    /// or twists far loses volume.
    #[default]
    Linear,
    /// It follows the mean of their rigid motions, which keeps the volume. Scale is blended apart.
    DualQuaternion,
}

/// A node that moves vertices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Joint {
    /// The node. It may be anywhere in the scene, and may be hidden.
    pub node: Handle<Node>,
    /// From the mesh's space to the joint's at rest, column by column.
    pub inverse_bind: [[f64; 4]; 4],
}

/// The joints that a mesh's [influences](crate::Mesh::influences) name.
///
/// As in glTF, the joints alone place a skinned mesh, and its own node's transform does not.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Skin {
    /// Shown in errors, and found by [`Scene::find`].
    pub name: String,
    /// By the numbers that influences use.
    pub joints: Vec<Joint>,
    /// How they are blended.
    pub skinning: Skinning,
}

impl Skin {
    /// A skin that blends `joints` linearly.
    pub fn new(joints: Vec<Joint>) -> Self {
        Self { joints, ..Self::default() }
    }

    /// The matrix that takes what follows joint `number` from the mesh's space to the world's.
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

    /// The box around a part of `node` in its pose, and whether that is in the world's space and
    /// not in the node's. A broken skin counts as none.
    pub(crate) fn posed_bounds(&self, node: &Node, pose_bounds: &PoseBounds) -> (Bounds, bool) {
        let skin = self.skin_of(node).ok().flatten();
        let matrix = |&(joint, _): &(u32, _)| skin?.matrix(joint, |node| self.world_affine(node).ok()).ok();
        let matrices: Vec<_> = pose_bounds.joints.iter().map(matrix).collect::<Option<_>>().unwrap_or_default();
        let on_arcs = skin.is_some_and(|skin| skin.skinning == Skinning::DualQuaternion);
        (pose_bounds.bounds(&node.morph_weights, &matrices, on_arcs), !matrices.is_empty())
    }
}
