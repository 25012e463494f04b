//! Polygon meshes, which subdivision works on.

use std::ops::Range;

use crate::geometry::corner::{Corner, MeshLayout};
use crate::geometry::triangle::{Point, widen};
use crate::geometry::welded::{Edges, WeldedMesh};
use crate::geometry::{Mesh, MeshError, Topology};

/// A mesh whose faces have any number of corners, such as the control cage of a Catmull-Clark surface.
///
/// ```
/// # use ashlar::{geometry::PolygonMesh, shapes};
/// let cage = PolygonMesh::from_mesh(&shapes::cuboid([1.0; 3]))?;
/// assert_eq!(cage.wireframe().primitive_count(), 12);
/// assert_eq!(cage.catmull_clark(2)?.primitive_count(), 2 * 6 * 16);
/// # Ok::<(), ashlar::MeshError>(())
/// ```
#[doc(alias("control cage", "n-gon"))]
#[derive(Clone, Debug)]
pub struct PolygonMesh {
    pub(super) points: Vec<Point>,
    pub(super) corners: Vec<(u32, Corner)>,
    pub(super) faces: Vec<Range<usize>>,
    pub(super) layout: MeshLayout,
}

impl PolygonMesh {
    /// Each face lists three or more different positions by index, anticlockwise.
    pub fn new(positions: &[[f32; 3]], faces: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Result<Self, MeshError> {
        let mut cage = Self::of_points(positions.iter().copied().map(widen).collect(), MeshLayout::default());
        for (number, face) in faces.into_iter().enumerate() {
            let (face, mut sorted) = (face.as_ref(), face.as_ref().to_vec());
            sorted.sort_unstable();
            if face.len() < 3 || sorted.windows(2).any(|pair| pair[0] == pair[1]) {
                let cause = format!("face {number} is {face:?}, but needs three or more corners, all different");
                return Err(MeshError::argument("faces", cause));
            }
            cage.push(face.iter().map(|&point| (point, Corner::default())));
        }
        let indices = cage.corners.iter().map(|corner| corner.0).collect();
        Mesh { topology: Topology::Points, ..Mesh::new(positions.to_vec(), indices) }.validate()?;
        Ok(cage)
    }

    /// Takes a mesh's triangles, texture coordinates and colours. Two in a row with the corners a, b, c
    /// and a, c, d become a quad again: that is how shapes and OBJ files have theirs cut.
    pub fn from_mesh(mesh: &Mesh) -> Result<Self, MeshError> {
        let triangles = Self::of_triangles(mesh)?;
        let mut cage = Self::of_points(triangles.points, triangles.layout);
        let mut rest = triangles.corners.as_chunks::<3>().0.iter().peekable();
        while let Some(&[a, b, c]) = rest.next() {
            let other_half = rest.next_if(|&&[first, second, d]| (first, second) == (a, c) && d.0 != b.0);
            cage.push([a, b, c].into_iter().chain(other_half.map(|half| half[2])));
        }
        Ok(cage)
    }

    /// The edges, as lines.
    pub fn wireframe(&self) -> Mesh {
        let sides = self.sides();
        let indices = Self::edges(&sides).iter().flat_map(|edge| sides[edge[0]].ends).collect();
        let positions = self.points.iter().map(|point| point.cast().into()).collect();
        Mesh { topology: Topology::Lines, ..Mesh::new(positions, indices) }
    }

    pub(super) fn of_triangles(mesh: &Mesh) -> Result<Self, MeshError> {
        let surface = WeldedMesh::new(mesh)?;
        let mut cage = Self::of_points(surface.points.clone(), MeshLayout::of(mesh));
        cage.layout.has_normals = false;
        let corner =
            |at: usize| (surface.corners[at], Corner { normal: [0.0; 3], ..Corner::of(mesh, mesh.indices[at]) });
        surface.faces().for_each(|face| cage.push((3 * face..3 * face + 3).map(corner)));
        Ok(cage)
    }

    pub(super) fn of_points(points: Vec<Point>, layout: MeshLayout) -> Self {
        Self { points, corners: Vec::new(), faces: Vec::new(), layout }
    }

    pub(super) fn push(&mut self, corners: impl IntoIterator<Item = (u32, Corner)>) {
        let first = self.corners.len();
        self.corners.extend(corners);
        self.faces.push(first..self.corners.len());
    }

    /// The side that starts at each corner.
    pub(super) fn sides(&self) -> Vec<Side> {
        let mut sides = Vec::with_capacity(self.corners.len());
        for (face, run) in self.faces.iter().enumerate() {
            sides.extend(run.clone().map(|corner| {
                let next = if corner + 1 == run.end { run.start } else { corner + 1 };
                Side { face, next, ends: [self.corners[corner].0, self.corners[next].0] }
            }));
        }
        sides
    }

    pub(super) fn edges(sides: &[Side]) -> Edges {
        Edges::new(sides.iter().map(|side| side.ends).zip(0..))
    }

    /// Triangulates the faces as fans, and computes smooth normals.
    pub(super) fn to_mesh(&self) -> Result<Mesh, MeshError> {
        let fan = |face: &Range<usize>| {
            let first = face.start;
            (first + 2..face.end).flat_map(move |last| [first, last - 1, last])
        };
        let corners: Vec<_> = self.faces.iter().flat_map(fan).map(|corner| self.corners[corner]).collect();
        let mut mesh = self.layout.mesh(&self.points, &corners);
        mesh.compute_smooth_normals()?;
        Ok(mesh)
    }
}

pub(super) struct Side {
    pub face: usize,
    /// The corner that it ends at.
    pub next: usize,
    pub ends: [u32; 2],
}
