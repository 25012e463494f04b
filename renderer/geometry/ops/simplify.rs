//! Collapses the cheapest edge, again and again. Vertices that stay do not move, so their attributes
//! remain true.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::quadric::Quadric;
use crate::geometry::joined::Joined;
use crate::geometry::triangle::{Point, Triangle, widen};
use crate::geometry::{FaceId, HalfEdgeId, HalfEdgeMesh, Mesh, MeshError, VertexId};

/// How much more it costs to move a boundary or a seam than the surface.
const RIM_WEIGHT: f64 = 10.0;
/// The cosine of the most that one collapse may turn a face.
const MIN_ALIGNMENT: f64 = 0.25;
/// Where the shape has no say, as on a plane, short edges go first.
const LENGTH_COST: f64 = 1e-7;

impl Mesh {
    /// A mesh of at most `triangles` that keeps as much of the shape as it can. It has more only if
    /// every further step would change the topology, tear a seam or fold a face over.
    ///
    /// Its vertices are some of this mesh's, without tangents, influences or morph targets.
    /// Non-manifold places stay as they are.
    pub fn simplified_to_count(&self, triangles: usize) -> Result<Self, MeshError> {
        self.simplified(triangles, None)
    }

    /// Like [`Self::simplified_to_count`], but goes on while every vertex of this mesh stays within
    /// `distance` of the result.
    pub fn simplified_to_error(&self, distance: f64) -> Result<Self, MeshError> {
        MeshError::check_length("distance", distance)?;
        self.simplified(0, Some(distance))
    }

    fn simplified(&self, triangles: usize, tolerance: Option<f64>) -> Result<Self, MeshError> {
        let mut simplifier = Simplifier::new(self, tolerance)?;
        // A refused collapse may become possible once others have changed its surroundings.
        while simplifier.triangles > triangles && simplifier.sweep(triangles) {}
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
    /// What the quadrics are relative to, so that they do not cancel out far from the origin.
    center: Point,
    quadrics: Vec<Quadric>,
    is_held: Vec<bool>,
    tolerance: Option<f64>,
    /// With a tolerance, the removed vertices that each face is near enough to.
    covered: Vec<Vec<VertexId>>,
}

impl Simplifier {
    fn new(source: &Mesh, tolerance: Option<f64>) -> Result<Self, MeshError> {
        let mut faults = Vec::new();
        let mesh = HalfEdgeMesh::cut(source, Joined::new(source)?, |_, vertices| faults.extend_from_slice(vertices));
        let (mut quadrics, mut is_held) = (vec![Quadric::default(); mesh.points.len()], vec![false; mesh.points.len()]);
        faults.iter().for_each(|vertex| is_held[vertex.index()] = true);
        let center = Point::from(source.bounds().center());
        for (face, corners) in mesh.faces().filter_map(|face| Some((face, mesh.corners(face)?))) {
            let triangle = mesh.triangle(corners);
            let own_plane = Quadric::plane(triangle.0[0] - center, triangle.area_vector());
            for (side, half) in face.half_edges().into_iter().enumerate() {
                quadrics[corners[side].index()] += own_plane;
                if mesh.twin(half).is_none() || mesh.is_seam(half) {
                    let ends = [side, (side + 1) % 3];
                    let along = triangle.0[ends[1]] - triangle.0[side];
                    let wall = Quadric::plane(
                        triangle.0[side] - center,
                        RIM_WEIGHT * along.norm() * along.cross(&triangle.normal()),
                    );
                    ends.iter().for_each(|&end| quadrics[corners[end].index()] += wall);
                }
            }
        }
        let (triangles, covered) = (mesh.faces().count(), vec![Vec::new(); source.primitive_count()]);
        Ok(Self { mesh, triangles, center, quadrics, is_held, tolerance, covered })
    }

    /// Tries every edge both ways, and each that arises. Returns whether any collapsed.
    fn sweep(&mut self, goal: usize) -> bool {
        let before = self.triangles;
        let ends = self.mesh.edges().filter_map(|edge| self.mesh.ends(edge));
        let mut queue: BinaryHeap<_> = ends.flat_map(|[a, b]| [self.bid(a, b), self.bid(b, a)]).collect();
        while let Some(bid @ Reverse((_, from, to))) = queue.pop().filter(|_| self.triangles > goal) {
            if self.is_held[from.index()] || self.is_held[to.index()] {
                continue;
            }
            let Some(edge) = self.mesh.half_edge(from, to).or_else(|| self.mesh.half_edge(to, from)) else { continue };
            // Costs only grow, so one that is out of date can wait until it comes up.
            if self.bid(from, to) != bid {
                queue.push(self.bid(from, to));
                continue;
            }
            let inherited: SmallVec<[_; 16]> = self.mesh.neighbors(from).filter(|&other| other != to).collect();
            if self.collapse(edge, from, to).is_some() {
                queue.extend(inherited.into_iter().flat_map(|other| [self.bid(to, other), self.bid(other, to)]));
            }
        }
        self.triangles < before
    }

    /// The bits of a positive number sort as it does.
    fn bid(&self, from: VertexId, to: VertexId) -> Reverse<(u64, VertexId, VertexId)> {
        let [start, end] = [from, to].map(|vertex| self.mesh.points[vertex.index()] - self.center);
        let cost = self.quadrics[from.index()].at(end) + LENGTH_COST * (end - start).norm_squared().powi(2);
        Reverse((cost.to_bits(), from, to))
    }

    fn collapse(&mut self, edge: HalfEdgeId, from: VertexId, to: VertexId) -> Option<()> {
        let (mesh, successors) = (&self.mesh, self.mesh.successors(edge, from));
        let mut reshaped = SmallVec::<[(FaceId, Triangle); 12]>::new();
        for half in mesh.outgoing(from) {
            let (corners, paint) = (mesh.corners(half.face())?, mesh.corner(half).paint);
            if !corners.contains(&to) {
                let after = mesh.triangle(corners.map(|corner| if corner == from { to } else { corner }));
                let before = mesh.triangle(corners).normal();
                let folds = before != Point::zeros() && after.normal().dot(&before) < MIN_ALIGNMENT;
                let mut heirs = successors.iter().filter(|pair| pair[0].paint == paint).map(|pair| pair[1].paint);
                let keeps_seams = heirs.next().is_some_and(|first| heirs.all(|other| other == first));
                reshaped.push(Some((half.face(), after)).filter(|_| keeps_seams && !folds)?);
            }
        }
        mesh.check_collapse(edge).ok()?;
        if let Some(tolerance) = self.tolerance {
            self.cover(from, to, &reshaped, tolerance)?;
        }
        self.triangles -= successors.len();
        let quadric = self.quadrics[from.index()];
        self.quadrics[to.index()] += quadric;
        self.mesh.merge(edge, from, to);
        Some(())
    }

    /// Finds a reshaped face for `from` and for all that its faces cover, or changes nothing.
    fn cover(&mut self, from: VertexId, to: VertexId, reshaped: &[(FaceId, Triangle)], tolerance: f64) -> Option<()> {
        let (mesh, quadric) = (&self.mesh, &self.quadrics[from.index()]);
        // The planes notice what the vertices cannot: new surface where there was none.
        let (end, rounding) = (mesh.points[to.index()], 16.0 * f64::EPSILON);
        if quadric.at(end - self.center)
            > (tolerance.powi(2) + rounding * (end - self.center).norm_squared()) * quadric.weight()
        {
            return None;
        }
        let home = |vertex: VertexId| {
            let point = mesh.points[vertex.index()];
            let is_near = |triangle: &Triangle| {
                (triangle.at(triangle.nearest(point)) - point).norm()
                    <= tolerance + rounding * triangle.0[0].amax().max(point.amax())
            };
            reshaped.iter().find(|(_, triangle)| is_near(triangle)).map(|&(face, _)| (face, vertex))
        };
        let covered = mesh.outgoing(from).flat_map(|half| self.covered[half.face().index()].iter().copied());
        let homes: Vec<_> = std::iter::once(from).chain(covered).map(home).collect::<Option<_>>()?;
        mesh.outgoing(from).for_each(|half| self.covered[half.face().index()].clear());
        homes.into_iter().for_each(|(face, vertex)| self.covered[face.index()].push(vertex));
        Some(())
    }
}
