//! Analyses a mesh's topology.

use std::collections::BTreeMap;

use crate::geometry::welded::{UnionFind, WeldedMesh, next};
use crate::geometry::{Mesh, MeshError};

/// A mesh's topology and its defects. Vertices at one position count as one, under the index of the first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshReport {
    /// The number of edge-connected components.
    pub components: usize,
    /// The Euler characteristic V - E + F: 2 for a sphere, less 2 for each handle and 1 for each hole.
    #[doc(alias = "Euler characteristic")]
    pub euler_number: i64,
    /// The vertices of each boundary loop, in order.
    pub holes: Vec<Vec<u32>>,
    /// Edges that more than two triangles share.
    pub non_manifold_edges: Vec<[u32; 2]>,
    /// Vertices where surfaces touch that share no edge there.
    pub non_manifold_vertices: Vec<u32>,
    /// Edges between two triangles that are wound against each other. See [`Mesh::orient`].
    pub miswound_edges: Vec<[u32; 2]>,
    /// Triangles without area. Those with two equal corners count nowhere else.
    pub degenerate_triangles: Vec<usize>,
}

impl MeshReport {
    /// Whether [`HalfEdgeMesh`](crate::geometry::HalfEdgeMesh) takes the mesh. It may have holes.
    pub fn is_manifold(&self) -> bool {
        self.non_manifold_edges.is_empty() && self.non_manifold_vertices.is_empty() && self.miswound_edges.is_empty()
    }

    /// Whether the mesh is a manifold without holes, as an empty one is.
    #[doc(alias = "watertight")]
    pub fn is_closed(&self) -> bool {
        self.is_manifold() && self.holes.is_empty()
    }
}

impl Mesh {
    /// Finds the mesh's boundary loops, connected components and non-manifold places.
    pub fn report(&self) -> Result<MeshReport, MeshError> {
        let surface = WeldedMesh::new(self)?;
        let (edges, mut report) = (surface.edges(), MeshReport::default());
        let (mut fans, mut components) = (surface.fans(&edges, |_, _| true), UnionFind::new(self.primitive_count()));
        let mut boundary_neighbors = BTreeMap::<usize, Vec<usize>>::new();
        for sides in edges.iter() {
            sides.iter().for_each(|side| components.union(sides[0] / 3, side / 3));
            match *sides {
                [side] => {
                    let (from, to) = (fans.find(side), fans.find(next(side)));
                    boundary_neighbors.entry(from).or_default().push(to);
                    boundary_neighbors.entry(to).or_default().push(from);
                }
                [one, other] if surface.ends(one) == surface.ends(other) => {
                    report.miswound_edges.push(surface.end_vertices(one))
                }
                [_, _] => {}
                _ => report.non_manifold_edges.push(surface.end_vertices(sides[0])),
            }
        }
        report.holes = trace_boundaries(boundary_neighbors)
            .into_iter()
            .map(|boundary| boundary.iter().map(|&fan| surface.end_vertices(fan)[0]).collect())
            .collect();

        let mut fan_counts = vec![0; surface.points.len()];
        for face in surface.faces() {
            report.components += usize::from(components.find(face) == face);
            for corner in (3 * face..3 * face + 3).filter(|&corner| fans.find(corner) == corner) {
                fan_counts[surface.corners[corner] as usize] += 1;
            }
        }
        let counted = || surface.vertex_of_point.iter().zip(&fan_counts);
        report.non_manifold_vertices = counted().filter(|(_, fans)| **fans > 1).map(|(vertex, _)| *vertex).collect();
        let vertices = counted().filter(|(_, fans)| **fans > 0).count();
        report.euler_number = (vertices + surface.faces().count()) as i64 - edges.iter().len() as i64;
        let is_degenerate = |&face: &usize| surface.triangle(face).area_vector() == nalgebra::Vector3::zeros();
        report.degenerate_triangles = (0..self.primitive_count()).filter(is_degenerate).collect();
        Ok(report)
    }
}

/// Chains boundary edges into loops. A chain that meets a non-manifold edge ends there, so such ends are used as
/// starts first.
fn trace_boundaries(mut neighbors: BTreeMap<usize, Vec<usize>>) -> Vec<Vec<usize>> {
    let mut starts: Vec<_> = neighbors.iter().map(|(&start, onward)| (onward.len() % 2 == 0, start)).collect();
    starts.sort_unstable();
    let mut paths = Vec::new();
    for (_, start) in starts {
        while !neighbors[&start].is_empty() {
            let (mut path, mut here) = (vec![start], start);
            while let Some(onward) = neighbors.get_mut(&here).and_then(Vec::pop) {
                let back = neighbors.entry(onward).or_default();
                back.iter().position(|&other| other == here).map(|place| back.swap_remove(place));
                if onward == start {
                    break;
                }
                path.push(onward);
                here = onward;
            }
            paths.push(path);
        }
    }
    paths
}
