//! Scenes, files and animation.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use super::boundary::{AshlarStatus, Outcome, c_string, give, guard, invalid, text};
use super::objects::{AshlarItem, AshlarObject, item, register, with};
use crate::animation::Clip;
use crate::simulation::{Cloth, Collider, Emitter};
use crate::{Environment, Handle, Item, Material, Mesh, Node, Scene, SceneError, Sky, Texture};

pub(super) fn with_scene<R>(scene: AshlarObject, visit: impl FnOnce(&mut Scene) -> Outcome<R>) -> Outcome<R> {
    with(scene, "scene", visit)
}

pub(super) fn add<T: Item>(
    scene: AshlarObject,
    result: Option<&mut MaybeUninit<AshlarItem>>,
    make: impl FnOnce(&Scene) -> Outcome<T>,
) -> AshlarStatus {
    give(result, || with_scene(scene, |scene| make(scene).map(|made| scene.add(made).to_bits())))
}

pub(super) fn change<T: Item>(
    scene: AshlarObject,
    handle: AshlarItem,
    edit: impl FnOnce(&mut T) -> Outcome,
) -> AshlarStatus {
    guard(|| with_scene(scene, |scene| edit(scene.get_mut(item(handle)?)?)))
}

/// A handle that `scene` still has.
pub(super) fn present<T: Item>(scene: &Scene, bits: AshlarItem) -> Outcome<Handle<T>> {
    let handle = item(bits)?;
    Ok(scene.get(handle).map(|_| handle)?)
}

/// An empty scene under the built-in sky.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_create(scene: Option<&mut MaybeUninit<AshlarObject>>) -> AshlarStatus {
    give(scene, || Ok(register(Scene::new())))
}

/// Adds a model's file under a new node. Other threads can go on drawing the scene while it is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_scene_load(
    scene: AshlarObject,
    path: *const c_char,
    root: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    give(root, || {
        with_scene(scene, |_| Ok(()))?;
        let mut loaded = Scene::new();
        // SAFETY: as the module says.
        let model = loaded.load(unsafe { text(path, "the path") }?)?;
        LAST_WARNINGS.set(model.warnings.iter().map(|warning| c_string(warning)).collect());
        with_scene(scene, |scene| Ok(scene.append(loaded).root.to_bits()))
    })
}

thread_local!(static LAST_WARNINGS: RefCell<Vec<CString>> = RefCell::default());

/// One of the things that this thread's last `ashlar_scene_load` repaired or ignored, or null past the
/// last. It is valid until the next model is loaded.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_last_warning(index: usize) -> *const c_char {
    LAST_WARNINGS.with_borrow(|warnings| warnings.get(index).map_or(std::ptr::null(), |warning| warning.as_ptr()))
}

/// Lights the scene by a panorama's file, or a folder of six faces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_scene_load_environment(scene: AshlarObject, path: *const c_char) -> AshlarStatus {
    // SAFETY: as the module says.
    set_environment(scene, || Ok(Environment::open(unsafe { text(path, "the path") }?)?))
}

/// Lights the scene by the built-in sky, with its sun in this direction.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_set_sky(scene: AshlarObject, x: f32, y: f32, z: f32) -> AshlarStatus {
    set_environment(scene, || Ok(Environment::Sky(Sky::with_sun([x, y, z]))))
}

/// Lights the scene by the same radiance from all around.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_set_uniform_environment(
    scene: AshlarObject,
    red: f32,
    green: f32,
    blue: f32,
) -> AshlarStatus {
    set_environment(scene, || Ok(Environment::Uniform([red, green, blue])))
}

fn set_environment(scene: AshlarObject, make: impl FnOnce() -> Outcome<Environment>) -> AshlarStatus {
    guard(|| {
        let environment = make()?;
        environment.check().map_err(|cause| invalid(format!("the environment: {cause}")))?;
        with_scene(scene, |scene| Ok(scene.set_environment(environment)))
    })
}

/// Takes out an item of any kind. A node's descendants go with it.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_remove(scene: AshlarObject, item: AshlarItem) -> AshlarStatus {
    fn remove<T: Item>(scene: &mut Scene, bits: AshlarItem) -> bool {
        Handle::<T>::from_bits(bits).is_some_and(|handle| scene.remove(handle).is_ok())
    }
    let kinds = [remove::<Node>, remove::<Mesh>, remove::<Material>, remove::<Texture>, remove::<Clip>];
    let kinds = kinds.into_iter().chain([remove::<Emitter>, remove::<Cloth>, remove::<Collider>]);
    let stale = SceneError::StaleHandle { kind: "item" };
    guard(|| {
        with_scene(scene, |scene| Ok(kinds.into_iter().any(|remove| remove(scene, item)).then_some(()).ok_or(stale)?))
    })
}

/// The first node with this name, or zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_scene_find_node(
    scene: AshlarObject,
    name: *const c_char,
    node: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    // SAFETY: as the module says.
    unsafe { find::<Node>(scene, name, node) }
}

/// The first clip with this name, or zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_scene_find_clip(
    scene: AshlarObject,
    name: *const c_char,
    clip: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    // SAFETY: as the module says.
    unsafe { find::<Clip>(scene, name, clip) }
}

/// # Safety
/// As the module says.
unsafe fn find<T: Item>(
    scene: AshlarObject,
    name: *const c_char,
    found: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    // SAFETY: passed on to the caller.
    let name = unsafe { text(name, "the name") };
    give(found, || with_scene(scene, |scene| Ok(scene.find::<T>(name?).map_or(0, Handle::to_bits))))
}

/// The scene's clip with this number, from 0, or zero past the last.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_clip(
    scene: AshlarObject,
    index: usize,
    clip: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    give(clip, || with_scene(scene, |scene| Ok(scene.iter::<Clip>().nth(index).map_or(0, |(clip, _)| clip.to_bits()))))
}

/// The time of a clip's last key, in seconds.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_clip_duration(
    scene: AshlarObject,
    clip: AshlarItem,
    seconds: Option<&mut MaybeUninit<f64>>,
) -> AshlarStatus {
    give(seconds, || with_scene(scene, |scene| Ok(scene.get::<Clip>(item(clip)?)?.duration())))
}

/// Poses what a clip animates as it is at this time. Past its ends, it holds.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_pose(scene: AshlarObject, clip: AshlarItem, seconds: f64) -> AshlarStatus {
    guard(|| with_scene(scene, |scene| Ok(scene.pose(item(clip)?, seconds)?)))
}
