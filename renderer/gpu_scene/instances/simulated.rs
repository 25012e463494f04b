//! Instances whose transforms or vertices a compute pass writes. They go through the same draw lists as any others,
//! and so work with every material and every pass.

use std::ops::Range;

use nalgebra::Vector3;

use super::{Batch, InstanceRecord, NO_NODE, instance_data};
use crate::error::Result;
use crate::geometry::Mesh;
use crate::gpu_scene::GpuScene;
use crate::graph::Graph;
use crate::math::{Affine, Bounds};
use crate::scene::{Handle, InheritedState, Material, Node, SceneError};

/// A range of instances that belong to a simulation. Its owner must [`release`](GpuScene::release) it.
#[derive(Default)]
pub(crate) struct SimulatedInstances {
    pub instances: Range<u32>,
    /// This is the slot of its deformable mesh, if it has one.
    pub deformable: Option<u32>,
}

/// What the CPU knows of where simulated instances are.
#[derive(Clone, Copy)]
pub(crate) struct SimulatedPlacement {
    /// Each instance is here until a pass writes its row, which it must do again after every update.
    pub origin: Vector3<f64>,
    /// This is the node that the simulation's anchor follows.
    pub node: Option<Handle<Node>>,
    pub inherited: InheritedState,
    pub bounds: Bounds,
    /// Whether the instances may leave `bounds`, and so must never be culled.
    pub is_unbounded: bool,
    pub casts_shadows: bool,
    /// Whether the instances or their materials change in this update.
    pub changes: bool,
}

impl GpuScene {
    /// Gives `simulated` a copy of `mesh` whose vertex streams can be written.
    pub fn make_deformable(
        &mut self,
        graph: &mut Graph,
        simulated: &mut SimulatedInstances,
        mesh: &Mesh,
        is_two_sided: bool,
    ) -> Result<()> {
        self.release(simulated);
        simulated.deformable = Some(self.meshes.add_deformable(graph, mesh, is_two_sided)?);
        Ok(())
    }

    /// Gives `simulated` one instance for each of `materials`, all with the mesh in slot `mesh`.
    pub fn set_simulated_instances(
        &mut self,
        simulated: &mut SimulatedInstances,
        mesh: u32,
        materials: impl ExactSizeIterator<Item = Handle<Material>>,
        placement: SimulatedPlacement,
    ) -> Result<(), String> {
        let SimulatedPlacement { origin, node, inherited, bounds, is_unbounded, casts_shadows, changes } = placement;
        let count = if self.meshes.get(mesh).is_some() { materials.len() } else { 0 };
        if simulated.instances.len() != count {
            let reallocated = self.instances.reallocate(std::mem::take(&mut simulated.instances), count);
            simulated.instances = reallocated.ok_or_else(|| format!("there is no room for {count} more instances"))?;
        } else if !changes {
            return Ok(());
        }
        let (world, first) = (Affine { translation: origin, ..Affine::IDENTITY }, simulated.instances.start);
        if count > 0 {
            self.instances.set_owner(first, node, count as u32);
        }
        for (instance, handle) in simulated.instances.clone().zip(materials) {
            let (material_key, material) = (self.key_of(handle)?, handle.index() as u32);
            let instances = &mut self.instances;
            let batch = instances.assign_batch(
                instance,
                Batch { mesh, material_key, mirrored: false, billboard: None, casts_shadows, inherited },
            );
            instances.records[instance as usize] = Some(InstanceRecord { node: NO_NODE, first, material, batch });
            instances.table.set(instance as usize, instance_data(&world, material));
            if is_unbounded {
                instances.bvh.set_unbounded(instance, batch, bounds);
            } else {
                instances.bvh.set(instance, batch, bounds);
            }
        }
        Ok(())
    }

    /// Returns the material's key. A compute pass can switch an instance only between materials with the same key.
    pub fn key_of(&self, material: Handle<Material>) -> Result<u32, String> {
        self.materials.key_of(material).ok_or_else(|| SceneError::StaleHandle { kind: "material" }.to_string())
    }

    pub fn release(&mut self, simulated: &mut SimulatedInstances) {
        let SimulatedInstances { instances, deformable } = std::mem::take(simulated);
        self.instances.reallocate(instances, 0);
        deformable.into_iter().for_each(|slot| self.meshes.remove_deformable(slot));
    }
}
