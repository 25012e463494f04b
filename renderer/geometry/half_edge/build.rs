//! Converts between an indexed mesh and a half-edge mesh.

use super::{HalfEdge, HalfEdgeId, HalfEdgeMesh, VertexId};
use crate::geometry::corner::{Corner, MeshLayout};
use crate::geometry::welded::WeldedMesh;
use crate::geometry::{Mesh, MeshError};

impl HalfEdgeMesh {
    /// Builds the connectivity of a mesh's triangles. Vertices at one position are welded, and triangles with two
    /// equal corners are left out. A non-manifold mesh gives an error that names the edge or vertex.
    pub fn new(mesh: &Mesh) -> Result<Self, MeshError> {
        let mut first_fault = None;
        let connected =
            Self::cut(mesh, WeldedMesh::new(mesh)?, |fault, _| first_fault = first_fault.take().or(Some(fault)));
        first_fault.map_or(Ok(connected), Err)
    }

    /// Converts back to a mesh, with all attributes except tangents, influences and morph targets.
    pub fn to_mesh(&self) -> Mesh {
        let corners = self.faces.iter().flatten().flatten().map(|half| (half.origin.0, half.corner));
        self.layout.mesh(&self.points, &corners.collect::<Vec<_>>())
    }

    /// Makes any mesh manifold by cutting it at each non-manifold or miswound place. `found` receives each such
    /// fault, and the vertices there.
    pub(in crate::geometry) fn cut(
        mesh: &Mesh,
        surface: WeldedMesh,
        mut found: impl FnMut(MeshError, &[VertexId]),
    ) -> Self {
        let (edges, mut twins) = (surface.edges(), vec![None; surface.corners.len()]);
        for sides in edges.iter() {
            let (edge, ends) = (surface.end_vertices(sides[0]), surface.ends(sides[0]));
            match *sides {
                [_] => {}
                [_, other] if surface.ends(other) == ends => found(MeshError::Miswound { edge }, &ends.map(VertexId)),
                [one, other] => {
                    (twins[one], twins[other]) = (Some(HalfEdgeId(other as u32)), Some(HalfEdgeId(one as u32)))
                }
                _ => found(MeshError::NonManifoldEdge { edge, triangles: sides.len() }, &ends.map(VertexId)),
            }
        }

        let mut fans = surface.fans(&edges, |one, _| twins[one].is_some());
        let (mut points, mut first_outgoing) = (surface.points.clone(), vec![None; surface.points.len()]);
        let (mut origins, mut faces) = (surface.corners.clone(), vec![None; mesh.primitive_count()]);
        for face in surface.faces() {
            faces[face] = Some([0, 1, 2].map(|side| {
                let (corner, fan) = (3 * face + side, fans.find(3 * face + side));
                let point = surface.corners[corner] as usize;
                if fan == corner && first_outgoing[point].is_some() {
                    origins[fan] = points.len() as u32;
                    points.push(points[point]);
                    first_outgoing.push(None);
                    let vertex = surface.vertex_of_point[point];
                    found(MeshError::NonManifoldVertex { vertex }, &[point as u32, origins[fan]].map(VertexId));
                }
                let (origin, twin) = (VertexId(origins[fan]), twins[corner]);
                if fan == corner || twin.is_none() {
                    first_outgoing[origin.index()] = Some(HalfEdgeId(corner as u32));
                }
                HalfEdge { origin, twin, corner: Corner::of(mesh, mesh.indices[corner]) }
            }));
        }
        Self { points, first_outgoing, faces, vertex_of_index: surface.point_of_vertex, layout: MeshLayout::of(mesh) }
    }
}
