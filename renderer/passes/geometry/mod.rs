//! The passes that rasterise meshes: the prepass, depth-only draws and forward shading.

pub(crate) mod depth_only;
pub(crate) mod forward;
pub(crate) mod mesh_draws;
pub(crate) mod motion;
pub(crate) mod prepass;
pub(crate) mod skinning;
pub(crate) mod specialization;
mod surface_prepass;
