//! World transforms and bounds, computed on demand. Renderers keep their own incrementally updated copy.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use crate::geometry::PoseBounds;
use crate::math::{Affine, Bounds, look_rotation};
use crate::scene::{Camera, Handle, Node, Scene, SceneError};

impl Scene {
    /// The matrix from `node`'s space to the world's, column by column.
    pub fn world_matrix(&self, node: Handle<Node>) -> Result<[[f64; 4]; 4], SceneError> {
        Ok(self.world_affine(node)?.columns())
    }

    /// The camera that `node` holds, where the node is now. The node's scale is ignored.
    pub fn camera(&self, node: Handle<Node>) -> Result<Camera, SceneError> {
        let holder = self.get(node)?;
        let projection = holder.camera.ok_or_else(|| SceneError::blame(holder, node.index(), "it holds no camera"))?;
        let world = self.world_affine(node)?;
        let rotation = look_rotation(world.forward(), world.linear * Vector3::y());
        Ok(Camera { position: world.translation.into(), rotation: rotation.coords.into(), projection })
    }

    /// The world bounds of every visible mesh in its pose, and of where each simulation starts.
    pub fn bounds(&self) -> Bounds {
        self.bounds_where(|_| true).union(&self.simulated_bounds())
    }

    /// The world bounds of the visible meshes of `node` and its descendants.
    pub fn bounds_of(&self, node: Handle<Node>) -> Result<Bounds, SceneError> {
        let below: rustc_hash::FxHashSet<_> = self.subtree(node)?.into_iter().collect();
        Ok(self.bounds_where(|node| below.contains(&node)))
    }

    fn bounds_where(&self, is_counted: impl Fn(Handle<Node>) -> bool) -> Bounds {
        let mut pose_bounds = FxHashMap::default();
        let mut mesh_bounds = vec![None; self.meshes.slot_count()];
        let mut bounds = Bounds::EMPTY;
        self.visit_visible(|handle, node, world| {
            for part in node.parts.iter().filter(|_| is_counted(handle)) {
                let Some(mesh) = self.meshes.get(part.mesh) else { continue };
                let (local, is_in_world) = if node.skin.is_some() && !mesh.influences.is_empty() {
                    self.posed_bounds(node, pose_bounds.entry(part.mesh).or_insert_with(|| PoseBounds::of(mesh)))
                } else if !node.morph_weights.is_empty() {
                    let positions = mesh.morphed_positions(&node.morph_weights);
                    (Bounds::around(positions.into_iter().map(|position| position.map(f64::from))), false)
                } else {
                    (*mesh_bounds[part.mesh.index()].get_or_insert_with(|| mesh.bounds()), false)
                };
                if node.instances.is_empty() {
                    bounds =
                        bounds.union(&node.part_bounds(&local, if is_in_world { &Affine::IDENTITY } else { world }));
                }
                let world_inverse = is_in_world.then(|| world.inverse()).flatten();
                for instance in &node.instances {
                    let placed = world * &instance.affine();
                    bounds =
                        bounds.union(&node.part_bounds(
                            &local,
                            &world_inverse.map_or(placed, |world_inverse| &placed * &world_inverse),
                        ));
                }
            }
        });
        bounds
    }

    /// Calls `visit` with each visible node and its world transform, parents first.
    pub(crate) fn visit_visible(&self, mut visit: impl FnMut(Handle<Node>, &Node, &Affine)) {
        let mut pending = Vec::new();
        for root in (0..self.nodes.slot_count()).filter(|&node| self.hierarchy.parent(node).is_none()) {
            pending.push((root, Affine::IDENTITY));
            while let Some((index, parent)) = pending.pop() {
                let Some((handle, node)) = self.nodes.at(index).filter(|(_, node)| node.visible) else { continue };
                let world = &parent * &node.transform.affine();
                visit(handle, node, &world);
                pending.extend(self.hierarchy.children(index).map(|child| (child, world)));
            }
        }
    }

    pub(crate) fn world_affine(&self, node: Handle<Node>) -> Result<Affine, SceneError> {
        let local = self.get(node)?.transform.affine();
        let ancestors = self.hierarchy.ancestors(node.index()).filter_map(|ancestor| self.nodes.at(ancestor));
        Ok(ancestors.fold(local, |inner, (_, ancestor)| &ancestor.transform.affine() * &inner))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;
    use crate::geometry::Mesh;
    use crate::math::Transform;
    use crate::scene::Material;

    #[test]
    fn bounds_follow_parents_and_instances_and_skip_hidden_nodes() -> Result<(), SceneError> {
        let mut scene = Scene::new();
        let mesh = scene.add(Mesh::new(vec![[0.0; 3], [1.0; 3]], vec![]));
        let material = scene.add(Material::default());
        let parent = scene.add(Node::new().with_transform(Transform::at([10.0, 0.0, 0.0]).scaled(2.0)));
        let instances = [Transform::IDENTITY, Transform::at([0.0, 4.0, 0.0])];
        scene.add_child(parent, Node::mesh(mesh, material).with_instances(instances))?;
        assert_eq!(scene.bounds(), Bounds { min: [10.0, 0.0, 0.0], max: [12.0, 10.0, 2.0] });
        scene.get_mut(parent)?.visible = false;
        assert!(scene.bounds().is_empty());
        Ok(())
    }

    #[test]
    fn a_child_is_stretched_along_its_parents_axes() -> Result<(), SceneError> {
        let mut scene = Scene::new();
        let parent = scene.add(Node::new().with_transform(Transform::IDENTITY.stretched([1.0, 3.0, 1.0])));
        let turned = Transform::at([0.0, 1.0, 0.0]).rotated([0.0, 0.0, 1.0], FRAC_PI_2);
        let child = scene.add_child(parent, Node::new().with_transform(turned))?;
        let [x_axis, .., origin] = scene.world_matrix(child)?;
        assert!((x_axis[1] - 3.0).abs() < 1e-12);
        assert_eq!(origin, [0.0, 3.0, 0.0, 1.0]);
        Ok(())
    }
}
