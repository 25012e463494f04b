//! Loop (1987) and Catmull-Clark (1978) subdivision. An edge without exactly two faces is a crease, which both
//! schemes refine as a cubic B-spline.

use std::f64::consts::TAU;

use super::polygons::PolygonMesh;
use crate::geometry::corner::Corner;
use crate::geometry::triangle::Point;
use crate::geometry::{Mesh, MeshError};

#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    Loop,
    CatmullClark,
}

impl Mesh {
    /// Loop subdivision: each level cuts every triangle into four and rounds the surface off.
    /// Texture coordinates and colours are interpolated linearly, and normals become smooth.
    /// The result has no tangents, influences or morph targets.
    #[doc(alias = "Loop subdivision")]
    pub fn subdivided(&self, levels: u32) -> Result<Self, MeshError> {
        PolygonMesh::of_triangles(self)?.subdivided(Scheme::Loop, levels)
    }
}

impl PolygonMesh {
    /// Catmull-Clark subdivision: each level makes a quad at every corner and rounds the surface off.
    /// A vertex that only one face has stays. Attributes are treated as by [`Mesh::subdivided`].
    pub fn catmull_clark(&self, levels: u32) -> Result<Mesh, MeshError> {
        self.clone().subdivided(Scheme::CatmullClark, levels)
    }

    fn subdivided(mut self, scheme: Scheme, levels: u32) -> Result<Mesh, MeshError> {
        let levels = if self.faces.is_empty() { 0 } else { levels };
        let first_level = if scheme == Scheme::Loop { 4 * self.faces.len() } else { 2 * self.corners.len() };
        MeshError::check_size("levels", first_level as f64 * 4f64.powf(f64::from(levels) - 1.0))?;
        for _ in 0..levels {
            self = self.refined(scheme);
        }
        self.to_mesh()
    }

    fn refined(&self, scheme: Scheme) -> Self {
        let (sides, point) = (self.sides(), |index: u32| self.points[index as usize]);
        let center =
            |face: &[(u32, Corner)]| face.iter().map(|corner| point(corner.0)).sum::<Point>() / face.len() as f64;
        let centers: Vec<_> = self.faces.iter().map(|face| center(&self.corners[face.clone()])).collect();

        let mut rings = vec![OneRing::default(); self.points.len()];
        let (mut points, mut edge_points) = (self.points.clone(), vec![0; sides.len()]);
        for edge in Self::edges(&sides).iter() {
            let [a, b] = sides[edge[0]].ends;
            for (end, other) in [(a, b), (b, a)] {
                rings[end as usize].neighbors.add(point(other));
                if edge.len() != 2 {
                    rings[end as usize].along_creases.add(point(other));
                }
            }
            // In a triangle, 3/8 of each end and 1/8 of the far corner come to this share of its centre.
            let share = if scheme == Scheme::Loop { 0.75 } else { 0.5 };
            let middle = 0.5 * (point(a) + point(b));
            edge.iter().for_each(|&side| edge_points[side] = points.len() as u32);
            points.push(match *edge {
                [one, other] => middle.lerp(&(0.5 * (centers[sides[one].face] + centers[sides[other].face])), share),
                _ => middle,
            });
        }
        sides.iter().for_each(|side| rings[side.ends[0] as usize].centers.add(centers[side.face]));
        points.iter_mut().zip(&rings).for_each(|(point, ring)| *point = ring.moved(*point, scheme));

        let mut finer = Self::of_points(points, self.layout.clone());
        let between =
            |side: usize| (edge_points[side], Corner::mean(&[self.corners[side].1, self.corners[sides[side].next].1]));
        for (face, center) in self.faces.iter().zip(centers) {
            let face_point = (scheme == Scheme::CatmullClark).then(|| {
                finer.points.push(center);
                (
                    finer.points.len() as u32 - 1,
                    Corner::mean(&Vec::from_iter(face.clone().map(|at| self.corners[at].1))),
                )
            });
            for side in face.clone() {
                let corner = sides[side].next;
                finer.push(
                    [Some(self.corners[corner]), Some(between(corner)), face_point, Some(between(side))]
                        .into_iter()
                        .flatten(),
                );
            }
            if scheme == Scheme::Loop {
                finer.push(face.clone().map(between));
            }
        }
        finer
    }
}

/// The means over a vertex's one-ring.
#[derive(Clone, Default)]
struct OneRing {
    neighbors: Mean,
    along_creases: Mean,
    centers: Mean,
}

impl OneRing {
    fn moved(&self, point: Point, scheme: Scheme) -> Point {
        let valence = f64::from(self.neighbors.count);
        match (self.along_creases.count, scheme) {
            (_, Scheme::CatmullClark) if self.centers.count == 1 => point,
            (0, Scheme::Loop) if valence > 0.0 => {
                point.lerp(&self.neighbors.get(), 0.625 - (0.375 + 0.25 * (TAU / valence).cos()).powi(2))
            }
            (0, Scheme::CatmullClark) if valence > 0.0 => {
                (self.centers.get() + self.neighbors.get() + (valence - 2.0) * point) / valence
            }
            (2, _) => point.lerp(&self.along_creases.get(), 0.25),
            _ => point,
        }
    }
}

#[derive(Clone, Default)]
struct Mean {
    sum: Point,
    count: u32,
}

impl Mean {
    fn add(&mut self, point: Point) {
        self.sum += point;
        self.count += 1;
    }

    fn get(&self) -> Point {
        self.sum / f64::from(self.count)
    }
}
