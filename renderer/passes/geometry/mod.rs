//! The passes that rasterise meshes: the prepass, depth-only draws and forward shading.

pub(crate) mod depth_only;
pub(crate) mod forward;
pub(crate) mod identify;
pub(crate) mod mesh_draws;
pub(crate) mod motion;
pub(crate) mod skinning;
pub(crate) mod specialization;
