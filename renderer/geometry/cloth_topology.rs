//! The knots and links that make a triangle mesh into cloth.

use std::collections::BTreeMap;

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

/// The three kinds of Provot, "Deformation Constraints in a Mass-Spring Model", 1995.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LinkKind {
    Stretch,
    Shear,
    Bend,
}

/// A mesh's connections, with the vertices that share a position made into one knot.
pub(crate) struct ClothTopology {
    pub knot_of_vertex: Vec<u32>,
    pub positions: Vec<Vector3<f32>>,
    /// Each knot's share of the triangles around it.
    pub areas: Vec<f32>,
    /// Of knots. None is collapsed to a line.
    pub triangles: Vec<[u32; 3]>,
    /// By their two knots, the lesser first.
    pub links: BTreeMap<[u32; 2], LinkKind>,
}

impl ClothTopology {
    pub fn new(vertices: impl Iterator<Item = Vector3<f32>>, indices: &[u32]) -> Self {
        let (mut knots, mut positions) = (FxHashMap::default(), Vec::new());
        let knot_at = |position: Vector3<f32>| {
            // Adding zero makes the two zeros alike.
            *knots.entry(position.map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
                positions.push(position);
                positions.len() as u32 - 1
            })
        };
        let knot_of_vertex: Vec<u32> = vertices.map(knot_at).collect();
        let corners = indices.as_chunks().0.iter().map(|corners| corners.map(|index| knot_of_vertex[index as usize]));
        let triangles = corners.filter(|&[a, b, c]| a != b && b != c && c != a).collect();
        let areas = vec![0.0; positions.len()];
        let mut weave = Self { knot_of_vertex, positions, areas, triangles, links: BTreeMap::new() };
        weave.link_edges();
        weave.link_bends();
        weave
    }

    pub fn length(&self, [a, b]: [u32; 2]) -> f32 {
        self.between(a, b).norm()
    }

    fn between(&self, from: u32, to: u32) -> Vector3<f32> {
        self.positions[to as usize] - self.positions[from as usize]
    }

    /// The cosine of the angle that two knots make at a third.
    fn cosine(&self, at: u32, [a, b]: [u32; 2]) -> f32 {
        self.between(at, a).normalize().dot(&self.between(at, b).normalize())
    }

    /// An edge between two corners that are about square is a quad's diagonal. It and the other
    /// diagonal resist shear, so that the way the quad was cut does not show.
    fn link_edges(&mut self) {
        const ABOUT_SQUARE: f32 = 0.25;
        let mut opposites = BTreeMap::<_, Vec<u32>>::new();
        for &[a, b, c] in &self.triangles {
            let area = 0.5 * self.between(a, b).cross(&self.between(a, c)).norm();
            for [first, second, opposite] in [[a, b, c], [b, c, a], [c, a, b]] {
                opposites.entry(ordered(first, second)).or_default().push(opposite);
                self.areas[opposite as usize] += area / 3.0;
            }
        }
        for (edge, opposites) in opposites {
            let is_longest = |corner| edge.iter().all(|&end| self.length([corner, end]) < self.length(edge));
            let is_square = |corner| self.cosine(corner, edge).abs() < ABOUT_SQUARE && is_longest(corner);
            match opposites[..] {
                [a, b] if a != b && is_square(a) && is_square(b) => {
                    self.link(edge, LinkKind::Shear);
                    self.link(ordered(a, b), LinkKind::Shear);
                }
                _ => self.link(edge, LinkKind::Stretch),
            }
        }
    }

    /// Links the ends of each two edges that go on from each other about straight.
    fn link_bends(&mut self) {
        const ABOUT_STRAIGHT: f32 = -0.6;
        let mut neighbors = vec![Vec::new(); self.positions.len()];
        for (&[a, b], _) in self.links.iter().filter(|(_, kind)| **kind == LinkKind::Stretch) {
            neighbors[a as usize].push(b);
            neighbors[b as usize].push(a);
        }
        for (around, knot) in neighbors.iter().zip(0..) {
            for &from in around {
                let onward = around.iter().map(|&to| (self.cosine(knot, [from, to]), to));
                let straightest = onward.min_by(|a, b| a.0.total_cmp(&b.0));
                if let Some((_, to)) = straightest.filter(|&(cosine, _)| cosine < ABOUT_STRAIGHT) {
                    self.link(ordered(from, to), LinkKind::Bend);
                }
            }
        }
    }

    /// Of two kinds between the same knots, the firmer stays.
    fn link(&mut self, ends: [u32; 2], kind: LinkKind) {
        self.links.entry(ends).and_modify(|other| *other = kind.min(*other)).or_insert(kind);
    }
}

fn ordered(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Mesh, shapes};

    fn weave(mesh: &Mesh) -> ClothTopology {
        ClothTopology::new(mesh.positions.iter().map(|&position| position.into()), &mesh.indices)
    }

    #[test]
    fn a_grid_gets_its_rows_and_columns_both_diagonals_and_links_that_skip_one() {
        let weave = weave(&shapes::grid([4.0, 1.0], [4, 3]));
        let count = |kind| weave.links.values().filter(|&&other| other == kind).count();
        assert_eq!([LinkKind::Stretch, LinkKind::Shear, LinkKind::Bend].map(count), [16 + 15, 24, 12 + 10]);
        assert!((weave.areas.iter().sum::<f32>() - 4.0).abs() < 1e-5);
    }

    #[test]
    fn seams_are_sewn_shut() {
        let weave = weave(&shapes::cuboid([1.0; 3]));
        assert_eq!((weave.knot_of_vertex.len(), weave.positions.len()), (24, 8));
    }
}
