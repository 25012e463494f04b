//! An emitter's particles, in a ring of slots.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::births::{Schedule, source_triangles};
use super::solver::{Fault, Following, MeshVersion, Reading, Site, Solver};
use super::storage::{Storage, check_count};
use super::surroundings::Step;
use crate::error::Result;
use crate::gpu::Image;
use crate::gpu_scene::GpuScene;
use crate::graph::{BufferId, Graph};
use crate::math::{Affine, Bounds};
use crate::scene::{Anchor, Body, Dynamics, Emitter, EmitterShape, ParticleLook};
use crate::shaders::{
    Aging, Births, EmitParticles, InstanceData, MoveParticles, MoveParticlesPush, Particle, PoseParticles,
    PoseParticlesPush, SourceTriangle,
};

pub(crate) struct Particles {
    pub emitter: Emitter,
    /// The sprite's texture.
    pub sheet: Option<Arc<Image>>,
    /// The slots past this many hold nothing.
    pub used: u32,
    ring: Storage<Particle>,
    triangles: Storage<SourceTriangle>,
    /// The mesh that `triangles` was built from.
    source_mesh: Option<MeshVersion>,
    /// The anchor's rotation and scale.
    axes: Matrix3<f64>,
    schedule: Schedule,
    next_slot: u32,
    /// Numbers the births, for their random values.
    born: u32,
    /// The age by which all that have been born are dead.
    last_death: f64,
}

impl Particles {
    pub fn import(&self, graph: &mut Graph) -> BufferId<Particle> {
        self.ring.import(graph)
    }

    pub fn aging(&self) -> Aging {
        let Emitter { ref sizes, size_variation, spin, .. } = self.emitter;
        Aging { size_count: sizes.len() as u32, size_variation, spin }
    }

    fn emit(&mut self, graph: &mut Graph, step: &Step, count: u32) -> Result<()> {
        let Step { constants, surroundings, colliders, attractors, ref anchor, .. } = *step;
        let Emitter { lifetime, speed, radius, seed, inherited_velocity, capacity, .. } = self.emitter;
        let (shape, shape_radius, least_y) = match self.emitter.shape {
            EmitterShape::Point => (0, 0.0, -1.0),
            EmitterShape::Sphere { radius } => (0, radius, -1.0),
            EmitterShape::Cone { radius, angle } => (1, radius, angle.cos()),
            EmitterShape::Mesh(_) => (2, 0.0, 0.0),
        };
        let placement =
            Affine { linear: anchor.unwinding.to_rotation_matrix() * self.axes, translation: anchor.position };
        let births = graph.constants(&[Births {
            placement: placement.columns().map(|column| column.map(|value| value as f32)),
            velocity: anchor.velocity.cast().into(),
            inherited_velocity,
            spin: anchor.spin.cast().into(),
            step: step.seconds,
            lifetime,
            speed,
            shape,
            shape_radius,
            least_y,
            radius,
            count,
            first_slot: self.next_slot,
            first_number: self.born,
            seed,
        }])?;
        let (particles, triangles) = (self.import(graph), self.triangles.import(graph));
        let shader = EmitParticles { surroundings, colliders, attractors, particles, triangles, births };
        graph.pass("emit particles", shader).for_each(count, constants, ());

        (self.used, self.next_slot) = ((self.used + count).min(capacity), (self.next_slot + count) % capacity);
        self.born = self.born.wrapping_add(count);
        self.last_death = self.last_death.max(step.age + f64::from(step.seconds + lifetime[1]));
        Ok(())
    }

    fn place_objects(following: &mut Following, emitter: &Emitter, site: &mut Site) -> Result<(), Fault> {
        let ParticleLook::Mesh { mesh, materials } = &emitter.look else {
            following.gpu_scene.release(&mut site.driven);
            return Ok(());
        };
        check_count(following.graph, "capacity", emitter.capacity.into(), size_of::<InstanceData>())?;
        let reach = emitter.lifetime[1] * emitter.speed[0].abs().max(emitter.speed[1].abs());
        let start = Bounds::around([site.anchor.translation.into()]).grown(0.5 * f64::from(reach));
        let placement = site.instance_placement(following, &emitter.dynamics, start);
        let worn = std::iter::repeat_n(materials[0], if site.is_shown { emitter.capacity as usize } else { 0 });
        Ok(following.gpu_scene.drive(&mut site.driven, mesh.index() as u32, worn, placement)?)
    }
}

impl Solver for Particles {
    type Item = Emitter;

    fn check(following: &Following, emitter: &Emitter, _: bool) -> Result<(), String> {
        emitter.check()?;
        let ParticleLook::Mesh { mesh, materials } = &emitter.look else { return Ok(()) };
        let &first = materials.first().ok_or("materials is empty, but needs at least one")?;
        for &material in materials {
            if following.gpu_scene.key_of(material)? != following.gpu_scene.key_of(first)? {
                return Err("materials differ in their maps, alpha or features, but may differ only in factors".into());
            }
        }
        following.check_drawn_mesh(*mesh)
    }

    fn common(emitter: &Emitter) -> (&Anchor, &Dynamics) {
        (&emitter.anchor, &emitter.dynamics)
    }

    fn start(
        following: &mut Following,
        emitter: &Emitter,
        site: &mut Site,
        before: Option<&Self>,
    ) -> Result<Self, Fault> {
        check_count(following.graph, "capacity", emitter.capacity.into(), size_of::<Particle>())?;
        Ok(Self {
            emitter: emitter.clone(),
            sheet: None,
            used: 0,
            ring: Storage::new(following.graph, "particles", emitter.capacity)?,
            triangles: Storage::new(following.graph, "no triangles", 0)?,
            source_mesh: None,
            axes: site.anchor.linear,
            schedule: before.map_or_else(Schedule::default, |before| before.schedule.restarted()),
            next_slot: 0,
            born: 0,
            last_death: 0.0,
        })
    }

    fn can_continue(&self, _: &Following, emitter: &Emitter, _: &Site) -> bool {
        (emitter.capacity, emitter.seed) == (self.emitter.capacity, self.emitter.seed)
    }

    fn follow(&mut self, following: &mut Following, emitter: &Emitter, site: &mut Site) -> Result<(), Fault> {
        if let EmitterShape::Mesh(mesh) = emitter.shape
            && let version = Some(following.mesh_version(mesh)?)
            && version != self.source_mesh
        {
            let triangles = source_triangles(following.triangle_mesh(mesh)?)?;
            self.triangles = Storage::filled(following.graph, "an emitter's triangles", &triangles)?;
            self.source_mesh = version;
        }
        if site.is_edited || following.is_restyled {
            let Following { graph, scene, gpu_scene, .. } = following;
            let texture = if let ParticleLook::Sprite(sprite) = &emitter.look { sprite.texture } else { None };
            texture.map(|texture| scene.get(texture)).transpose().map_err(|cause| cause.to_string())?;
            self.sheet = texture.map(|texture| gpu_scene.textures.color_image(graph, scene, texture)).transpose()?;
            self.emitter.clone_from(emitter);
        }
        self.axes = site.anchor.linear;
        Self::place_objects(following, emitter, site)
    }

    fn step(&mut self, graph: &mut Graph, step: &Step) -> Result<()> {
        let Step { constants, surroundings, colliders, attractors, .. } = *step;
        if step.age > self.last_death {
            (self.used, self.next_slot) = (0, 0);
        }
        let shader = MoveParticles { surroundings, colliders, attractors, particles: self.import(graph) };
        for (seconds, early) in step.substeps(self.emitter.dynamics.substeps.unwrap_or(1)).filter(|_| self.used > 0) {
            let push = MoveParticlesPush { count: self.used, radius: self.emitter.radius, seconds, early };
            graph.pass("move particles", shader).for_each(self.used, constants, push);
        }
        match self.schedule.take(&self.emitter, step.age, step.seconds) {
            0 => Ok(()),
            count => self.emit(graph, step, count),
        }
    }

    fn pose(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, site: &Site) -> Result<()> {
        let (ParticleLook::Mesh { materials, .. }, Some(posing)) = (&self.emitter.look, site.posing()) else {
            return Ok(());
        };
        let shader = PoseParticles {
            instances: gpu_scene.instances.import(graph),
            particles: self.import(graph),
            sizes: graph.constants(&self.emitter.sizes)?,
            materials: graph.constants(&materials.iter().map(|handle| handle.index() as u32).collect::<Vec<_>>())?,
        };
        let push = PoseParticlesPush { posing, used: self.used, aging: self.aging() };
        graph.pass("pose particles", shader).for_each(posing.count, (), push);
        Ok(())
    }

    fn reading(&self) -> Reading {
        let radius = self.emitter.radius;
        self.ring.reading(self.used, move |particles| {
            let living = particles.iter().filter(|particle| particle.age < particle.lifetime);
            living.map(|particle| Body::point(particle.position, particle.velocity, radius)).collect()
        })
    }
}
