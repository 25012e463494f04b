use super::Topology;

/// Why a mesh cannot be made or used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// An attribute is neither empty nor as long as the positions.
    #[error("there are {count} {attribute} for {vertices} vertices")]
    #[non_exhaustive]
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
    #[non_exhaustive]
    NotFinite {
        /// The attribute's name.
        attribute: &'static str,
        /// The first such vertex.
        vertex: usize,
    },
    /// An index names a vertex that does not exist.
    #[error("index {index} is past the {vertices} vertices")]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The index's value.
        index: u32,
        /// How many positions there are.
        vertices: usize,
    },
    /// The index count is not a multiple of the primitive's vertex count.
    #[error("{count} indices do not make a whole number of {topology:?}")]
    #[non_exhaustive]
    IndexCount {
        /// How many indices there are.
        count: usize,
        /// What they should describe.
        topology: Topology,
    },
    /// An operation on triangles was given lines or points.
    #[error("this needs triangles, but the mesh has {topology:?}")]
    #[non_exhaustive]
    NotTriangles {
        /// What the mesh has.
        topology: Topology,
    },
    /// More than two triangles share an edge.
    #[error("the edge between vertices {} and {} has {triangles} triangles, but a manifold's has at most 2", edge[0], edge[1])]
    #[non_exhaustive]
    NonManifoldEdge {
        /// The vertices at its ends.
        edge: [u32; 2],
        /// How many triangles share it.
        triangles: usize,
    },
    /// Surfaces touch at a vertex, and share no edge there.
    #[error("separate fans of triangles touch at vertex {vertex}, so the mesh is no manifold")]
    #[non_exhaustive]
    NonManifoldVertex {
        /// The vertex.
        vertex: u32,
    },
    /// Two neighbouring triangles face opposite ways.
    #[error("the triangles at the edge between vertices {} and {} are wound against each other; orient the mesh", edge[0], edge[1])]
    #[non_exhaustive]
    Miswound {
        /// The vertices at the ends of their edge.
        edge: [u32; 2],
    },
    /// The surface is non-orientable, like a Möbius strip.
    #[error("the surface has only one side: its winding disagrees at the edge between vertices {} and {}", edge[0], edge[1])]
    #[non_exhaustive]
    OneSided {
        /// The vertices at the ends of an edge where the two windings meet.
        edge: [u32; 2],
    },
    /// An edit of a half-edge mesh was refused, and changed nothing.
    #[error("the edge from vertex {} to {} cannot be {edit}: {cause}", edge[0], edge[1])]
    #[non_exhaustive]
    Edit {
        /// "flipped" or "collapsed".
        edit: &'static str,
        /// The indices of its ends' handles.
        edge: [u32; 2],
        /// The reason.
        cause: &'static str,
    },
    /// A connected component of a mesh cannot be flattened into UV space.
    #[error("the piece with triangle {triangle} cannot be unwrapped: {cause}")]
    #[non_exhaustive]
    Unwrap {
        /// The component's first triangle.
        triangle: usize,
        /// The reason.
        cause: &'static str,
    },
    /// An argument cannot be used.
    #[error("{parameter}: {cause}")]
    #[non_exhaustive]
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

    pub(super) fn check_length(parameter: &'static str, value: f64) -> Result<(), Self> {
        let refuse = || Self::argument(parameter, format!("it is {value}, but must be finite and not negative"));
        (0.0..=f64::MAX).contains(&value).then_some(()).ok_or_else(refuse)
    }

    /// Refuses a result so large that it would probably exhaust memory, which aborts the process.
    pub(super) fn check_size(parameter: &'static str, triangles: f64) -> Result<(), Self> {
        const MAX_TRIANGLES: u32 = 1 << 26;
        let refuse = || {
            Self::argument(
                parameter,
                format!("it would give {triangles:.1e} triangles, but the limit is {MAX_TRIANGLES}"),
            )
        };
        (triangles <= MAX_TRIANGLES.into()).then_some(()).ok_or_else(refuse)
    }
}
