//! A small mesh in the form that finds its outline quickly.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::joined::{bits, number};
use super::{Mesh, Topology};

/// A mesh with more costs too much to outline in every frame.
const MAX_TRIANGLES: usize = 128;
const NO_NEIGHBOR: u16 = u16::MAX;

pub(crate) struct Occluder {
    pub positions: Box<[[f32; 3]]>,
    triangles: Box<[[u16; 3]]>,
    /// The triangle across each edge, which runs along it the other way.
    neighbors: Box<[[u16; 3]]>,
}

impl Occluder {
    /// `None` unless the valid `mesh` has few triangles.
    pub fn of(mesh: &Mesh) -> Option<Self> {
        if mesh.topology != Topology::Triangles || mesh.primitive_count() > MAX_TRIANGLES {
            return None;
        }
        let position = |corner: usize| mesh.positions[mesh.indices[corner] as usize];
        let (joined, firsts) = number((0..mesh.indices.len()).map(|corner| bits(position(corner))));
        let triangles: Box<[_]> = joined.as_chunks::<3>().0.iter().map(|it| it.map(|vertex| vertex as u16)).collect();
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

    /// Twice the area that the triangles cover, less that of those which run clockwise.
    pub fn signed_area(&self, seen: &[Vector3<f64>]) -> f64 {
        self.triangles.iter().map(|&corners| area(seen, corners)).filter(|area| area.is_finite()).sum()
    }

    /// Calls `found` with the edges around the triangles whose area has the sign of `side`, and
    /// returns their greatest z. `seen` has each position in the picture, or NaN if it has no place there.
    pub fn outline(&self, seen: &[Vector3<f64>], side: f64, mut found: impl FnMut([Vector3<f64>; 2])) -> f64 {
        let mut counts = [false; MAX_TRIANGLES];
        self.triangles.iter().zip(&mut counts).for_each(|(&it, counts)| *counts = area(seen, it) * side > 0.0);
        let mut farthest = f64::NEG_INFINITY;
        for ((corners, neighbors), _) in self.triangles.iter().zip(&self.neighbors).zip(counts).filter(|it| it.1) {
            for (edge, &neighbor) in neighbors.iter().enumerate() {
                let ends = [edge, (edge + 1) % 3].map(|corner| seen[usize::from(corners[corner])]);
                farthest = farthest.max(ends[0].z);
                if counts.get(usize::from(neighbor)) != Some(&true) {
                    found(ends);
                }
            }
        }
        farthest
    }
}

fn area(seen: &[Vector3<f64>], corners: [u16; 3]) -> f64 {
    let [a, b, c] = corners.map(|corner| seen[usize::from(corner)].xy());
    (b - a).perp(&(c - a))
}
