//! Shading models and texture mapping techniques, side by side and from left to right.
//!
//! Top: flat, Gouraud, Phong, Blinn-Phong, toon, and mirror and refractive environment mapping.
//! Middle: clearcoat, sheen, anisotropy, iridescence, diffuse transmission, glass and frosted glass.
//! Floor: a base colour map, then with a normal map, parallax mapping and steep parallax mapping.

mod paving;
#[path = "../support/mod.rs"]
pub mod support;

use std::f32::consts::FRAC_PI_2;

use ashlar::color::hex;
use ashlar::shapes::{self, Tessellation};
use ashlar::{Highlight, Light, Map, MapSlot, Material, Mesh, Node, Result, Scene, Shading, Texture, Transform};
use support::{NoFlags, Sample, paint, studio};

const SPACING: f64 = 1.12;
const RADIUS: f32 = 0.45;
const WHITE: [f32; 3] = [1.0; 3];

fn main() -> std::process::ExitCode {
    support::run("Shading models and mappings, side by side", |NoFlags| build())
}

fn build() -> Result<Sample> {
    let mut scene = studio::scene(hex(0x565c6e))?;
    // The classic models show a highlight only for punctual lights.
    let lamp = Node::light(Light::directional(0.7).with_color([1.0, 0.94, 0.85]));
    scene.add(lamp.with_transform(Transform::at([-3.0, 5.0, 4.0]).facing([0.0; 3])));

    // This light sits inside the ball with diffuse transmission.
    let candle = Node::light(Light::point(0.35).with_color([1.0, 0.75, 0.45]).with_range(0.8));
    scene.add(candle.at([SPACING, 0.62, 0.2]));

    let [coarse, fine] = [18, 96].map(|segments| Tessellation::new(segments).sphere(RADIUS));
    let classic = classic_models().into_iter().enumerate();
    // The first three share a coarse mesh, which shows whether lighting is per face, per vertex or per pixel.
    add_shelf(&mut scene, [1.25, -1.5], classic.map(|(index, it)| (if index < 3 { &coarse } else { &fine }, it)));
    add_shelf(&mut scene, [0.3, 0.0], physical_layers().into_iter().map(|material| (&fine, material)));

    let (slab, frame) =
        (scene.add(shapes::plane([1.7, 1.4])), scene.add(shapes::rounded_cuboid([1.8, 0.08, 1.5], 0.02)));
    let bronze = scene.add(Material::metal(hex(0x8a7355), 0.4));
    for (material, column) in paving::mappings(&mut scene).into_iter().zip([-1.5, -0.5, 0.5, 1.5]) {
        let (material, place) = (scene.add(material), [column * 1.98, 0.04, 1.6]);
        let tray = scene.add(Node::mesh(frame, bronze).at(place));
        scene.add_child(tray, Node::mesh(slab, material).at([0.0, 0.041, 0.0]))?;
    }
    Ok(Sample::new(scene, [0.0, 6.6, 10.6], [0.0, 0.62, 0.2]).with_fov(24.6))
}

fn classic_models() -> [Material; 7] {
    let (clay, highlight) = (hex(0xd9482b), Highlight::new(0.09, 24.0));
    let toon = Shading::Toon { bands: 2, highlight: Highlight::new(0.12, 90.0) };
    [
        Material::classic(Shading::Flat, clay),
        Material::classic(Shading::Gouraud(highlight), clay),
        Material::classic(Shading::Phong(highlight), clay),
        Material::classic(Shading::BlinnPhong(highlight), clay),
        Material::classic(toon, hex(0xf2a922)).with_outline(0.004, [0.005; 3]),
        Material::classic(Shading::Mirror, [0.9; 3]),
        Material::classic(Shading::Refractive, WHITE),
    ]
}

fn physical_layers() -> [Material; 7] {
    let mut crystal = Material::glass(WHITE, 0.0).with_thickness(0.35);
    crystal.volume.dispersion = 1.5;
    [
        Material::metal(hex(0x1648c8), 0.45).with_clearcoat(0.02),
        Material::matte(hex(0x4a0c38)).with_sheen(hex(0xff8fd0), 0.7),
        Material::metal(hex(0xf3c98b), 0.2).with_anisotropy(0.75, FRAC_PI_2),
        Material::metal([0.3; 3], 0.2).with_iridescence(1.45, 420.0),
        Material::dielectric(hex(0xe9e2c8), 0.5).with_diffuse_transmission(0.6, hex(0xffb347)),
        crystal,
        Material::glass(WHITE, 0.33).with_thickness(0.35).with_attenuation(hex(0xb4f5dd), 0.35),
    ]
}

/// Adds a shelf at this height and z, with a row of balls on it. Its checker pattern shows the refraction of glass.
fn add_shelf<'a>(scene: &mut Scene, [height, z]: [f64; 2], balls: impl Iterator<Item = (&'a Mesh, Material)>) {
    let checks = scene.add(Texture::from_color_fn([64; 2], |[u, v]| {
        paint::opaque(if (u < 0.5) == (v < 0.5) { hex(0xb4b1aa) } else { hex(0x5c5e66) })
    }));
    let stone = Material::dielectric(WHITE, 0.6).with_map(MapSlot::BaseColor, Map::from(checks).tiled([21.0, 4.0]));
    let top = Node::mesh(scene.add(shapes::plane([8.0, 1.5])), scene.add(stone));
    scene.add(top.at([0.0, height + 0.001, z]));
    let block = shapes::cuboid([8.0, height as f32, 1.5]);
    let block = Node::mesh(scene.add(block), scene.add(Material::dielectric(hex(0x3a3e4a), 0.6)));
    scene.add(block.at([0.0, 0.5 * height, z]));

    for ((mesh, material), column) in balls.zip(-3..) {
        let ball = Node::mesh(scene.add(mesh.clone()), scene.add(material));
        scene.add(ball.at([f64::from(column) * SPACING, height + f64::from(RADIUS), z + 0.15]));
    }
}
