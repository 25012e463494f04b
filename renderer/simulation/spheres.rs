//! Rigid spheres: a spatial-hash broad phase, and a warm-started Jacobi impulse solver with substepping.

use nalgebra::Vector3;

use super::parallel::find_neighbors;
use super::physics_world::Step;
use super::solver::{Readback, SimulationSpace, Solver, SolverError, SyncContext};
use super::storage::{Storage, check_count};
use crate::error::Result;
use crate::gpu_scene::GpuScene;
use crate::graph::Graph;
use crate::math::Bounds;
use crate::scene::{Anchor, Ball, Body, Dynamics, Spheres};
use crate::shaders::{
    Contact, Prediction, ProxiesPush, SolveSpheres, SolveSpheresPush, Sphere, WarmStartContacts, WarmStartContactsPush,
    WriteSphereInstances, WriteSphereInstancesPush, WriteSphereProxies,
};

/// The average capacity of a neighbour list. A sphere in a pile has about ten neighbours.
const NEIGHBORS_PER_BODY: u32 = 32;
const SUBSTEPS_PER_BROAD_PHASE: usize = 8;

/// Each sphere's contact list, from one run of the broad phase.
struct Contacts {
    lists: Storage<[u32; 2]>,
    contacts: Storage<Contact>,
    spheres: u32,
}

pub(super) struct SphereSimulation {
    set: Spheres,
    spheres: Storage<Sphere>,
    /// The predictions and the contacts are double-buffered, with the current buffer first.
    predictions: [Storage<Prediction>; 2],
    contacts: [Contacts; 2],
    cell_size: f32,
    substeps: u32,
    /// The world bounds of the positions at which balls were added.
    start: Bounds,
}

impl Contacts {
    fn new(graph: &Graph, capacity: u32) -> Result<Self> {
        let lists = Storage::new(graph, "contact lists", capacity)?;
        Ok(Self { lists, contacts: Storage::new(graph, "contacts", capacity * NEIGHBORS_PER_BODY)?, spheres: 0 })
    }
}

impl SphereSimulation {
    fn count(&self) -> u32 {
        self.set.balls.len() as u32
    }

    fn add(&mut self, graph: &mut Graph, balls: &[Ball], space: &SimulationSpace) -> Result<()> {
        let (placement, kept) = (space.placement(), self.set.balls.len());
        let to_world = |vector: [f32; 3]| (placement.linear * Vector3::from(vector).cast()).cast::<f32>();
        let unscaled =
            |vector: [f32; 3]| to_world(vector).try_normalize(0.0).unwrap_or_default() * Vector3::from(vector).norm();
        let sphere = |ball: &Ball| Sphere {
            position: placement.apply(Vector3::from(ball.position).cast()).cast().into(),
            radius: ball.radius,
            velocity: unscaled(ball.velocity).into(),
            inverse_mass: ball.mass.recip(),
            spin: unscaled(ball.spin).into(),
            material: ball.material.index() as u32,
            rotation: [0.0, 0.0, 0.0, 1.0],
        };
        let spheres: Vec<_> = balls.iter().map(sphere).collect();
        let prediction = |&Sphere { position, radius, velocity, inverse_mass, spin, .. }: &Sphere| Prediction {
            position,
            radius,
            velocity,
            split_inverse_mass: inverse_mass,
            spin: spin.map(|rate| rate * radius),
            unused: 0.0,
        };
        let predictions: Vec<_> = spheres.iter().map(prediction).collect();
        self.spheres.append(graph, "spheres", kept, &spheres)?;
        self.predictions[0].append(graph, "predictions", kept, &predictions)?;
        if self.predictions[1].capacity() < self.predictions[0].capacity() {
            self.predictions[1] = Storage::new(graph, "predictions", self.predictions[0].capacity())?;
        }
        Ok(())
    }

    /// Chooses the hash's cell size and the substep count from the median radius and the number of balls.
    fn choose_cell_size_and_substeps(&mut self, context: &SyncContext) {
        /// The substep, as a fraction of the time in which the median ball falls by half its radius. A fixed
        /// fraction makes a pile compress equally at every scale.
        const SUBSTEP_FRACTION: f32 = 0.015;
        let mut radii: Vec<_> = self.set.balls.iter().map(|ball| ball.radius).collect();
        let (largest, middle) = (radii.iter().copied().fold(0.0, f32::max), radii.len() / 2);
        let median = if radii.is_empty() { 1.0 } else { *radii.select_nth_unstable_by(middle, f32::total_cmp).1 };
        self.cell_size = 2.6 * median.max(0.25 * largest);
        // Compression grows with the substep squared and with the pile's depth, which is about the count's cube
        // root.
        let depth = (radii.len() as f32 / 1000.0).cbrt().max(1.0);
        let substep = SUBSTEP_FRACTION * (median / (depth * context.design_acceleration(&self.set.dynamics))).sqrt();
        let automatic = ((context.timestep.physics.step / substep).ceil() as u32).clamp(4, 128);
        self.substeps = self.set.dynamics.substeps.unwrap_or(automatic);
    }

    /// Finds the contacts of the next `seconds`, and carries the previous impulses over to them.
    fn broad_phase(&mut self, graph: &mut Graph, seconds: f32) -> Result<()> {
        let (count, cell_size) = (self.count(), self.cell_size);
        self.contacts.swap(0, 1);
        if self.contacts[0].lists.capacity() < count
            || self.contacts[0].contacts.capacity() < count * NEIGHBORS_PER_BODY
        {
            self.contacts[0] = Contacts::new(graph, self.spheres.capacity())?;
        }
        self.contacts[0].spheres = count;
        let [new, old] = &self.contacts;
        let capacity = count * NEIGHBORS_PER_BODY;
        let (proxies, spheres, lists) =
            (graph.buffer("proxies", count), self.spheres.import(graph), new.lists.import(graph));
        let push = ProxiesPush { count, seconds, cell_size, radius: 0.0 };
        graph.pass("write sphere proxies", WriteSphereProxies { proxies, spheres }).for_each(count, (), push);
        let shader = WarmStartContacts {
            lists,
            neighbors: find_neighbors(graph, proxies, cell_size, lists, capacity),
            old_lists: old.lists.import(graph),
            old_contacts: old.contacts.import(graph).slice(0..(old.spheres * NEIGHBORS_PER_BODY).max(1) as usize),
            contacts: new.contacts.import(graph).slice(0..capacity as usize),
        };
        graph.pass("warm-start contacts", shader).for_each(
            count,
            (),
            WarmStartContactsPush { count, old_count: old.spheres },
        );
        Ok(())
    }
}

impl Solver for SphereSimulation {
    type Item = Spheres;

    fn check(context: &SyncContext, set: &Spheres, is_visible: bool) -> Result<(), String> {
        set.check()?;
        context.check_drawn_mesh(set.mesh)?;
        let mut drawn = set.balls.iter().take_while(|_| is_visible);
        drawn.try_for_each(|ball| context.gpu_scene.key_of(ball.material).map(drop))
    }

    fn anchor_and_dynamics(set: &Spheres) -> (&Anchor, &Dynamics) {
        (&set.anchor, &set.dynamics)
    }

    fn start(
        context: &mut SyncContext,
        set: &Spheres,
        _: &mut SimulationSpace,
        _: Option<&Self>,
    ) -> Result<Self, SolverError> {
        let graph = &*context.graph;
        Ok(Self {
            // `sync` adds the balls.
            set: Spheres::new(set.mesh, []),
            spheres: Storage::new(graph, "spheres", 0)?,
            predictions: [Storage::new(graph, "predictions", 0)?, Storage::new(graph, "predictions", 0)?],
            contacts: [Contacts::new(graph, 0)?, Contacts::new(graph, 0)?],
            cell_size: 1.0,
            substeps: 1,
            start: Bounds::EMPTY,
        })
    }

    fn can_continue(&self, _: &SyncContext, set: &Spheres, space: &SimulationSpace) -> bool {
        !space.is_dirty || set.balls.starts_with(&self.set.balls)
    }

    fn sync(
        &mut self,
        context: &mut SyncContext,
        set: &Spheres,
        space: &mut SimulationSpace,
    ) -> Result<(), SolverError> {
        if space.is_dirty {
            let bytes_each = NEIGHBORS_PER_BODY as usize * size_of::<Contact>();
            check_count(context.graph, "the count of balls", set.balls.len() as u64, bytes_each)?;
            self.add(context.graph, &set.balls[self.set.balls.len()..], space)?;
            self.start = self.start.union(&set.start_bounds().transformed(&space.anchor));
            self.set.clone_from(set);
        }
        self.choose_cell_size_and_substeps(context);
        let placement = space.instance_placement(context, &set.dynamics, self.start);
        let materials = set.balls.iter().take(if space.is_visible { usize::MAX } else { 0 }).map(|ball| ball.material);
        Ok(context.gpu_scene.set_simulated_instances(
            &mut space.instances,
            set.mesh.index() as u32,
            materials,
            placement,
        )?)
    }

    fn step(&mut self, graph: &mut Graph, step: &Step) -> Result<()> {
        let Step { constants, forces, colliders, attractors, .. } = *step;
        let Spheres { rolling_friction, dynamics: Dynamics { restitution, friction, .. }, .. } = self.set;
        let count = self.count();
        for (index, (seconds, time_left)) in step.substeps(self.substeps).enumerate().filter(|_| count > 0) {
            if index.is_multiple_of(SUBSTEPS_PER_BROAD_PHASE) {
                self.broad_phase(graph, (seconds + time_left).min(SUBSTEPS_PER_BROAD_PHASE as f32 * seconds))?;
            }
            let shader = SolveSpheres {
                forces,
                colliders,
                attractors,
                spheres: self.spheres.import(graph),
                predictions: self.predictions[0].import(graph),
                next_predictions: self.predictions[1].import(graph),
                lists: self.contacts[0].lists.import(graph),
                contacts: self.contacts[0].contacts.import(graph).slice(0..(count * NEIGHBORS_PER_BODY) as usize),
            };
            let push = SolveSpheresPush { count, seconds, time_left, restitution, friction, rolling_friction };
            graph.pass("solve spheres", shader).for_each(count, constants, push);
            self.predictions.swap(0, 1);
        }
        Ok(())
    }

    fn write_draw_data(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, space: &SimulationSpace) -> Result<()> {
        if let Some(instance_range) = space.instance_range() {
            let shader = WriteSphereInstances {
                instances: gpu_scene.instances.import(graph),
                spheres: self.spheres.import(graph),
            };
            graph.pass("write sphere instances", shader).for_each(
                instance_range.count,
                (),
                WriteSphereInstancesPush { instance_range },
            );
        }
        Ok(())
    }

    fn readback(&self) -> Readback {
        let body = |Sphere { position, velocity, radius, rotation, spin, .. }| Body {
            rotation,
            spin,
            ..Body::point(position, velocity, radius)
        };
        self.spheres.readback(self.count(), move |spheres| spheres.into_iter().map(body).collect())
    }
}
