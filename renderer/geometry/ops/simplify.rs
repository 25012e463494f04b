//! Mesh simplification by greedy half-edge collapses, ordered by quadric error (QEM). The remaining vertices do not
//! move, so their attributes stay valid.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::quadric::Quadric;
use crate::geometry::triangle::{Point, Triangle, widen};
use crate::geometry::welded::WeldedMesh;
use crate::geometry::{FaceId, HalfEdgeId, HalfEdgeMesh, Mesh, MeshError, VertexId};

/// How much more it costs to move a boundary or a seam than the surface.
const BOUNDARY_WEIGHT: f64 = 10.0;
/// The cosine of the most that one collapse may turn a face.
const MIN_ALIGNMENT: f64 = 0.25;
/// This breaks ties in favour of short edges where the quadric error is zero, as on a plane.
const LENGTH_COST: f64 = 1e-7;

impl Mesh {
    /// Simplifies to at most `triangles` by quadric-error edge collapses. The result has more only if every further
    /// collapse would change the topology, tear a seam or flip a face.
    ///
    /// Its vertices are some of this mesh's, without tangents, influences or morph targets.
    /// Non-manifold places stay as they are.
    #[doc(alias("decimate", "QEM"))]
    pub fn simplified_to_count(&self, triangles: usize) -> Result<Self, MeshError> {
        self.simplified(triangles, None)
    }

    /// Like [`Self::simplified_to_count`], but goes on while every vertex of this mesh stays within
    /// `distance` of the result.
    #[doc(alias("decimate", "QEM"))]
    pub fn simplified_to_error(&self, distance: f64) -> Result<Self, MeshError> {
        MeshError::check_length("distance", distance)?;
        self.simplified(0, Some(distance))
    }

    fn simplified(&self, triangles: usize, tolerance: Option<f64>) -> Result<Self, MeshError> {
        let mut simplifier = Simplifier::new(self, tolerance)?;
        // A refused collapse may become possible once others have changed its surroundings.
        while simplifier.triangles > triangles && simplifier.collapse_pass(triangles) {}
        let mut mesh = simplifier.mesh.to_mesh();
        if self.is_faceted() {
            mesh.compute_flat_normals()?;
        }
        Ok(mesh)
    }

    fn is_faceted(&self) -> bool {
        let is_flat = |&face: &[u32; 3]| {
            let front = self.triangle(face).normal();
            front == Point::zeros() || face.iter().all(|&at| (widen(self.normals[at as usize]) - front).norm() < 1e-3)
        };
        !self.normals.is_empty() && self.indices.as_chunks().0.iter().all(is_flat)
    }
}

struct Simplifier {
    mesh: HalfEdgeMesh,
    triangles: usize,
    /// The quadrics are relative to this point, which avoids cancellation far from the origin.
    center: Point,
    quadrics: Vec<Quadric>,
    is_locked: Vec<bool>,
    tolerance: Option<f64>,
    /// With a tolerance, the removed vertices that each face is near enough to.
    covered: Vec<Vec<VertexId>>,
}

impl Simplifier {
    fn new(source: &Mesh, tolerance: Option<f64>) -> Result<Self, MeshError> {
        let mut faults = Vec::new();
        let mesh =
            HalfEdgeMesh::cut(source, WeldedMesh::new(source)?, |_, vertices| faults.extend_from_slice(vertices));
        let (mut quadrics, mut is_locked) =
            (vec![Quadric::default(); mesh.points.len()], vec![false; mesh.points.len()]);
        faults.iter().for_each(|vertex| is_locked[vertex.index()] = true);
        let center = Point::from(source.bounds().center());
        for (face, corners) in mesh.faces().filter_map(|face| Some((face, mesh.corners(face)?))) {
            let triangle = mesh.triangle(corners);
            let own_plane = Quadric::plane(triangle.0[0] - center, triangle.area_vector());
            for (side, half) in face.half_edges().into_iter().enumerate() {
                quadrics[corners[side].index()] += own_plane;
                if mesh.twin(half).is_none() || mesh.is_seam(half) {
                    let ends = [side, (side + 1) % 3];
                    let along = triangle.0[ends[1]] - triangle.0[side];
                    let boundary_plane = Quadric::plane(
                        triangle.0[side] - center,
                        BOUNDARY_WEIGHT * along.norm() * along.cross(&triangle.normal()),
                    );
                    ends.iter().for_each(|&end| quadrics[corners[end].index()] += boundary_plane);
                }
            }
        }
        let (triangles, covered) = (mesh.faces().count(), vec![Vec::new(); source.primitive_count()]);
        Ok(Self { mesh, triangles, center, quadrics, is_locked, tolerance, covered })
    }

    /// Tries to collapse every edge in both directions, including the edges that arise. Returns whether any
    /// collapsed.
    fn collapse_pass(&mut self, goal: usize) -> bool {
        let before = self.triangles;
        let ends = self.mesh.edges().filter_map(|edge| self.mesh.ends(edge));
        let mut queue: BinaryHeap<_> = ends.flat_map(|[a, b]| [self.candidate(a, b), self.candidate(b, a)]).collect();
        while let Some(candidate @ Reverse((_, from, to))) = queue.pop().filter(|_| self.triangles > goal) {
            if self.is_locked[from.index()] || self.is_locked[to.index()] {
                continue;
            }
            let Some(edge) = self.mesh.half_edge(from, to).or_else(|| self.mesh.half_edge(to, from)) else { continue };
            // Costs only grow, so a stale entry can be updated lazily when it is popped.
            if self.candidate(from, to) != candidate {
                queue.push(self.candidate(from, to));
                continue;
            }
            let inherited: SmallVec<[_; 16]> = self.mesh.neighbors(from).filter(|&other| other != to).collect();
            if self.collapse(edge, from, to).is_some() {
                queue.extend(
                    inherited.into_iter().flat_map(|other| [self.candidate(to, other), self.candidate(other, to)]),
                );
            }
        }
        self.triangles < before
    }

    /// Returns a collapse's entry for the priority queue. The bits of a positive float sort as the float does.
    fn candidate(&self, from: VertexId, to: VertexId) -> Reverse<(u64, VertexId, VertexId)> {
        let [start, end] = [from, to].map(|vertex| self.mesh.points[vertex.index()] - self.center);
        let cost = self.quadrics[from.index()].at(end) + LENGTH_COST * (end - start).norm_squared().powi(2);
        Reverse((cost.to_bits(), from, to))
    }

    fn collapse(&mut self, edge: HalfEdgeId, from: VertexId, to: VertexId) -> Option<()> {
        let (mesh, successors) = (&self.mesh, self.mesh.successors(edge, from));
        let mut reshaped = SmallVec::<[(FaceId, Triangle); 12]>::new();
        for half in mesh.outgoing(from) {
            let (corners, uvs_and_color) = (mesh.corners(half.face())?, mesh.corner(half).uvs_and_color);
            if !corners.contains(&to) {
                let after = mesh.triangle(corners.map(|corner| if corner == from { to } else { corner }));
                let before = mesh.triangle(corners).normal();
                let folds = before != Point::zeros() && after.normal().dot(&before) < MIN_ALIGNMENT;
                let mut inherited = successors
                    .iter()
                    .filter(|pair| pair[0].uvs_and_color == uvs_and_color)
                    .map(|pair| pair[1].uvs_and_color);
                let keeps_seams = inherited.next().is_some_and(|first| inherited.all(|other| other == first));
                reshaped.push(Some((half.face(), after)).filter(|_| keeps_seams && !folds)?);
            }
        }
        mesh.check_collapse(edge).ok()?;
        if let Some(tolerance) = self.tolerance {
            self.reassign_covered(from, to, &reshaped, tolerance)?;
        }
        self.triangles -= successors.len();
        let quadric = self.quadrics[from.index()];
        self.quadrics[to.index()] += quadric;
        self.mesh.merge(edge, from, to);
        Some(())
    }

    /// Checks the error bound: assigns `from`, and the removed vertices that its faces cover, to reshaped faces
    /// within `tolerance`. On failure it changes nothing.
    fn reassign_covered(
        &mut self,
        from: VertexId,
        to: VertexId,
        reshaped: &[(FaceId, Triangle)],
        tolerance: f64,
    ) -> Option<()> {
        let (mesh, quadric) = (&self.mesh, &self.quadrics[from.index()]);
        // The quadric catches what the vertices cannot: new surface where there was none.
        let (end, rounding) = (mesh.points[to.index()], 16.0 * f64::EPSILON);
        if quadric.at(end - self.center)
            > (tolerance.powi(2) + rounding * (end - self.center).norm_squared()) * quadric.weight()
        {
            return None;
        }
        let assign = |vertex: VertexId| {
            let point = mesh.points[vertex.index()];
            let is_near = |triangle: &Triangle| {
                (triangle.at(triangle.nearest(point)) - point).norm()
                    <= tolerance + rounding * triangle.0[0].amax().max(point.amax())
            };
            reshaped.iter().find(|(_, triangle)| is_near(triangle)).map(|&(face, _)| (face, vertex))
        };
        let covered = mesh.outgoing(from).flat_map(|half| self.covered[half.face().index()].iter().copied());
        let assignments: Vec<_> = std::iter::once(from).chain(covered).map(assign).collect::<Option<_>>()?;
        mesh.outgoing(from).for_each(|half| self.covered[half.face().index()].clear());
        assignments.into_iter().for_each(|(face, vertex)| self.covered[face.index()].push(vertex));
        Some(())
    }
}
