//! GPU particles. An emitter's particles live in a ring buffer, so a new one replaces the oldest.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::emission::{EmissionSchedule, source_triangles};
use super::physics_world::Step;
use super::solver::{MeshVersion, Readback, SimulationSpace, Solver, SolverError, SyncContext};
use super::storage::{Storage, check_count};
use crate::error::Result;
use crate::gpu::Image;
use crate::gpu_scene::GpuScene;
use crate::graph::{BufferId, Graph};
use crate::math::{Affine, Bounds};
use crate::scene::{Anchor, Body, Dynamics, Emitter, EmitterShape, ParticleLook};
use crate::shaders::{
    Aging, Emission, EmitParticles, InstanceData, IntegrateParticles, IntegrateParticlesPush, Particle, SourceTriangle,
    WriteParticleInstances, WriteParticleInstancesPush,
};

pub(crate) struct Particles {
    pub emitter: Emitter,
    /// The sprite's texture.
    pub sprite_sheet: Option<Arc<Image>>,
    /// The number of ring slots that hold a particle, alive or dead.
    pub used: u32,
    ring: Storage<Particle>,
    triangles: Storage<SourceTriangle>,
    /// The mesh that `triangles` was built from.
    source_mesh: Option<MeshVersion>,
    /// The anchor's rotation and scale.
    axes: Matrix3<f64>,
    schedule: EmissionSchedule,
    next_slot: u32,
    /// The number of particles spawned so far, which seeds each one's random values.
    spawned: u32,
    /// The simulation's age by which every spawned particle has died.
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
        let Step { constants, forces, colliders, attractors, ref anchor, .. } = *step;
        let Emitter { lifetime, speed, radius, seed, inherited_velocity, capacity, .. } = self.emitter;
        let (shape, shape_radius, min_cosine) = match self.emitter.shape {
            EmitterShape::Point => (0, 0.0, -1.0),
            EmitterShape::Sphere { radius } => (0, radius, -1.0),
            EmitterShape::Cone { radius, angle } => (1, radius, angle.cos()),
            EmitterShape::Mesh(_) => (2, 0.0, 0.0),
        };
        let placement = Affine { linear: anchor.rewind.to_rotation_matrix() * self.axes, translation: anchor.position };
        let emission = graph.constants(&[Emission {
            placement: placement.columns().map(|column| column.map(|value| value as f32)),
            velocity: anchor.velocity.cast().into(),
            inherited_velocity,
            spin: anchor.spin.cast().into(),
            step: step.seconds,
            lifetime,
            speed,
            shape,
            shape_radius,
            min_cosine,
            radius,
            count,
            first_slot: self.next_slot,
            first_number: self.spawned,
            seed,
        }])?;
        let (particles, triangles) = (self.import(graph), self.triangles.import(graph));
        let shader = EmitParticles { forces, colliders, attractors, particles, triangles, emission };
        graph.pass("emit particles", shader).for_each(count, constants, ());

        (self.used, self.next_slot) = ((self.used + count).min(capacity), (self.next_slot + count) % capacity);
        self.spawned = self.spawned.wrapping_add(count);
        self.last_death = self.last_death.max(step.age + f64::from(step.seconds + lifetime[1]));
        Ok(())
    }

    fn place_instances(
        context: &mut SyncContext,
        emitter: &Emitter,
        space: &mut SimulationSpace,
    ) -> Result<(), SolverError> {
        let ParticleLook::Mesh { mesh, materials } = &emitter.look else {
            context.gpu_scene.release(&mut space.instances);
            return Ok(());
        };
        check_count(context.graph, "capacity", emitter.capacity.into(), size_of::<InstanceData>())?;
        let max_travel = emitter.lifetime[1] * emitter.speed[0].abs().max(emitter.speed[1].abs());
        let start = Bounds::around([space.anchor.translation.into()]).grown(0.5 * f64::from(max_travel));
        let placement = space.instance_placement(context, &emitter.dynamics, start);
        let instance_materials =
            std::iter::repeat_n(materials[0], if space.is_visible { emitter.capacity as usize } else { 0 });
        Ok(context.gpu_scene.set_simulated_instances(
            &mut space.instances,
            mesh.index() as u32,
            instance_materials,
            placement,
        )?)
    }
}

impl Solver for Particles {
    type Item = Emitter;

    fn check(context: &SyncContext, emitter: &Emitter, _: bool) -> Result<(), String> {
        emitter.check()?;
        let ParticleLook::Mesh { mesh, materials } = &emitter.look else { return Ok(()) };
        let &first = materials.first().ok_or("materials is empty, but needs at least one")?;
        for &material in materials {
            if context.gpu_scene.key_of(material)? != context.gpu_scene.key_of(first)? {
                return Err("materials differ in their maps, alpha or features, but may differ only in factors".into());
            }
        }
        context.check_drawn_mesh(*mesh)
    }

    fn anchor_and_dynamics(emitter: &Emitter) -> (&Anchor, &Dynamics) {
        (&emitter.anchor, &emitter.dynamics)
    }

    fn start(
        context: &mut SyncContext,
        emitter: &Emitter,
        space: &mut SimulationSpace,
        previous: Option<&Self>,
    ) -> Result<Self, SolverError> {
        check_count(context.graph, "capacity", emitter.capacity.into(), size_of::<Particle>())?;
        Ok(Self {
            emitter: emitter.clone(),
            sprite_sheet: None,
            used: 0,
            ring: Storage::new(context.graph, "particles", emitter.capacity)?,
            triangles: Storage::new(context.graph, "no triangles", 0)?,
            source_mesh: None,
            axes: space.anchor.linear,
            schedule: previous.map_or_else(EmissionSchedule::default, |previous| previous.schedule.restarted()),
            next_slot: 0,
            spawned: 0,
            last_death: 0.0,
        })
    }

    fn can_continue(&self, _: &SyncContext, emitter: &Emitter, _: &SimulationSpace) -> bool {
        (emitter.capacity, emitter.seed) == (self.emitter.capacity, self.emitter.seed)
    }

    fn sync(
        &mut self,
        context: &mut SyncContext,
        emitter: &Emitter,
        space: &mut SimulationSpace,
    ) -> Result<(), SolverError> {
        if let EmitterShape::Mesh(mesh) = emitter.shape
            && let version = Some(context.mesh_version(mesh)?)
            && version != self.source_mesh
        {
            let triangles = source_triangles(context.triangle_mesh(mesh)?)?;
            self.triangles = Storage::filled(context.graph, "an emitter's triangles", &triangles)?;
            self.source_mesh = version;
        }
        if space.is_dirty || context.assets_changed {
            let SyncContext { graph, scene, gpu_scene, .. } = context;
            let texture = if let ParticleLook::Sprite(sprite) = &emitter.look { sprite.texture } else { None };
            texture.map(|texture| scene.get(texture)).transpose().map_err(|cause| cause.to_string())?;
            self.sprite_sheet =
                texture.map(|texture| gpu_scene.textures.color_image(graph, scene, texture)).transpose()?;
            self.emitter.clone_from(emitter);
        }
        self.axes = space.anchor.linear;
        Self::place_instances(context, emitter, space)
    }

    fn step(&mut self, graph: &mut Graph, step: &Step) -> Result<()> {
        let Step { constants, forces, colliders, attractors, .. } = *step;
        if step.age > self.last_death {
            (self.used, self.next_slot) = (0, 0);
        }
        let shader = IntegrateParticles { forces, colliders, attractors, particles: self.import(graph) };
        for (seconds, time_left) in step.substeps(self.emitter.dynamics.substeps.unwrap_or(1)).filter(|_| self.used > 0)
        {
            let push = IntegrateParticlesPush { count: self.used, radius: self.emitter.radius, seconds, time_left };
            graph.pass("integrate particles", shader).for_each(self.used, constants, push);
        }
        match self.schedule.take(&self.emitter, step.age, step.seconds) {
            0 => Ok(()),
            count => self.emit(graph, step, count),
        }
    }

    fn write_draw_data(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, space: &SimulationSpace) -> Result<()> {
        let (ParticleLook::Mesh { materials, .. }, Some(instance_range)) = (&self.emitter.look, space.instance_range())
        else {
            return Ok(());
        };
        let shader = WriteParticleInstances {
            instances: gpu_scene.instances.import(graph),
            particles: self.import(graph),
            sizes: graph.constants(&self.emitter.sizes)?,
            materials: graph.constants(&materials.iter().map(|handle| handle.index() as u32).collect::<Vec<_>>())?,
        };
        let push = WriteParticleInstancesPush { instance_range, used: self.used, aging: self.aging() };
        graph.pass("write particle instances", shader).for_each(instance_range.count, (), push);
        Ok(())
    }

    fn readback(&self) -> Readback {
        let radius = self.emitter.radius;
        self.ring.readback(self.used, move |particles| {
            let living = particles.iter().filter(|particle| particle.age < particle.lifetime);
            living.map(|particle| Body::point(particle.position, particle.velocity, radius)).collect()
        })
    }
}
