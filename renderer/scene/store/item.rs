use crate::geometry::Mesh;
use crate::scene::{Attractor, Clip, Cloth, Collider, Emitter, Handle, Material, Node, Scene, Skin, Spheres, Store};
use crate::texture::Texture;

/// What a [`Scene`] holds: a [`Node`], [`Mesh`], [`Material`], [`Texture`], [`Skin`] or [`Clip`], and for
/// simulation an [`Emitter`], [`Cloth`], [`Spheres`], [`Collider`] or [`Attractor`].
pub trait Item: Stored {}

/// Public only in name: nothing outside the crate can reach it, which seals [`Item`].
#[doc(hidden)]
pub trait Stored: Sized + 'static {
    const KIND: &'static str;
    fn store(scene: &Scene) -> &Store<Self>;
    fn store_mut(scene: &mut Scene) -> &mut Store<Self>;
    fn item_name(&self) -> &str;
    fn after_removal(_scene: &mut Scene, _handle: Handle<Self>) {}
}

macro_rules! item {
    ($type:ty, $kind:literal, $($store:ident).+ $(, $after_removal:path)?) => {
        impl Item for $type {}

        impl Stored for $type {
            const KIND: &'static str = $kind;

            fn store(scene: &Scene) -> &Store<Self> {
                &scene.$($store).+
            }

            fn store_mut(scene: &mut Scene) -> &mut Store<Self> {
                &mut scene.$($store).+
            }

            fn item_name(&self) -> &str {
                &self.name
            }

            $(fn after_removal(scene: &mut Scene, handle: Handle<Self>) {
                $after_removal(scene, handle);
            })?
        }
    };
}

item!(Node, "node", nodes, Scene::remove_descendants);
item!(Mesh, "mesh", meshes);
item!(Material, "material", materials);
item!(Texture, "texture", textures);
item!(Skin, "skin", skins);
item!(Clip, "clip", clips);
item!(Emitter, "emitter", simulated.emitters);
item!(Cloth, "cloth", simulated.cloths);
item!(Spheres, "sphere set", simulated.spheres);
item!(Collider, "collider", simulated.colliders);
item!(Attractor, "attractor", simulated.attractors);
