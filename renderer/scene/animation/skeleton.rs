use nalgebra::Vector3;
use rayon::prelude::*;

use crate::geometry::{Influences, Mesh};
use crate::math::Transform;
use crate::scene::{Handle, Joint, Node, Scene, SceneError, Skin};

/// Bones in their bind pose, in a mesh's own space. The mesh's skinning weights and its skin are made from them.
///
/// ```
/// # use ashlar::animation::Skeleton;
/// # use ashlar::{Material, Node, Scene, shapes};
/// let mut skeleton = Skeleton::default();
/// let upper = skeleton.add_bone("upper", None, [0.0, 0.5, 0.0], [0.0; 3])?;
/// skeleton.add_bone("lower", Some(upper), [0.0; 3], [0.0, -0.5, 0.0])?;
/// let mut limb = shapes::sphere(0.5);
/// skeleton.bind(&mut limb, 4.0)?;
///
/// let mut scene = Scene::new();
/// let (mesh, material) = (scene.add(limb), scene.add(Material::default()));
/// let node = scene.add(Node::mesh(mesh, material));
/// let skin = scene.add_skeleton(node, &skeleton)?;
/// let knee = scene.get(skin)?.joints[1].node;
/// # Ok::<(), ashlar::SceneError>(())
/// ```
#[doc(alias("armature", "rig"))]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Skeleton {
    bones: Vec<Bone>,
}

#[derive(Clone, Debug, PartialEq)]
struct Bone {
    name: String,
    parent: Option<usize>,
    head: Vector3<f64>,
    tail: Vector3<f64>,
}

impl Skeleton {
    /// Adds a bone that turns about `head` and reaches to `tail`, and returns its number.
    pub fn add_bone(
        &mut self,
        name: impl Into<String>,
        parent: Option<usize>,
        head: [f64; 3],
        tail: [f64; 3],
    ) -> Result<usize, SceneError> {
        let name = name.into();
        let cause = match parent {
            Some(parent) if parent >= self.bones.len() => format!("its parent {parent} has not been added"),
            _ if !head.iter().chain(&tail).all(|value| value.is_finite()) => "its ends are not finite".into(),
            _ => {
                self.bones.push(Bone { name, parent, head: head.into(), tail: tail.into() });
                return Ok(self.bones.len() - 1);
            }
        };
        Err(SceneError::invalid(format!("bone '{name}'"), cause))
    }

    /// Computes automatic skinning weights. Each vertex follows its four nearest bones, with weights that fall as
    /// the distance to the power of `falloff`. 4 suits flesh, and more makes joints stiffer.
    pub fn bind(&self, mesh: &mut Mesh, falloff: f64) -> Result<(), SceneError> {
        const NEAREST: usize = 4;
        if self.bones.is_empty() {
            return Err(SceneError::invalid("the skeleton", "it has no bones to bind a mesh to"));
        }
        if !(falloff > 0.0 && falloff.is_finite()) {
            return Err(SceneError::invalid("the falloff", format!("it is {falloff}, but must be finite and above 0")));
        }
        let weigh = |position: &[f32; 3]| {
            let point = Vector3::from(*position).cast();
            let mut bones: Vec<_> =
                (0..).zip(self.bones.iter().map(|bone| bone.distance_to(point).max(1e-30))).collect();
            bones.sort_by(|a, b| a.1.total_cmp(&b.1));
            let weight = |distance: f64| (bones[0].1 / distance).powf(falloff);
            // The weight of the nearest bone that is left out is subtracted, so that no weight jumps where two
            // bones change places.
            let floor = bones.get(NEAREST).map_or(0.0, |&(_, distance)| weight(distance));
            Influences::new(
                bones.iter().take(NEAREST).map(|&(bone, distance)| (bone, (weight(distance) - floor) as f32)),
            )
        };
        mesh.influences = mesh.positions.par_iter().map(weigh).collect();
        Ok(())
    }
}

impl Bone {
    fn distance_to(&self, point: Vector3<f64>) -> f64 {
        let (along, offset) = (self.tail - self.head, point - self.head);
        let share = offset.dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
        (offset - along * share.clamp(0.0, 1.0)).norm()
    }
}

impl Scene {
    /// Adds a node for each bone under `node`, and makes them its skin. The joints have the bones'
    /// names and numbers, and at rest the axes of `node`.
    pub fn add_skeleton(&mut self, node: Handle<Node>, skeleton: &Skeleton) -> Result<Handle<Skin>, SceneError> {
        let name = self.get(node)?.name.clone();
        let mut joints: Vec<Joint> = Vec::new();
        for bone in &skeleton.bones {
            let (parent, origin) = bone
                .parent
                .map_or((node, Vector3::zeros()), |parent| (joints[parent].node, skeleton.bones[parent].head));
            let joint = self.add_child(parent, Node::new().with_name(&bone.name).at((bone.head - origin).into()))?;
            joints.push(Joint { node: joint, inverse_bind: Transform::at((-bone.head).into()).affine().columns() });
        }
        let skin = self.add(Skin { name, ..Skin::new(joints) });
        self.get_mut(node)?.skin = Some(skin);
        Ok(skin)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_fall_with_the_distance_to_each_bone() -> Result<(), SceneError> {
        let mut skeleton = Skeleton::default();
        let first = skeleton.add_bone("first", None, [-9.0, 0.0, 0.0], [0.0; 3])?;
        skeleton.add_bone("second", Some(first), [0.0; 3], [9.0, 0.0, 0.0])?;
        let mut mesh = Mesh::new(vec![[0.0, 1.0, 0.0], [4.0, 3.0, 0.0], [-2.0, 0.0, 0.0]], vec![0, 1, 2]);
        skeleton.bind(&mut mesh, 2.0)?;
        // The second vertex is 3 from one bone and 5 from the other, and the third is on a bone.
        for (influences, expected) in mesh.influences.iter().zip([0.5, 25.0 / 34.0, 0.0]) {
            let second: f32 = influences.iter().filter(|&(joint, _)| joint == 1).map(|(_, weight)| weight).sum();
            assert!((second - expected).abs() < 1e-6, "{influences:?}");
        }
        assert!(skeleton.add_bone("stray", Some(7), [0.0; 3], [0.0; 3]).unwrap_err().to_string().contains("parent 7"));
        Ok(())
    }
}
