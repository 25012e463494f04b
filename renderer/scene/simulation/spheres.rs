use std::f32::consts::PI;

use super::dynamics::{POSITIVE, SIGNED};
use super::{Anchor, Dynamics};
use crate::geometry::Mesh;
use crate::math::Bounds;
use crate::scene::error::check_range;
use crate::scene::{Handle, Material};

/// The initial state of one rigid sphere, in the space of its set's anchor.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ball {
    /// Its centre.
    pub position: [f32; 3],
    /// Its velocity, in metres a second.
    pub velocity: [f32; 3],
    /// Its angular velocity, in radians a second.
    pub spin: [f32; 3],
    /// Its radius in metres, whatever the anchor's scale.
    pub radius: f32,
    /// Its mass, in kilograms.
    pub mass: f32,
    /// The material that it is drawn with.
    pub material: Handle<Material>,
}

impl Ball {
    /// A ball at rest that is as dense as water.
    pub fn new(position: [f32; 3], radius: f32, material: Handle<Material>) -> Self {
        let mass = 1000.0 * 4.0 / 3.0 * PI * radius.powi(3);
        Self { position, velocity: [0.0; 3], spin: [0.0; 3], radius, mass, material }
    }

    /// Sets the velocity.
    #[must_use]
    pub fn with_velocity(self, velocity: [f32; 3]) -> Self {
        Self { velocity, ..self }
    }

    /// Sets the mass.
    #[must_use]
    pub fn with_mass(self, mass: f32) -> Self {
        Self { mass, ..self }
    }

    fn check(&self) -> Result<(), String> {
        check_range("position", &self.position, SIGNED)?;
        check_range("velocity", &self.velocity, SIGNED)?;
        check_range("spin", &self.spin, SIGNED)?;
        check_range("radius", &[self.radius], 1e-4..=1e4)?;
        check_range("mass", &[self.mass], POSITIVE)
    }
}

/// Rigid spheres that collide with each other and with colliders, and spin and roll.
///
/// Balls that are pushed onto `balls` join the running simulation, and any other change to `balls` restarts it.
///
/// ```
/// # use ashlar::{Material, Scene, shapes, simulation::*};
/// let mut scene = Scene::new();
/// let (round, steel) = (scene.add(shapes::sphere(1.0)), scene.add(Material::metal([0.6; 3], 0.2)));
/// scene.add(Spheres::new(round, (1..10).map(|level| Ball::new([0.0, level as f32, 0.0], 0.1, steel))));
/// scene.add(Collider::plane());
/// ```
#[doc(alias("rigid body", "granular"))]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spheres {
    /// The name that errors show.
    pub name: String,
    /// The space that each ball starts in, as it is when the ball is added.
    pub anchor: Anchor,
    /// The mesh that draws a ball of radius 1.
    pub mesh: Handle<Mesh>,
    /// Each ball's initial state.
    pub balls: Vec<Ball>,
    /// The coefficient of rolling friction: the torque against rolling, divided by the radius and the normal force.
    pub rolling_friction: f32,
    /// How the balls respond to forces, colliders and each other.
    pub dynamics: Dynamics,
}

impl Spheres {
    /// A set of `balls`, each drawn as `mesh` scaled by its radius.
    pub fn new(mesh: Handle<Mesh>, balls: impl IntoIterator<Item = Ball>) -> Self {
        let (name, anchor, dynamics) = Default::default();
        Self { name, anchor, mesh, balls: balls.into_iter().collect(), rolling_friction: 0.02, dynamics }
    }

    /// Returns the bounds of the initial positions, in the anchor's space.
    pub(crate) fn start_bounds(&self) -> Bounds {
        let around = |ball: &Ball| Bounds::around([ball.position.map(f64::from)]).grown(ball.radius.into());
        self.balls.iter().fold(Bounds::EMPTY, |all, ball| all.union(&around(ball)))
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        for (index, ball) in self.balls.iter().enumerate() {
            ball.check().map_err(|cause| format!("ball {index}: {cause}"))?;
        }
        check_range("rolling_friction", &[self.rolling_friction], 0.0..=1.0)?;
        self.dynamics.check()
    }
}
