//! Ashlar is an explicit Vulkan renderer for native applications.
//!
//! ```no_run
//! # #[cfg(feature = "gltf")] {
//! use ashlar::{Gpu, Renderer, Scene, View};
//!
//! let mut scene = Scene::new();
//! scene.load("helmet.glb")?;
//! let mut renderer = Renderer::new(&Gpu::headless()?)?;
//! renderer.render_image(&scene, &View::framing(&scene), [1280, 720])?.save("helmet.png")?;
//! # }
//! # Ok::<(), ashlar::Error>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | say what there is | [`Scene`], with [`Node`], [`Mesh`], [`Material`], [`Light`] and [`Environment`] |
//! | say how it is seen | [`View`], [`Camera`] and [`Controls`] |
//! | draw without a window | [`Renderer::render_image`], or a [`Canvas`] |
//! | draw into your window | [`Gpu::for_window`], [`Surface`] and [`Renderer::present`] |
//! | draw on your Vulkan device | [`Gpu::adopt`], [`Target::from_host`] and [`Renderer::begin`] |
//! | add shaders of your own | [`Shader`], [`Material::shader`] and [`Passes`] |
//! | find what is under the pointer | [`Renderer::pick`] or [`Scene::raycast`] |
//! | make and move things | [`shapes`], [`geometry`], [`animation`] and [`simulation`] |
//!
//! # Conventions
//!
//! - Space is right-handed with +Y up, and a camera looks down its -Z. Units are metres, seconds and radians.
//! - Vectors are arrays, quaternions are `[x, y, z, w]`, and matrices are arrays of columns. So they
//!   convert to and from the types of glam, nalgebra and mint. Vulkan's handles are plain numbers.
//! - Colours are linear, and lights are in glTF's units.
//! - Settings may gain fields. Make one with its constructor or `Default`, and then change its fields.
//! - Bad data gives an [`Error`] that names the item and the cause. The library logs through `log`, and never prints.

#![warn(missing_debug_implementations)]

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
mod gpu_scene;
mod graph;
mod import;
mod math;
mod output;
mod passes;
mod scene;
mod shaders;
pub mod simulation;
mod spirv;
mod texture;
mod visibility;
#[cfg(feature = "window")]
pub mod window;

pub use error::{Error, Result};
#[cfg(feature = "obj")]
pub use export::ExportError;
pub use geometry::{Influences, Mesh, MeshError, MorphOffset, MorphTarget, Topology, shapes};
pub use gpu::{
    Capability, ColorSpace, DeviceInfo, DeviceKind, Gpu, GpuError, GpuOptions, HostDevice, MemoryStats, PassTime,
    PipelineInfo, PresentMode, ValidationLog, VulkanHandles,
};
pub use import::{ImportError, LoadLimits, LoadOptions, LoadProgress};
pub use math::{Bounds, Projection, Ray, Transform, TriangleHit, color, noise, rotation};
pub use output::{Canvas, CanvasFormat, Frame, FrameStats, HostImage, Pending, Pick, Renderer, Surface, Target};
pub use passes::{
    DeviceBuffer, Pass, PassBlend, PassDepth, PassFormat, PassPoint, PassResource, Passes, PrepassProduct,
};
pub use scene::{
    Alpha, Anisotropy, AntiAliasing, AutoExposure, Background, Billboard, Bloom, Camera, Clearcoat, ControlMode,
    Controls, DebugView, DepthOfField, DiffuseTransmission, Environment, Filter, Fog, FogFalloff, Gesture, Grid,
    GridPlane, Handle, HdrLevels, Highlight, Hit, Iridescence, Item, Light, LightKind, Map, MapSlot, Material, Model,
    Node, Outline, Parallax, Part, PathTracing, Sampler, Scene, SceneError, SelectionStyle, Shading, Shadows, Sheen,
    Sky, Tonemap, Transparency, UvTransform, VerticesMut, View, Volume, Wrap,
};
#[cfg(feature = "shader-compiler")]
pub use spirv::build;
pub use spirv::{Shader, ShaderError};
pub use texture::{Image, ImageError, Pixels, Texture};

/// Keyframes, skins and inverse kinematics.
///
/// [`Scene::pose`] sets one moment of a [`Clip`](animation::Clip), and a [`Player`](animation::Player)
/// blends several over time. Both only change the scene's nodes and materials.
pub mod animation {
    pub use crate::scene::{
        Channel, Clip, IkChain, IkOutcome, IkSolver, Interpolation, Joint, JointLimit, JointMask, Keyframes, Layer,
        MaterialChannel, MaterialProperty, NodeProperty, Player, Skeleton, Skin, Skinning, Track,
    };
}

/// Has the tests compile and run the code of this page.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;
