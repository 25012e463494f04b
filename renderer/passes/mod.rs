//! The passes. Each is a plain function that adds to a graph, and has its shaders in the folder of
//! the same name in `shaders-glsl/`.

mod custom;
mod geometry;
mod lighting;
mod mipmaps;
mod overlay;
mod path_tracing;
mod post;
mod render_view;
mod transparency;

pub(crate) use custom::{AddPasses, Hooks};
pub use custom::{DeviceBuffer, Pass, PassBlend, PassDepth, PassFormat, PassPoint, PassResource, Passes};
pub(crate) use geometry::identify::{Identity, identify};
pub(crate) use geometry::skinning::deform;
pub(crate) use lighting::clusters::Clusters;
pub(crate) use lighting::fog::background_fog;
pub(crate) use lighting::gtao::occlusion;
pub(crate) use lighting::ibl::Ibl;
pub(crate) use lighting::shadows::{ShadowCache, shadows};
pub(crate) use lighting::{LightingInputs, lighting};
pub(crate) use mipmaps::{live_mipmaps, mipmaps};
pub(crate) use overlay::grid::grid;
pub(crate) use overlay::selection::selection;
pub(crate) use path_tracing::{Accumulation, path_trace};
pub(crate) use post::auto_exposure::{Adaptation, auto_exposure};
pub(crate) use post::bloom::bloom;
pub(crate) use post::composite::{Destination, composite};
pub(crate) use post::depth_of_field::depth_of_field;
pub(crate) use post::display::{Display, Encoding};
pub(crate) use post::fxaa::fxaa;
pub(crate) use post::resolve::{PostInputs, resolve};

pub(crate) use geometry::forward::{ForwardPass, SceneTargets};
pub(crate) use lighting::skybox::skybox;
pub(crate) use overlay::wireframe::wireframe;
pub(crate) use post::taa::{History, taa};
pub(crate) use post::tonemap::tonemap;
pub(crate) use render_view::RenderView;
pub(crate) use transparency::blended::transparent;
pub(crate) use transparency::sprites::sprites;
pub(crate) use transparency::transmission::transmission;
