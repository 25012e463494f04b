//! Objects whose rows or vertices a compute pass writes. They go through the same draw lists as
//! any others, and so get every material and every pass.

use std::ops::Range;

use nalgebra::Vector3;

use super::{Batch, NO_NODE, Origin, Owner, object_data};
use crate::error::Result;
use crate::geometry::Mesh;
use crate::graph::Graph;
use crate::math::{Affine, Bounds};
use crate::resident::Resident;
use crate::scene::{Handle, Marks, Material, Node, SceneError};

/// A run of objects that belong to no node. Its owner must [`release`](Resident::release) it.
#[derive(Default)]
pub(crate) struct Driven {
    pub objects: Range<u32>,
    /// The slot of its own copy of a mesh.
    pub deformable: Option<u32>,
}

/// What the CPU knows of where driven objects are.
#[derive(Clone, Copy)]
pub(crate) struct Whereabouts {
    /// Where each is until a pass writes its row. That must be done anew after every update.
    pub origin: Vector3<f64>,
    /// What their anchor follows.
    pub node: Option<Handle<Node>>,
    pub marks: Marks,
    pub bounds: Bounds,
    /// Whether they may leave those bounds.
    pub roams: bool,
    pub casts_shadows: bool,
    /// Whether they or their looks change in this update.
    pub changes: bool,
}

impl Resident {
    /// Gives `driven` a copy of `mesh` whose vertex streams can be written.
    pub fn make_deformable(
        &mut self,
        graph: &mut Graph,
        driven: &mut Driven,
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
        driven: &mut Driven,
        mesh: u32,
        materials: impl ExactSizeIterator<Item = Handle<Material>>,
        whereabouts: Whereabouts,
    ) -> Result<(), String> {
        let Whereabouts { origin, node, marks, bounds, roams, casts_shadows, changes } = whereabouts;
        let count = if self.meshes.get(mesh).is_some() { materials.len() } else { 0 };
        if driven.objects.len() != count {
            let renumbered = self.objects.renumber(std::mem::take(&mut driven.objects), count);
            driven.objects = renumbered.ok_or_else(|| format!("there is no room for {count} more objects"))?;
        } else if !changes {
            return Ok(());
        }
        let (world, first) = (Affine { translation: origin, ..Affine::IDENTITY }, driven.objects.start);
        for (object, handle) in driven.objects.clone().zip(materials) {
            let (look, material) = (self.look_of(handle)?, handle.index() as u32);
            let objects = &mut self.objects;
            let batch =
                objects.join(object, Batch { mesh, look, mirrored: false, billboard: None, casts_shadows, marks });
            objects.origins[object as usize] = Some(Origin { node: NO_NODE, first, material, batch });
            objects.owners[first as usize] = Owner { node, instances: count as u32 };
            objects.table.set(object as usize, object_data(&world, material));
            if roams {
                objects.culler.set_roaming(object, batch, bounds);
            } else {
                objects.culler.set(object, batch, bounds);
            }
        }
        Ok(())
    }

    /// Objects can swap materials on the device only where this is the same for both.
    pub fn look_of(&self, material: Handle<Material>) -> Result<u32, String> {
        self.materials.look_of(material).ok_or_else(|| SceneError::StaleHandle { kind: "material" }.to_string())
    }

    pub fn release(&mut self, driven: &mut Driven) {
        let Driven { objects, deformable } = std::mem::take(driven);
        self.objects.renumber(objects, 0);
        deformable.into_iter().for_each(|slot| self.meshes.remove_deformable(slot));
    }
}
