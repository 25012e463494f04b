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
pub(crate) struct Run<S: Solver> {
    pub solver: S,
    pub site: SimulationSpace,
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
    runs: Vec<Option<Run<S>>>,
    revision: u64,
}

impl<S: Solver> Default for SimulationSet<S> {
    fn default() -> Self {
        Self { runs: Vec::new(), revision: 0 }
    }
}

impl<S: Solver> SimulationSet<S> {
    pub fn iter(&self) -> impl Iterator<Item = &Run<S>> {
        self.runs.iter().flatten()
    }

    pub fn sync(&mut self, context: &mut SyncContext, store: &Store<S::Item>, errors: &mut ItemErrors) -> Result<()> {
        self.runs.resize_with(store.slot_count(), || None);
        for run in self.runs.iter_mut().flatten() {
            // A suspended simulation has missed edits, so it is checked and synced in full.
            run.site.is_dirty = run.is_suspended;
            run.needs_restart |= context.is_reset;
        }
        for slot in store.changed_since(std::mem::replace(&mut self.revision, store.revision())) {
            if let Some(mut ended) = self.runs[slot].take_if(|run| store.get(run.handle).is_none()) {
                context.gpu_scene.release(&mut ended.site.instances);
            }
            self.runs[slot].iter_mut().for_each(|run| run.site.is_dirty = true);
        }
        for (handle, item) in store.iter() {
            let run = &mut self.runs[handle.index()];
            let synced = Run::sync(run, context, handle, item).map_err(|error| error.blame(item, handle.index()));
            if errors.catch(synced)?.is_none() {
                run.iter_mut().for_each(|run| run.suspend(context.gpu_scene));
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
        for run in self.runs.iter_mut().flatten().filter(|run| !run.is_suspended) {
            for index in 0..timestep.steps {
                let step = physics_world.step(graph, timestep, index, run)?;
                run.solver.step(graph, &step)?;
                run.age += f64::from(timestep.physics.step);
            }
            run.solver.write_draw_data(graph, gpu_scene, &run.site)?;
        }
        Ok(())
    }

    pub fn reading(&self, handle: Handle<S::Item>) -> Option<Readback> {
        let run = self.runs.get(handle.index())?.as_ref().filter(|run| run.handle == handle)?;
        let (Readback { buffer, size, decode }, origin) = (run.solver.reading(), run.site.origin);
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

impl<S: Solver> Run<S> {
    /// Starts, restarts or syncs the simulation in `slot`. After an error, what is there can still be resumed.
    fn sync(
        slot: &mut Option<Self>,
        context: &mut SyncContext,
        handle: Handle<S::Item>,
        item: &S::Item,
    ) -> Result<(), SolverError> {
        let (anchor, &dynamics) = S::anchor_and_dynamics(item);
        let mut site = SimulationSpace::new(anchor, context.scene)?;
        if context.assets_changed || slot.as_ref().is_none_or(|run| run.site.is_dirty) {
            S::check(context, item, site.is_shown)?;
        }
        let run = match slot {
            Some(run) if !run.needs_restart && run.solver.can_continue(context, item, &run.site) => {
                run.site.move_to(site);
                run
            }
            _ => {
                let started = S::start(context, item, &mut site, slot.as_ref().map(|run| &run.solver));
                let solver = started.inspect_err(|_| context.gpu_scene.release(&mut site.instances))?;
                slot.iter_mut().for_each(|old| context.gpu_scene.release(&mut old.site.instances));
                let (motion, is_suspended, needs_restart) = (AnchorMotion::stationary(&site.anchor), false, false);
                slot.insert(Self { solver, site, handle, dynamics, motion, age: 0.0, is_suspended, needs_restart })
            }
        };
        if std::mem::take(&mut run.is_suspended) {
            // An anchor that has moved in the meantime teleports, so that it gives the bodies no velocity.
            run.motion = AnchorMotion::stationary(&run.site.anchor);
        }
        run.dynamics = dynamics;
        run.motion.advance(&run.site.anchor, context.timestep);
        run.solver.sync(context, item, &mut run.site)
    }

    /// Frees its instances. A cloth keeps its deformable mesh, which only `start` can make.
    fn suspend(&mut self, gpu_scene: &mut GpuScene) {
        let deformable = self.site.instances.deformable.take();
        gpu_scene.release(&mut self.site.instances);
        self.site.instances.deformable = deformable;
        (self.is_suspended, self.site.is_shown) = (true, false);
    }
}
