//! Ashlar is an explicit Vulkan renderer for native applications.

#[cfg(feature = "c-interface")]
mod c;
mod error;
#[cfg(feature = "obj")]
mod export;
#[cfg(all(test, feature = "gltf"))]
mod fault_tests;
mod frame;
pub mod geometry;
mod gpu;
mod graph;
mod import;
mod math;
mod output;
mod passes;
mod resident;
mod scene;
mod shaders;
mod spirv;
mod texture;
#[cfg(feature = "window")]
pub mod window;

pub use error::{Error, Result};
#[cfg(feature = "obj")]
pub use export::ExportError;
pub use geometry::{Influences, Mesh, MeshError, MorphOffset, MorphTarget, Topology, shapes};
pub use gpu::{
    ColorSpace, DeviceInfo, DeviceKind, Gpu, GpuError, GpuOptions, HostDevice, MemoryStats, PassTime, PipelineInfo,
    PresentMode, ValidationLog, VulkanHandles,
};
pub use import::{ImportError, LoadLimits, LoadOptions, Progress};
pub use math::{Bounds, Projection, Ray, Transform, TriangleHit, color, noise, rotation};
pub use output::{Canvas, CanvasFormat, Frame, FrameStats, HostImage, Pending, Pick, Renderer, Surface, Target};
pub use passes::{DeviceBuffer, Pass, PassBlend, PassDepth, PassFormat, PassPoint, PassResource, Passes};
pub use scene::{
    Alpha, Anisotropy, AntiAliasing, AutoExposure, Background, Billboard, Bloom, Camera, Channel, Clearcoat, Clip,
    ControlMode, Controls, DebugView, DepthOfField, DiffuseTransmission, Environment, Filter, Fog, FogFalloff, Gesture,
    Grid, GridPlane, Handle, HdrLevels, Highlight, Hit, IkChain, IkOutcome, IkSolver, Interpolation, Iridescence, Item,
    Joint, JointLimit, JointMask, Keyframes, Layer, Light, LightKind, Map, MapSlot, Material, MaterialChannel,
    MaterialProperty, Model, Node, NodeProperty, Outline, Parallax, Part, PathTracing, Player, Sampler, Scene,
    SceneError, SelectionStyle, Shading, Shadows, Sheen, Skeleton, Skin, Skinning, Sky, Tonemap, Track, Transparency,
    UvTransform, VerticesMut, View, Volume, Wrap,
};
#[cfg(feature = "shader-compiler")]
pub use spirv::build;
pub use spirv::{Shader, ShaderError};
pub use texture::{Image, ImageError, Pixels, Texture};

/// Particles, cloth and rigid spheres, which are simulated and drawn without leaving the device.
///
/// Add an [`Emitter`](simulation::Emitter), a [`Cloth`](simulation::Cloth) or
/// [`Spheres`](simulation::Spheres) to a scene, and call [`Scene::set_time`] before each frame.
pub mod simulation {
    pub use crate::scene::{
        Anchor, Attractor, Ball, Body, Burst, Cloth, ClothSolver, Collider, ColliderShape, Dynamics, Emitter,
        EmitterShape, Hold, ParticleLook, Physics, Pin, Simulation, Spheres, Sprite, SpriteBlend, SpriteFacing,
        Turbulence,
    };
}

/// Has the tests compile and run the code of this page.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;
