//! Pictures drawn on a real driver, under synchronisation validation. Expected values come from
//! physics, geometry or the glTF specification.

mod ambient_occlusion;
mod anti_aliasing;
mod billboards;
mod cameras;
mod capabilities;
mod changes;
mod classic;
mod culling_and_lod;
mod custom;
mod debug_views;
mod displays;
mod environments;
mod fog;
mod glass;
mod host;
mod lights;
mod lobes;
mod map_slots;
mod materials;
mod output;
mod overlays;
mod path_tracing;
mod post_processing;
mod queries;
mod shadows;
mod simulations;
mod skinning;
mod streaming;
mod support;
mod tall_pictures;
mod transparency;
mod validation;
mod views;
