//! Computes flat, smooth and creased vertex normals.

use std::hash::Hash;

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::triangle::Point;
use super::welded::{WeldedMesh, bits};
use super::{Mesh, MeshError, Topology};

/// The normal that degenerate triangles get. They are never seen.
const FALLBACK_NORMAL: [f32; 3] = [0.0, 1.0, 0.0];

/// How each triangle is weighted in a vertex normal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NormalWeight {
    /// The weight is its angle at the vertex, so the triangulation does not matter (Thürmer and Wüthrich, 1998).
    #[default]
    Angle,
    /// The weight is its area, which keeps large faces flat beside small bevels.
    Area,
}

impl Mesh {
    /// Gives each triangle its own normal, splitting vertices where needed, and drops the tangents.
    /// Lines and points are left as they are.
    pub fn compute_flat_normals(&mut self) -> Result<(), MeshError> {
        self.validate()?;
        self.set_normals(NormalWeight::Angle, |_, _| None::<()>);
        Ok(())
    }

    /// Gives all triangles that meet at a position one normal there, across texture seams too,
    /// and drops the tangents. Lines and points are left as they are.
    ///
    /// ```
    /// # use ashlar::Mesh;
    /// let mut floor = Mesh::new(vec![[0.0, 0.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]], vec![0, 1, 2]);
    /// floor.compute_smooth_normals()?;
    /// assert_eq!(floor.normals, [[0.0, 1.0, 0.0]; 3]);
    /// # Ok::<(), ashlar::MeshError>(())
    /// ```
    pub fn compute_smooth_normals(&mut self) -> Result<(), MeshError> {
        self.validate()?;
        self.set_normals(NormalWeight::Angle, |_, position| Some(bits(position)));
        Ok(())
    }

    /// Computes normals that are smooth across every edge but those where the surface bends by more
    /// than `crease_angle` radians. It splits vertices where needed, and drops the tangents.
    pub fn compute_normals(&mut self, weight: NormalWeight, crease_angle: f64) -> Result<(), MeshError> {
        let surface = WeldedMesh::new(self)?;
        MeshError::check_length("crease_angle", crease_angle)?;
        // A triangle without area has an angle of 0 to all others, and would bridge a crease.
        let is_smooth = |one: usize, other: usize| {
            let [a, b] = [one, other].map(|side| surface.triangle(side / 3).normal());
            a != Point::zeros() && b != Point::zeros() && a.cross(&b).norm().atan2(a.dot(&b)) <= crease_angle
        };
        let mut fans = surface.fans(&surface.edges(), is_smooth);
        let fans: Vec<_> = (0..self.indices.len()).map(|corner| fans.find(corner)).collect();
        self.set_normals(weight, |corner, _| Some(fans[corner]));
        Ok(())
    }

    /// Replaces each normal that is zero by the mean of its triangles'. The mesh must be valid.
    pub(crate) fn fill_missing_normals(&mut self) {
        if !self.normals.contains(&[0.0; 3]) {
            return;
        }
        let mut sums = vec![Point::zeros(); self.normals.len()];
        for &face in self.indices.as_chunks::<3>().0 {
            face.iter().for_each(|&vertex| sums[vertex as usize] += self.triangle(face).area_vector());
        }
        for (normal, sum) in self.normals.iter_mut().zip(sums).filter(|(normal, _)| **normal == [0.0; 3]) {
            *normal = sum.try_normalize(0.0).map_or(FALLBACK_NORMAL, |unit| unit.cast().into());
        }
    }

    /// `shared` maps a corner and its position to a smoothing key, as in [`corner_normals`].
    fn set_normals<K: Hash + Eq>(&mut self, weight: NormalWeight, shared: impl Fn(usize, [f32; 3]) -> Option<K>) {
        if self.topology == Topology::Triangles {
            let position = |corner: usize| self.positions[self.indices[corner] as usize];
            let normals = corner_normals(
                self.primitive_count(),
                weight,
                |corner| position(corner).map(f64::from),
                |corner| shared(corner, position(corner)),
            );
            self.tangents = Vec::new();
            self.normals = Vec::new();
            self.normals = self.split_by(normals, FALLBACK_NORMAL);
        }
    }
}

/// A unit normal for each corner, three to a triangle. Corners with the same `shared` key average
/// their triangles' normals. Corners without a key are flat.
pub(crate) fn corner_normals<K: Hash + Eq>(
    triangle_count: usize,
    weight: NormalWeight,
    position: impl Fn(usize) -> [f64; 3],
    shared: impl Fn(usize) -> Option<K>,
) -> Vec<[f32; 3]> {
    let edges = |corner: usize| {
        let along = |step: usize| Vector3::from(position(corner - corner % 3 + (corner + step) % 3));
        (along(1) - along(0), along(2) - along(0))
    };
    let face_normal = |triangle: usize| {
        let (next, previous) = edges(3 * triangle);
        let normal = next.cross(&previous).normalize().cast::<f32>();
        if normal.iter().all(|value| value.is_finite()) { normal } else { Vector3::zeros() }
    };
    let faces: Vec<_> = (0..triangle_count).map(face_normal).collect();

    let mut sums: FxHashMap<K, (Point, f64)> = FxHashMap::default();
    for corner in (0..3 * triangle_count).filter(|corner| faces[corner / 3] != Vector3::zeros()) {
        if let Some(key) = shared(corner) {
            let (next, previous) = edges(corner);
            let share = if weight == NormalWeight::Area { next.cross(&previous).norm() } else { next.angle(&previous) };
            let (sum, total) = sums.entry(key).or_default();
            *sum += faces[corner / 3].cast() * share;
            *total += share;
        }
    }
    let normal = |corner: usize| {
        let face = faces[corner / 3];
        let smooth =
            shared(corner).and_then(|key| sums.get(&key)).and_then(|(sum, total)| sum.try_normalize(1e-4 * total));
        // Where neighbours are wound both ways, the average cancels out or points into the surface.
        let smooth = smooth.map(|smooth| smooth.cast::<f32>()).filter(|smooth| smooth.dot(&face) >= 0.0);
        smooth.or((face != Vector3::zeros()).then_some(face)).map_or(FALLBACK_NORMAL, Into::into)
    };
    (0..3 * triangle_count).map(normal).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Corner i is at the signs of i's three bits.
    fn cube() -> Mesh {
        let positions = (0..8).map(|corner| [1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }));
        let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        Mesh::new(positions.collect(), faces.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect())
    }

    #[test]
    fn a_flat_cube_has_four_vertices_on_each_face() -> Result<(), MeshError> {
        let mut cube = cube();
        cube.colors = cube.positions.iter().map(|&[x, y, z]| [x, y, z, 1.0]).collect();
        cube.compute_flat_normals()?;
        assert_eq!(cube.positions.len(), 24);
        for ((position, normal), color) in cube.positions.iter().zip(&cube.normals).zip(&cube.colors) {
            assert_eq!(
                (Vector3::from(*normal).abs().sum(), Vector3::from(*normal).dot(&Vector3::from(*position))),
                (1.0, 1.0)
            );
            assert_eq!(color[..3], *position);
        }
        Ok(())
    }

    #[test]
    fn smooth_normals_ignore_seams_and_diagonals() -> Result<(), MeshError> {
        let mut cube = cube();
        cube.compute_flat_normals()?;
        cube.compute_smooth_normals()?;
        for (position, normal) in cube.positions.iter().zip(&cube.normals) {
            assert!((Vector3::from(*position).normalize() - Vector3::from(*normal)).norm() < 1e-6);
        }
        Ok(())
    }

    #[test]
    fn back_to_back_and_collapsed_triangles_get_unit_normals() -> Result<(), MeshError> {
        let positions = vec![[0.0; 3], [1e-20, 0.0, 0.0], [0.0, 1e-20, 0.0]];
        let mut mesh = Mesh::new(positions, vec![0, 1, 2, 0, 2, 1, 0, 0, 0]);
        mesh.compute_smooth_normals()?;
        let normal = |corner: usize| mesh.normals[mesh.indices[corner] as usize];
        assert_eq!([0, 3, 6].map(normal), [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], FALLBACK_NORMAL]);
        Ok(())
    }
}
