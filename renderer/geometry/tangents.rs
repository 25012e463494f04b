//! Computes MikkTSpace tangents.

use bevy_mikktspace::{Geometry, TangentSpace, generate_tangents};
use nalgebra::Vector3;

use super::{Mesh, MeshError, Topology};

impl Mesh {
    /// Computes the MikkTSpace tangents that normal maps are baked for, from one of the two sets
    /// of texture coordinates. Vertices are split where needed, and missing normals become flat.
    ///
    /// Where the coordinates have no area, the tangent is some direction in the surface. Lines and
    /// points are left as they are.
    #[doc(alias = "MikkTSpace")]
    pub fn compute_tangents(&mut self, uv_set: u8) -> Result<(), MeshError> {
        self.validate()?;
        if self.topology != Topology::Triangles || self.indices.is_empty() {
            return Ok(());
        }
        if self.uvs.get(usize::from(uv_set)).is_none_or(Vec::is_empty) {
            let vertices = self.positions.len();
            return Err(MeshError::AttributeCount { attribute: "texture coordinates", count: 0, vertices });
        }
        if self.normals.is_empty() {
            self.compute_flat_normals()?;
        }
        let tangents = self.indices.iter().map(|&index| fallback_tangent(self.normals[index as usize])).collect();
        let mut corners = Corners { mesh: self, uvs: &self.uvs[usize::from(uv_set)], tangents };
        // MikkTSpace cannot fail here, and a corner that it skips keeps the fallback tangent.
        generate_tangents(&mut corners).ok();
        let tangents = corners.tangents;
        self.tangents = Vec::new();
        self.tangents = self.split_by(tangents, [1.0, 0.0, 0.0, 1.0]);
        Ok(())
    }
}

pub(super) fn fallback_tangent(normal: [f32; 3]) -> [f32; 4] {
    let normal = Vector3::from(normal);
    let across = normal.cross(&Vector3::ith(normal.iamin(), 1.0));
    across.try_normalize(1e-12).unwrap_or(Vector3::x()).push(1.0).into()
}

struct Corners<'a> {
    mesh: &'a Mesh,
    uvs: &'a [[f32; 2]],
    tangents: Vec<[f32; 4]>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.mesh.indices[3 * face + corner] as usize
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.primitive_count()
    }

    fn num_vertices_of_face(&self, _face: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.positions[self.vertex(face, corner)]
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normals[self.vertex(face, corner)]
    }

    /// MikkTSpace's bitangent follows growing v, and ours the top of the image, where v is least.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let [u, v] = self.uvs[self.vertex(face, corner)];
        [u, 1.0 - v]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        let normal = Vector3::from(self.normal(face, corner));
        let spans_the_surface = |space: &TangentSpace| normal.cross(&Vector3::from(space.tangent())).norm() > 1e-3;
        if let Some(space) = space.filter(spans_the_surface) {
            self.tangents[3 * face + corner] = space.tangent_encoded();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A square that faces +Z.
    fn square(uvs: [[f32; 2]; 4]) -> Mesh {
        let positions = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        Mesh { uvs: [uvs.into(), Vec::new()], ..Mesh::new(positions, vec![0, 1, 2, 0, 2, 3]) }
    }

    #[test]
    fn the_bitangent_points_to_the_top_of_the_image() -> Result<(), MeshError> {
        let upright = [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
        let mirrored = upright.map(|[u, v]| [1.0 - u, v]);
        for (uvs, expected) in [(upright, [1.0, 0.0, 0.0, 1.0]), (mirrored, [-1.0, 0.0, 0.0, -1.0])] {
            let mut mesh = square(uvs);
            mesh.compute_tangents(0)?;
            assert_eq!(mesh.tangents, [expected; 4]);
        }
        Ok(())
    }

    #[test]
    fn a_mirror_seam_splits_its_vertices() -> Result<(), MeshError> {
        let mut mesh = square([[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [1.0, 1.0]]);
        mesh.compute_tangents(0)?;
        let signs: Vec<_> = mesh.indices.iter().map(|&index| mesh.tangents[index as usize][3]).collect();
        assert_eq!((mesh.positions.len(), signs), (6, vec![1.0, 1.0, 1.0, -1.0, -1.0, -1.0]));
        Ok(())
    }

    #[test]
    fn collapsed_coordinates_give_a_direction_in_the_surface() -> Result<(), MeshError> {
        let mut mesh = Mesh { normals: vec![[1.0, 0.0, 0.0]; 4], ..square([[0.5; 2]; 4]) };
        mesh.compute_tangents(0)?;
        assert!(mesh.tangents.iter().all(|&[x, y, z, _]| x == 0.0 && y.hypot(z) == 1.0));
        assert!(mesh.compute_tangents(1).is_err());
        Ok(())
    }
}
