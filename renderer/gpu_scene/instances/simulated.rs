//! Objects whose rows or vertices a compute pass writes. They go through the same draw lists as
//! any others, and so get every material and every pass.

use std::ops::Range;

use nalgebra::Vector3;

use super::{Batch, InstanceRecord, NO_NODE, Owner, instance_data};
use crate::error::Result;
use crate::geometry::Mesh;
use crate::gpu_scene::GpuScene;
use crate::graph::Graph;
use crate::math::{Affine, Bounds};
use crate::scene::{Handle, Inherited, Material, Node, SceneError};

/// A run of objects that belong to no node. Its owner must [`release`](Resident::release) it.
#[derive(Default)]
pub(crate) struct SimulatedInstances {
    pub instances: Range<u32>,
    /// The slot of its own copy of a mesh.
    pub deformable: Option<u32>,
}

/// What the CPU knows of where driven objects are.
#[derive(Clone, Copy)]
pub(crate) struct SimulatedPlacement {
    /// Where each is until a pass writes its row. That must be done anew after every update.
    pub origin: Vector3<f64>,
    /// What their anchor follows.
    pub node: Option<Handle<Node>>,
    pub inherited: Inherited,
    pub bounds: Bounds,
    /// Whether they may leave those bounds.
    pub roams: bool,
    pub casts_shadows: bool,
    /// Whether they or their looks change in this update.
    pub changes: bool,
}

impl GpuScene {
    /// Gives `driven` a copy of `mesh` whose vertex streams can be written.
    pub fn make_deformable(
        &mut self,
        graph: &mut Graph,
        driven: &mut SimulatedInstances,
        mesh: &Mesh,
        is_two_sided: bool,
    ) -> Result<()> {
        self.release(driven);
        driven.deformable = Some(self.meshes.add_deformable(graph, mesh, is_two_sided)?);
        Ok(())
    }

    /// Makes `driven` one object for each of `materials`, all with the mesh in slot `mesh`.
    pub fn drive(
        &mut self,
        driven: &mut SimulatedInstances,
        mesh: u32,
        materials: impl ExactSizeIterator<Item = Handle<Material>>,
        placement: SimulatedPlacement,
    ) -> Result<(), String> {
        let SimulatedPlacement { origin, node, inherited, bounds, roams, casts_shadows, changes } = placement;
        let count = if self.meshes.get(mesh).is_some() { materials.len() } else { 0 };
        if driven.instances.len() != count {
            let reallocated = self.instances.reallocate(std::mem::take(&mut driven.instances), count);
            driven.instances = reallocated.ok_or_else(|| format!("there is no room for {count} more objects"))?;
        } else if !changes {
            return Ok(());
        }
        let (world, first) = (Affine { translation: origin, ..Affine::IDENTITY }, driven.instances.start);
        for (instance, handle) in driven.instances.clone().zip(materials) {
            let (material_key, material) = (self.key_of(handle)?, handle.index() as u32);
            let instances = &mut self.instances;
            let batch = instances.join(
                instance,
                Batch { mesh, material_key, mirrored: false, billboard: None, casts_shadows, inherited },
            );
            instances.records[instance as usize] = Some(InstanceRecord { node: NO_NODE, first, material, batch });
            instances.owners[first as usize] = Owner { node, instances_per_part: count as u32 };
            instances.table.set(instance as usize, instance_data(&world, material));
            if roams {
                instances.bvh.set_roaming(instance, batch, bounds);
            } else {
                instances.bvh.set(instance, batch, bounds);
            }
        }
        Ok(())
    }

    /// Objects can swap materials on the device only where this is the same for both.
    pub fn key_of(&self, material: Handle<Material>) -> Result<u32, String> {
        self.materials.key_of(material).ok_or_else(|| SceneError::StaleHandle { kind: "material" }.to_string())
    }

    pub fn release(&mut self, driven: &mut SimulatedInstances) {
        let SimulatedInstances { instances, deformable } = std::mem::take(driven);
        self.instances.reallocate(instances, 0);
        deformable.into_iter().for_each(|slot| self.meshes.remove_deformable(slot));
    }
}
