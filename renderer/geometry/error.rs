use super::Topology;

/// Why a mesh cannot be made or used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// An attribute is neither empty nor as long as the positions.
    #[error("there are {count} {attribute} for {vertices} vertices")]
    AttributeCount {
        /// The attribute's name.
        attribute: &'static str,
        /// How many values it has.
        count: usize,
        /// How many positions there are.
        vertices: usize,
    },
    /// A value is NaN or infinite.
    #[error("the {attribute} of vertex {vertex} are not finite")]
    NotFinite {
        /// The attribute's name.
        attribute: &'static str,
        /// The first such vertex.
        vertex: usize,
    },
    /// An index names a vertex that does not exist.
    #[error("index {index} is past the {vertices} vertices")]
    IndexOutOfRange {
        /// The index's value.
        index: u32,
        /// How many positions there are.
        vertices: usize,
    },
    /// The last primitive lacks corners.
    #[error("{count} indices do not make a whole number of {topology:?}")]
    IndexCount {
        /// How many indices there are.
        count: usize,
        /// What they should describe.
        topology: Topology,
    },
    /// An operation on triangles was given lines or points.
    #[error("this needs triangles, but the mesh has {topology:?}")]
    NotTriangles {
        /// What the mesh has.
        topology: Topology,
    },
    /// An argument cannot be used.
    #[error("{parameter}: {cause}")]
    Argument {
        /// The parameter's name.
        parameter: &'static str,
        /// What is wrong with it.
        cause: String,
    },
}

impl MeshError {
    pub(super) fn argument(parameter: &'static str, cause: impl Into<String>) -> Self {
        Self::Argument { parameter, cause: cause.into() }
    }
}
