use std::f32::consts::PI;

use super::dynamics::{POSITIVE, SIGNED, UNSIGNED};
use super::{Anchor, Dynamics, Sprite};
use crate::geometry::Mesh;
use crate::scene::error::check_range;
use crate::scene::{Handle, Material};

/// Where particles spawn and in which direction they leave, in the space of the emitter's anchor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum EmitterShape {
    /// Particles leave the origin in every direction.
    #[default]
    Point,
    /// Particles spawn inside a sphere, and move outwards.
    Sphere {
        /// The sphere's radius, in metres.
        radius: f32,
    },
    /// Particles spawn on a horizontal disc, and leave in a cone about +Y.
    Cone {
        /// The disc's radius, in metres.
        radius: f32,
        /// The cone's half angle, in radians.
        angle: f32,
    },
    /// Particles spawn on a mesh's triangles, uniformly by area, and leave along their normals.
    Mesh(Handle<Mesh>),
}

/// What a particle is drawn as. A [`Sprite`] converts to it.
#[doc(alias = "particle renderer")]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ParticleLook {
    /// A billboard.
    Sprite(Sprite),
    /// A mesh, scaled by the particle's size. It is lit and casts shadows like any other.
    Mesh {
        /// The mesh that each particle is an instance of.
        mesh: Handle<Mesh>,
        /// The materials that a particle uses in turn over its lifetime. They may differ only in their factors.
        materials: Vec<Handle<Material>>,
    },
}

impl From<Sprite> for ParticleLook {
    fn from(sprite: Sprite) -> Self {
        Self::Sprite(sprite)
    }
}

/// A number of particles that spawn at once.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burst {
    /// The time of the burst, in seconds from the emitter's start.
    pub time: f32,
    /// The number of particles.
    pub count: u32,
    /// The interval at which it repeats, in seconds.
    pub period: Option<f32>,
}

impl Burst {
    /// Creates a burst that happens once.
    pub fn new(time: f32, count: u32) -> Self {
        Self { time, count, period: None }
    }

    /// Makes it repeat at this interval.
    #[must_use]
    pub fn with_period(self, seconds: f32) -> Self {
        Self { period: Some(seconds), ..self }
    }
}

/// A GPU particle system: its particles spawn, move and die on the device.
///
/// Changing `capacity` or `seed` restarts it. Everything else can change while it runs.
///
/// ```
/// # use ashlar::{Scene, simulation::*};
/// let mut scene = Scene::new();
/// let embers = Sprite::additive([[8.0, 3.0, 0.5, 1.0], [2.0, 0.1, 0.0, 0.0]]);
/// let nozzle = EmitterShape::Cone { radius: 0.05, angle: 0.3 };
/// scene.add(Emitter::new(500.0, [1.0, 2.0]).with_shape(nozzle).with_speed([4.0, 6.0]).with_look(embers));
/// scene.add(Collider::plane());
/// scene.set_time(0.1)?;
/// # Ok::<(), ashlar::SceneError>(())
/// ```
#[doc(alias = "particle system")]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Emitter {
    /// The name that errors show.
    pub name: String,
    /// Where particles spawn. They are simulated in world space, and do not follow it afterwards.
    pub anchor: Anchor,
    /// Where particles spawn around the anchor, and in which direction they leave.
    pub shape: EmitterShape,
    /// The maximum number of live particles. Beyond it, a new particle replaces the oldest.
    pub capacity: u32,
    /// The emission rate, in particles a second.
    pub rate: f32,
    /// The bursts, which spawn particles in addition to the rate.
    pub bursts: Vec<Burst>,
    /// The shortest and the longest life, in seconds.
    pub lifetime: [f32; 2],
    /// The minimum and maximum initial speed.
    pub speed: [f32; 2],
    /// The fraction of the anchor's velocity that a particle starts with.
    pub inherited_velocity: f32,
    /// The size over lifetime, as evenly spaced keys: a sprite's width or a mesh's scale.
    pub sizes: Vec<f32>,
    /// Each particle is smaller by a random fraction up to this.
    pub size_variation: f32,
    /// A particle's maximum angular speed, in radians a second. Above 0, each starts at a random angle.
    pub spin: f32,
    /// A particle's collision radius.
    pub radius: f32,
    /// What a particle is drawn as.
    pub look: ParticleLook,
    /// How particles respond to forces and colliders.
    pub dynamics: Dynamics,
    /// The seed of the random numbers.
    pub seed: u32,
    pub(crate) fired: u64,
}

impl Emitter {
    /// A point that gives off `rate` white dots a second, with the capacity for all of them.
    pub fn new(rate: f32, lifetime: [f32; 2]) -> Self {
        Self {
            name: String::new(),
            anchor: Anchor::default(),
            shape: EmitterShape::Point,
            capacity: (rate * lifetime[1]).ceil() as u32,
            rate,
            bursts: Vec::new(),
            lifetime,
            speed: [1.0; 2],
            inherited_velocity: 0.0,
            sizes: vec![0.05],
            size_variation: 0.0,
            spin: 0.0,
            radius: 0.0,
            look: Sprite::default().into(),
            dynamics: Dynamics::default(),
            seed: 0,
            fired: 0,
        }
    }

    /// Sets the shape.
    #[must_use]
    pub fn with_shape(self, shape: EmitterShape) -> Self {
        Self { shape, ..self }
    }

    /// Sets the least and the greatest speed at birth.
    #[must_use]
    pub fn with_speed(self, speed: [f32; 2]) -> Self {
        Self { speed, ..self }
    }

    /// Sets the sizes from birth to death.
    #[must_use]
    pub fn with_sizes(self, sizes: impl Into<Vec<f32>>) -> Self {
        Self { sizes: sizes.into(), ..self }
    }

    /// Sets what a particle is drawn as.
    #[must_use]
    pub fn with_look(self, look: impl Into<ParticleLook>) -> Self {
        Self { look: look.into(), ..self }
    }

    /// Adds a burst, and the capacity for it.
    #[must_use]
    pub fn with_burst(mut self, burst: Burst) -> Self {
        let at_once = burst.period.map_or(1, |period| (self.lifetime[1] / period).ceil() as u32);
        self.capacity = self.capacity.saturating_add(burst.count.saturating_mul(at_once));
        self.bursts.push(burst);
        self
    }

    /// Spawns `count` particles in the next step.
    pub fn fire(&mut self, count: u32) {
        self.fired += u64::from(count);
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        match self.shape {
            EmitterShape::Point | EmitterShape::Mesh(_) => {}
            EmitterShape::Sphere { radius } => check_range("the shape's radius", &[radius], UNSIGNED)?,
            EmitterShape::Cone { radius, angle } => {
                check_range("the shape's radius", &[radius], UNSIGNED)?;
                check_range("the shape's angle", &[angle], 0.0..=PI)?;
            }
        }
        check_range("rate", &[self.rate], UNSIGNED)?;
        for burst in &self.bursts {
            check_range("a burst's time", &[burst.time], UNSIGNED)?;
            check_range("a burst's period", burst.period.as_slice(), 1e-3..=1e9)?;
        }
        for (name, [least, most], range) in [("lifetime", self.lifetime, POSITIVE), ("speed", self.speed, SIGNED)] {
            check_range(name, &[least, most], range)?;
            if least > most {
                return Err(format!("{name} is from {least} to {most}, but the least must come first"));
            }
        }
        if self.capacity == 0 {
            return Err("capacity is 0, but must be at least 1".into());
        }
        if self.sizes.is_empty() {
            return Err("sizes is empty, but needs at least one".into());
        }
        check_range("inherited_velocity", &[self.inherited_velocity], -1e3..=1e3)?;
        check_range("sizes", &self.sizes, UNSIGNED)?;
        check_range("size_variation", &[self.size_variation], 0.0..=1.0)?;
        check_range("spin", &[self.spin], UNSIGNED)?;
        check_range("radius", &[self.radius], UNSIGNED)?;
        if let ParticleLook::Sprite(sprite) = &self.look {
            sprite.check()?;
        }
        self.dynamics.check()
    }
}
