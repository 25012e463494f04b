use rustc_hash::FxHashMap;

use super::{Clip, Handle, Item, Node, Scene, Store};

/// What was added to a scene by loading a file or appending another scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// A new node above everything that was added. Move it to place the model.
    pub root: Handle<Node>,
    /// The nodes that hold cameras, in the file's order.
    pub cameras: Vec<Handle<Node>>,
    /// The animation clips, in the file's order.
    pub clips: Vec<Handle<Clip>>,
    /// What was repaired or ignored in the file.
    pub warnings: Vec<String>,
}

/// The handles that one store's items got in their new scene.
struct Moved<T>(FxHashMap<Handle<T>, Handle<T>>);

impl<T> Moved<T> {
    /// A handle that was stale before stays as it is, and so stays stale.
    fn redirect(&self, handle: &mut Handle<T>) {
        *handle = self.0.get(handle).copied().unwrap_or(*handle);
    }
}

impl Scene {
    /// Moves everything but the environment out of `other` and under a new node of this scene.
    /// The items get new handles.
    pub fn append(&mut self, other: Scene) -> Model {
        let camera_nodes = other.nodes.iter().filter(|(_, node)| node.camera.is_some());
        let mut cameras: Vec<_> = camera_nodes.map(|(handle, _)| handle).collect();
        let mut clips: Vec<_> = other.clips.iter().map(|(handle, _)| handle).collect();
        let mut slots = vec![0; other.nodes.slot_count()];
        let mut old_nodes: Vec<_> = other.nodes.iter().map(|(handle, _)| handle).collect();

        let root = self.add(Node::new());
        let textures = self.take_in(other.textures, |_| {});
        let meshes = self.take_in(other.meshes, |_| {});
        let materials = self.take_in(other.materials, |material| {
            material.maps_mut().for_each(|map| textures.redirect(&mut map.texture));
        });
        let nodes = self.take_in(other.nodes, |node| {
            for part in &mut node.parts {
                meshes.redirect(&mut part.mesh);
                materials.redirect(&mut part.material);
            }
        });
        let moved_clips = self.take_in(other.clips, |clip| {
            clip.channels.iter_mut().for_each(|channel| nodes.redirect(&mut channel.node));
        });

        for old in &old_nodes {
            slots[old.index()] = nodes.0[old].index();
        }
        for old in old_nodes.drain(..).map(Handle::index) {
            if other.hierarchy.parent(old).is_none() {
                self.hierarchy.attach(slots[old], root.index());
            }
            other.hierarchy.children(old).for_each(|child| self.hierarchy.attach(slots[child], slots[old]));
        }
        cameras.iter_mut().for_each(|camera| nodes.redirect(camera));
        clips.iter_mut().for_each(|clip| moved_clips.redirect(clip));
        Model { root, cameras, clips, warnings: Vec::new() }
    }

    fn take_in<T: Item>(&mut self, store: Store<T>, mut redirect: impl FnMut(&mut T)) -> Moved<T> {
        let moved = store.into_items().map(|(old, mut item)| {
            redirect(&mut item);
            (old, self.add(item))
        });
        Moved(moved.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Mesh;
    use crate::math::Projection;
    use crate::scene::{Material, SceneError};

    #[test]
    fn appended_nodes_keep_their_parents_and_parts() -> Result<(), SceneError> {
        let mut other = Scene::new();
        let (mesh, material) = (other.add(Mesh::default()), other.add(Material::default().with_name("paint")));
        let parent = other.add(Node::mesh(mesh, material).with_name("parent"));
        other.add_child(parent, Node { camera: Some(Projection::default()), ..Node::new() })?;

        let mut scene = Scene::new();
        scene.add(Material::default());
        let model = scene.append(other);
        let parent = scene.find::<Node>("parent").unwrap();
        assert_eq!(scene.parent(parent)?, Some(model.root));
        assert_eq!(scene.children(parent)?.collect::<Vec<_>>(), model.cameras);
        assert_eq!(scene.get(scene.get(parent)?.parts[0].material)?.name, "paint");
        Ok(())
    }
}
