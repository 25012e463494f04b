use std::f32::consts::FRAC_PI_2;
use std::f64::consts::PI;

use super::target::assign;
use crate::math::Projection;
use crate::scene::{Light, LightKind, Node};

/// A scalar property of a node that a [`Track`](super::Track) can animate. Values are clamped to its valid range,
/// and a node that lacks the property is skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeProperty {
    /// One of [`Node::morph_weights`].
    MorphWeight(u32),
    /// The node is visible from 0.5 up.
    Visible,
    /// The light's red, green or blue, as 0, 1 or 2.
    LightColor(u8),
    /// [`Light::intensity`].
    LightIntensity,
    /// [`Light::range`], where 0 stands for none.
    LightRange,
    /// A spot light's inner angle.
    SpotInner,
    /// A spot light's outer angle.
    SpotOuter,
    /// A perspective camera's vertical field of view.
    CameraFov,
    /// An orthographic camera's height.
    CameraHeight,
    /// The camera's near plane.
    CameraNear,
    /// An orthographic camera's far plane.
    CameraFar,
}

impl NodeProperty {
    pub(super) fn get(self, node: &Node) -> Option<f64> {
        match self {
            Self::MorphWeight(target) => node.morph_weights.get(target as usize).map(|&weight| weight.into()),
            Self::Visible => Some(f64::from(u8::from(node.visible))),
            Self::LightRange => Some(node.light?.range.unwrap_or(0.0).into()),
            _ => {
                let of_light =
                    node.light.and_then(|mut light| self.in_light(&mut light).map(|number| f64::from(*number)));
                of_light.or_else(|| self.in_camera(&mut node.camera?).copied())
            }
        }
    }

    /// Returns whether that changed anything.
    pub(super) fn set(self, node: &mut Node, value: f64) -> bool {
        let (before, narrow) = ((node.light, node.camera), (value as f32).clamp(f32::MIN, f32::MAX));
        match (self, &mut node.light, &mut node.camera) {
            (Self::MorphWeight(target), ..) => {
                return node.morph_weights.get_mut(target as usize).is_some_and(|weight| assign(weight, narrow));
            }
            (Self::Visible, ..) => return assign(&mut node.visible, value >= 0.5),
            (Self::LightRange, Some(light), _) => light.range = (narrow > 0.0).then_some(narrow),
            // Each angle pushes the other aside, so that they can be set in either order.
            (Self::SpotInner | Self::SpotOuter, Some(Light { kind: LightKind::Spot { inner, outer }, .. }), _) => {
                let angle = narrow.clamp(0.0, FRAC_PI_2);
                (*inner, *outer) =
                    if self == Self::SpotInner { (angle, outer.max(angle)) } else { (inner.min(angle), angle) };
            }
            (_, light, camera) => {
                if let Some(number) = light.as_mut().and_then(|light| self.in_light(light)) {
                    *number = narrow.max(0.0);
                }
                let is_orthographic = camera.is_some_and(|camera| camera.is_orthographic());
                if let Some(number) = camera.as_mut().and_then(|camera| self.in_camera(camera)) {
                    *number = match self {
                        Self::CameraFov => value.clamp(1e-6, PI - 1e-6),
                        Self::CameraNear if is_orthographic => value,
                        _ => value.max(1e-9),
                    };
                }
            }
        }
        (node.light, node.camera) != before
    }

    fn in_light(self, light: &mut Light) -> Option<&mut f32> {
        match (self, &mut light.kind) {
            (Self::LightColor(channel), _) => light.color.get_mut(usize::from(channel)),
            (Self::LightIntensity, _) => Some(&mut light.intensity),
            (Self::SpotInner, LightKind::Spot { inner, .. }) => Some(inner),
            (Self::SpotOuter, LightKind::Spot { outer, .. }) => Some(outer),
            _ => None,
        }
    }

    fn in_camera(self, camera: &mut Projection) -> Option<&mut f64> {
        use Projection::{OffCenter, Orthographic, Perspective};
        match (self, camera) {
            (Self::CameraFov, Perspective { fov, .. }) => Some(fov),
            (Self::CameraHeight, Orthographic { height, .. }) => Some(height),
            (Self::CameraNear, Perspective { near, .. } | OffCenter { near, .. } | Orthographic { near, .. }) => {
                Some(near)
            }
            (Self::CameraFar, Orthographic { far, .. }) => Some(far),
            _ => None,
        }
    }
}
