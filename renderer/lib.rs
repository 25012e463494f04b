//! Ashlar is an explicit Vulkan renderer for native applications.

mod geometry;
mod import;
mod math;
mod scene;
mod texture;

pub use geometry::{Mesh, MeshError, Topology, shapes};
pub use import::{ImportError, Progress};
pub use math::{Bounds, Projection, Transform, color, noise};
pub use scene::{
    Alpha, Camera, Channel, Clip, ControlMode, Controls, Environment, Filter, Gesture, Handle, Interpolation, Item,
    Keyframes, Light, LightKind, Map, MapSlot, Material, Model, Node, Part, Sampler, Scene, SceneError, Shading, Sky,
    Track, UvTransform, Wrap,
};
pub use texture::{Image, ImageError, Pixels, Texture};
