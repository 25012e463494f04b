//! C's handles. They are numbers that are never used twice, so a stale one is always refused.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;

use super::boundary::{AshlarStatus, Failure, Outcome, guard};
use crate::{Handle, Item, SceneError};

/// A GPU, renderer, canvas, surface or scene. Zero is none.
pub type AshlarObject = u64;
/// A node, mesh, material, texture, clip, emitter, cloth or collider in a scene. Zero is none.
pub type AshlarItem = u64;

static OBJECTS: Mutex<BTreeMap<AshlarObject, Arc<dyn Any + Send + Sync>>> = Mutex::new(BTreeMap::new());

pub(super) fn register<T: Send + 'static>(value: T) -> AshlarObject {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    let handle = NEXT.fetch_add(1, Ordering::Relaxed);
    OBJECTS.lock().insert(handle, Arc::new(Mutex::new(value)));
    handle
}

/// Lends an object, once no other thread has it. To rule out deadlock, a renderer is always taken
/// before a scene, and both before a canvas or a surface.
pub(super) fn with<T: Send + 'static, R>(
    handle: AshlarObject,
    kind: &str,
    visit: impl FnOnce(&mut T) -> Outcome<R>,
) -> Outcome<R> {
    let found = OBJECTS.lock().get(&handle).cloned();
    let object: Arc<Mutex<T>> = found.and_then(|any| any.downcast().ok()).ok_or_else(|| stale(handle, kind))?;
    visit(&mut object.lock())
}

fn stale(handle: AshlarObject, kind: &str) -> Failure {
    Failure(AshlarStatus::StaleHandle, format!("the handle {handle} names no {kind}"))
}

/// Destroys a GPU, renderer, canvas, surface or scene. They may go in any order, but a renderer that
/// `ashlar_record` used must live until its frames have finished.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_destroy(object: AshlarObject) -> AshlarStatus {
    guard(|| {
        // Dropping may wait for the device, so the lock is released first.
        let removed = OBJECTS.lock().remove(&object);
        removed.map(drop).ok_or_else(|| stale(object, "object"))
    })
}

pub(super) fn item<T: Item>(bits: AshlarItem) -> Outcome<Handle<T>> {
    Ok(Handle::from_bits(bits).ok_or(SceneError::StaleHandle { kind: T::KIND })?)
}
