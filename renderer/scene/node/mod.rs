//! The nodes of the scene graph.

pub(crate) mod billboard;
pub(crate) mod hierarchy;
mod world_transform;

use super::error::check_range;
use super::{Billboard, Handle, Light, Material, Skin};
use crate::geometry::Mesh;
use crate::math::{Affine, Bounds, Projection, Transform};

/// A mesh and the material that it is drawn with, like a glTF primitive.
#[doc(alias("primitive", "submesh"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Part {
    /// The geometry.
    pub mesh: Handle<Mesh>,
    /// The material.
    pub material: Handle<Material>,
}

impl Part {
    /// Creates a part that draws `mesh` with `material`.
    pub fn new(mesh: Handle<Mesh>, material: Handle<Material>) -> Self {
        Self { mesh, material }
    }
}

/// A node of the scene graph: a transform, and the parts, light and camera that it places.
///
/// ```
/// # use ashlar::{Material, Node, Scene, shapes};
/// let mut scene = Scene::new();
/// let (wheel, rubber) = (scene.add(shapes::torus(0.3, 0.1)), scene.add(Material::matte([0.02; 3])));
/// let cart = scene.add(Node::new().with_name("cart").at([5.0, 0.0, 0.0]));
/// let left = scene.add_child(cart, Node::mesh(wheel, rubber).at([-1.0, 0.0, 0.0]))?;
/// assert_eq!(scene.world_matrix(left)?[3], [4.0, 0.0, 0.0, 1.0]);
/// # Ok::<(), ashlar::Error>(())
/// ```
#[doc(alias("entity", "object", "scene graph"))]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The name that errors show, and that [`Scene::find`](super::Scene::find) finds it by.
    pub name: String,
    /// The local transform, relative to the parent.
    pub transform: Transform,
    /// The meshes that the node draws, each with its material.
    pub parts: Vec<Part>,
    /// Instance transforms, relative to the node. If there are any, the parts are drawn once at each.
    ///
    /// This only saves nodes: separate nodes with equal parts become one instanced draw as well.
    #[doc(alias = "instancing")]
    pub instances: Vec<Transform>,
    /// The skin that poses the parts whose meshes have influences, in place of the node's own transform.
    pub skin: Option<Handle<Skin>>,
    /// The weight of each of its meshes' morph targets. Those left out are 0.
    pub morph_weights: Vec<f32>,
    /// Turns the parts to the camera, each instance about its own origin.
    pub billboard: Option<Billboard>,
    /// A light that points along the node's -Z.
    pub light: Option<Light>,
    /// A camera that looks along the node's -Z. See [`Scene::camera`](super::Scene::camera).
    pub camera: Option<Projection>,
    /// When false, the parts and lights of this node and its descendants are left out.
    pub visible: bool,
    /// Whether its parts cast shadows. They receive them either way.
    pub casts_shadows: bool,
    /// The layer mask: a bit for each [layer](super::View::layers) that its parts and its light are in. With `None`
    /// it inherits its parent's mask, and a root is in layer 0 alone.
    #[doc(alias("layer mask", "render layers"))]
    pub layers: Option<u32>,
    /// Whether views draw a [selection outline](super::View::selection) around it and its descendants.
    pub selected: bool,
}

/// The state that a node's descendants inherit: its layer mask, and whether it is selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InheritedState {
    pub layers: u32,
    pub selected: bool,
}

impl InheritedState {
    pub const ROOT: Self = Self { layers: 1, selected: false };

    /// Returns the state of `child`, or `None` if that is hidden.
    #[inline]
    pub fn for_child(self, child: &Node) -> Option<Self> {
        child
            .visible
            .then_some(Self { layers: child.layers.unwrap_or(self.layers), selected: self.selected || child.selected })
    }
}

impl Node {
    /// A node that only places its children.
    pub fn new() -> Self {
        Self {
            name: String::new(),
            transform: Transform::IDENTITY,
            parts: Vec::new(),
            instances: Vec::new(),
            skin: None,
            morph_weights: Vec::new(),
            billboard: None,
            light: None,
            camera: None,
            visible: true,
            casts_shadows: true,
            layers: None,
            selected: false,
        }
    }

    /// A node that draws `mesh` with `material`.
    pub fn mesh(mesh: Handle<Mesh>, material: Handle<Material>) -> Self {
        Self { parts: vec![Part { mesh, material }], ..Self::new() }
    }

    /// A node that holds `light`.
    pub fn light(light: Light) -> Self {
        Self { light: Some(light), ..Self::new() }
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the transform.
    #[must_use]
    pub fn with_transform(self, transform: Transform) -> Self {
        Self { transform, ..self }
    }

    /// Sets the instances.
    #[must_use]
    pub fn with_instances(self, instances: impl IntoIterator<Item = Transform>) -> Self {
        Self { instances: instances.into_iter().collect(), ..self }
    }

    /// Turns the parts to the camera.
    #[must_use]
    pub fn with_billboard(self, billboard: Billboard) -> Self {
        Self { billboard: Some(billboard), ..self }
    }

    /// Sets whether its parts cast shadows.
    #[must_use]
    pub fn with_shadows(self, casts_shadows: bool) -> Self {
        Self { casts_shadows, ..self }
    }

    /// Sets the layer mask.
    #[must_use]
    pub fn with_layers(self, layers: u32) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// Moves the node to `translation`.
    #[must_use]
    pub fn at(mut self, translation: [f64; 3]) -> Self {
        self.transform.translation = translation;
        self
    }

    /// Yields the world transform of each instance, or just `world` if the node has no instances.
    pub(crate) fn placements(&self, world: &Affine) -> impl Iterator<Item = Affine> {
        self.instances
            .iter()
            .map(move |instance| world * &instance.affine())
            .chain(self.instances.is_empty().then_some(*world))
    }

    /// Returns the world bounds of a part that has the bounds `local` and is drawn at `world`.
    #[inline]
    pub(crate) fn part_bounds(&self, local: &Bounds, world: &Affine) -> Bounds {
        self.billboard.map_or_else(|| local.transformed(world), |billboard| billboard.bounds(local, world))
    }

    #[inline]
    pub(crate) fn is_posed(&self) -> bool {
        self.skin.is_some() || !self.morph_weights.is_empty()
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        if !self.transform.is_finite() {
            return Err(format!("its transform is not finite: {:?}", self.transform));
        }
        if let Some(instance) = self.instances.iter().position(|instance| !instance.is_finite()) {
            return Err(format!("the transform of instance {instance} is not finite"));
        }
        check_range("a morph weight", &self.morph_weights, f32::MIN..=f32::MAX)?;
        self.light.as_ref().map_or(Ok(()), Light::check)
    }
}

impl Default for Node {
    fn default() -> Self {
        Self::new()
    }
}
