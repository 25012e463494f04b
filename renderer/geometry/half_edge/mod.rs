//! A half-edge data structure for triangle meshes.
//!
//! Face f owns the half-edges 3f, 3f + 1 and 3f + 2, so only twins are stored (Campagna, Kobbelt and
//! Seidel, "Directed Edges", 1998). Slots are never reused, which makes every stale handle known.

mod build;
mod edit;
#[cfg(test)]
mod tests;

use std::iter::successors;

use super::MeshError;
use super::corner::{Corner, MeshLayout};
use super::triangle::{Point, Triangle};
use super::welded::{UnionFind, deduplicate, next};

macro_rules! handle {
    ($name:ident, $doc:literal) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(super) u32);

        impl $name {
            /// A small index that no edit changes, for keeping your own data in an array.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

handle!(VertexId, "A vertex of a [`HalfEdgeMesh`].");
handle!(HalfEdgeId, "One side of a face of a [`HalfEdgeMesh`]. It runs anticlockwise.");
handle!(FaceId, "A triangle of a [`HalfEdgeMesh`].");

impl HalfEdgeId {
    /// The face that it is a side of.
    pub fn face(self) -> FaceId {
        FaceId(self.0 / 3)
    }

    /// The side of the same face that starts where this one ends.
    pub fn next(self) -> Self {
        Self(next(self.index()) as u32)
    }

    /// The side of the same face that ends where this one starts.
    pub fn previous(self) -> Self {
        self.next().next()
    }
}

impl FaceId {
    /// Its sides, anticlockwise.
    pub fn half_edges(self) -> [HalfEdgeId; 3] {
        [0, 1, 2].map(|side| HalfEdgeId(3 * self.0 + side))
    }
}

#[derive(Clone, Copy, Debug)]
struct HalfEdge {
    origin: VertexId,
    twin: Option<HalfEdgeId>,
    corner: Corner,
}

/// A manifold triangle mesh with half-edge connectivity. Every edit keeps it manifold.
///
/// Normals, texture coordinates and colours are kept for each corner, so seams survive. For a handle
/// that an edit has removed, queries give nothing and edits give an error.
///
/// ```
/// # use ashlar::{geometry::HalfEdgeMesh, shapes};
/// let mut cube = HalfEdgeMesh::new(&shapes::cuboid([1.0; 3]))?;
/// let edge = cube.edges().next().unwrap();
/// let middle = cube.split(edge)?;
/// assert_eq!((cube.neighbors(middle).count(), cube.to_mesh().primitive_count()), (4, 14));
/// # Ok::<(), ashlar::MeshError>(())
/// ```
#[doc(alias("DCEL", "directed edges"))]
#[derive(Clone, Debug)]
pub struct HalfEdgeMesh {
    pub(super) points: Vec<Point>,
    /// An outgoing half-edge of each vertex that has not been removed. On a boundary it is the one without a twin.
    first_outgoing: Vec<Option<HalfEdgeId>>,
    faces: Vec<Option<[HalfEdge; 3]>>,
    vertex_of_index: Vec<u32>,
    layout: MeshLayout,
}

impl HalfEdgeMesh {
    /// Every vertex.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> {
        (0..self.points.len() as u32).map(VertexId).filter(|&vertex| self.first(vertex).is_some())
    }

    /// Every face. Those of the mesh that this was made from have their triangle's number as their index.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> {
        (0..self.faces.len() as u32).map(FaceId).filter(|face| self.faces[face.index()].is_some())
    }

    /// One half of every edge.
    pub fn edges(&self) -> impl Iterator<Item = HalfEdgeId> {
        self.faces().flat_map(FaceId::half_edges).filter(|&half| self.twin(half).is_none_or(|twin| half < twin))
    }

    /// The vertex that corresponds to `index` in the source mesh, unless it has been removed.
    pub fn vertex(&self, index: u32) -> Option<VertexId> {
        Some(VertexId(*self.vertex_of_index.get(index as usize)?)).filter(|&vertex| self.first(vertex).is_some())
    }

    /// A vertex's position.
    pub fn position(&self, vertex: VertexId) -> Option<[f64; 3]> {
        self.first(vertex).map(|_| self.points[vertex.index()].into())
    }

    /// Moves a vertex.
    pub fn set_position(&mut self, vertex: VertexId, position: [f64; 3]) -> Result<(), MeshError> {
        self.first(vertex).ok_or_else(|| MeshError::argument("vertex", "it was removed, or is in another mesh"))?;
        if !position.iter().all(|&value| (value as f32).is_finite()) {
            return Err(MeshError::argument("position", format!("{position:?} is not finite in single precision")));
        }
        self.points[vertex.index()] = position.into();
        Ok(())
    }

    /// Where a half-edge starts and ends.
    pub fn ends(&self, half: HalfEdgeId) -> Option<[VertexId; 2]> {
        Some([self.half(half)?.origin, self.half(half.next())?.origin])
    }

    /// A face's vertices, anticlockwise.
    pub fn corners(&self, face: FaceId) -> Option<[VertexId; 3]> {
        Some(self.faces.get(face.index())?.as_ref()?.each_ref().map(|half| half.origin))
    }

    /// The other half of the same edge, which a boundary lacks.
    pub fn twin(&self, half: HalfEdgeId) -> Option<HalfEdgeId> {
        self.half(half)?.twin
    }

    /// The half-edge from one vertex to another.
    pub fn half_edge(&self, from: VertexId, to: VertexId) -> Option<HalfEdgeId> {
        self.outgoing(from).find(|&half| self.ends(half) == Some([from, to]))
    }

    /// The half-edges that start at `vertex`, anticlockwise: one in each face around it.
    pub fn outgoing(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdgeId> {
        let first = self.first(vertex);
        successors(first, move |half| self.twin(half.previous()).filter(|&onward| Some(onward) != first))
    }

    /// The one-ring of `vertex`: the vertices that share an edge with it, anticlockwise.
    #[doc(alias = "one-ring")]
    pub fn neighbors(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> {
        let in_face =
            |half: HalfEdgeId| [Some(half.next()), Some(half.previous()).filter(|&back| self.twin(back).is_none())];
        self.outgoing(vertex).flat_map(in_face).filter_map(|half| Some(self.half(half?)?.origin))
    }

    /// Whether `vertex` is on a boundary.
    pub fn is_boundary(&self, vertex: VertexId) -> bool {
        self.first(vertex).is_some_and(|half| self.twin(half).is_none())
    }

    /// Each boundary loop's half-edges, in order.
    pub fn boundaries(&self) -> Vec<Vec<HalfEdgeId>> {
        let mut seen = vec![false; self.points.len()];
        let mut leave =
            |vertex: VertexId| self.first(vertex).filter(|_| !std::mem::replace(&mut seen[vertex.index()], true));
        let around = |vertex| successors(leave(vertex), |&half| leave(self.ends(half)?[1])).collect::<Vec<_>>();
        self.vertices()
            .filter(|&vertex| self.is_boundary(vertex))
            .map(around)
            .filter(|boundary| !boundary.is_empty())
            .collect()
    }

    /// The faces of each connected component.
    pub fn components(&self) -> Vec<Vec<FaceId>> {
        let mut groups = UnionFind::new(self.faces.len());
        self.edges().for_each(|half| groups.union(half.face().index(), self.twin(half).unwrap_or(half).face().index()));
        let (numbers, firsts) = deduplicate(self.faces().map(|face| groups.find(face.index())));
        let mut components = vec![Vec::new(); firsts.len()];
        self.faces().zip(numbers).for_each(|(face, number)| components[number as usize].push(face));
        components
    }

    pub(super) fn triangle(&self, corners: [VertexId; 3]) -> Triangle {
        Triangle(corners.map(|vertex| self.points[vertex.index()]))
    }

    /// The attributes where `half` starts.
    pub(super) fn corner(&self, half: HalfEdgeId) -> Corner {
        self.half(half).map(|half| half.corner).unwrap_or_default()
    }

    fn first(&self, vertex: VertexId) -> Option<HalfEdgeId> {
        *self.first_outgoing.get(vertex.index())?
    }

    fn half(&self, half: HalfEdgeId) -> Option<&HalfEdge> {
        Some(&self.faces.get(half.face().index())?.as_ref()?[half.index() % 3])
    }

    fn set_twin(&mut self, half: HalfEdgeId, twin: Option<HalfEdgeId>) {
        if let Some(face) = &mut self.faces[half.face().index()] {
            face[half.index() % 3].twin = twin;
        }
    }
}
