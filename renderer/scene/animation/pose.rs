//! A mesh in a node's pose, as the CPU knows it.

use nalgebra::{DualQuaternion, Isometry3, Matrix3, UnitDualQuaternion, Vector3};

use crate::geometry::{Influences, Mesh, PoseBounds};
use crate::math::{Affine, Bounds};
use crate::scene::{Handle, Node, Scene, Skinning};

/// How one part of a node is skinned, and where that puts it.
#[derive(Clone, Debug)]
pub(crate) struct Pose {
    /// `None` if the part is only morphed.
    pub skinning: Option<Skinning>,
    /// For each joint of the envelope, from the mesh's space into the one that it is posed in.
    pub matrices: Vec<Affine>,
    /// In that space.
    pub bounds: Bounds,
    /// From there to the world. An instance's transform goes between the two.
    pub inner: Affine,
    pub outer: Affine,
}

impl Node {
    /// Whether it draws `mesh` otherwise than at rest.
    pub(crate) fn poses(&self, mesh: &Mesh) -> bool {
        (self.skin.is_some() && !mesh.influences.is_empty())
            || (!self.morph_weights.is_empty() && !mesh.morph_targets.is_empty())
    }
}

impl Scene {
    /// The posture of a mesh of `node`, which is at `world`. `world_of` places the joints.
    pub(crate) fn part_pose(
        &self,
        node: &Node,
        world: &Affine,
        pose_bounds: &PoseBounds,
        world_of: impl Fn(Handle<Node>) -> Option<Affine> + Copy,
    ) -> Result<Pose, String> {
        let skin = self.skin_of(node).map_err(|stale| stale.to_string())?.filter(|_| !pose_bounds.joints.is_empty());
        let (mut matrices, mut outer, mut inner) =
            (Vec::with_capacity(pose_bounds.joints.len()), *world, Affine::IDENTITY);
        if let Some(skin) = skin {
            let (frame, into_frame) = frame_of(&skin.matrix(0, world_of)?);
            for &(joint, _) in &pose_bounds.joints {
                matrices.push(&into_frame * &skin.matrix(joint, world_of)?);
            }
            let undone = if node.instances.is_empty() { None } else { world.inverse() };
            (outer, inner) = undone.map_or((Affine::IDENTITY, frame), |undone| (outer, &undone * &frame));
        }
        let skinning = skin.map(|skin| skin.skinning);
        let bounds = pose_bounds.bounds(&node.morph_weights, &matrices, skinning == Some(Skinning::DualQuaternion));
        Ok(Pose { skinning, matrices, bounds, inner, outer })
    }
}

/// The space that vertices are posed in, and the way into it. The first joint's keeps them precise
/// however far from the origin, and leaves a mirrored character's winding to its object.
fn frame_of(first: &Affine) -> (Affine, Affine) {
    let shifted = |translation| Affine { translation, ..Affine::IDENTITY };
    let is_well_conditioned = |inverse: &Affine| inverse.linear.norm() * first.linear.norm() < 100.0;
    let inverse = first.inverse().filter(is_well_conditioned);
    inverse.map_or((shifted(first.translation), shifted(-first.translation)), |inverse| (*first, inverse))
}

/// A joint's matrix as a stretch, and the rigid motion after it.
pub(crate) fn stretch_and_motion(matrix: &Affine) -> (Matrix3<f64>, DualQuaternion<f64>) {
    let (turn, stretch) = matrix.polar();
    (stretch, UnitDualQuaternion::from_isometry(&Isometry3::from_parts(matrix.translation.into(), turn)).into_inner())
}

impl Pose {
    /// The positions that `deform.comp` gives a valid `mesh`.
    pub fn positions(&self, mesh: &Mesh, pose_bounds: &PoseBounds, weights: &[f32]) -> Vec<[f32; 3]> {
        let mut positions = mesh.morphed_positions(weights);
        let Some(skin) = self.skinner(pose_bounds) else { return positions };
        for (position, influences) in positions.iter_mut().zip(&mesh.influences) {
            *position = skin(Vector3::from(*position).cast(), influences).cast::<f32>().into();
        }
        positions
    }

    /// What takes a point with its influences into the pose, if the part is skinned.
    fn skinner(&self, pose_bounds: &PoseBounds) -> Option<impl Fn(Vector3<f64>, &Influences) -> Vector3<f64>> {
        let skinning = self.skinning?;
        let split: Vec<_> = self.matrices.iter().map(stretch_and_motion).collect();
        Some(move |point: Vector3<f64>, influences: &Influences| {
            let pairs = || influences.iter().map(|(joint, weight)| (pose_bounds.place_of(joint), f64::from(weight)));
            let strongest = pairs().next().map_or(0, |(joint, _)| joint);
            match skinning {
                Skinning::Rigid => self.matrices[strongest].apply(point),
                Skinning::Linear => pairs().map(|(joint, weight)| self.matrices[joint].apply(point) * weight).sum(),
                Skinning::DualQuaternion => {
                    let stretched: Vector3<f64> = pairs().map(|(joint, weight)| split[joint].0 * point * weight).sum();
                    let side = |motion: DualQuaternion<f64>| motion.real.dot(&split[strongest].1.real).signum();
                    let motions = pairs().map(|(joint, weight)| split[joint].1 * (weight * side(split[joint].1)));
                    let mean = motions.reduce(|sum, motion| sum + motion).unwrap_or(split[strongest].1);
                    UnitDualQuaternion::new_normalize(mean).to_isometry().transform_point(&stretched.into()).coords
                }
            }
        })
    }
}
