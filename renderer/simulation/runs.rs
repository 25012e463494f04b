//! Keeping a running simulation for each of the scene's items of one kind.

use super::Pace;
use super::path::Path;
use super::solver::{Fault, Following, Reading, Site, Solver};
use super::surroundings::Obstacles;
use crate::error::Result;
use crate::gpu_scene::{GpuScene, SimulatedInstances};
use crate::graph::Graph;
use crate::scene::{Dynamics, Handle, Inherited, Store};

pub(crate) struct Run<S: Solver> {
    pub solver: S,
    pub site: Site,
    handle: Handle<S::Item>,
    dynamics: Dynamics,
    path: Path,
    /// In simulated seconds.
    age: f64,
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

    pub fn follow(&mut self, following: &mut Following, store: &Store<S::Item>) -> Result<()> {
        self.runs.resize_with(store.slot_count(), || None);
        self.runs.iter_mut().flatten().for_each(|run| run.site.is_edited = false);
        for slot in store.changed_since(std::mem::replace(&mut self.revision, store.revision())) {
            if let Some(mut ended) = self.runs[slot].take_if(|run| store.get(run.handle).is_none()) {
                following.gpu_scene.release(&mut ended.site.driven);
            }
            self.runs[slot].iter_mut().for_each(|run| run.site.is_edited = true);
        }
        for (handle, item) in store.iter() {
            let slot = handle.index();
            let run = Run::follow(self.runs[slot].take(), following, handle, item);
            self.runs[slot] = Some(run.map_err(|fault| fault.blame(item, slot))?);
        }
        Ok(())
    }

    pub fn run(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, obstacles: &Obstacles, pace: Pace) -> Result<()> {
        for Run { solver, site, dynamics, path, age, .. } in self.runs.iter_mut().flatten() {
            for index in 0..pace.steps {
                let step = obstacles.step(graph, pace, index, (site.origin, path, *age), dynamics)?;
                solver.step(graph, &step)?;
                *age += f64::from(pace.physics.step);
            }
            solver.pose(graph, gpu_scene, site)?;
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
    fn follow(
        old: Option<Self>,
        following: &mut Following,
        handle: Handle<S::Item>,
        item: &S::Item,
    ) -> Result<Self, Fault> {
        if old.as_ref().is_none_or(|run| run.site.is_edited) {
            S::check(item)?;
        }
        let (place, &dynamics) = S::common(item);
        let (anchor, inherited, node) = (place.world(following.scene)?, place.inherited(following.scene), place.node);
        let (is_shown, inherited) = (inherited.is_some(), inherited.unwrap_or(Inherited::TOP));
        let casts_shadows = place.casts_shadows(following.scene);
        let mut run = match old {
            Some(run) if !following.is_reset && run.solver.can_continue(following, item, &run.site) => run,
            old => {
                let before = old.map(|mut run| {
                    following.gpu_scene.release(&mut run.site.driven);
                    run.solver
                });
                let driven = SimulatedInstances::default();
                let mut site = Site {
                    origin: anchor.translation,
                    anchor,
                    node,
                    is_shown,
                    inherited,
                    casts_shadows,
                    is_edited: true,
                    driven,
                };
                let solver = S::start(following, item, &mut site, before)?;
                Self { solver, site, handle, dynamics, path: Path::still(&anchor), age: 0.0 }
            }
        };
        run.site.is_edited |= run.site.inherited != inherited;
        (run.site.node, run.site.inherited) = (node, inherited);
        (run.site.anchor, run.site.is_shown, run.dynamics) = (anchor, is_shown, dynamics);
        run.site.is_edited |= std::mem::replace(&mut run.site.casts_shadows, casts_shadows) != casts_shadows;
        run.path.extend(&anchor, following.pace);
        run.solver.follow(following, item, &mut run.site)?;
        Ok(run)
    }
}
