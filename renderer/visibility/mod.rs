//! Frustum culling, occlusion culling, LOD selection and draw lists, for any camera.

mod cull_view;
mod draw_list;
mod frustum_culling;
mod occlusion_culling;
mod shadow_casters;
mod transmission_layers;
mod visible_bounds;

pub(crate) use draw_list::{DrawList, DrawLists, Faces, PipelineVariant};
pub(crate) use shadow_casters::{CasterVolume, ShadowCasters};
pub(crate) use transmission_layers::TransmissionLayer;
pub(crate) use visible_bounds::VisibleBounds;
