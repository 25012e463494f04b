//! Nodes and lights.

use std::mem::MaybeUninit;

use super::boundary::{AshlarStatus, Outcome, choice, give, given, guard, invalid, required_values};
use super::objects::{AshlarItem, AshlarObject, item};
use super::scene::{change, present, with_scene};
use super::view::AshlarMatrix;
use crate::{Light, LightKind, Node, Transform};

/// Scale, then rotation, then translation.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct AshlarTransform {
    pub translation: [f64; 3],
    /// A quaternion as x, y, z, w.
    pub rotation: [f64; 4],
    pub scale: [f64; 3],
}

impl AshlarTransform {
    fn new(Transform { translation, rotation, scale }: Transform) -> Self {
        Self { translation, rotation, scale }
    }

    pub(super) fn checked(&self) -> Outcome<Transform> {
        let transform = Transform { translation: self.translation, rotation: self.rotation, scale: self.scale };
        transform.is_finite().then_some(transform).ok_or_else(|| invalid(format!("{transform:?} is not finite")))
    }
}

/// A transform that only moves.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_transform_at(x: f64, y: f64, z: f64) -> AshlarTransform {
    AshlarTransform::new(Transform::at([x, y, z]))
}

/// The same transform, turned so that its -Z points at this place, as a light's or a camera's does.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_transform_facing(transform: AshlarTransform, x: f64, y: f64, z: f64) -> AshlarTransform {
    AshlarTransform { rotation: Transform::at(transform.translation).facing([x, y, z]).rotation, ..transform }
}

/// Adds a node under `parent`, or at the top if that is zero. It draws `mesh` with `material`,
/// unless `mesh` is zero.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_add(
    scene: AshlarObject,
    parent: AshlarItem,
    mesh: AshlarItem,
    material: AshlarItem,
    transform: AshlarTransform,
    node: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    give(node, || {
        with_scene(scene, |scene| {
            let node =
                if mesh == 0 { Node::new() } else { Node::mesh(present(scene, mesh)?, present(scene, material)?) };
            let node = node.with_transform(transform.checked()?);
            Ok(if parent == 0 { scene.add(node) } else { scene.add_child(item(parent)?, node)? }.to_bits())
        })
    })
}

/// Moves a node under `parent`, or to the top if that is zero.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_set_parent(scene: AshlarObject, node: AshlarItem, parent: AshlarItem) -> AshlarStatus {
    guard(|| {
        with_scene(scene, |scene| Ok(scene.set_parent(item(node)?, (parent != 0).then(|| item(parent)).transpose()?)?))
    })
}

/// Places a node relative to its parent.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_set_transform(
    scene: AshlarObject,
    node: AshlarItem,
    transform: AshlarTransform,
) -> AshlarStatus {
    change(scene, node, |node: &mut Node| transform.checked().map(|transform| node.transform = transform))
}

/// A node's place relative to its parent.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_transform(
    scene: AshlarObject,
    node: AshlarItem,
    transform: Option<&mut MaybeUninit<AshlarTransform>>,
) -> AshlarStatus {
    give(transform, || with_scene(scene, |scene| Ok(AshlarTransform::new(scene.get::<Node>(item(node)?)?.transform))))
}

/// The matrix from a node to the world, column by column.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_world_matrix(
    scene: AshlarObject,
    node: AshlarItem,
    matrix: Option<&mut MaybeUninit<AshlarMatrix>>,
) -> AshlarStatus {
    give(matrix, || with_scene(scene, |scene| Ok(AshlarMatrix { columns: scene.world_matrix(item(node)?)? })))
}

/// Draws a node's mesh once at each of `count` transforms, relative to the node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_node_set_instances(
    scene: AshlarObject,
    node: AshlarItem,
    transforms: *const AshlarTransform,
    count: usize,
) -> AshlarStatus {
    change(scene, node, |node: &mut Node| {
        // SAFETY: as the module says.
        let transforms = unsafe { required_values(transforms, count, "the array of transforms") }?;
        node.instances = transforms.iter().map(AshlarTransform::checked).collect::<Outcome<_>>()?;
        Ok(())
    })
}

/// Shows or hides a node and its descendants.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_set_visible(scene: AshlarObject, node: AshlarItem, visible: bool) -> AshlarStatus {
    change(scene, node, |node: &mut Node| Ok(node.visible = visible))
}

/// Draws an outline around a node and its descendants, or stops that.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_set_selected(scene: AshlarObject, node: AshlarItem, selected: bool) -> AshlarStatus {
    change(scene, node, |node: &mut Node| Ok(node.selected = selected))
}

/// Puts a node and its descendants in the layers whose bits are set.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_set_layers(scene: AshlarObject, node: AshlarItem, layers: u32) -> AshlarStatus {
    change(scene, node, |node: &mut Node| Ok(node.layers = Some(layers)))
}

pub const ASHLAR_LIGHT_NONE: u32 = 0;
pub const ASHLAR_LIGHT_DIRECTIONAL: u32 = 1;
pub const ASHLAR_LIGHT_POINT: u32 = 2;
pub const ASHLAR_LIGHT_SPOT: u32 = 3;

/// A light, which points along its node's -Z.
#[repr(C)]
pub struct AshlarLight {
    /// One of `ASHLAR_LIGHT_*`.
    pub kind: u32,
    pub color: [f32; 3],
    /// Lux for a directional light, and candela for the others.
    pub intensity: f32,
    /// Where it has faded to nothing, or 0 for nowhere.
    pub range: f32,
    /// The angles from a spot's axis between which it fades, in radians.
    pub inner: f32,
    pub outer: f32,
    pub casts_shadows: bool,
}

/// Sets or removes a node's light.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_node_set_light(
    scene: AshlarObject,
    node: AshlarItem,
    light: Option<&AshlarLight>,
) -> AshlarStatus {
    change(scene, node, |node: &mut Node| {
        let &AshlarLight { kind, color, intensity, range, inner, outer, casts_shadows } = given(light, "the light")?;
        let kind = (kind != ASHLAR_LIGHT_NONE).then(|| {
            choice!(kind, "the light's kind", LightKind {
                ASHLAR_LIGHT_DIRECTIONAL => Directional,
                ASHLAR_LIGHT_POINT => Point,
                ASHLAR_LIGHT_SPOT => Spot { inner, outer },
            })
        });
        let range = (range != 0.0).then_some(range);
        let light = kind.transpose()?.map(|kind| Light { kind, color, intensity, range, casts_shadows });
        light.iter().try_for_each(Light::check).map_err(|cause| invalid(format!("the node: {cause}")))?;
        node.light = light;
        Ok(())
    })
}
