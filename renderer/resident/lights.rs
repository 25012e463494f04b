//! The scene's lights, and the list of those that reach a view.

use std::collections::BTreeMap;

use nalgebra::Vector3;

use super::nodes::Placed;
use super::sun::Sun;
use crate::math::{Bounds, Frustum};
use crate::scene::{Light, LightKind};
use crate::shaders::LightData;

struct PlacedLight {
    light: Light,
    position: Vector3<f64>,
    direction: Vector3<f64>,
}

/// By node slot, so that light is always summed in one order.
#[derive(Default)]
pub(crate) struct Lights(BTreeMap<usize, PlacedLight>);

/// The directional lights come first.
pub(crate) struct LightList {
    pub lights: Vec<LightData>,
    pub directional: usize,
    /// Whether the scene has point or spot lights, in view or not.
    pub has_local: bool,
}

impl Lights {
    #[inline]
    pub(super) fn place(&mut self, node: usize, placed: Placed) {
        match placed.and_then(|(node, world)| Some((node.light?, world))) {
            Some((light, world)) => {
                _ = self.0.insert(node, PlacedLight { light, position: world.translation, direction: world.forward() })
            }
            None => _ = self.0.remove(&node),
        }
    }

    pub fn reaching(&self, frustum: &Frustum, eye: Vector3<f64>, sun: Option<&Sun>) -> LightList {
        let sun = sun.map(|sun| PlacedLight {
            light: Light::directional(1.0).with_color(sun.illuminance.into()),
            position: eye,
            direction: -sun.direction.cast(),
        });
        let is_directional = |placed: &&PlacedLight| placed.light.kind == LightKind::Directional;
        let mut lights: Vec<_> =
            sun.iter().chain(self.0.values()).filter(is_directional).map(|placed| placed.data(eye)).collect();
        let directional = lights.len();
        let mut local = self.0.values().filter(|placed| !is_directional(placed)).peekable();
        let has_local = local.peek().is_some();
        lights.extend(local.filter(|placed| placed.reaches(frustum)).map(|placed| placed.data(eye)));
        LightList { lights, directional, has_local }
    }
}

impl PlacedLight {
    fn reaches(&self, frustum: &Frustum) -> bool {
        self.light.range.map(f64::from).is_none_or(|range| {
            frustum.touches(&Bounds {
                min: self.position.add_scalar(-range).into(),
                max: self.position.add_scalar(range).into(),
            })
        })
    }

    fn data(&self, eye: Vector3<f64>) -> LightData {
        let (cone_scale, cone_bias) = match self.light.kind {
            LightKind::Spot { inner, outer } => {
                let scale = 1.0 / (inner.cos() - outer.cos()).max(1e-5);
                (scale, -outer.cos() * scale)
            }
            LightKind::Directional | LightKind::Point => (0.0, 1.0),
        };
        LightData {
            offset: (self.position - eye).cast().into(),
            inverse_range_squared: self.light.range.map_or(0.0, |range| range.powi(-2).min(f32::MAX)),
            intensity: self.light.color.map(|channel| channel * self.light.intensity),
            cone_scale,
            direction: self.direction.cast().into(),
            cone_bias,
        }
    }
}
