//! The targets that channels animate, and how their values blend.

use std::array::from_fn;

use super::{MaterialProperty, NodeProperty};
use crate::math::{lerp, slerp, unit_quaternion};
use crate::scene::{Handle, Material, Node, Scene};

/// A quaternion, or a vector or scalar that is padded with zeros.
pub(super) type Value = [f64; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Translation(Handle<Node>),
    Rotation(Handle<Node>),
    Scale(Handle<Node>),
    Node(Handle<Node>, NodeProperty),
    Material(Handle<Material>, MaterialProperty),
}

impl Target {
    pub fn node(self) -> Option<Handle<Node>> {
        match self {
            Self::Translation(node) | Self::Rotation(node) | Self::Scale(node) | Self::Node(node, _) => Some(node),
            Self::Material(..) => None,
        }
    }

    /// Returns `None` if the target is not in the scene.
    pub fn read(self, scene: &Scene) -> Option<Value> {
        let (vector, number) = (|[x, y, z]: [f64; 3]| [x, y, z, 0.0], |x: f64| [x, 0.0, 0.0, 0.0]);
        Some(match self {
            Self::Translation(node) => vector(scene.nodes.get(node)?.transform.translation),
            Self::Rotation(node) => scene.nodes.get(node)?.transform.rotation,
            Self::Scale(node) => vector(scene.nodes.get(node)?.transform.scale),
            Self::Node(node, property) => number(property.get(scene.nodes.get(node)?)?),
            Self::Material(material, property) => number(property.get(scene.materials.get(material)?)?),
        })
    }

    /// Writing an unchanged value does not mark the item as changed, or it would be uploaded again.
    #[inline]
    pub fn write(self, scene: &mut Scene, value @ [x, y, z, _]: Value) {
        let nodes = &mut scene.nodes;
        match self {
            Self::Translation(node) => nodes.edit(node, |node| assign(&mut node.transform.translation, [x, y, z])),
            Self::Rotation(node) => nodes.edit(node, |node| assign(&mut node.transform.rotation, value)),
            Self::Scale(node) => nodes.edit(node, |node| assign(&mut node.transform.scale, [x, y, z])),
            Self::Node(node, property) => nodes.edit(node, |node| property.set(node, x)),
            Self::Material(material, property) => scene.materials.edit(material, |material| property.set(material, x)),
        }
    }

    pub fn mix(self, from: Value, to: Value, weight: f64) -> Value {
        match self {
            _ if weight == 1.0 => to,
            Self::Rotation(_) => slerp(from, to, weight),
            _ => lerp(from, to, weight),
        }
    }

    /// What [`Self::add`] must add to `from` to make `to`.
    pub fn difference(self, from: Value, to: Value) -> Value {
        match self {
            Self::Rotation(_) => (unit_quaternion(from).inverse() * unit_quaternion(to)).coords.into(),
            Self::Scale(_) => from_fn(|axis| if from[axis] == 0.0 { 1.0 } else { to[axis] / from[axis] }),
            _ => from_fn(|axis| to[axis] - from[axis]),
        }
    }

    pub fn add(self, base: Value, difference: Value, weight: f64) -> Value {
        match self {
            Self::Rotation(_) => {
                let rotation = slerp([0.0, 0.0, 0.0, 1.0], difference, weight);
                (unit_quaternion(base) * unit_quaternion(rotation)).coords.into()
            }
            Self::Scale(_) => from_fn(|axis| base[axis] * (1.0 + weight * (difference[axis] - 1.0))),
            _ => from_fn(|axis| base[axis] + weight * difference[axis]),
        }
    }
}

/// Returns whether that changed anything.
pub(super) fn assign<T: Copy + PartialEq>(place: &mut T, value: T) -> bool {
    std::mem::replace(place, value) != value
}
