//! Pictures drawn on a real driver, under synchronisation validation. Expected values come from
//! physics, geometry or the glTF specification.

mod aids;
mod anti_aliasing;
mod billboards;
mod cameras;
mod capabilities;
mod changes;
mod classic;
mod coverage;
mod custom;
mod debug_views;
mod displays;
mod effects;
mod environments;
mod fog;
mod glass;
mod host;
mod layers;
mod lights;
mod live;
mod materials;
mod occlusion;
mod output;
mod path_tracing;
mod poses;
mod queries;
mod shadows;
mod shortcuts;
mod simulations;
mod support;
mod views;
