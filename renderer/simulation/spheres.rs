//! Rigid spheres.

use nalgebra::Vector3;

use super::parallel::find_neighbors;
use super::solver::{Fault, Following, Reading, Site, Solver};
use super::storage::{Storage, check_count};
use super::surroundings::Step;
use crate::error::Result;
use crate::gpu_scene::GpuScene;
use crate::graph::Graph;
use crate::math::Bounds;
use crate::scene::{Anchor, Ball, Body, Dynamics, Spheres};
use crate::shaders::{
    Contact, Forecast, MoveSpheres, MoveSpheresPush, PoseSpheres, PoseSpheresPush, RenewContacts, RenewContactsPush,
    Sphere, SweepPush, SweepSpheres,
};

/// On average. A sphere in a pile has about ten.
const NEIGHBORS_EACH: u32 = 32;
const SUBSTEPS_PER_SEARCH: usize = 8;

/// Each sphere's contacts, as a search found them.
struct Contacts {
    lists: Storage<[u32; 2]>,
    contacts: Storage<Contact>,
    spheres: u32,
}

pub(super) struct Pile {
    set: Spheres,
    spheres: Storage<Sphere>,
    /// Of these pairs, the first is the current one.
    forecasts: [Storage<Forecast>; 2],
    contacts: [Contacts; 2],
    cell_size: f32,
    substeps: u32,
    /// Where the balls joined, in the world.
    start: Bounds,
}

impl Contacts {
    fn new(graph: &Graph, room: u32) -> Result<Self> {
        let lists = Storage::new(graph, "contact lists", room)?;
        Ok(Self { lists, contacts: Storage::new(graph, "contacts", room * NEIGHBORS_EACH)?, spheres: 0 })
    }
}

impl Pile {
    fn count(&self) -> u32 {
        self.set.balls.len() as u32
    }

    fn add(&mut self, graph: &mut Graph, balls: &[Ball], site: &Site) -> Result<()> {
        let (placement, kept) = (site.placement(), self.set.balls.len());
        let turn = |vector: [f32; 3]| (placement.linear * Vector3::from(vector).cast()).cast::<f32>();
        let unscaled =
            |vector: [f32; 3]| turn(vector).try_normalize(0.0).unwrap_or_default() * Vector3::from(vector).norm();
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
        let forecast = |&Sphere { position, radius, velocity, inverse_mass, spin, .. }: &Sphere| Forecast {
            position,
            radius,
            velocity,
            share: inverse_mass,
            spin: spin.map(|rate| rate * radius),
            unused: 0.0,
        };
        let forecasts: Vec<_> = spheres.iter().map(forecast).collect();
        self.spheres.append(graph, "spheres", kept, &spheres)?;
        self.forecasts[0].append(graph, "forecasts", kept, &forecasts)?;
        if self.forecasts[1].capacity() < self.forecasts[0].capacity() {
            self.forecasts[1] = Storage::new(graph, "forecasts", self.forecasts[0].capacity())?;
        }
        Ok(())
    }

    /// Fits the cells and the substeps to the size of the usual ball, and to their count.
    fn measure(&mut self, following: &Following) {
        /// Of the time that the usual ball takes to fall by half its radius. At this, a pile sags
        /// alike at every scale.
        const SUBSTEP_SHARE: f32 = 0.015;
        let mut radii: Vec<_> = self.set.balls.iter().map(|ball| ball.radius).collect();
        let (largest, middle) = (radii.iter().copied().fold(0.0, f32::max), radii.len() / 2);
        let usual = if radii.is_empty() { 1.0 } else { *radii.select_nth_unstable_by(middle, f32::total_cmp).1 };
        self.cell_size = 2.6 * usual.max(0.25 * largest);
        // The sag grows with the substep squared and the pile's depth, which is about the count's cube root.
        let depth = (radii.len() as f32 / 1000.0).cbrt().max(1.0);
        let substep = SUBSTEP_SHARE * (usual / (depth * following.weight(&self.set.dynamics))).sqrt();
        let enough = ((following.pace.physics.step / substep).ceil() as u32).clamp(4, 128);
        self.substeps = self.set.dynamics.substeps.unwrap_or(enough);
    }

    fn search(&mut self, graph: &mut Graph, seconds: f32) -> Result<()> {
        let (count, cell_size) = (self.count(), self.cell_size);
        self.contacts.swap(0, 1);
        if self.contacts[0].lists.capacity() < count || self.contacts[0].contacts.capacity() < count * NEIGHBORS_EACH {
            self.contacts[0] = Contacts::new(graph, self.spheres.capacity())?;
        }
        self.contacts[0].spheres = count;
        let [new, old] = &self.contacts;
        let room = count * NEIGHBORS_EACH;
        let (movers, spheres, lists) =
            (graph.buffer("movers", count), self.spheres.import(graph), new.lists.import(graph));
        let push = SweepPush { count, seconds, cell_size, radius: 0.0 };
        graph.pass("sweep spheres", SweepSpheres { movers, spheres }).for_each(count, (), push);
        let shader = RenewContacts {
            lists,
            neighbors: find_neighbors(graph, movers, cell_size, lists, room),
            old_lists: old.lists.import(graph),
            old_contacts: old.contacts.import(graph).slice(0..(old.spheres * NEIGHBORS_EACH).max(1) as usize),
            contacts: new.contacts.import(graph).slice(0..room as usize),
        };
        graph.pass("renew contacts", shader).for_each(count, (), RenewContactsPush { count, old_count: old.spheres });
        Ok(())
    }
}

impl Solver for Pile {
    type Item = Spheres;

    fn check(following: &Following, set: &Spheres, is_shown: bool) -> Result<(), String> {
        set.check()?;
        following.check_drawn_mesh(set.mesh)?;
        let mut drawn = set.balls.iter().take_while(|_| is_shown);
        drawn.try_for_each(|ball| following.gpu_scene.key_of(ball.material).map(drop))
    }

    fn common(set: &Spheres) -> (&Anchor, &Dynamics) {
        (&set.anchor, &set.dynamics)
    }

    fn start(following: &mut Following, set: &Spheres, _: &mut Site, _: Option<&Self>) -> Result<Self, Fault> {
        let graph = &*following.graph;
        Ok(Self {
            // The balls join in `follow`.
            set: Spheres::new(set.mesh, []),
            spheres: Storage::new(graph, "spheres", 0)?,
            forecasts: [Storage::new(graph, "forecasts", 0)?, Storage::new(graph, "forecasts", 0)?],
            contacts: [Contacts::new(graph, 0)?, Contacts::new(graph, 0)?],
            cell_size: 1.0,
            substeps: 1,
            start: Bounds::EMPTY,
        })
    }

    fn can_continue(&self, _: &Following, set: &Spheres, site: &Site) -> bool {
        !site.is_edited || set.balls.starts_with(&self.set.balls)
    }

    fn follow(&mut self, following: &mut Following, set: &Spheres, site: &mut Site) -> Result<(), Fault> {
        if site.is_edited {
            let bytes_each = NEIGHBORS_EACH as usize * size_of::<Contact>();
            check_count(following.graph, "the count of balls", set.balls.len() as u64, bytes_each)?;
            self.add(following.graph, &set.balls[self.set.balls.len()..], site)?;
            self.start = self.start.union(&set.start_bounds().transformed(&site.anchor));
            self.set.clone_from(set);
        }
        self.measure(following);
        let placement = site.instance_placement(following, &set.dynamics, self.start);
        let materials = set.balls.iter().take(if site.is_shown { usize::MAX } else { 0 }).map(|ball| ball.material);
        Ok(following.gpu_scene.drive(&mut site.driven, set.mesh.index() as u32, materials, placement)?)
    }

    fn step(&mut self, graph: &mut Graph, step: &Step) -> Result<()> {
        let Step { constants, surroundings, colliders, attractors, .. } = *step;
        let Spheres { rolling_friction, dynamics: Dynamics { restitution, friction, .. }, .. } = self.set;
        let count = self.count();
        for (index, (seconds, early)) in step.substeps(self.substeps).enumerate().filter(|_| count > 0) {
            if index.is_multiple_of(SUBSTEPS_PER_SEARCH) {
                self.search(graph, (seconds + early).min(SUBSTEPS_PER_SEARCH as f32 * seconds))?;
            }
            let shader = MoveSpheres {
                surroundings,
                colliders,
                attractors,
                spheres: self.spheres.import(graph),
                forecasts: self.forecasts[0].import(graph),
                next_forecasts: self.forecasts[1].import(graph),
                lists: self.contacts[0].lists.import(graph),
                contacts: self.contacts[0].contacts.import(graph).slice(0..(count * NEIGHBORS_EACH) as usize),
            };
            let push = MoveSpheresPush { count, seconds, early, restitution, friction, rolling_friction };
            graph.pass("move spheres", shader).for_each(count, constants, push);
            self.forecasts.swap(0, 1);
        }
        Ok(())
    }

    fn pose(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, site: &Site) -> Result<()> {
        if let Some(posing) = site.posing() {
            let shader =
                PoseSpheres { instances: gpu_scene.instances.import(graph), spheres: self.spheres.import(graph) };
            graph.pass("pose spheres", shader).for_each(posing.count, (), PoseSpheresPush { posing });
        }
        Ok(())
    }

    fn reading(&self) -> Reading {
        let body = |Sphere { position, velocity, radius, rotation, spin, .. }| Body {
            rotation,
            spin,
            ..Body::point(position, velocity, radius)
        };
        self.spheres.reading(self.count(), move |spheres| spheres.into_iter().map(body).collect())
    }
}
