//! Kinematic colliders and attractors. They act on every simulated body, and no body moves them.

use super::Anchor;
use super::dynamics::{POSITIVE, SIGNED, UNSIGNED, check_contact};
use crate::scene::error::check_range;

/// The solid of a [`Collider`], about its anchor's origin. Each matches its namesake in
/// [`shapes`](crate::shapes).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColliderShape {
    /// The half-space below y = 0.
    Plane,
    /// A sphere.
    Sphere {
        /// The radius, in metres.
        radius: f32,
    },
    /// A box.
    Cuboid {
        /// Its whole extent along each axis.
        size: [f32; 3],
    },
    /// A capsule along Y.
    Capsule {
        /// The radius, in metres.
        radius: f32,
        /// The distance between the centres of its ends.
        height: f32,
    },
}

/// An invisible, kinematic solid that particles, cloth and spheres cannot enter. One that moves pushes them.
///
/// ```
/// # use ashlar::{Node, Scene, simulation::Collider};
/// let mut scene = Scene::new();
/// let player = scene.add(Node::new());
/// scene.add(Collider::plane().with_friction(0.8));
/// scene.add(Collider::capsule(0.3, 1.8).at(player));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Collider {
    /// The name that errors show.
    pub name: String,
    /// Its transform. Scale applies, but a radius stays round and takes the greatest factor.
    pub anchor: Anchor,
    /// The solid.
    pub shape: ColliderShape,
    /// The coefficient of restitution, from 0 to 1. It is averaged with a body's.
    pub restitution: f32,
    /// The Coulomb friction coefficient. It is averaged with a body's.
    pub friction: f32,
}

impl Collider {
    /// Creates the half-space below y = 0.
    pub fn plane() -> Self {
        Self::of(ColliderShape::Plane)
    }

    /// Creates a sphere.
    pub fn sphere(radius: f32) -> Self {
        Self::of(ColliderShape::Sphere { radius })
    }

    /// A box.
    pub fn cuboid(size: [f32; 3]) -> Self {
        Self::of(ColliderShape::Cuboid { size })
    }

    /// Creates a capsule along Y, whose hemispheres have their centres `height` apart.
    pub fn capsule(radius: f32, height: f32) -> Self {
        Self::of(ColliderShape::Capsule { radius, height })
    }

    fn of(shape: ColliderShape) -> Self {
        Self { name: String::new(), anchor: Anchor::default(), shape, restitution: 0.3, friction: 0.5 }
    }

    /// Sets the restitution.
    #[must_use]
    pub fn with_restitution(self, restitution: f32) -> Self {
        Self { restitution, ..self }
    }

    /// Sets the friction.
    #[must_use]
    pub fn with_friction(self, friction: f32) -> Self {
        Self { friction, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        match self.shape {
            ColliderShape::Plane => {}
            ColliderShape::Sphere { radius } => check_range("radius", &[radius], UNSIGNED)?,
            ColliderShape::Cuboid { size } => check_range("size", &size, UNSIGNED)?,
            ColliderShape::Capsule { radius, height } => {
                check_range("radius", &[radius], UNSIGNED)?;
                check_range("height", &[height], UNSIGNED)?;
            }
        }
        check_contact(self.restitution, self.friction)
    }
}

/// A point that attracts every body with an inverse-square force, as a planet does.
#[doc(alias("force field", "point gravity"))]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attractor {
    /// The name that errors show.
    pub name: String,
    /// Where it is.
    pub anchor: Anchor,
    /// The acceleration times the squared distance, in m³/s². Below 0 it repels.
    pub strength: f32,
    /// Within this distance the force falls linearly to zero, as inside a uniform sphere.
    pub radius: f32,
}

impl Attractor {
    /// An attractor at the origin.
    pub fn new(strength: f32, radius: f32) -> Self {
        Self { name: String::new(), anchor: Anchor::default(), strength, radius }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        check_range("strength", &[self.strength], SIGNED)?;
        check_range("radius", &[self.radius], POSITIVE)
    }
}
