//! The scene's punctual lights, in world space.

use std::collections::BTreeMap;
use std::f32::consts::FRAC_PI_4;

use nalgebra::Vector3;

use super::environment::sun::Sun;
use super::transforms::WorldNode;
use crate::math::{Bounds, Frustum};
use crate::scene::{Light, LightKind};
use crate::shaders::LightData;

#[derive(Clone, Copy)]
pub(crate) struct WorldLight {
    pub light: Light,
    pub position: Vector3<f64>,
    pub direction: Vector3<f64>,
    layers: u32,
}

/// The lights are ordered by node slot, so that shaders always sum them in one order.
#[derive(Default)]
pub(crate) struct Lights(BTreeMap<usize, WorldLight>);

/// A view's lights, without those of zero intensity or range.
pub(crate) struct LightList {
    /// Those that cast shadows come first.
    pub directional: Vec<WorldLight>,
    /// These are the point and spot lights.
    pub local: Vec<WorldLight>,
}

impl Lights {
    #[inline]
    pub fn update(&mut self, index: usize, visible: Option<WorldNode>) {
        match visible.and_then(|visible| Some((visible.node.light?, visible))) {
            Some((light, WorldNode { world, inherited, .. })) => {
                let (position, direction) = (world.translation, world.forward());
                self.0.insert(index, WorldLight { light, position, direction, layers: inherited.layers });
            }
            None => _ = self.0.remove(&index),
        }
    }

    /// Returns the sun, and the lights that match the layer mask `layers`.
    pub fn list(&self, sun: Option<&Sun>, layers: u32) -> LightList {
        let sun = sun.map(|sun| WorldLight {
            light: Light::directional(1.0).with_color(sun.illuminance.into()),
            position: Vector3::zeros(),
            direction: -sun.direction.cast().normalize(),
            layers,
        });
        let contributes = |it: &&WorldLight| it.layers & layers != 0 && it.intensity() != [0.0; 3] && it.range() > 0.0;
        let (mut directional, local): (Vec<WorldLight>, _) = sun
            .iter()
            .chain(self.0.values())
            .filter(contributes)
            .partition(|it| it.light.kind == LightKind::Directional);
        directional.sort_by_key(|placed| !placed.light.casts_shadows);
        LightList { directional, local }
    }
}

impl WorldLight {
    fn intensity(&self) -> [f32; 3] {
        self.light.color.map(|channel| channel * self.light.intensity)
    }

    /// Returns the light's range, which is infinite if it has none.
    pub fn range(&self) -> f64 {
        self.light.range.filter(|_| self.light.kind != LightKind::Directional).map_or(f64::INFINITY, f64::from)
    }

    /// Returns the centre and radius of the smallest sphere around the light's volume.
    pub fn bounding_sphere(&self) -> (Vector3<f64>, f64) {
        let (along, radius) = match self.light.kind {
            _ if self.range().is_infinite() => return (self.position, f64::INFINITY),
            LightKind::Spot { outer, .. } if outer < FRAC_PI_4 => (0.5 / outer.cos(), 0.5 / outer.cos()),
            LightKind::Spot { outer, .. } => (outer.cos(), outer.sin()),
            LightKind::Point | LightKind::Directional => (0.0, 1.0),
        };
        (self.position + self.direction * (self.range() * f64::from(along)), self.range() * f64::from(radius))
    }

    pub fn intersects(&self, frustum: &Frustum) -> bool {
        let (center, radius) = self.bounding_sphere();
        radius.is_infinite()
            || frustum
                .touches(&Bounds { min: center.add_scalar(-radius).into(), max: center.add_scalar(radius).into() })
    }

    /// Returns the light's row for shaders. `shadow_maps` indexes the view's shadow maps.
    pub fn data(&self, eye: Vector3<f64>, shadow_maps: std::ops::Range<u32>) -> LightData {
        let (cone_scale, cone_bias) = match self.light.kind {
            LightKind::Spot { inner, outer } => {
                let scale = 1.0 / (inner.cos() - outer.cos()).max(1e-5);
                (scale, -outer.cos() * scale)
            }
            LightKind::Directional | LightKind::Point => (0.0, 1.0),
        };
        LightData {
            offset: (self.position - eye).cast().into(),
            inverse_range_squared: (self.range().powi(-2) as f32).min(f32::MAX),
            intensity: self.intensity(),
            cone_scale,
            direction: self.direction.cast().into(),
            cone_bias,
            first_map: shadow_maps.start,
            map_count: shadow_maps.len() as u32,
            padding: [0; 2],
        }
    }
}
