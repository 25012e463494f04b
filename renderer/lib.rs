//! Ashlar is an explicit Vulkan renderer for native applications.

mod geometry;
mod math;
mod scene;
mod texture;

pub use geometry::{Mesh, MeshError, Topology};
pub use math::{Bounds, Projection, Transform, color};
pub use scene::{
    Alpha, Camera, Channel, Clip, Environment, Filter, Handle, Interpolation, Item, Keyframes, Light, LightKind, Map,
    MapSlot, Material, Model, Node, Part, Sampler, Scene, SceneError, Shading, Sky, Track, UvTransform, Wrap,
};
pub use texture::{Image, ImageError, Pixels, Texture};
