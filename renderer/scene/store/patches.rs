//! Dirty ranges of meshes and dirty rectangles of textures, so that only the changed region is uploaded.

use std::collections::VecDeque;
use std::ops::Range;

use crate::geometry::Mesh;
use crate::scene::{Handle, Scene, SceneError, Store};
use crate::texture::{Image, Texture};

/// A renderer that is further behind than this many patches uploads the whole item.
const MAX_PATCHES: usize = 1024;

/// The latest changes that touched only a region of an item, oldest first.
#[derive(Debug)]
pub(crate) struct Patches<Region>(VecDeque<Patch<Region>>);

#[derive(Debug)]
struct Patch<Region> {
    slot: usize,
    /// The revisions of the item's previous change and of this one.
    revisions: [u64; 2],
    region: Region,
}

impl<Region> Default for Patches<Region> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<Region> Patches<Region> {
    /// Records that the next change to `store` touches only `region` of the item in `slot`.
    fn record<T>(&mut self, store: &Store<T>, slot: usize, region: Region) {
        if self.0.len() == MAX_PATCHES {
            self.0.pop_front();
        }
        self.0.push_back(Patch { slot, revisions: [store.changed_at(slot), store.revision() + 1], region });
    }

    /// Returns the regions of the item in `slot` that changed after `revision`, or `None` if all of it may have.
    pub fn since<T>(&self, store: &Store<T>, slot: usize, revision: u64) -> Option<Vec<&Region>> {
        let (mut regions, mut unexplained) = (Vec::new(), store.changed_at(slot));
        let mut patches = self.0.iter().rev().filter(|patch| patch.slot == slot);
        while unexplained > revision {
            let patch = patches.next().filter(|patch| patch.revisions[1] == unexplained)?;
            regions.push(&patch.region);
            unexplained = patch.revisions[0];
        }
        Some(regions)
    }
}

/// A range of a mesh's vertices. An attribute that the mesh lacks is empty.
#[derive(Debug)]
#[non_exhaustive]
pub struct VerticesMut<'a> {
    /// See [`Mesh::positions`].
    pub positions: &'a mut [[f32; 3]],
    /// See [`Mesh::normals`].
    pub normals: &'a mut [[f32; 3]],
    /// See [`Mesh::tangents`].
    pub tangents: &'a mut [[f32; 4]],
    /// See [`Mesh::uvs`].
    pub uvs: [&'a mut [[f32; 2]]; 2],
    /// See [`Mesh::colors`].
    pub colors: &'a mut [[f32; 4]],
}

impl Scene {
    /// Borrows a range of a mesh's vertices for changing. Renderers upload only that range, whereas
    /// [`get_mut`](Self::get_mut) makes them upload the whole mesh.
    pub fn vertices_mut(&mut self, mesh: Handle<Mesh>, range: Range<usize>) -> Result<VerticesMut<'_>, SceneError> {
        fn region<'a, T>(values: &'a mut [T], range: &Range<usize>) -> &'a mut [T] {
            values.get_mut(range.clone()).unwrap_or_default()
        }
        let whole = self.get(mesh)?;
        if whole.positions.get(range.clone()).is_none() {
            let cause = format!("it has {} vertices, so {range:?} is no run of them", whole.positions.len());
            return Err(SceneError::blame(whole, mesh.index(), cause));
        }
        self.mesh_patches.record(&self.meshes, mesh.index(), range.clone());
        let Mesh { positions, normals, tangents, uvs, colors, .. } = self.get_mut(mesh)?;
        Ok(VerticesMut {
            positions: region(positions, &range),
            normals: region(normals, &range),
            tangents: region(tangents, &range),
            uvs: uvs.each_mut().map(|set| region(set, &range)),
            colors: region(colors, &range),
        })
    }

    /// Copies `pixels` into a [live](Texture::live) texture, with their top left at `corner`.
    /// Renderers upload only that part.
    pub fn write_texels(
        &mut self,
        texture: Handle<Texture>,
        corner: [u32; 2],
        pixels: &Image,
    ) -> Result<(), SceneError> {
        let whole = self.get(texture)?;
        whole.check_write(corner, pixels.size()).map_err(|cause| SceneError::blame(whole, texture.index(), cause))?;
        self.texture_patches.record(&self.textures, texture.index(), [corner, pixels.size()]);
        self.get_mut(texture)?.write(corner, pixels);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::shapes;

    #[test]
    fn a_reader_gets_the_parts_only_if_nothing_else_has_changed() {
        let mut scene = Scene::new();
        let [mesh, other] = [(); 2].map(|()| scene.add(shapes::sphere(1.0)));
        let since = |scene: &Scene, seen| scene.mesh_patches.since(&scene.meshes, 0, seen).map(|regions| regions.len());
        let seen = scene.meshes.revision();
        for handle in [mesh, other, mesh] {
            scene.vertices_mut(handle, 2..5).unwrap();
        }
        assert_eq!([since(&scene, 0), since(&scene, seen), since(&scene, seen + 1)], [None, Some(2), Some(1)]);
        scene.get_mut(mesh).unwrap();
        scene.vertices_mut(mesh, 2..5).unwrap();
        assert_eq!([since(&scene, seen), since(&scene, seen + 4)], [None, Some(1)]);
        (0..MAX_PATCHES).for_each(|_| drop(scene.vertices_mut(other, 0..1)));
        assert_eq!(since(&scene, seen + 4), None);
    }
}
