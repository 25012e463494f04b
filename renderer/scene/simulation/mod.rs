//! What is simulated on the device. The scene holds only how each simulation starts and behaves.

mod anchor;
mod cloth;
mod dynamics;
mod emitter;
mod obstacles;
mod physics;
mod spheres;
mod sprite;

pub use anchor::Anchor;
pub use cloth::{Cloth, ClothSolver, Hold, Pin};
pub use dynamics::{Dynamics, Turbulence};
pub use emitter::{Burst, Emitter, EmitterShape, ParticleLook};
pub use obstacles::{Attractor, Collider, ColliderShape};
pub(crate) use physics::Clock;
pub use physics::Physics;
pub use spheres::{Ball, Spheres};
pub use sprite::{Sprite, SpriteBlend, SpriteFacing};

use super::{Handle, Scene, Store};
use crate::math::Bounds;

/// A scene's simulation items, settings and clock.
#[derive(Debug, Default)]
pub(crate) struct Simulated {
    pub physics: Physics,
    pub clock: Clock,
    pub emitters: Store<Emitter>,
    pub cloths: Store<Cloth>,
    pub spheres: Store<Spheres>,
    pub colliders: Store<Collider>,
    pub attractors: Store<Attractor>,
}

/// Names any one simulation. Each kind's handle converts to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simulation {
    /// An emitter's particles.
    Emitter(Handle<Emitter>),
    /// A cloth.
    Cloth(Handle<Cloth>),
    /// A set of rigid spheres.
    Spheres(Handle<Spheres>),
}

impl From<Handle<Emitter>> for Simulation {
    fn from(handle: Handle<Emitter>) -> Self {
        Self::Emitter(handle)
    }
}

impl From<Handle<Cloth>> for Simulation {
    fn from(handle: Handle<Cloth>) -> Self {
        Self::Cloth(handle)
    }
}

impl From<Handle<Spheres>> for Simulation {
    fn from(handle: Handle<Spheres>) -> Self {
        Self::Spheres(handle)
    }
}

/// A particle, a vertex of a cloth or a sphere, as it was read back from the device.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// The position in the world.
    pub position: [f64; 3],
    /// The velocity, in metres a second.
    pub velocity: [f32; 3],
    /// A particle's radius for collisions, half a cloth's thickness, or a sphere's radius.
    pub radius: f32,
    /// A sphere's quaternion, as x, y, z, w. Other bodies have none.
    pub rotation: [f32; 4],
    /// A sphere's angular velocity in radians a second, along the world's axes.
    pub spin: [f32; 3],
}

impl Scene {
    /// Returns the bounds of where the cloths and spheres start, and of the emitters' positions.
    pub(super) fn simulated_bounds(&self) -> Bounds {
        let Simulated { emitters, cloths, spheres, .. } = &self.simulated;
        let emitters = emitters.iter().map(|(_, emitter)| (emitter.anchor, Bounds::around([[0.0; 3]])));
        let cloths = cloths.iter().filter_map(|(_, cloth)| Some((cloth.anchor, self.meshes.get(cloth.mesh)?.bounds())));
        let spheres = spheres.iter().map(|(_, spheres)| (spheres.anchor, spheres.start_bounds()));
        let shown = emitters.chain(cloths).chain(spheres).filter(|(anchor, _)| anchor.inherited(self).is_some());
        let placed = shown.filter_map(|(anchor, local)| Some(local.transformed(&anchor.world(self).ok()?)));
        placed.fold(Bounds::EMPTY, |all, bounds| all.union(&bounds))
    }
}

/// Gives a type the builder methods for its `name` and its `anchor`.
macro_rules! named_and_anchored {
    ($type:ty) => {
        impl $type {
            /// Sets the name.
            #[must_use]
            pub fn with_name(self, name: impl Into<String>) -> Self {
                Self { name: name.into(), ..self }
            }

            /// Puts it at a point, at a transform, or on a node.
            #[must_use]
            pub fn at(self, anchor: impl Into<Anchor>) -> Self {
                Self { anchor: anchor.into(), ..self }
            }
        }
    };
}

named_and_anchored!(Emitter);
named_and_anchored!(Cloth);
named_and_anchored!(Spheres);
named_and_anchored!(Collider);
named_and_anchored!(Attractor);
