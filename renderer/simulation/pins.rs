//! Which of a cloth's knots are held, and where.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::solver::{Fault, Following, Site};
use super::storage::Storage;
use crate::graph::Graph;
use crate::math::Affine;
use crate::scene::{Anchor, Cloth, Handle, Hold, Node, Pin};

const FREE: u32 = u32::MAX;

pub(super) struct Pins {
    pub of_knot: Storage<u32>,
    /// Relative to the origin.
    pub targets: Vec<[f32; 4]>,
    /// What `of_knot` was made for.
    vertices: Vec<u32>,
    /// Where the mesh started, in the world.
    start: Affine,
    /// The place in its node of each vertex that follows one.
    grips: FxHashMap<(u32, Handle<Node>), Vector3<f64>>,
}

impl Pins {
    pub fn new(graph: &mut Graph, knots: u32, start: Affine) -> Result<Self, Fault> {
        let of_knot = Storage::filled(graph, "pins of knots", &vec![FREE; knots as usize])?;
        Ok(Self { of_knot, targets: Vec::new(), vertices: Vec::new(), start, grips: FxHashMap::default() })
    }

    /// Moves the targets to where the scene has them now. An error changes nothing.
    pub fn follow(
        &mut self,
        following: &mut Following,
        cloth: &Cloth,
        knot_of_vertex: &[u32],
        site: &Site,
    ) -> Result<(), Fault> {
        let (mesh, pins) = (following.mesh(cloth.mesh)?, &cloth.pins);
        let (mut grips, mut targets) = (FxHashMap::default(), Vec::with_capacity(pins.len()));
        for (index, &Pin { vertex, hold }) in pins.iter().enumerate() {
            let blame = |cause| format!("pin {index}: {cause}");
            let count = mesh.positions.len();
            let local = mesh.positions.get(vertex as usize).map(|&position| Vector3::from(position).cast());
            let local = local.ok_or_else(|| blame(format!("vertex is {vertex}, but the mesh has {count}")))?;
            let target = match hold {
                Hold::InPlace => site.anchor.apply(local),
                Hold::At(anchor) => anchor.world(following.scene).map_err(blame)?.translation,
                Hold::Following(node) => {
                    let world = Anchor::from(node).world(following.scene).map_err(blame)?;
                    let new_grip = || Some(world.linear.try_inverse()? * (self.start.apply(local) - world.translation));
                    let grip = self.grips.get(&(vertex, node)).copied().or_else(new_grip);
                    let grip = grip.ok_or_else(|| blame("its node has a scale of 0".into()))?;
                    grips.insert((vertex, node), grip);
                    world.apply(grip)
                }
            };
            targets.push((target - site.origin).cast().push(0.0).into());
        }
        if !pins.iter().map(|pin| &pin.vertex).eq(&self.vertices) {
            let mut of_knot = vec![FREE; self.of_knot.capacity() as usize];
            for (pin, index) in pins.iter().zip(0..) {
                of_knot[knot_of_vertex[pin.vertex as usize] as usize] = index;
            }
            self.of_knot = Storage::filled(following.graph, "pins of knots", &of_knot)?;
            self.vertices = pins.iter().map(|pin| pin.vertex).collect();
        }
        (self.grips, self.targets) = (grips, targets);
        Ok(())
    }
}
