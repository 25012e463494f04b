//! Starts, suspends, resumes and ends a simulation for each of the scene's items of one kind.

use super::Timestep;
use super::anchor_motion::AnchorMotion;
use super::physics_world::PhysicsWorld;
use super::solver::{Readback, SimulationSpace, Solver, SolverError, SyncContext};
use crate::error::Result;
use crate::gpu_scene::{GpuScene, ItemErrors};
use crate::graph::Graph;
use crate::scene::{Dynamics, Handle, Store};

/// A simulation that has started: its solver's state, and its place in the scene.
pub(crate) struct RunningSimulation<S: Solver> {
    pub solver: S,
    pub space: SimulationSpace,
    handle: Handle<S::Item>,
    pub(super) dynamics: Dynamics,
    pub(super) motion: AnchorMotion,
    /// The simulated seconds since it started.
    pub(super) age: f64,
    /// Whether its item is bad. It then keeps its state, takes no steps and is not drawn.
    is_suspended: bool,
    /// Whether the scene has been reset since it started. A suspended simulation restarts once it is mended.
    needs_restart: bool,
}

pub(super) struct SimulationSet<S: Solver> {
    /// The simulations are indexed by the slots of the scene's store.
    simulations: Vec<Option<RunningSimulation<S>>>,
    revision: u64,
}

impl<S: Solver> Default for SimulationSet<S> {
    fn default() -> Self {
        Self { simulations: Vec::new(), revision: 0 }
    }
}

impl<S: Solver> SimulationSet<S> {
    pub fn iter(&self) -> impl Iterator<Item = &RunningSimulation<S>> {
        self.simulations.iter().flatten()
    }

    pub fn sync(&mut self, context: &mut SyncContext, store: &Store<S::Item>, errors: &mut ItemErrors) -> Result<()> {
        self.simulations.resize_with(store.slot_count(), || None);
        for simulation in self.simulations.iter_mut().flatten() {
            // A suspended simulation has missed edits, so it is checked and synced in full.
            simulation.space.is_dirty = simulation.is_suspended;
            simulation.needs_restart |= context.is_reset;
        }
        for slot in store.changed_since(std::mem::replace(&mut self.revision, store.revision())) {
            if let Some(mut ended) = self.simulations[slot].take_if(|simulation| store.get(simulation.handle).is_none())
            {
                context.gpu_scene.release(&mut ended.space.instances);
            }
            self.simulations[slot].iter_mut().for_each(|simulation| simulation.space.is_dirty = true);
        }
        for (handle, item) in store.iter() {
            let simulation = &mut self.simulations[handle.index()];
            let synced = RunningSimulation::sync(simulation, context, handle, item)
                .map_err(|error| error.blame(item, handle.index()));
            if errors.catch(synced)?.is_none() {
                simulation.iter_mut().for_each(|simulation| simulation.suspend(context.gpu_scene));
            }
        }
        Ok(())
    }

    pub fn run(
        &mut self,
        graph: &mut Graph,
        gpu_scene: &GpuScene,
        physics_world: &PhysicsWorld,
        timestep: Timestep,
    ) -> Result<()> {
        for simulation in self.simulations.iter_mut().flatten().filter(|simulation| !simulation.is_suspended) {
            for index in 0..timestep.steps {
                let step = physics_world.step(graph, timestep, index, simulation)?;
                simulation.solver.step(graph, &step)?;
                simulation.age += f64::from(timestep.physics.step);
            }
            simulation.solver.write_draw_data(graph, gpu_scene, &simulation.space)?;
        }
        Ok(())
    }

    pub fn readback(&self, handle: Handle<S::Item>) -> Option<Readback> {
        let simulation =
            self.simulations.get(handle.index())?.as_ref().filter(|simulation| simulation.handle == handle)?;
        let (Readback { buffer, size, decode }, origin) = (simulation.solver.readback(), simulation.space.origin);
        let in_world = move |bytes: &[u8]| {
            let mut bodies = decode(bytes);
            bodies
                .iter_mut()
                .for_each(|body| body.position = std::array::from_fn(|axis| body.position[axis] + origin[axis]));
            bodies
        };
        Some(Readback { buffer, size, decode: Box::new(in_world) })
    }
}

impl<S: Solver> RunningSimulation<S> {
    /// Starts, restarts or syncs the simulation in `slot`. After an error, what is there can still be resumed.
    fn sync(
        slot: &mut Option<Self>,
        context: &mut SyncContext,
        handle: Handle<S::Item>,
        item: &S::Item,
    ) -> Result<(), SolverError> {
        let (anchor, &dynamics) = S::anchor_and_dynamics(item);
        let mut space = SimulationSpace::new(anchor, context.scene)?;
        if context.assets_changed || slot.as_ref().is_none_or(|simulation| simulation.space.is_dirty) {
            S::check(context, item, space.is_visible)?;
        }
        let simulation = match slot {
            Some(simulation)
                if !simulation.needs_restart && simulation.solver.can_continue(context, item, &simulation.space) =>
            {
                simulation.space.move_to(space);
                simulation
            }
            _ => {
                let started = S::start(context, item, &mut space, slot.as_ref().map(|simulation| &simulation.solver));
                let solver = started.inspect_err(|_| context.gpu_scene.release(&mut space.instances))?;
                slot.iter_mut().for_each(|old| context.gpu_scene.release(&mut old.space.instances));
                let (motion, is_suspended, needs_restart) = (AnchorMotion::stationary(&space.anchor), false, false);
                slot.insert(Self { solver, space, handle, dynamics, motion, age: 0.0, is_suspended, needs_restart })
            }
        };
        if std::mem::take(&mut simulation.is_suspended) {
            // An anchor that has moved in the meantime teleports, so that it gives the bodies no velocity.
            simulation.motion = AnchorMotion::stationary(&simulation.space.anchor);
        }
        simulation.dynamics = dynamics;
        simulation.motion.advance(&simulation.space.anchor, context.timestep);
        simulation.solver.sync(context, item, &mut simulation.space)
    }

    /// Frees its instances. A cloth keeps its deformable mesh, which only `start` can make.
    fn suspend(&mut self, gpu_scene: &mut GpuScene) {
        let deformable = self.space.instances.deformable.take();
        gpu_scene.release(&mut self.space.instances);
        self.space.instances.deformable = deformable;
        (self.is_suspended, self.space.is_visible) = (true, false);
    }
}
