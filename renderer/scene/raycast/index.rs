//! The two-level BVH for ray casts on the CPU: a TLAS over all instances, and a BLAS for each mesh.

use std::sync::{Arc, OnceLock};

use nalgebra::Vector3;
use parking_lot::RwLock;

use crate::geometry::{Aabb, Bvh, Bvh4, Mesh, PoseBounds, Threads, Topology};
use crate::math::{Affine, Bounds, Ray};
use crate::scene::{Handle, Node, Pose, Scene, SceneError};

/// The TLAS is rebuilt after this many refits, before moving instances have degraded it.
const MAX_REFITS: u32 = 32;

/// The BVH as the last ray cast left it. It is built lazily, so a scene without ray casts pays nothing.
#[derive(Debug, Default)]
pub(in crate::scene) struct RayCache(RwLock<Arc<Tlas>>);

impl RayCache {
    pub(super) fn current(&self, scene: &Scene) -> Result<Arc<Tlas>, SceneError> {
        let revisions = [scene.nodes.revision(), scene.meshes.revision(), scene.skins.revision()];
        if let Some(index) = Some(self.0.read()).filter(|index| index.revisions == revisions) {
            return Ok(Arc::clone(&index));
        }
        let mut index = self.0.write();
        if index.revisions != revisions {
            Arc::make_mut(&mut index).update(scene, revisions)?;
        }
        Ok(Arc::clone(&index))
    }
}

/// One part of one instance of a node.
#[derive(Clone, Debug)]
pub(crate) struct TlasInstance {
    pub node: Handle<Node>,
    pub part: usize,
    pub instance: usize,
    pub world: Affine,
    pub shape: Arc<Blas>,
}

#[derive(Debug)]
pub(crate) struct Blas {
    bounds: Bounds,
    bvh: OnceLock<Bvh>,
    /// This is set if the BLAS is of one node's posed mesh.
    pose: Option<(Pose, Arc<PoseBounds>)>,
    /// This is cached in a mesh's own BLAS once a node poses the mesh.
    pose_bounds: OnceLock<Arc<PoseBounds>>,
}

impl Blas {
    fn new(bounds: Bounds, pose: Option<(Pose, Arc<PoseBounds>)>) -> Arc<Self> {
        Arc::new(Self { bounds, bvh: OnceLock::new(), pose, pose_bounds: OnceLock::new() })
    }

    /// Returns the BVH, which is built when a ray first enters its bounds.
    pub fn bvh(&self, node: &Node, mesh: &Mesh) -> &Bvh {
        let posed = self.pose.as_ref().filter(|_| self.bvh.get().is_none()).map(|(pose, pose_bounds)| {
            Mesh::new(pose.positions(mesh, pose_bounds, &node.morph_weights), mesh.indices.clone())
        });
        let mesh = posed.as_ref().unwrap_or(mesh);
        // Waiting for the thread pool inside the `OnceLock` could deadlock, since the pool may be casting rays too.
        if self.bvh.get().is_none() && rayon::current_thread_index().is_none() {
            self.bvh.set(Bvh::of_valid(mesh, Threads::Pool)).ok();
        }
        self.bvh.get_or_init(|| Bvh::of_valid(mesh, Threads::Caller))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tlas {
    /// These are the revisions of the nodes, the meshes and the skins.
    revisions: [u64; 3],
    /// This is indexed by mesh slot.
    blases: Vec<Option<Arc<Blas>>>,
    pub placed: Vec<TlasInstance>,
    /// The tree's boxes are relative to this point, which keeps them tight far from the world's origin.
    pub center: Vector3<f64>,
    pub tree: Bvh4,
    refits: u32,
}

impl Tlas {
    /// Calls `visit` as [`Bvh4::traverse_ray`] does, with the instances whose boxes `ray` passes.
    pub fn traverse_ray(&self, ray: &Ray, mut visit: impl FnMut(&TlasInstance, f64) -> f64) {
        let centered = Ray { origin: (Vector3::from(ray.origin) - self.center).into(), ..*ray };
        self.tree.traverse_ray(&centered, |index, reach| visit(&self.placed[self.tree.order[index] as usize], reach));
    }

    fn update(&mut self, scene: &Scene, revisions: [u64; 3]) -> Result<(), SceneError> {
        self.blases.resize(scene.meshes.slot_count(), None);
        scene.meshes.changed_since(self.revisions[1]).for_each(|slot| self.blases[slot] = None);
        self.placed.clear();
        let (mut bounds, mut outcome) = (Vec::new(), Ok(()));
        scene.visit_visible(|handle, node, world| {
            if outcome.is_ok() {
                outcome = self.add_node(scene, handle, node, world, &mut bounds);
            }
        });
        outcome?;

        self.center = bounds.iter().map(|bounds| Vector3::from(bounds.center()) / self.placed.len() as f64).sum();
        let centered = |corner: [f64; 3]| (Vector3::from(corner) - self.center).into();
        let boxed = |bounds: &Bounds| Aabb::around(&Bounds { min: centered(bounds.min), max: centered(bounds.max) });
        let boxes: Vec<_> = bounds.iter().map(boxed).collect();
        if boxes.len() == self.tree.order.len() && self.refits < MAX_REFITS {
            self.tree.refit(|_, item| boxes[item as usize]);
            self.refits += 1;
        } else {
            (self.tree, self.refits) = (Bvh4::new(&boxes, Threads::Caller), 0);
        }
        self.revisions = revisions;
        Ok(())
    }

    fn add_node(
        &mut self,
        scene: &Scene,
        handle: Handle<Node>,
        node: &Node,
        world: &Affine,
        bounds: &mut Vec<Bounds>,
    ) -> Result<(), SceneError> {
        node.check().map_err(|cause| SceneError::blame(node, handle.index(), cause))?;
        for (part, slot) in node.parts.iter().map(|part| part.mesh).enumerate() {
            let mesh = scene.get(slot).map_err(|cause| SceneError::blame(node, handle.index(), cause))?;
            if mesh.topology != Topology::Triangles || mesh.indices.is_empty() {
                continue;
            }
            let shape = match &mut self.blases[slot.index()] {
                Some(shape) => shape,
                vacant => {
                    mesh.validate().map_err(|cause| SceneError::blame(mesh, slot.index(), cause))?;
                    vacant.insert(Blas::new(mesh.bounds(), None))
                }
            };
            let posed = node.poses(mesh).then(|| {
                let pose_bounds = shape.pose_bounds.get_or_init(|| Arc::new(PoseBounds::of(mesh)));
                let pose = scene.part_pose(node, world, pose_bounds, |joint| scene.world_affine(joint).ok());
                pose.map(|pose| Blas::new(pose.bounds, Some((pose, Arc::clone(pose_bounds)))))
            });
            let posed = posed.transpose().map_err(|cause| SceneError::blame(node, handle.index(), cause))?;
            let shape = posed.as_ref().unwrap_or(shape);
            let pose = shape.pose.as_ref().map(|(pose, _)| pose);
            let world = pose.map_or(world, |pose| &pose.outer);
            for (instance, world) in node.placements(world).enumerate() {
                let world = pose.map_or(world, |pose| &world * &pose.inner);
                bounds.push(node.part_bounds(&shape.bounds, &world));
                self.placed.push(TlasInstance { node: handle, part, instance, world, shape: Arc::clone(shape) });
            }
        }
        Ok(())
    }
}
