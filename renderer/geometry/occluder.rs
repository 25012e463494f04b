//! Occluder meshes for software occlusion culling, with the edge adjacency that finds their silhouettes.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::welded::{bits, deduplicate};
use super::{Mesh, Topology};

/// Finding the silhouette of a larger mesh in every frame costs too much.
const MAX_TRIANGLES: usize = 128;
const NO_NEIGHBOR: u16 = u16::MAX;

pub(crate) struct Occluder {
    pub positions: Box<[[f32; 3]]>,
    triangles: Box<[[u16; 3]]>,
    /// The adjacent triangle across each edge.
    neighbors: Box<[[u16; 3]]>,
}

impl Occluder {
    /// Returns `None` unless the valid `mesh` has triangles, and at most `MAX_TRIANGLES` of them.
    pub fn of(mesh: &Mesh) -> Option<Self> {
        if mesh.topology != Topology::Triangles || mesh.primitive_count() > MAX_TRIANGLES {
            return None;
        }
        let position = |corner: usize| mesh.positions[mesh.indices[corner] as usize];
        let (welded, firsts) = deduplicate((0..mesh.indices.len()).map(|corner| bits(position(corner))));
        let triangles: Box<[_]> = welded.as_chunks::<3>().0.iter().map(|it| it.map(|vertex| vertex as u16)).collect();
        let mut neighbors = vec![[NO_NEIGHBOR; 3]; triangles.len()];
        let mut unpaired = FxHashMap::<[u16; 2], (usize, usize)>::default();
        for (triangle, corners) in triangles.iter().enumerate() {
            for edge in 0..3 {
                let (from, to) = (corners[edge], corners[(edge + 1) % 3]);
                if let Some((other, its_edge)) = unpaired.remove(&[to, from]) {
                    (neighbors[triangle][edge], neighbors[other][its_edge]) = (other as u16, triangle as u16);
                } else {
                    unpaired.insert([from, to], (triangle, edge));
                }
            }
        }
        let positions = firsts.into_iter().map(|corner| position(corner as usize)).collect();
        Some(Self { positions, triangles, neighbors: neighbors.into() })
    }

    /// Returns twice the sum of the triangles' signed areas on the screen.
    pub fn signed_area(&self, projected: &[Vector3<f64>]) -> f64 {
        self.triangles.iter().map(|&corners| area(projected, corners)).filter(|area| area.is_finite()).sum()
    }

    /// Calls `found` with the silhouette edges of the triangles whose area has the sign of `side`, and returns
    /// their greatest z. `projected` has each vertex's screen position, or NaN if it cannot be projected.
    pub fn silhouette(&self, projected: &[Vector3<f64>], side: f64, mut found: impl FnMut([Vector3<f64>; 2])) -> f64 {
        let mut is_facing = [false; MAX_TRIANGLES];
        self.triangles
            .iter()
            .zip(&mut is_facing)
            .for_each(|(&it, is_facing)| *is_facing = area(projected, it) * side > 0.0);
        let mut farthest = f64::NEG_INFINITY;
        for ((corners, neighbors), _) in self.triangles.iter().zip(&self.neighbors).zip(is_facing).filter(|it| it.1) {
            for (edge, &neighbor) in neighbors.iter().enumerate() {
                let ends = [edge, (edge + 1) % 3].map(|corner| projected[usize::from(corners[corner])]);
                farthest = farthest.max(ends[0].z);
                if is_facing.get(usize::from(neighbor)) != Some(&true) {
                    found(ends);
                }
            }
        }
        farthest
    }
}

fn area(projected: &[Vector3<f64>], corners: [u16; 3]) -> f64 {
    let [a, b, c] = corners.map(|corner| projected[usize::from(corner)].xy());
    (b - a).perp(&(c - a))
}
