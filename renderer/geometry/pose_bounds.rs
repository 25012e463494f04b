//! Conservative bounds of a skinned or morphed mesh in any pose, without visiting its vertices.

use std::array::from_fn;
use std::collections::BTreeMap;

use nalgebra::Vector3;

use super::Mesh;
use crate::math::{Affine, Bounds};

/// A mesh's bind-pose bounding boxes, for each joint and each morph target.
#[derive(Debug)]
pub(crate) struct PoseBounds {
    rest: Bounds,
    /// Each joint that influences a vertex, in ascending order, and the bounds of the vertices that it influences.
    pub joints: Vec<(u32, Bounds)>,
    /// Two indices into `joints`, and the bounds of the vertices whose strongest joint is the first and that the
    /// second also influences.
    joint_pairs: Vec<([usize; 2], Bounds)>,
    /// The bounds of each morph target's offsets, including the zero offset.
    morphs: Vec<Bounds>,
}

impl PoseBounds {
    pub fn of(mesh: &Mesh) -> Self {
        let (mut joints, mut joint_pairs) = (BTreeMap::new(), BTreeMap::new());
        for (influences, position) in mesh.influences.iter().zip(&mesh.positions) {
            let point = Bounds::around([position.map(f64::from)]);
            let mut strongest = None;
            for (joint, _) in influences.iter() {
                joints.entry(joint).and_modify(|all: &mut Bounds| *all = all.union(&point)).or_insert(point);
                let pair = [*strongest.get_or_insert(joint), joint];
                if pair[0] != pair[1] {
                    joint_pairs.entry(pair).and_modify(|all: &mut Bounds| *all = all.union(&point)).or_insert(point);
                }
            }
        }
        let morphs = mesh.morph_targets.iter().map(|target| {
            Bounds::around(target.offsets.iter().map(|offset| offset.position.map(f64::from)).chain([[0.0; 3]]))
        });
        let (joints, morphs) = (joints.into_iter().collect(), morphs.collect());
        let mut pose_bounds = Self { rest: mesh.bounds(), joints, joint_pairs: Vec::new(), morphs };
        pose_bounds.joint_pairs =
            joint_pairs.into_iter().map(|(pair, all)| (pair.map(|joint| pose_bounds.place_of(joint)), all)).collect();
        pose_bounds
    }

    /// Returns the index of an influencing joint in [`Self::joints`].
    pub fn place_of(&self, joint: u32) -> usize {
        self.joints.partition_point(|&(other, _)| other < joint)
    }

    /// Returns the bounds in a pose. `matrices` has one for each of [`Self::joints`], or none if the mesh is not
    /// skinned.
    pub fn bounds(&self, weights: &[f32], matrices: &[Affine], is_dual_quaternion: bool) -> Bounds {
        let mut shift = Bounds::around([[0.0; 3]]);
        for (offsets, weight) in self.morphs.iter().zip(weights.iter().map(|&weight| f64::from(weight))) {
            shift = minkowski_sum(
                &shift,
                &Bounds::around([offsets.min, offsets.max].map(|corner| corner.map(|x| x * weight))),
            );
        }
        if matrices.is_empty() {
            return minkowski_sum(&self.rest, &shift);
        }
        // Linear blend skinning keeps a vertex in the convex hull of the positions that its joints would each give
        // it.
        let moved =
            self.joints.iter().zip(matrices).map(|((_, part), matrix)| minkowski_sum(part, &shift).transformed(matrix));
        let hull = moved.fold(Bounds::EMPTY, |all, part| all.union(&part));
        if !is_dual_quaternion {
            return hull;
        }
        // Dual quaternion skinning moves it on an arc, which leaves the hull by less than those positions are
        // apart.
        let gaps = self.joint_pairs.iter().flat_map(|&([first, second], part)| {
            let corners = minkowski_sum(&part, &shift).corners().map(Vector3::from);
            corners.map(|corner| (matrices[first].apply(corner) - matrices[second].apply(corner)).norm())
        });
        hull.grown(gaps.fold(0.0, f64::max))
    }
}

/// Returns the Minkowski sum of two boxes.
fn minkowski_sum(first: &Bounds, second: &Bounds) -> Bounds {
    Bounds {
        min: from_fn(|axis| first.min[axis] + second.min[axis]),
        max: from_fn(|axis| first.max[axis] + second.max[axis]),
    }
}
