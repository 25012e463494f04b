//! What is drawn: nodes, meshes, materials, lights, cameras and animation, as plain data.

mod animation;
mod error;
mod lighting;
mod material;
mod model;
mod node;
mod raycast;
mod simulation;
mod store;
mod view;

use std::sync::atomic::{AtomicU64, Ordering};

pub use animation::ik::{IkChain, IkOutcome, IkSolver, JointLimit};
pub(crate) use animation::pose::{Pose, stretch_and_motion};
pub use animation::skeleton::Skeleton;
pub use animation::skin::{Joint, Skin, Skinning};
pub use animation::{
    Channel, Clip, Interpolation, JointMask, Keyframes, Layer, MaterialChannel, MaterialProperty, NodeProperty, Player,
    Track,
};
pub use error::SceneError;
pub use lighting::environment::{Environment, Sky};
pub use lighting::light::{Light, LightKind};
pub use material::lobes::{Anisotropy, Clearcoat, DiffuseTransmission, Iridescence, Sheen, Volume};
pub use material::map::{Filter, Map, MapSlot, Sampler, UvTransform, Wrap};
pub use material::shading::{Highlight, Outline, Parallax, Shading};
pub use material::{Alpha, Material};
pub use model::Model;
pub(crate) use model::variants::VariantBinding;
#[cfg(feature = "gltf")]
pub(crate) use model::variants::VariantMapping;
pub(crate) use node::InheritedState;
pub use node::billboard::Billboard;
pub(crate) use node::hierarchy::Hierarchy;
pub use node::{Node, Part};
pub use raycast::Hit;
pub(crate) use simulation::Clock;
pub use simulation::{
    Anchor, Attractor, Ball, Body, Burst, Cloth, ClothSolver, Collider, ColliderShape, Dynamics, Emitter, EmitterShape,
    Hold, ParticleLook, Physics, Pin, Simulation, Spheres, Sprite, SpriteBlend, SpriteFacing, Turbulence,
};
pub use store::Handle;
pub(crate) use store::Store;
pub use store::item::Item;
pub use store::patches::VerticesMut;
pub(crate) use view::TAA_FRAMES;
pub use view::camera::Camera;
pub use view::controls::{ControlMode, Controls, Gesture};
pub use view::debug::DebugView;
pub(crate) use view::derived::ViewPurpose;
pub use view::fog::{Fog, FogFalloff};
pub use view::overlays::{Grid, GridPlane, SelectionStyle};
pub use view::path_tracing::PathTracing;
pub use view::post::{AutoExposure, Bloom, DepthOfField, HdrLevels};
pub use view::{AntiAliasing, Background, Shadows, Tonemap, Transparency, View};

use crate::geometry::Mesh;
use crate::texture::Texture;

/// Everything that can be drawn, and the light around it.
///
/// A scene needs no device. It numbers its changes, so any number of renderers can follow it, and
/// each uploads only what changed since it last looked.
///
/// ```
/// # use ashlar::{Material, Node, Scene, Transform, shapes};
/// let mut scene = Scene::new();
/// let ball = scene.add(shapes::sphere(0.5));
/// let gold = scene.add(Material::metal([1.0, 0.77, 0.34], 0.3));
/// let node = scene.add(Node::mesh(ball, gold));
/// scene.get_mut(node)?.transform = Transform::at([0.0, 1.0, 0.0]);
/// # Ok::<(), ashlar::SceneError>(())
/// ```
#[derive(Debug)]
pub struct Scene {
    /// The id tells a renderer when it has been handed another scene.
    pub(crate) id: u64,
    pub(crate) nodes: Store<Node>,
    pub(crate) hierarchy: Hierarchy,
    pub(crate) meshes: Store<Mesh>,
    pub(crate) mesh_patches: store::patches::Patches<std::ops::Range<usize>>,
    /// Each patch is a corner and a size.
    pub(crate) texture_patches: store::patches::Patches<[[u32; 2]; 2]>,
    pub(crate) materials: Store<Material>,
    pub(crate) textures: Store<Texture>,
    pub(crate) skins: Store<Skin>,
    clips: Store<Clip>,
    pub(crate) simulated: simulation::Simulated,
    ray_cache: raycast::RayCache,
    environment: Environment,
    pub(crate) environment_revision: u64,
}

impl Scene {
    /// An empty scene under the built-in sky.
    pub fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            nodes: Store::default(),
            hierarchy: Hierarchy::default(),
            meshes: Store::default(),
            mesh_patches: Default::default(),
            texture_patches: Default::default(),
            materials: Store::default(),
            textures: Store::default(),
            skins: Store::default(),
            clips: Store::default(),
            simulated: Default::default(),
            ray_cache: raycast::RayCache::default(),
            environment: Environment::default(),
            environment_revision: 1,
        }
    }

    /// Adds a node, a mesh, or any other [`Item`]. A node is added without a parent.
    pub fn add<T: Item>(&mut self, item: T) -> Handle<T> {
        T::store_mut(self).insert(item)
    }

    /// The item that `handle` names.
    pub fn get<T: Item>(&self, handle: Handle<T>) -> Result<&T, SceneError> {
        T::store(self).get(handle).ok_or(SceneError::StaleHandle { kind: T::KIND })
    }

    /// The item that `handle` names, which now counts as changed.
    pub fn get_mut<T: Item>(&mut self, handle: Handle<T>) -> Result<&mut T, SceneError> {
        T::store_mut(self).get_mut(handle).ok_or(SceneError::StaleHandle { kind: T::KIND })
    }

    /// Takes an item out. A node's descendants go with it.
    ///
    /// Drawing a scene that still uses a removed mesh, material or texture is an error.
    pub fn remove<T: Item>(&mut self, handle: Handle<T>) -> Result<T, SceneError> {
        let item = T::store_mut(self).remove(handle).ok_or(SceneError::StaleHandle { kind: T::KIND })?;
        T::after_removal(self, handle);
        Ok(item)
    }

    /// Every item of one kind, as in `scene.iter::<Mesh>()`.
    pub fn iter<T: Item>(&self) -> impl Iterator<Item = (Handle<T>, &T)> {
        T::store(self).iter()
    }

    /// The first item of its kind with this name.
    pub fn find<T: Item>(&self, name: &str) -> Option<Handle<T>> {
        self.iter::<T>().find(|(_, item)| item.item_name() == name).map(|(handle, _)| handle)
    }

    /// The environment, which gives the image-based lighting.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// Replaces the environment.
    pub fn set_environment(&mut self, environment: Environment) {
        self.environment = environment;
        self.environment_revision += 1;
    }
}

impl Default for Scene {
    fn default() -> Self {
        Self::new()
    }
}
