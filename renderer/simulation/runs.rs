//! Keeping a running simulation for each of the scene's items of one kind.

use super::Pace;
use super::path::Path;
use super::solver::{Fault, Following, Reading, Site, Solver};
use super::surroundings::Obstacles;
use crate::error::Result;
use crate::gpu_scene::{GpuScene, ItemErrors};
use crate::graph::Graph;
use crate::scene::{Dynamics, Handle, Store};

pub(crate) struct Run<S: Solver> {
    pub solver: S,
    pub site: Site,
    handle: Handle<S::Item>,
    pub(super) dynamics: Dynamics,
    pub(super) path: Path,
    /// The simulated seconds since it started.
    pub(super) age: f64,
    /// Whether its item is bad. It then keeps its state, takes no steps and is not drawn.
    is_suspended: bool,
    /// Whether the scene has been reset since it started. A suspended simulation restarts once it is mended.
    needs_restart: bool,
}

pub(super) struct Runs<S: Solver> {
    /// By the scene's slots.
    runs: Vec<Option<Run<S>>>,
    revision: u64,
}

impl<S: Solver> Default for Runs<S> {
    fn default() -> Self {
        Self { runs: Vec::new(), revision: 0 }
    }
}

impl<S: Solver> Runs<S> {
    pub fn iter(&self) -> impl Iterator<Item = &Run<S>> {
        self.runs.iter().flatten()
    }

    pub fn follow(&mut self, following: &mut Following, store: &Store<S::Item>, errors: &mut ItemErrors) -> Result<()> {
        self.runs.resize_with(store.slot_count(), || None);
        for run in self.runs.iter_mut().flatten() {
            // A suspended simulation has missed edits, so it is checked and synced in full.
            run.site.is_edited = run.is_suspended;
            run.needs_restart |= following.is_reset;
        }
        for slot in store.changed_since(std::mem::replace(&mut self.revision, store.revision())) {
            if let Some(mut ended) = self.runs[slot].take_if(|run| store.get(run.handle).is_none()) {
                following.gpu_scene.release(&mut ended.site.driven);
            }
            self.runs[slot].iter_mut().for_each(|run| run.site.is_edited = true);
        }
        for (handle, item) in store.iter() {
            let run = &mut self.runs[handle.index()];
            let followed = Run::follow(run, following, handle, item).map_err(|fault| fault.blame(item, handle.index()));
            if errors.catch(followed)?.is_none() {
                run.iter_mut().for_each(|run| run.suspend(following.gpu_scene));
            }
        }
        Ok(())
    }

    pub fn run(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, obstacles: &Obstacles, pace: Pace) -> Result<()> {
        for run in self.runs.iter_mut().flatten().filter(|run| !run.is_suspended) {
            for index in 0..pace.steps {
                let step = obstacles.step(graph, pace, index, run)?;
                run.solver.step(graph, &step)?;
                run.age += f64::from(pace.physics.step);
            }
            run.solver.pose(graph, gpu_scene, &run.site)?;
        }
        Ok(())
    }

    pub fn reading(&self, handle: Handle<S::Item>) -> Option<Reading> {
        let run = self.runs.get(handle.index())?.as_ref().filter(|run| run.handle == handle)?;
        let (Reading { buffer, size, decode }, origin) = (run.solver.reading(), run.site.origin);
        let in_world = move |bytes: &[u8]| {
            let mut bodies = decode(bytes);
            bodies
                .iter_mut()
                .for_each(|body| body.position = std::array::from_fn(|axis| body.position[axis] + origin[axis]));
            bodies
        };
        Some(Reading { buffer, size, decode: Box::new(in_world) })
    }
}

impl<S: Solver> Run<S> {
    /// Starts, restarts or syncs the simulation in `slot`. After an error, what is there can still be resumed.
    fn follow(
        slot: &mut Option<Self>,
        following: &mut Following,
        handle: Handle<S::Item>,
        item: &S::Item,
    ) -> Result<(), Fault> {
        let (anchor, &dynamics) = S::common(item);
        let mut site = Site::new(anchor, following.scene)?;
        if following.is_restyled || slot.as_ref().is_none_or(|run| run.site.is_edited) {
            S::check(following, item, site.is_shown)?;
        }
        let run = match slot {
            Some(run) if !run.needs_restart && run.solver.can_continue(following, item, &run.site) => {
                run.site.move_to(site);
                run
            }
            _ => {
                let started = S::start(following, item, &mut site, slot.as_ref().map(|run| &run.solver));
                let solver = started.inspect_err(|_| following.gpu_scene.release(&mut site.driven))?;
                slot.iter_mut().for_each(|old| following.gpu_scene.release(&mut old.site.driven));
                let (path, is_suspended, needs_restart) = (Path::still(&site.anchor), false, false);
                slot.insert(Self { solver, site, handle, dynamics, path, age: 0.0, is_suspended, needs_restart })
            }
        };
        if std::mem::take(&mut run.is_suspended) {
            // An anchor that has moved in the meantime teleports, so that it gives the bodies no velocity.
            run.path = Path::still(&run.site.anchor);
        }
        run.dynamics = dynamics;
        run.path.extend(&run.site.anchor, following.pace);
        run.solver.follow(following, item, &mut run.site)
    }

    /// Frees its instances. A cloth keeps its deformable mesh, which only `start` can make.
    fn suspend(&mut self, gpu_scene: &mut GpuScene) {
        let deformable = self.site.driven.deformable.take();
        gpu_scene.release(&mut self.site.driven);
        self.site.driven.deformable = deformable;
        (self.is_suspended, self.site.is_shown) = (true, false);
    }
}
