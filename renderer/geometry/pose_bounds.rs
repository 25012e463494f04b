//! Bounds for a mesh in any pose, without visiting its vertices.

use std::array::from_fn;
use std::collections::BTreeMap;

use nalgebra::Vector3;

use super::Mesh;
use crate::math::{Affine, Bounds};

/// Boxes around the parts of a mesh that move together.
#[derive(Debug)]
pub(crate) struct PoseBounds {
    whole: Bounds,
    /// The joints that move something, in order, and the box around what each moves.
    pub joints: Vec<(u32, Bounds)>,
    /// Two places in `joints`, and the box around what follows the first most and the second too.
    seams: Vec<([usize; 2], Bounds)>,
    /// Around each morph target's offsets, and 0.
    morphs: Vec<Bounds>,
}

impl PoseBounds {
    pub fn of(mesh: &Mesh) -> Self {
        let (mut joints, mut seams) = (BTreeMap::new(), BTreeMap::new());
        for (influences, position) in mesh.influences.iter().zip(&mesh.positions) {
            let point = Bounds::around([position.map(f64::from)]);
            let mut strongest = None;
            for (joint, _) in influences.iter() {
                joints.entry(joint).and_modify(|all: &mut Bounds| *all = all.union(&point)).or_insert(point);
                let pair = [*strongest.get_or_insert(joint), joint];
                if pair[0] != pair[1] {
                    seams.entry(pair).and_modify(|all: &mut Bounds| *all = all.union(&point)).or_insert(point);
                }
            }
        }
        let morphs = mesh.morph_targets.iter().map(|target| {
            Bounds::around(target.offsets.iter().map(|offset| offset.position.map(f64::from)).chain([[0.0; 3]]))
        });
        let (joints, morphs) = (joints.into_iter().collect(), morphs.collect());
        let mut pose_bounds = Self { whole: mesh.bounds(), joints, seams: Vec::new(), morphs };
        pose_bounds.seams =
            seams.into_iter().map(|(pair, all)| (pair.map(|joint| pose_bounds.place_of(joint)), all)).collect();
        pose_bounds
    }

    /// Where a joint that moves something is in [`Self::joints`].
    pub fn place_of(&self, joint: u32) -> usize {
        self.joints.partition_point(|&(other, _)| other < joint)
    }

    /// `matrices` has one for each of [`Self::joints`], or none if the mesh is not skinned.
    /// `on_arcs` is for dual quaternions.
    pub fn bounds(&self, weights: &[f32], matrices: &[Affine], on_arcs: bool) -> Bounds {
        let mut shift = Bounds::around([[0.0; 3]]);
        for (offsets, weight) in self.morphs.iter().zip(weights.iter().map(|&weight| f64::from(weight))) {
            shift = sum(&shift, &Bounds::around([offsets.min, offsets.max].map(|corner| corner.map(|x| x * weight))));
        }
        if matrices.is_empty() {
            return sum(&self.whole, &shift);
        }
        // A linear blend lies between the places that its joints would each put it in.
        let moved = self.joints.iter().zip(matrices).map(|((_, part), matrix)| sum(part, &shift).transformed(matrix));
        let hull = moved.fold(Bounds::EMPTY, |all, part| all.union(&part));
        if !on_arcs {
            return hull;
        }
        // An arc between two such places strays by less than they are apart.
        let gaps = self.seams.iter().flat_map(|&([first, second], part)| {
            let corners = sum(&part, &shift).corners().map(Vector3::from);
            corners.map(|corner| (matrices[first].apply(corner) - matrices[second].apply(corner)).norm())
        });
        hull.grown(gaps.fold(0.0, f64::max))
    }
}

/// Around every point of `first` plus every point of `second`.
fn sum(first: &Bounds, second: &Bounds) -> Bounds {
    Bounds {
        min: from_fn(|axis| first.min[axis] + second.min[axis]),
        max: from_fn(|axis| first.max[axis] + second.max[axis]),
    }
}
