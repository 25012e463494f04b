//! A mesh's connectivity after welding: vertices that were split for a seam or a hard edge are one point again.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::triangle::{Point, Triangle, widen};
use super::{Mesh, MeshError};

/// Returns a hashable key that is equal for equal values. Adding zero turns -0 into 0.
pub(super) fn bits<const N: usize>(values: [f32; N]) -> [u32; N] {
    values.map(|value| (value + 0.0).to_bits())
}

/// Gives each distinct key an index, in order of appearance. Returns each item's index, and the first item with
/// each index.
pub(super) fn deduplicate<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<u32>, Vec<u32>) {
    let (mut known, mut firsts) = (FxHashMap::default(), Vec::new());
    let number_of = |(key, item)| {
        *known.entry(key).or_insert_with(|| {
            firsts.push(item);
            firsts.len() as u32 - 1
        })
    };
    (keys.zip(0..).map(number_of).collect(), firsts)
}

/// Returns the corner after `corner` in its triangle. Side i is the half-edge from corner i to that one.
pub(super) fn next(corner: usize) -> usize {
    if corner % 3 == 2 { corner - 2 } else { corner + 1 }
}

pub(super) struct WeldedMesh {
    pub points: Vec<Point>,
    pub point_of_vertex: Vec<u32>,
    /// The first vertex at each point, which names the point in errors and reports.
    pub vertex_of_point: Vec<u32>,
    /// The point at each of the mesh's corners.
    pub corners: Vec<u32>,
}

impl WeldedMesh {
    pub fn new(mesh: &Mesh) -> Result<Self, MeshError> {
        mesh.checked_faces()?;
        Ok(Self::by(mesh, |vertex| bits(mesh.positions[vertex])))
    }

    /// Welds the vertices of a valid mesh that have equal keys.
    pub fn by<K: Hash + Eq>(mesh: &Mesh, key: impl Fn(usize) -> K) -> Self {
        let (point_of_vertex, vertex_of_point) = deduplicate((0..mesh.positions.len()).map(key));
        let points = vertex_of_point.iter().map(|&vertex| widen(mesh.positions[vertex as usize])).collect();
        let corners = mesh.indices.iter().map(|&vertex| point_of_vertex[vertex as usize]).collect();
        Self { points, point_of_vertex, vertex_of_point, corners }
    }

    pub fn face(&self, face: usize) -> [u32; 3] {
        self.corners.as_chunks().0[face]
    }

    /// The triangles that have three different points. The others are no part of the surface.
    pub fn faces(&self) -> impl Iterator<Item = usize> {
        (0..self.corners.len() / 3).filter(|&face| matches!(self.face(face), [a, b, c] if a != b && b != c && c != a))
    }

    pub fn triangle(&self, face: usize) -> Triangle {
        Triangle(self.face(face).map(|point| self.points[point as usize]))
    }

    pub fn ends(&self, side: usize) -> [u32; 2] {
        [self.corners[side], self.corners[next(side)]]
    }

    /// Returns a side's ends as indices of the mesh's vertices.
    pub fn end_vertices(&self, side: usize) -> [u32; 2] {
        self.ends(side).map(|point| self.vertex_of_point[point as usize])
    }

    pub fn edges(&self) -> Edges {
        Edges::new(self.faces().flat_map(|face| 3 * face..3 * face + 3).map(|side| (self.ends(side), side)))
    }

    /// Groups the corners around each point that are connected over edges that `connects` accepts.
    pub fn fans(&self, edges: &Edges, connects: impl Fn(usize, usize) -> bool) -> UnionFind {
        let mut fans = UnionFind::new(self.corners.len());
        for pair in edges.iter().flat_map(|sides| sides.windows(2)).filter(|pair| connects(pair[0], pair[1])) {
            let (one, other) = (pair[0], pair[1]);
            let alike =
                if self.corners[one] == self.corners[other] { [other, next(other)] } else { [next(other), other] };
            fans.union(one, alike[0]);
            fans.union(next(one), alike[1]);
        }
        fans
    }
}

/// The sides of faces (half-edges), grouped by their undirected edge.
pub(super) struct Edges {
    sides: Vec<usize>,
    starts: Vec<usize>,
}

impl Edges {
    pub fn new(sides: impl Iterator<Item = ([u32; 2], usize)>) -> Self {
        let mut keyed: Vec<_> = sides.map(|([a, b], side)| ((a.min(b), a.max(b)), side)).collect();
        keyed.sort_unstable();
        let is_start = |&place: &usize| place == 0 || place == keyed.len() || keyed[place - 1].0 != keyed[place].0;
        Self {
            starts: (0..=keyed.len()).filter(is_start).collect(),
            sides: keyed.iter().map(|entry| entry.1).collect(),
        }
    }

    /// Each edge's sides: one on a boundary, two inside a manifold.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        self.starts.windows(2).map(|run| &self.sides[run[0]..run[1]])
    }
}

/// Disjoint sets with path halving. Each set's representative is its lowest item.
pub(super) struct UnionFind(Vec<u32>);

impl UnionFind {
    pub fn new(items: usize) -> Self {
        Self((0..items as u32).collect())
    }

    pub fn union(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        self.0[one.max(other)] = one.min(other) as u32;
    }

    pub fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] as usize != item {
            self.0[item] = self.0[self.0[item] as usize];
            item = self.0[item] as usize;
        }
        item
    }
}
