//! Skinning and morphing on the CPU, for bounds and ray casts.

use nalgebra::{DualQuaternion, Isometry3, Matrix3, UnitDualQuaternion, Vector3};

use crate::geometry::{Influences, Mesh, PoseBounds};
use crate::math::{Affine, Bounds};
use crate::scene::{Handle, Node, Scene, Skinning};

/// The skinning matrices and posed bounds of one part of a node.
#[derive(Clone, Debug)]
pub(crate) struct Pose {
    /// This is `None` if the part is only morphed.
    pub skinning: Option<Skinning>,
    /// This is the matrix palette, from mesh space to skinning space, for the joints of [`PoseBounds`].
    pub matrices: Vec<Affine>,
    /// These bounds are in skinning space.
    pub bounds: Bounds,
    /// Skinning space goes to the world by `outer * instance * inner`, where `instance` is one of
    /// [`Node::instances`].
    pub inner: Affine,
    pub outer: Affine,
}

impl Node {
    /// Whether the node skins or morphs `mesh`.
    pub(crate) fn poses(&self, mesh: &Mesh) -> bool {
        (self.skin.is_some() && !mesh.influences.is_empty())
            || (!self.morph_weights.is_empty() && !mesh.morph_targets.is_empty())
    }
}

impl Scene {
    /// Returns the pose of a mesh of `node`, which is at `world`. `world_of` gives the joints' world transforms.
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
            let (frame, into_frame) = skinning_space(&skin.matrix(0, world_of)?);
            for &(joint, _) in &pose_bounds.joints {
                matrices.push(&into_frame * &skin.matrix(joint, world_of)?);
            }
            let world_inverse = if node.instances.is_empty() { None } else { world.inverse() };
            (outer, inner) =
                world_inverse.map_or((Affine::IDENTITY, frame), |world_inverse| (outer, &world_inverse * &frame));
        }
        let skinning = skin.map(|skin| skin.skinning);
        let bounds = pose_bounds.bounds(&node.morph_weights, &matrices, skinning == Some(Skinning::DualQuaternion));
        Ok(Pose { skinning, matrices, bounds, inner, outer })
    }
}

/// Returns the transforms from and to skinning space. The first joint's space keeps vertices precise far from the
/// origin, and leaves a mirrored character's winding to its instance transform.
fn skinning_space(first: &Affine) -> (Affine, Affine) {
    let shifted = |translation| Affine { translation, ..Affine::IDENTITY };
    let is_well_conditioned = |inverse: &Affine| inverse.linear.norm() * first.linear.norm() < 100.0;
    let inverse = first.inverse().filter(is_well_conditioned);
    inverse.map_or((shifted(first.translation), shifted(-first.translation)), |inverse| (*first, inverse))
}

/// Splits a joint's matrix by polar decomposition into a stretch and a rigid dual quaternion, for DQS.
pub(crate) fn stretch_and_motion(matrix: &Affine) -> (Matrix3<f64>, DualQuaternion<f64>) {
    let (rotation, stretch) = matrix.polar();
    (
        stretch,
        UnitDualQuaternion::from_isometry(&Isometry3::from_parts(matrix.translation.into(), rotation)).into_inner(),
    )
}

impl Pose {
    /// Returns the positions that `deform.comp` gives a valid `mesh`.
    pub fn positions(&self, mesh: &Mesh, pose_bounds: &PoseBounds, weights: &[f32]) -> Vec<[f32; 3]> {
        let mut positions = mesh.morphed_positions(weights);
        let Some(skin) = self.skinning_fn(pose_bounds) else { return positions };
        for (position, influences) in positions.iter_mut().zip(&mesh.influences) {
            *position = skin(Vector3::from(*position).cast(), influences).cast::<f32>().into();
        }
        positions
    }

    /// Returns the function that skins a point, if the part is skinned: rigidly, by linear blend skinning (LBS), or
    /// by dual quaternion skinning (DQS).
    fn skinning_fn(&self, pose_bounds: &PoseBounds) -> Option<impl Fn(Vector3<f64>, &Influences) -> Vector3<f64>> {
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
                    let hemisphere = |motion: DualQuaternion<f64>| motion.real.dot(&split[strongest].1.real).signum();
                    let motions = pairs().map(|(joint, weight)| split[joint].1 * (weight * hemisphere(split[joint].1)));
                    let mean = motions.reduce(|sum, motion| sum + motion).unwrap_or(split[strongest].1);
                    UnitDualQuaternion::new_normalize(mean).to_isometry().transform_point(&stretched.into()).coords
                }
            }
        })
    }
}
