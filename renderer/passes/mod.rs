//! The passes. Each is a plain function that adds to a graph, and has its shaders in the folder of
//! the same name in `shaders-glsl/`.

mod auto_exposure;
mod bloom;
mod clusters;
mod depth;
mod depth_of_field;
mod display;
mod environment;
mod fxaa;
mod lighting;
mod meshes;
mod motion;
mod occlusion;
mod parallel;
mod resolve;
mod shadows;
mod simulation;
mod sky;
mod skybox;
mod sprites;
mod surface;
mod taa;
mod tonemap;
mod viewpoint;

pub(crate) use auto_exposure::{Adaptation, auto_exposure};
pub(crate) use bloom::bloom;
pub(crate) use clusters::Clusters;
pub(crate) use depth_of_field::depth_of_field;
pub(crate) use display::{Display, Encoding};
pub(crate) use environment::Probe;
pub(crate) use fxaa::fxaa;
pub(crate) use lighting::{Sources, lighting};
pub(crate) use occlusion::occlusion;
pub(crate) use resolve::{Picture, resolve};
pub(crate) use shadows::{ShadowCache, shadows};
pub(crate) use simulation::Simulations;
pub(crate) use skybox::skybox;
pub(crate) use sprites::sprites;
pub(crate) use surface::{SceneImages, Surfaces};
pub(crate) use taa::{History, taa};
pub(crate) use tonemap::tonemap;
pub(crate) use viewpoint::Viewpoint;
