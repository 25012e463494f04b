//! Cloth, which is drawn as a mesh whose vertex streams are written here.

use nalgebra::Vector3;

use super::fabric::{Fabric, Tuning};
use super::parallel::find_neighbors;
use super::pins::Pins;
use super::solver::{Fault, Following, MeshVersion, Reading, Site, Solver};
use super::storage::{Storage, check_count};
use super::surroundings::Step;
use crate::error::Result;
use crate::geometry::{ClothTopology, Mesh};
use crate::gpu_scene::{Attribute, GpuScene};
use crate::graph::{BufferId, Graph};
use crate::math::Bounds;
use crate::scene::{Anchor, Body, Cloth, Dynamics, Physics};
use crate::shaders::{
    AirCloth, CountPush, Knot, MoveCloth, MoveClothPush, PoseCloth, SiftCloth, SiftClothPush, SweepCloth, SweepPush,
};

/// On average, at the default thickness.
const NEIGHBORS_EACH: f32 = 32.0;
const SUBSTEPS_PER_SEARCH: usize = 20;
/// In kilograms a cubic metre.
const AIR_DENSITY: f32 = 1.2;

pub(super) struct Sheet {
    cloth: Cloth,
    mesh_version: MeshVersion,
    fabric: Fabric,
    pins: Pins,
    /// The first is the current one.
    knots: [Storage<Knot>; 2],
    knot_of_vertex: Vec<u32>,
    tuning: Tuning,
    tuned_for: Physics,
    /// Of the mesh, in its own space.
    bounds: Bounds,
    is_posed: bool,
}

impl Sheet {
    fn thickness(&self, cloth: &Cloth) -> f32 {
        cloth.thickness.unwrap_or(self.fabric.spacing)
    }

    fn neighbors_each(&self, cloth: &Cloth) -> u32 {
        let crowding = (self.thickness(cloth) / self.fabric.spacing).max(1.0).powi(2);
        if cloth.self_collision { (NEIGHBORS_EACH * crowding) as u32 } else { 0 }
    }

    /// Each knot's list of those in other layers that it may touch within `seconds`, and their members.
    fn search(&self, graph: &mut Graph, seconds: f32) -> (BufferId<[u32; 2]>, BufferId<u32>) {
        let (count, thickness) = (self.knots[0].capacity(), self.thickness(&self.cloth));
        if !self.cloth.self_collision {
            return (graph.zeros("empty lists", 2 * count).cast(), graph.buffer("no neighbours", 1));
        }
        let (movers, lists, cell_size) = (graph.buffer("movers", count), graph.buffer("lists", count), 1.5 * thickness);
        let (knots, rest_positions) = (self.knots[0].import(graph), self.fabric.rest_positions.import(graph));
        let push = SweepPush { count, seconds, cell_size, radius: 0.5 * thickness };
        graph.pass("sweep cloth", SweepCloth { movers, knots }).for_each(count, (), push);
        let neighbors = find_neighbors(graph, movers, cell_size, lists, count * self.neighbors_each(&self.cloth));
        let push = SiftClothPush { count, least_distance: 1.5 * thickness };
        graph.pass("sift cloth", SiftCloth { rest_positions, lists, neighbors }).for_each(count, (), push);
        (lists, neighbors)
    }
}

impl Solver for Sheet {
    type Item = Cloth;

    fn check(following: &Following, cloth: &Cloth, is_shown: bool) -> Result<(), String> {
        cloth.check()?;
        if is_shown { following.gpu_scene.key_of(cloth.material).map(drop) } else { Ok(()) }
    }

    fn common(cloth: &Cloth) -> (&Anchor, &Dynamics) {
        (&cloth.anchor, &cloth.dynamics)
    }

    fn start(following: &mut Following, cloth: &Cloth, site: &mut Site, _: Option<&Self>) -> Result<Self, Fault> {
        let mesh = following.triangle_mesh(cloth.mesh)?;
        // Tangents would go stale, and without them normal maps use each triangle's own.
        let mut drawn = Mesh { normals: vec![[0.0; 3]; mesh.positions.len()], tangents: Vec::new(), ..mesh.clone() };
        if site.anchor.mirrors() {
            drawn.indices.chunks_mut(3).for_each(<[u32]>::reverse);
        }
        let place = |&position: &[f32; 3]| (site.anchor.linear * Vector3::from(position).cast()).cast();
        let weave = ClothTopology::new(mesh.positions.iter().map(place), &drawn.indices);
        if !weave.areas.iter().sum::<f32>().is_normal() {
            return Err("its mesh has no area at its anchor's scale".to_owned().into());
        }
        let mesh_version = following.mesh_version(cloth.mesh)?;
        let graph = &mut *following.graph;
        following.gpu_scene.make_deformable(graph, &mut site.driven, &drawn, true)?;
        let (fabric, knots) = Fabric::new(graph, &weave)?;
        Ok(Self {
            cloth: cloth.clone(),
            mesh_version,
            fabric,
            pins: Pins::new(graph, knots.len() as u32, site.anchor)?,
            knots: [Storage::filled(graph, "knots", &knots)?, Storage::new(graph, "knots", knots.len() as u32)?],
            knot_of_vertex: weave.knot_of_vertex,
            tuning: Tuning::default(),
            tuned_for: following.pace.physics,
            bounds: mesh.bounds(),
            is_posed: false,
        })
    }

    fn can_continue(&self, following: &Following, cloth: &Cloth, _: &Site) -> bool {
        following.mesh_version(cloth.mesh) == Ok(self.mesh_version)
    }

    fn follow(&mut self, following: &mut Following, cloth: &Cloth, site: &mut Site) -> Result<(), Fault> {
        let physics = following.pace.physics;
        if self.tuned_for != physics || site.is_edited {
            let tuning = self.fabric.tune(cloth, physics.step, following.weight(&cloth.dynamics))?;
            let bytes_each = 4 * self.neighbors_each(cloth).max(NEIGHBORS_EACH as u32) as usize;
            let what = format!("the count of vertices at a thickness of {}", self.thickness(cloth));
            check_count(following.graph, &what, self.knot_of_vertex.len() as u64, bytes_each)?;
            self.cloth.clone_from(cloth);
            (self.tuning, self.tuned_for) = (tuning, physics);
        }
        self.pins.follow(following, cloth, &self.knot_of_vertex, site)?;
        let placement = site.instance_placement(following, &cloth.dynamics, self.bounds.transformed(&site.anchor));
        let material = site.is_shown.then_some(cloth.material).into_iter();
        let slot = site.driven.deformable.expect("`start` made the mesh");
        Ok(following.gpu_scene.drive(&mut site.driven, slot, material, placement)?)
    }

    fn step(&mut self, graph: &mut Graph, step: &Step) -> Result<()> {
        let Step { constants, surroundings, colliders, attractors, .. } = *step;
        let Tuning { substeps, compliances, priorities, mass_splitting, look_ahead } = self.tuning;
        let (count, fabric) = (self.knots[0].capacity(), &self.fabric);
        let (knots, breezes) = (self.knots[0].import(graph), graph.buffer("breezes", count));
        let (fan_starts, fans) = (fabric.fan_starts.import(graph), fabric.fans.import(graph));
        let shader = AirCloth { surroundings, colliders, attractors, knots, fan_starts, fans, breezes };
        graph.pass("air cloth", shader).for_each(count, constants, CountPush { count });

        let (link_starts, links) = (fabric.link_starts.import(graph), fabric.links.import(graph));
        let (pin_of_knot, pin_targets) = (self.pins.of_knot.import(graph), graph.constants(&self.pins.targets)?);
        let substeps: Vec<_> = step.substeps(substeps).collect();
        for run in substeps.chunks(substeps.len().div_ceil(substeps.len().div_ceil(SUBSTEPS_PER_SEARCH))) {
            let (lists, neighbors) = self.search(graph, run.iter().map(|(seconds, _)| seconds).sum());
            for &(seconds, early) in run {
                let [knots, next_knots] = self.knots.each_ref().map(|knots| knots.import(graph));
                #[rustfmt::skip]
                let shader = MoveCloth {
                    surroundings, colliders, attractors, knots, next_knots, link_starts, links, breezes, lists,
                    neighbors, pin_of_knot, pin_targets,
                };
                #[rustfmt::skip]
                let push = MoveClothPush {
                    compliances, count, priorities, mass_splitting, seconds, early, look_ahead,
                    pin_seconds: step.seconds_left - step.seconds + early + seconds,
                    air_resistance: 0.5 * AIR_DENSITY * self.cloth.air_resistance / self.cloth.density,
                    thickness: self.thickness(&self.cloth),
                    friction: self.cloth.dynamics.friction,
                };
                graph.pass("move cloth", shader).for_each(count, constants, push);
                self.knots.swap(0, 1);
            }
        }
        self.is_posed = false;
        Ok(())
    }

    fn pose(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, site: &Site) -> Result<()> {
        let slot = site.driven.deformable.filter(|_| !std::mem::replace(&mut self.is_posed, true));
        let Some(streams) = slot.and_then(|slot| gpu_scene.meshes.streams_of(graph, slot)) else { return Ok(()) };
        let shader = PoseCloth {
            knot_of_vertex: self.fabric.knot_of_vertex.import(graph),
            positions: streams.attributes[Attribute::Position as usize].cast(),
            normals: streams.attributes[Attribute::Normal as usize].cast(),
            knots: self.knots[0].import(graph),
            fan_starts: self.fabric.fan_starts.import(graph),
            fans: self.fabric.fans.import(graph),
        };
        let count = self.knot_of_vertex.len() as u32;
        graph.pass("pose cloth", shader).for_each(count, (), CountPush { count });
        Ok(())
    }

    fn reading(&self) -> Reading {
        let (knot_of_vertex, radius) = (self.knot_of_vertex.clone(), 0.5 * self.thickness(&self.cloth));
        self.knots[0].reading(self.knots[0].capacity(), move |knots| {
            let of_vertices = knot_of_vertex.iter().map(|&knot| knots[knot as usize]);
            of_vertices.map(|knot| Body::point(knot.position, knot.velocity, radius)).collect()
        })
    }
}
