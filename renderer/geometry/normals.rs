use std::hash::Hash;

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::{Mesh, MeshError, Topology};

/// The normal of what has no area, and so is never seen.
const ANY_NORMAL: [f32; 3] = [0.0, 1.0, 0.0];

impl Mesh {
    /// Gives each triangle its own normal, splitting vertices where needed, and drops the tangents.
    /// Lines and points are left as they are.
    pub fn compute_flat_normals(&mut self) -> Result<(), MeshError> {
        self.compute_normals(|_| None::<()>)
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
        // Adding zero makes -0 the same as 0.
        self.compute_normals(|position| Some(position.map(|value| (value + 0.0).to_bits())))
    }

    fn compute_normals<K: Hash + Eq>(&mut self, shared: impl Fn([f32; 3]) -> Option<K>) -> Result<(), MeshError> {
        self.validate()?;
        if self.topology == Topology::Triangles {
            let position = |corner: usize| self.positions[self.indices[corner] as usize];
            let normals = corner_normals(
                self.primitive_count(),
                |corner| position(corner).map(f64::from),
                |corner| shared(position(corner)),
            );
            self.tangents = Vec::new();
            self.normals = Vec::new();
            self.normals = self.split_by(normals, ANY_NORMAL);
        }
        Ok(())
    }
}

/// A unit normal for each corner, three to a triangle. Corners with the same `shared` key average
/// their triangles' normals by angle, which makes the result independent of how faces were
/// triangulated (Thürmer and Wüthrich, 1998). Corners without a key are flat.
pub(crate) fn corner_normals<K: Hash + Eq>(
    triangle_count: usize,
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

    let mut sums: FxHashMap<K, Vector3<f32>> = FxHashMap::default();
    for corner in (0..3 * triangle_count).filter(|corner| faces[corner / 3] != Vector3::zeros()) {
        if let Some(key) = shared(corner) {
            let (next, previous) = edges(corner);
            *sums.entry(key).or_default() += faces[corner / 3] * next.angle(&previous) as f32;
        }
    }
    let normal = |corner: usize| {
        let face = faces[corner / 3];
        let smooth = shared(corner).and_then(|key| sums.get(&key)?.try_normalize(1e-4));
        // Where neighbours are wound both ways, the average cancels out or points into the surface.
        let smooth = smooth.filter(|smooth| smooth.dot(&face) >= 0.0);
        smooth.or((face != Vector3::zeros()).then_some(face)).map_or(ANY_NORMAL, Into::into)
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
        assert_eq!([0, 3, 6].map(normal), [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], ANY_NORMAL]);
        Ok(())
    }
}
