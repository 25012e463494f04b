//! Particles and cloth. A value that is not allowed is reported by the next frame.

use std::mem::MaybeUninit;

use super::boundary::{AshlarStatus, Outcome, choice, given, guard, required_values};
use super::objects::{AshlarItem, AshlarObject};
use super::scene::{add, change, present, with_scene};
use crate::Scene;
use crate::simulation::{Anchor, Cloth, Collider, ColliderShape, Emitter, EmitterShape, Hold, Pin, Sprite};

/// Simulations run up to this time, in seconds, in the next frame.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_set_time(scene: AshlarObject, seconds: f64) -> AshlarStatus {
    guard(|| with_scene(scene, |scene| Ok(scene.set_time(seconds)?)))
}

/// In metres a second, each second.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_set_gravity(scene: AshlarObject, x: f32, y: f32, z: f32) -> AshlarStatus {
    guard(|| with_scene(scene, |scene| Ok(scene.physics_mut().gravity = [x, y, z])))
}

/// In metres a second.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_set_wind(scene: AshlarObject, x: f32, y: f32, z: f32) -> AshlarStatus {
    guard(|| with_scene(scene, |scene| Ok(scene.physics_mut().wind = [x, y, z])))
}

/// Starts every simulation anew.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_scene_reset_simulations(scene: AshlarObject) -> AshlarStatus {
    guard(|| with_scene(scene, |scene| Ok(scene.reset_simulations())))
}

fn anchor(scene: &Scene, node: AshlarItem) -> Outcome<Anchor> {
    Ok(if node == 0 { Anchor::default() } else { present(scene, node)?.into() })
}

/// A source of sprites. Each pair is the least and the most, or the first and the last.
#[repr(C)]
pub struct AshlarEmitter {
    /// The node that it follows, or zero for the origin.
    pub node: AshlarItem,
    /// Particles a second.
    pub rate: f32,
    /// The most that live at once.
    pub capacity: u32,
    pub lifetime: [f32; 2],
    pub speed: [f32; 2],
    /// How far from +Y they leave, in radians.
    pub angle: f32,
    pub sizes: [f32; 2],
    /// Linear colour and opacity.
    pub colors: [[f32; 4]; 2],
    /// Whether they add light, or are blended and sorted.
    pub additive: bool,
    pub gravity_scale: f32,
    pub drag: f32,
    pub restitution: f32,
}

/// Adds an emitter.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_emitter_add(
    scene: AshlarObject,
    described: Option<&AshlarEmitter>,
    emitter: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    add(scene, emitter, |scene| {
        let from = given(described, "the emitter")?;
        let sprite = if from.additive { Sprite::additive(from.colors) } else { Sprite::blended(from.colors) };
        let mut to =
            Emitter::new(from.rate, from.lifetime).with_speed(from.speed).with_sizes(from.sizes).with_look(sprite);
        (to.anchor, to.capacity) = (anchor(scene, from.node)?, from.capacity);
        to.shape = EmitterShape::Cone { angle: from.angle, radius: 0.0 };
        (to.dynamics.gravity_scale, to.dynamics.drag, to.dynamics.restitution) =
            (from.gravity_scale, from.drag, from.restitution);
        Ok(to)
    })
}

/// Has an emitter give off this many particles at once.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_emitter_fire(scene: AshlarObject, emitter: AshlarItem, count: u32) -> AshlarStatus {
    change(scene, emitter, |emitter: &mut Emitter| Ok(emitter.fire(count)))
}

/// Adds a cloth that starts as a triangle mesh at `node`, or at the origin if that is zero. The
/// `pin_count` vertices in `pins` stay with the node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_cloth_add(
    scene: AshlarObject,
    node: AshlarItem,
    mesh: AshlarItem,
    material: AshlarItem,
    pins: *const u32,
    pin_count: usize,
    cloth: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    add(scene, cloth, |scene| {
        let mut cloth = Cloth::new(present(scene, mesh)?, present(scene, material)?).at(anchor(scene, node)?);
        let hold = cloth.anchor.node.map_or(Hold::InPlace, Hold::Following);
        // SAFETY: as the module says.
        cloth.pins = unsafe { required_values(pins, pin_count, "the array of pins") }?
            .iter()
            .map(|&vertex| Pin { vertex, hold })
            .collect();
        Ok(cloth)
    })
}

/// The plane through the node that faces its +Y. It has no size.
pub const ASHLAR_COLLIDER_PLANE: u32 = 0;
/// `x` is its radius.
pub const ASHLAR_COLLIDER_SPHERE: u32 = 1;
/// `x`, `y` and `z` are its sides.
pub const ASHLAR_COLLIDER_CUBOID: u32 = 2;
/// `x` is its radius, and `y` the distance between the centres of its ends.
pub const ASHLAR_COLLIDER_CAPSULE: u32 = 3;

/// Adds an obstacle, one of `ASHLAR_COLLIDER_*`, that follows `node`, or stays at the origin if that is zero.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_collider_add(
    scene: AshlarObject,
    node: AshlarItem,
    shape: u32,
    x: f32,
    y: f32,
    z: f32,
    collider: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    add(scene, collider, |scene| {
        let shape = choice!(shape, "the collider's shape", ColliderShape {
            ASHLAR_COLLIDER_PLANE => Plane,
            ASHLAR_COLLIDER_SPHERE => Sphere { radius: x },
            ASHLAR_COLLIDER_CUBOID => Cuboid { size: [x, y, z] },
            ASHLAR_COLLIDER_CAPSULE => Capsule { radius: x, height: y },
        })?;
        Ok(Collider { shape, ..Collider::plane() }.at(anchor(scene, node)?))
    })
}
