//! Builds a cloth's particles and distance constraints from a triangle mesh.

use std::collections::BTreeMap;

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

/// The structural, shear and bend springs of Provot, "Deformation Constraints in a Mass-Spring Model", 1995.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ConstraintKind {
    Stretch,
    Shear,
    Bend,
}

/// A cloth's connectivity. Vertices that share a position are welded into one particle.
pub(crate) struct ClothTopology {
    pub particle_of_vertex: Vec<u32>,
    pub positions: Vec<Vector3<f32>>,
    /// Each particle's lumped area: a third of each triangle around it.
    pub areas: Vec<f32>,
    /// The triangles, as particle indices. Degenerate ones are left out.
    pub triangles: Vec<[u32; 3]>,
    /// The constraints, keyed by their two particles with the lower index first.
    pub constraints: BTreeMap<[u32; 2], ConstraintKind>,
}

impl ClothTopology {
    pub fn new(vertices: impl Iterator<Item = Vector3<f32>>, indices: &[u32]) -> Self {
        let (mut particles, mut positions) = (FxHashMap::default(), Vec::new());
        let particle_at = |position: Vector3<f32>| {
            // Adding zero turns -0 into 0.
            *particles.entry(position.map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
                positions.push(position);
                positions.len() as u32 - 1
            })
        };
        let particle_of_vertex: Vec<u32> = vertices.map(particle_at).collect();
        let corners =
            indices.as_chunks().0.iter().map(|corners| corners.map(|index| particle_of_vertex[index as usize]));
        let triangles = corners.filter(|&[a, b, c]| a != b && b != c && c != a).collect();
        let areas = vec![0.0; positions.len()];
        let mut topology = Self { particle_of_vertex, positions, areas, triangles, constraints: BTreeMap::new() };
        topology.add_edge_constraints();
        topology.add_bend_constraints();
        topology
    }

    pub fn length(&self, [a, b]: [u32; 2]) -> f32 {
        self.between(a, b).norm()
    }

    fn between(&self, from: u32, to: u32) -> Vector3<f32> {
        self.positions[to as usize] - self.positions[from as usize]
    }

    /// Returns the cosine of the angle at particle `at` between two others.
    fn cosine(&self, at: u32, [a, b]: [u32; 2]) -> f32 {
        self.between(at, a).normalize().dot(&self.between(at, b).normalize())
    }

    /// Adds a constraint for each edge. An edge whose two opposite angles are nearly right angles is a quad's
    /// diagonal. Both diagonals of such a quad get shear constraints, so that its triangulation does not show.
    fn add_edge_constraints(&mut self) {
        const MAX_RIGHT_ANGLE_COSINE: f32 = 0.25;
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
            let is_right_angle =
                |corner| self.cosine(corner, edge).abs() < MAX_RIGHT_ANGLE_COSINE && is_longest(corner);
            match opposites[..] {
                [a, b] if a != b && is_right_angle(a) && is_right_angle(b) => {
                    self.add_constraint(edge, ConstraintKind::Shear);
                    self.add_constraint(ordered(a, b), ConstraintKind::Shear);
                }
                _ => self.add_constraint(edge, ConstraintKind::Stretch),
            }
        }
    }

    /// Adds a bend constraint across each pair of nearly collinear edges.
    fn add_bend_constraints(&mut self) {
        const MAX_COLLINEAR_COSINE: f32 = -0.6;
        let mut neighbors = vec![Vec::new(); self.positions.len()];
        for (&[a, b], _) in self.constraints.iter().filter(|(_, kind)| **kind == ConstraintKind::Stretch) {
            neighbors[a as usize].push(b);
            neighbors[b as usize].push(a);
        }
        for (around, particle) in neighbors.iter().zip(0..) {
            for &from in around {
                let onward = around.iter().map(|&to| (self.cosine(particle, [from, to]), to));
                let straightest = onward.min_by(|a, b| a.0.total_cmp(&b.0));
                if let Some((_, to)) = straightest.filter(|&(cosine, _)| cosine < MAX_COLLINEAR_COSINE) {
                    self.add_constraint(ordered(from, to), ConstraintKind::Bend);
                }
            }
        }
    }

    /// Where two kinds join the same particles, the stiffer one is kept.
    fn add_constraint(&mut self, ends: [u32; 2], kind: ConstraintKind) {
        self.constraints.entry(ends).and_modify(|other| *other = kind.min(*other)).or_insert(kind);
    }
}

fn ordered(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Mesh, shapes};

    fn topology(mesh: &Mesh) -> ClothTopology {
        ClothTopology::new(mesh.positions.iter().map(|&position| position.into()), &mesh.indices)
    }

    #[test]
    fn a_grid_gets_its_rows_and_columns_both_diagonals_and_constraints_that_skip_one() {
        let topology = topology(&shapes::grid([4.0, 1.0], [4, 3]));
        let count = |kind| topology.constraints.values().filter(|&&other| other == kind).count();
        assert_eq!(
            [ConstraintKind::Stretch, ConstraintKind::Shear, ConstraintKind::Bend].map(count),
            [16 + 15, 24, 12 + 10]
        );
        assert!((topology.areas.iter().sum::<f32>() - 4.0).abs() < 1e-5);
    }

    #[test]
    fn seams_are_welded() {
        let topology = topology(&shapes::cuboid([1.0; 3]));
        assert_eq!((topology.particle_of_vertex.len(), topology.positions.len()), (24, 8));
    }
}
