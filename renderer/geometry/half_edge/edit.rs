//! Edge flips, splits and collapses. Each lists the faces that it changes, and `replace` restores the connectivity.

use smallvec::SmallVec;

use super::{FaceId, HalfEdge, HalfEdgeId, HalfEdgeMesh, VertexId};
use crate::geometry::MeshError;
use crate::geometry::corner::Corner;

/// A face's new corners, or `None` to remove the face.
type Change = (FaceId, Option<[(VertexId, Corner); 3]>);

impl HalfEdgeMesh {
    /// Flips an edge, so that it joins the two opposite vertices. `edge` and its twin then name the new edge, and
    /// the other half-edges of their faces get new handles.
    ///
    /// It is refused on a boundary or a texture seam, and if those vertices are joined already.
    pub fn flip(&mut self, edge: HalfEdgeId) -> Result<(), MeshError> {
        let [a, b, c] = self.corners_from(edge)?;
        let refuse = |cause| MeshError::Edit { edit: "flipped", edge: [a.0, b.0].map(|end| end.0), cause };
        let twin = self.twin(edge).ok_or_else(|| refuse("it is on a boundary"))?;
        let [other_b, _, d] = self.corners_from(twin)?;
        if c.0 == d.0 || self.neighbors(c.0).any(|neighbor| neighbor == d.0) {
            return Err(refuse("the vertices across it are joined already"));
        } else if self.is_seam(edge) {
            return Err(refuse("texture coordinates or colours have a seam there"));
        }
        self.replace(&[starting_at(edge, [d, c, a]), starting_at(twin, [c, d, other_b])]);
        Ok(())
    }

    /// Puts a new vertex in the middle of an edge, and cuts the faces beside it in two. `edge` then
    /// ends at that vertex.
    pub fn split(&mut self, edge: HalfEdgeId) -> Result<VertexId, MeshError> {
        let [(from, _), (to, _), _] = self.corners_from(edge)?;
        let (middle, mut changes) = (VertexId(self.points.len() as u32), Vec::new());
        self.points.push(0.5 * (self.points[from.index()] + self.points[to.index()]));
        self.first_outgoing.push(None);
        for half in [Some(edge), self.twin(edge)].into_iter().flatten() {
            let [a, b, c] = self.corners_from(half)?;
            let between = (middle, Corner::mean(&[a.1, b.1]));
            changes
                .extend([starting_at(half, [a, between, c]), (FaceId(self.faces.len() as u32), Some([between, b, c]))]);
            self.faces.push(None);
        }
        self.replace(&changes);
        Ok(middle)
    }

    /// Merges an edge's start into its end, which it returns, and removes the faces beside it.
    ///
    /// It is refused if it would change the topology: pinch the surface, close a hole or flatten a component.
    pub fn collapse(&mut self, edge: HalfEdgeId) -> Result<VertexId, MeshError> {
        let [(from, _), (to, _), _] = self.corners_from(edge)?;
        self.check_collapse(edge).map_err(|cause| MeshError::Edit {
            edit: "collapsed",
            edge: [from.0, to.0],
            cause,
        })?;
        self.merge(edge, from, to);
        Ok(to)
    }

    /// Checks the link condition of Dey et al., "Topology Preserving Edge Contraction", 1999.
    pub(in crate::geometry) fn check_collapse(&self, edge: HalfEdgeId) -> Result<(), &'static str> {
        let ([from, to], twin) = (self.ends(edge).ok_or("it was removed")?, self.twin(edge));
        let around_from: SmallVec<[_; 16]> = self.neighbors(from).collect();
        let shared = self.neighbors(to).filter(|neighbor| around_from.contains(neighbor)).count();
        let has_valence_3 = |end| !self.is_boundary(end) && self.neighbors(end).nth(3).is_none();
        if twin.is_some() && self.is_boundary(from) && self.is_boundary(to) {
            Err("it would pinch the surface between two boundaries")
        } else if shared != 1 + usize::from(twin.is_some()) {
            Err("it is part of a loop of three edges that is no face")
        } else if edge.face().half_edges().iter().all(|&half| self.twin(half).is_none())
            || has_valence_3(from) && has_valence_3(to)
        {
            Err("its piece is as small as it can be")
        } else {
            Ok(())
        }
    }

    /// Collapses an edge that has passed `check_collapse`, in either direction.
    pub(in crate::geometry) fn merge(&mut self, edge: HalfEdgeId, from: VertexId, to: VertexId) {
        let successors = self.successors(edge, from);
        let change = |half: HalfEdgeId| {
            let [(_, old), b, c] = self.corners_from(half).ok()?;
            // A corner takes the attributes that its side of a seam or hard edge has at the surviving vertex.
            let inherit = |is_alike: &dyn Fn(&Corner) -> bool| {
                successors.iter().find(|pair| is_alike(&pair[0])).map_or(old, |pair| pair[1])
            };
            let new = Corner {
                normal: inherit(&|it| it.normal == old.normal).normal,
                uvs_and_color: inherit(&|it| it.uvs_and_color == old.uvs_and_color).uvs_and_color,
            };
            Some(if b.0 == to || c.0 == to { (half.face(), None) } else { starting_at(half, [(to, new), b, c]) })
        };
        let changes: Vec<_> = self.outgoing(from).filter_map(change).collect();
        self.replace(&changes);
    }

    /// Returns, for each face of `edge`, the corner at `from` and the corner at the other end.
    pub(in crate::geometry) fn successors(&self, edge: HalfEdgeId, from: VertexId) -> SmallVec<[[Corner; 2]; 2]> {
        let halves = [Some(edge), self.twin(edge)].into_iter().filter_map(|half| self.corners_from(half?).ok());
        halves.map(|[a, b, _]| if a.0 == from { [a.1, b.1] } else { [b.1, a.1] }).collect()
    }

    pub(in crate::geometry) fn is_seam(&self, edge: HalfEdgeId) -> bool {
        let differs = |one: HalfEdgeId, other: HalfEdgeId| {
            self.corner(one).uvs_and_color != self.corner(other.next()).uvs_and_color
        };
        self.twin(edge).is_some_and(|twin| differs(edge, twin) || differs(twin, edge))
    }

    /// Returns the corners of a half-edge's face, beginning at its origin.
    fn corners_from(&self, start: HalfEdgeId) -> Result<[(VertexId, Corner); 3], MeshError> {
        let face = self.faces.get(start.face().index()).and_then(Option::as_ref);
        let face = face.ok_or_else(|| MeshError::argument("edge", "it was removed, or is in another mesh"))?;
        Ok([0, 1, 2].map(|step| &face[(start.index() + step) % 3]).map(|half| (half.origin, half.corner)))
    }

    /// Rewrites faces, and restores the twins of their half-edges and of those around them.
    fn replace(&mut self, changes: &[Change]) {
        let sides = || changes.iter().flat_map(|(face, _)| face.half_edges());
        let affected: Vec<_> = sides().flat_map(|half| [Some(half), self.twin(half)]).flatten().collect();
        for &(face, corners) in changes {
            for vertex in self.corners(face).into_iter().flatten() {
                self.first_outgoing[vertex.index()] = None;
            }
            self.faces[face.index()] =
                corners.map(|all| all.map(|(origin, corner)| HalfEdge { origin, twin: None, corner }));
        }
        let edge_of = |half: HalfEdgeId| self.ends(half).map(|[from, to]| (from.min(to), from.max(to)));
        let mut by_edge: Vec<_> = affected.into_iter().filter_map(|half| Some((edge_of(half)?, half))).collect();
        by_edge.sort_unstable();
        by_edge.dedup();
        for halves in by_edge.chunk_by(|a, b| a.0 == b.0) {
            for (place, &(_, half)) in halves.iter().enumerate() {
                self.set_twin(half, halves.get(place ^ 1).map(|other| other.1));
            }
        }
        for start in by_edge.iter().flat_map(|&(_, half)| [half, half.next()]) {
            if let Some([vertex, _]) = self.ends(start).filter(|ends| self.first(ends[0]).is_none()) {
                self.first_outgoing[vertex.index()] = Some(self.most_clockwise(start));
            }
        }
    }

    /// Circulates clockwise about the origin of `start`, until it meets a boundary or has gone once around.
    fn most_clockwise(&self, start: HalfEdgeId) -> HalfEdgeId {
        let turn = |&half: &HalfEdgeId| Some(self.twin(half)?.next()).filter(|&turned| turned != start);
        std::iter::successors(Some(start), turn).last().unwrap_or(start)
    }
}

/// Gives the face of `half` these corners, with the first where `half` starts.
fn starting_at(half: HalfEdgeId, mut corners: [(VertexId, Corner); 3]) -> Change {
    corners.rotate_right(half.index() % 3);
    (half.face(), Some(corners))
}
