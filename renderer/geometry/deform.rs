//! A mesh's skinning weights and morph targets (blend shapes).

use super::{Mesh, MeshError};

/// One vertex's skinning weights: the joints that move it, and how much each does.
#[doc(alias("skin weights", "bone weights", "joint weights"))]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Influences {
    /// The pairs are sorted by falling weight. The weights sum to 1, and unused entries have a weight of 0.
    pairs: [(u32, f32); Self::MAX_JOINTS],
}

impl Influences {
    /// How many joints can move a vertex.
    pub const MAX_JOINTS: usize = 8;

    /// Builds the weights from pairs of a joint's index in its [`Skin`](crate::animation::Skin) and a weight. The
    /// strongest eight are kept and normalised to sum to 1. If no weight is above 0, the first joint gets a weight
    /// of 1.
    pub fn new(weighted: impl IntoIterator<Item = (u32, f32)>) -> Self {
        let mut weighted = weighted.into_iter().peekable();
        let mut pairs = [(weighted.peek().map_or(0, |&(joint, _)| joint), 0.0); Self::MAX_JOINTS];
        for (joint, weight) in weighted.filter(|(_, weight)| weight.is_finite()) {
            if let Some(place) = pairs.iter().position(|&(_, weaker)| weaker < weight) {
                pairs[place..].rotate_right(1);
                pairs[place] = (joint, weight);
            }
        }
        if pairs[0].1 == 0.0 {
            pairs[0].1 = 1.0;
        }
        let total: f64 = pairs.iter().map(|&(_, weight)| f64::from(weight)).sum();
        Self { pairs: pairs.map(|(joint, weight)| (joint, (f64::from(weight) / total) as f32)) }
    }

    /// Each joint and its weight, strongest first.
    pub fn iter(&self) -> impl Iterator<Item = (u32, f32)> {
        self.pairs.iter().copied().take_while(|&(_, weight)| weight > 0.0)
    }
}

/// What a morph target adds to one vertex at a weight of 1.
#[doc(alias = "morph delta")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MorphOffset {
    /// The vertex's index.
    pub vertex: u32,
    /// The offset of its position.
    pub position: [f32; 3],
    /// The offset of its normal.
    pub normal: [f32; 3],
    /// The offset of its tangent.
    pub tangent: [f32; 3],
}

/// A morph target (blend shape), which [`Node::morph_weights`](crate::Node::morph_weights) blend in.
#[doc(alias("blend shape", "shape key"))]
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MorphTarget {
    /// A name that the application can find it by.
    pub name: String,
    /// The offsets are sparse: only the vertices that change need one.
    pub offsets: Vec<MorphOffset>,
}

impl MorphTarget {
    /// Creates a target from `offsets`, leaving out those that are zero.
    pub fn new(name: impl Into<String>, offsets: impl IntoIterator<Item = MorphOffset>) -> Self {
        let matters = |offset: &MorphOffset| [offset.position, offset.normal, offset.tangent] != [[0.0; 3]; 3];
        Self { name: name.into(), offsets: offsets.into_iter().filter(matters).collect() }
    }
}

impl MorphOffset {
    /// Creates an offset that changes only the position of `vertex`.
    pub fn new(vertex: u32, position: [f32; 3]) -> Self {
        Self { vertex, position, ..Self::default() }
    }

    pub(crate) fn is_finite(&self) -> bool {
        [self.position, self.normal, self.tangent].as_flattened().iter().all(|value| value.is_finite())
    }
}

impl Mesh {
    pub(crate) fn can_deform(&self) -> bool {
        !self.influences.is_empty() || !self.morph_targets.is_empty()
    }

    /// The positions with the morph targets mixed in by `weights`.
    pub(crate) fn morphed_positions(&self, weights: &[f32]) -> Vec<[f32; 3]> {
        let mut positions = self.positions.clone();
        for (target, &weight) in self.morph_targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
            for offset in &target.offsets {
                let moved = positions.get_mut(offset.vertex as usize).into_iter().flatten();
                moved.zip(offset.position).for_each(|(coordinate, by)| *coordinate += weight * by);
            }
        }
        positions
    }

    pub(super) fn validate_deformation(&self) -> Result<(), MeshError> {
        let (count, vertices) = (self.influences.len(), self.positions.len());
        if count != 0 && count != vertices {
            return Err(MeshError::AttributeCount { attribute: "influences", count, vertices });
        }
        self.morph_targets.iter().flat_map(|target| &target.offsets).try_for_each(|offset| match offset.vertex {
            index if index as usize >= vertices => Err(MeshError::IndexOutOfRange { index, vertices }),
            _ if offset.is_finite() => Ok(()),
            vertex => Err(MeshError::NotFinite { attribute: "morph offsets", vertex: vertex as usize }),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_strongest_eight_are_kept_and_sum_to_one() {
        let many: Vec<_> = Influences::new((0..10).map(|joint| (joint, joint as f32))).iter().collect();
        assert_eq!((many.len(), many[0], many[7]), (8, (9, 9.0 / 44.0), (2, 2.0 / 44.0)));
        let none: Vec<_> = Influences::new([(5, 0.0), (6, -1.0), (7, f32::NAN)]).iter().collect();
        assert_eq!(none, [(5, 1.0)]);
    }

    #[test]
    fn splitting_and_welding_keep_how_each_corner_moves() {
        // Vertices 3 and 4 are where 1 and 2 are, but one is morphed and the other has its own joint.
        let [a, b, c, d] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
        let mut mesh = Mesh::new(vec![a, b, c, b, c, d, a], vec![5, 4, 3, 0, 1, 2, 6, 1, 5]);
        mesh.influences = (0..7).map(|vertex| Influences::new([(u32::from(vertex == 4), 1.0)])).collect();
        let lift = MorphOffset { vertex: 3, position: [0.0, 0.0, 2.0], ..MorphOffset::default() };
        mesh.morph_targets = vec![MorphTarget::new("lift", [lift])];
        let corners = |mesh: &Mesh| {
            let morphed = mesh.morphed_positions(&[1.0]);
            Vec::from_iter(mesh.indices.iter().map(|&at| (morphed[at as usize], mesh.influences[at as usize])))
        };
        let before = corners(&mesh);
        mesh.split_vertices().unwrap();
        assert_eq!((mesh.positions.len(), &corners(&mesh)), (9, &before));
        mesh.weld(0.0).unwrap();
        assert_eq!((mesh.positions.len(), &corners(&mesh)), (6, &before));
    }

    #[test]
    fn a_morphed_normal_turns_with_its_triangle() {
        let mut inside_out = crate::geometry::shapes::cuboid([1.0; 3]);
        let tilt = MorphOffset { normal: [0.1, 0.2, 0.3], ..MorphOffset::new(0, [0.0; 3]) };
        inside_out.morph_targets = vec![MorphTarget::new("tilt", [tilt])];
        inside_out.flip().unwrap();
        assert_eq!(inside_out.morph_targets[0].offsets[0].normal, [-0.1, -0.2, -0.3]);
        assert_eq!((inside_out.orient().unwrap(), &inside_out.morph_targets[0].offsets[..]), (12, &[tilt][..]));
    }

    #[test]
    fn a_split_vertex_keeps_its_joints_and_offsets() {
        let mut roof =
            Mesh::new(vec![[0.0; 3], [0.0, 0.0, 1.0], [1.0, -1.0, 0.0], [-1.0, -1.0, 0.0]], vec![0, 1, 2, 1, 0, 3]);
        roof.influences = (0..4).map(|joint| Influences::new([(joint, 1.0)])).collect();
        let lift = MorphOffset { vertex: 1, position: [0.0, 1.0, 0.0], ..MorphOffset::default() };
        roof.morph_targets = vec![MorphTarget::new("lift", [lift])];
        roof.compute_flat_normals().unwrap();
        let copy = roof.indices[3];
        assert!(copy > 3 && roof.influences[copy as usize] == roof.influences[1]);
        assert_eq!(roof.morph_targets[0].offsets, [lift, MorphOffset { vertex: copy, ..lift }]);
    }
}
