//! One triangle, in double precision.

use nalgebra::Vector3;

use super::{Mesh, MeshError, Topology};

pub(crate) type Point = Vector3<f64>;

#[inline]
pub(crate) fn widen(position: [f32; 3]) -> Point {
    Vector3::from(position).cast()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle(pub [Point; 3]);

impl Triangle {
    /// Returns the normal scaled by the area.
    #[inline]
    pub fn area_vector(&self) -> Point {
        let [a, b, c] = &self.0;
        0.5 * (b - a).cross(&(c - a))
    }

    /// Returns the unit normal, or zero for a degenerate triangle.
    pub fn normal(&self) -> Point {
        self.area_vector().try_normalize(0.0).unwrap_or_default()
    }

    /// Returns the signed volume of the tetrahedron with `apex`, which is positive if that is behind the triangle.
    pub fn cone_volume(&self, apex: Point) -> f64 {
        self.area_vector().dot(&(self.0[0] - apex)) / 3.0
    }

    pub fn at(&self, [u, v, w]: [f64; 3]) -> Point {
        u * self.0[0] + v * self.0[1] + w * self.0[2]
    }

    /// The distance to the box around the triangle, which is a quick lower bound.
    #[inline]
    pub fn box_distance(&self, point: Point) -> f64 {
        let [a, b, c] = self.0.map(|corner| corner - point);
        let gap = |axis: usize, _| a[axis].min(b[axis]).min(c[axis]).max(-a[axis].max(b[axis]).max(c[axis])).max(0.0);
        Point::from_fn(gap).norm()
    }

    /// Returns the barycentric coordinates of the closest point to `point`.
    pub fn nearest(&self, point: Point) -> [f64; 3] {
        let (offsets, normal) = (self.0.map(|corner| corner - point), self.area_vector());
        let areas = [0, 1, 2].map(|corner| offsets[(corner + 1) % 3].cross(&offsets[(corner + 2) % 3]).dot(&normal));
        let on_edge = |from: usize| {
            let edge = self.0[(from + 1) % 3] - self.0[from];
            let share = (-offsets[from].dot(&edge) / edge.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let mut weights = [0.0; 3];
            (weights[from], weights[(from + 1) % 3]) = (1.0 - share, share);
            weights
        };
        // The edges are tested even when the projection is inside, since rounding misplaces it in a sliver.
        let inside = areas.iter().all(|&area| area > 0.0).then(|| areas.map(|area| area / areas.iter().sum::<f64>()));
        let measured =
            (0..3).map(on_edge).chain(inside).map(|weights| ((self.at(weights) - point).norm_squared(), weights));
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1
    }
}

impl Mesh {
    /// Validates the mesh as a triangle list, and returns each triangle's indices.
    pub(crate) fn checked_faces(&self) -> Result<&[[u32; 3]], MeshError> {
        self.validate()?;
        match self.topology {
            Topology::Triangles => Ok(self.indices.as_chunks().0),
            topology => Err(MeshError::NotTriangles { topology }),
        }
    }

    #[inline]
    pub(crate) fn triangle(&self, face: [u32; 3]) -> Triangle {
        Triangle(face.map(|vertex| widen(self.positions[vertex as usize])))
    }
}
