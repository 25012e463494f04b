//! Stone, wood and beaten metal, made from noise.

use std::f32::consts::{PI, TAU};

use ashlar::color::hex;
use ashlar::{MapSlot, Material, Scene, Texture, noise};

use crate::GOLD;
use crate::support::paint::{self, direction, mix, opaque, scaled, smoothstep};

pub fn marble(scene: &mut Scene) -> Material {
    let (white, grey) = (hex(0xe6e1d8), hex(0x6f747c));
    let veins = scene.add(Texture::from_color_fn([512, 512], |[u, v]| {
        let vein = noise::fractal([1.1 * u + 0.3 * v, 0.35 * v, 0.5], 12, 6).abs();
        opaque(mix(white, grey, 0.4 * smoothstep(0.03, 0.0, vein) + 0.45 * smoothstep(0.3, 0.0, vein)))
    }));
    Material::dielectric([1.0; 3], 0.2).with_map(MapSlot::BaseColor, veins)
}

/// Polished blue stone with seams of gold, which come from a metallic map.
pub fn lapis(scene: &mut Scene) -> Material {
    let (deep, bright) = (hex(0x071552), hex(0x1b5fd0));
    let gold = |point| smoothstep(0.028, 0.016, noise::fractal(scaled(point, 1.1), 3, 5).abs());
    let color = scene.add(paint::globe(1024, |point| {
        let stone = mix(deep, bright, smoothstep(-0.3, 0.7, noise::fractal(scaled(point, 2.2), 4, 5)));
        mix(stone, GOLD, gold(point))
    }));
    let finish = scene.add(Texture::from_data_fn([1024, 512], |uv| {
        let metal = gold(direction(uv));
        [0.0, 0.12 + 0.28 * metal, metal, 1.0]
    }));
    Material::metal([1.0; 3], 1.0).with_map(MapSlot::BaseColor, color).with_map(MapSlot::MetallicRoughness, finish)
}

pub fn walnut(scene: &mut Scene) -> Material {
    let (dark, light) = (hex(0x3f2a1f), hex(0x7d583d));
    let grain = scene.add(Texture::from_color_fn([512, 512], |[u, v]| {
        let years = 14.0 * v + 1.3 * noise::fractal([0.7 * u, 1.8 * v, 0.3], 5, 2);
        let pores = noise::gradient([9.0 * u, 170.0 * v, 0.5], 6);
        opaque(mix(light, dark, 0.15 + 0.6 * years.rem_euclid(1.0).powi(3) + 0.25 * pores))
    }));
    Material::dielectric([1.0; 3], 0.38).with_map(MapSlot::BaseColor, grain)
}

/// This material is made for a sphere. Its dents are only a normal map.
pub fn hammered_copper(scene: &mut Scene) -> Material {
    const STEP: f32 = 1e-3;
    let height = |uv| 0.006 * noise::simplex(scaled(direction(uv), 5.0), 7);
    let dents = scene.add(Texture::from_data_fn([512, 256], |[u, v]| {
        let east = (height([u + STEP, v]) - height([u, v])) / (STEP * TAU * (PI * v).sin());
        let south = (height([u, v + STEP]) - height([u, v])) / (STEP * PI);
        let length = east.hypot(south).hypot(1.0);
        opaque([-east, south, 1.0].map(|part| 0.5 + 0.5 * part / length))
    }));
    Material::metal([0.95, 0.52, 0.36], 0.24).with_map(MapSlot::Normal, dents)
}
