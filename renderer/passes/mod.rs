//! The passes. Each is a plain function that adds to a graph, and has its shaders in the folder of
//! the same name in `shaders-glsl/`.

mod clusters;
mod depth;
mod environment;
mod lighting;
mod meshes;
mod occlusion;
mod shadows;
mod sky;
mod skybox;
mod surface;
mod tonemap;
mod viewpoint;

pub(crate) use clusters::Clusters;
pub(crate) use environment::Probe;
pub(crate) use lighting::{Sources, lighting};
pub(crate) use occlusion::occlusion;
pub(crate) use shadows::{ShadowCache, shadows};
pub(crate) use skybox::skybox;
pub(crate) use surface::{SceneImages, Surfaces};
pub(crate) use tonemap::{Encoding, tonemap};
pub(crate) use viewpoint::Viewpoint;
