//! Quickhull (Barber, Dobkin and Huhdanpaa, 1996). Shewchuk's exact predicate decides every side, so
//! coplanar and repeated points need no tolerance.

use robust::{Coord3D, orient3d};
use rustc_hash::FxHashMap;

use crate::geometry::triangle::{Point, Triangle, widen};
use crate::geometry::{Mesh, MeshError};

/// Computes the convex hull of `points` by Quickhull, with flat normals. Points that span no volume are an error.
///
/// ```
/// # use ashlar::{geometry::convex_hull, shapes};
/// let wrapped = convex_hull(&shapes::torus(1.0, 0.3).positions)?;
/// assert_eq!(wrapped.report()?.euler_number, 2);
/// # Ok::<(), ashlar::MeshError>(())
/// ```
pub fn convex_hull(points: &[[f32; 3]]) -> Result<Mesh, MeshError> {
    let mut mesh = Mesh::new(points.to_vec(), Vec::new());
    mesh.validate()?;
    let mut hull = Hull { points, faces: Vec::new(), face_of_side: FxHashMap::default() };
    let flat = || MeshError::argument("points", "they lie in one plane, so their hull has no volume");
    let [a, b, c, d] = hull.first_tetrahedron().ok_or_else(flat)?;
    hull.add_faces(&[[a, b, c], [b, a, d], [c, b, d], [a, c, d]], 0..points.len() as u32);
    let mut face = 0;
    while face < hull.faces.len() {
        hull.expand_face(face);
        face += 1;
    }
    mesh.indices = hull.faces.iter().flatten().flat_map(|face| face.corners).collect();
    mesh.weld(0.0)?;
    mesh.compute_flat_normals()?;
    Ok(mesh)
}

struct Face {
    corners: [u32; 3],
    /// The outside set: points in front of this face that no other face has claimed.
    outside: Vec<u32>,
}

struct Hull<'a> {
    points: &'a [[f32; 3]],
    faces: Vec<Option<Face>>,
    face_of_side: FxHashMap<[u32; 2], usize>,
}

impl Hull<'_> {
    /// The last corner is behind the first three.
    fn first_tetrahedron(&self) -> Option<[u32; 4]> {
        let all = || 0..self.points.len() as u32;
        let a = self.farthest(all(), |_| 0.0)?;
        let b = self.farthest(all(), |other| (self.point(other) - self.point(a)).norm_squared())?;
        let c = self.farthest(all(), |other| Triangle([a, b, other].map(|at| self.point(at))).area_vector().norm())?;
        let d = self.farthest(all(), |other| self.height([a, b, c], other).abs())?;
        let height = self.height([a, b, c], d);
        (height != 0.0).then_some(if height < 0.0 { [a, b, c, d] } else { [b, a, c, d] })
    }

    /// Takes the farthest point outside face `start`, and replaces the faces visible from it by a cone over their
    /// horizon.
    fn expand_face(&mut self, start: usize) {
        let Some(face) = &self.faces[start] else { return };
        let Some(apex) = self.farthest(face.outside.iter().copied(), |point| self.height(face.corners, point)) else {
            return;
        };
        let (mut visible, mut cone, mut orphans) = (Vec::from_iter(self.faces[start].take()), Vec::new(), Vec::new());
        while let Some(Face { corners, outside }) = visible.pop() {
            orphans.extend(outside);
            for [from, to] in sides(corners) {
                let Some(beyond) = self.face_of_side.remove(&[to, from]) else { continue };
                match &self.faces[beyond] {
                    Some(face) if self.height(face.corners, apex) > 0.0 => visible.extend(self.faces[beyond].take()),
                    Some(_) => {
                        self.face_of_side.insert([to, from], beyond);
                        cone.push([from, to, apex]);
                    }
                    None => {}
                }
            }
        }
        self.add_faces(&cone, orphans.into_iter());
    }

    fn add_faces(&mut self, faces: &[[u32; 3]], points: impl Iterator<Item = u32>) {
        let mut unclaimed: Vec<_> = points.collect();
        for &corners in faces {
            let outside = unclaimed.extract_if(.., |point| self.height(corners, *point) > 0.0).collect();
            self.face_of_side.extend(sides(corners).map(|side| (side, self.faces.len())));
            self.faces.push(Some(Face { corners, outside }));
        }
    }

    /// Ties are broken by position, which picks an extreme one of the tied points.
    fn farthest(&self, points: impl Iterator<Item = u32>, measure: impl Fn(u32) -> f64) -> Option<u32> {
        let measured = points.map(|point| ((measure(point), self.points[point as usize]), point));
        measured.reduce(|best, other| if other.0 > best.0 { other } else { best }).map(|best| best.1)
    }

    /// The result is proportional to the signed distance in front of `face`, and its sign is exact.
    fn height(&self, face: [u32; 3], point: u32) -> f64 {
        let exact = |index: u32| {
            let [x, y, z] = self.points[index as usize];
            Coord3D { x, y, z }
        };
        -orient3d(exact(face[0]), exact(face[1]), exact(face[2]), exact(point))
    }

    fn point(&self, index: u32) -> Point {
        widen(self.points[index as usize])
    }
}

fn sides([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}
