use super::{Influences, MeshError, MorphTarget};
use crate::math::Bounds;

/// The primitive topology: what a mesh's indices describe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// A triangle list. Front faces are wound anticlockwise.
    #[default]
    Triangles,
    /// A line list.
    Lines,
    /// A point list.
    Points,
}

impl Topology {
    pub(crate) fn corner_count(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points => 1,
        }
    }
}

/// Indexed vertices that are drawn with one material.
///
/// Every attribute but `positions` is either empty or has one value for each position.
///
/// ```
/// # use ashlar::Mesh;
/// let mut triangle = Mesh::new(vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![0, 1, 2]);
/// triangle.colors = vec![[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]];
/// assert!(triangle.validate().is_ok());
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The name that errors and captures show.
    pub name: String,
    /// What the indices describe.
    pub topology: Topology,
    /// The positions, in metres from the mesh's own origin.
    pub positions: Vec<[f32; 3]>,
    /// The vertex normals. Without them, triangles are shaded flat, and lines and points are not lit.
    pub normals: Vec<[f32; 3]>,
    /// The direction of growing u, and in w the sign that makes `cross(normal, tangent)` point to
    /// the top of a normal map, as in glTF. Without them, normal maps use each triangle's own.
    pub tangents: Vec<[f32; 4]>,
    /// Two sets of texture coordinates. The origin is an image's top left corner.
    pub uvs: [Vec<[f32; 2]>; 2],
    /// Linear colour and alpha, which multiply the material's base colour.
    pub colors: Vec<[f32; 4]>,
    /// The joints that move each vertex, where a node has a [`Skin`](crate::animation::Skin).
    pub influences: Vec<Influences>,
    /// The morph targets (blend shapes), which a node's weights blend in.
    pub morph_targets: Vec<MorphTarget>,
    /// The index buffer.
    pub indices: Vec<u32>,
    /// Whether levels of detail (LOD) are generated, and used where their error is within
    /// [`View::lod_error`](crate::View::lod_error). A renderer rebuilds the levels whenever the mesh changes, so
    /// leave this off for one that changes often. A skinned or morphed mesh has none.
    #[doc(alias = "LOD")]
    pub levels_of_detail: bool,
}

impl Mesh {
    /// A mesh of triangles with positions alone.
    pub fn new(positions: Vec<[f32; 3]>, indices: Vec<u32>) -> Self {
        Self { positions, indices, ..Self::default() }
    }

    /// How many triangles, lines or points there are.
    pub fn primitive_count(&self) -> usize {
        self.indices.len() / self.topology.corner_count()
    }

    /// The axis-aligned bounding box of the positions.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.positions.iter().map(|position| position.map(f64::from)))
    }

    /// Checks that the attributes agree and are finite, and that every index names a vertex.
    pub fn validate(&self) -> Result<(), MeshError> {
        self.validate_attribute("positions", &self.positions)?;
        self.validate_attribute("normals", &self.normals)?;
        self.validate_attribute("tangents", &self.tangents)?;
        self.validate_attribute("texture coordinates", &self.uvs[0])?;
        self.validate_attribute("second texture coordinates", &self.uvs[1])?;
        self.validate_attribute("colours", &self.colors)?;
        self.validate_deformation()?;
        let vertices = self.positions.len();
        if let Some(&index) = self.indices.iter().find(|&&index| index as usize >= vertices) {
            return Err(MeshError::IndexOutOfRange { index, vertices });
        }
        if !self.indices.len().is_multiple_of(self.topology.corner_count()) {
            return Err(MeshError::IndexCount { count: self.indices.len(), topology: self.topology });
        }
        Ok(())
    }

    fn validate_attribute<const N: usize>(
        &self,
        attribute: &'static str,
        values: &[[f32; N]],
    ) -> Result<(), MeshError> {
        let (count, vertices) = (values.len(), self.positions.len());
        if count != 0 && count != vertices {
            return Err(MeshError::AttributeCount { attribute, count, vertices });
        }
        match values.as_flattened().iter().position(|value| !value.is_finite()) {
            Some(place) => Err(MeshError::NotFinite { attribute, vertex: place / N }),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fault_is_named() {
        let fault = |change: fn(&mut Mesh)| {
            let mut mesh = Mesh::new(vec![[0.0; 3]; 3], vec![0, 1, 2]);
            change(&mut mesh);
            mesh.validate().unwrap_err().to_string()
        };
        assert_eq!(fault(|mesh| mesh.indices[2] = 3), "index 3 is past the 3 vertices");
        assert_eq!(fault(|mesh| mesh.indices.push(0)), "4 indices do not make a whole number of Triangles");
        assert_eq!(fault(|mesh| mesh.normals.push([0.0; 3])), "there are 1 normals for 3 vertices");
        assert_eq!(fault(|mesh| mesh.positions[1][2] = f32::NAN), "the positions of vertex 1 are not finite");
    }
}
