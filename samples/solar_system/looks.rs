//! The sun, the planets and the stars, with procedural textures.

use std::f32::consts::TAU;

use ashlar::color::hex;
use ashlar::{
    Alpha, Handle, MapSlot, Material, Mesh, Node, Result, Scene, Texture, Topology, Transform, noise, shapes,
};

use crate::support::paint::{self, mix, scaled, smoothstep};

pub fn earth(scene: &mut Scene) -> Material {
    painted(scene, |point| {
        let height = noise::fractal(scaled(point, 1.1), 11, 6);
        let sea = mix(hex(0x0b2f6b), hex(0x1f7fb5), smoothstep(-0.1, 0.08, height));
        let land = mix(hex(0x2f7a36), hex(0xc2a468), smoothstep(0.12, 0.35, height));
        let ice = smoothstep(0.88, 0.92, point[1].abs() + 0.15 * height);
        let cloud = smoothstep(0.1, 0.5, noise::fractal([2.0 * point[0], 4.0 * point[1], 2.0 * point[2]], 5, 5));
        mix(mix(sea, land, smoothstep(0.07, 0.09, height)), [0.9; 3], ice.max(cloud))
    })
}

pub fn moon(scene: &mut Scene) -> Material {
    rocky(scene, [0x55524f, 0xb5b0a8])
}

pub fn mars(scene: &mut Scene) -> Material {
    rocky(scene, [0x6e2c17, 0xd9763d])
}

pub fn venus(scene: &mut Scene) -> Material {
    banded(scene, [0x9c6a2c, 0xc9a566], 1.5, 0.3)
}

pub fn jupiter(scene: &mut Scene) -> Material {
    banded(scene, [0xa5552b, 0xf5e6cf], 3.5, 0.05)
}

pub fn saturn(scene: &mut Scene) -> Material {
    banded(scene, [0xc2985a, 0xf7e7c0], 4.0, 0.01)
}

pub fn neptune(scene: &mut Scene) -> Material {
    banded(scene, [0x2f62e0, 0x7cc0ff], 2.0, 0.06)
}

fn rocky(scene: &mut Scene, [dark, light]: [u32; 2]) -> Material {
    let (dark, light) = (hex(dark), hex(light));
    painted(scene, |point| mix(dark, light, smoothstep(-0.4, 0.3, noise::fractal(scaled(point, 1.5), 2, 5))))
}

/// Makes a gas giant's bands of latitude, warped by noise.
fn banded(scene: &mut Scene, [dark, light]: [u32; 2], frequency: f32, storminess: f32) -> Material {
    let (dark, light) = (hex(dark), hex(light));
    painted(scene, |point| {
        let latitude = point[1] + storminess * noise::fractal(scaled(point, 3.0), 4, 3);
        mix(dark, light, smoothstep(-0.45, 0.3, noise::fractal([0.3, frequency * latitude, 0.7], 9, 3)))
    })
}

fn painted(scene: &mut Scene, color: impl Fn([f32; 3]) -> [f32; 3] + Sync) -> Material {
    Material::matte([1.0; 3]).with_map(MapSlot::BaseColor, scene.add(paint::globe(512, color)))
}

pub fn rings(scene: &mut Scene, inner: f32, outer: f32) -> Node {
    let (dark, light) = (hex(0x8a7356), hex(0xe3d2b0));
    let bands = scene.add(Texture::from_color_fn([1, 512], |[_, v]| {
        let density = smoothstep(-0.6, 0.5, noise::fractal([9.0 * v, 0.4, 0.2], 1, 4));
        let gaps = smoothstep(0.0, 0.2, v) * smoothstep(0.015, 0.04, (v - 0.66).abs()) * smoothstep(1.0, 0.95, v);
        let [red, green, blue] = mix(dark, light, density);
        [red, green, blue, gaps * (0.55 + 0.4 * density)]
    }));
    // The ring is unlit: as a surface it would be dark in grazing sunlight, which dust is not.
    let dust = Material::unlit([0.7; 3]).with_map(MapSlot::BaseColor, bands).with_alpha(Alpha::Blend);
    Node::mesh(scene.add(shapes::Tessellation::new(128).ring(inner, outer)), scene.add(dust.with_double_sided(true)))
}

/// Makes an orbit's trail: a circle of lines that fades out behind a body on the X axis.
pub fn path(scene: &mut Scene, radius: f64) -> Node {
    const STEPS: u32 = 256;
    let laps = || (0..=STEPS).map(|step| step as f32 / STEPS as f32);
    let points = laps().map(|lap| [(TAU * lap).cos(), 0.0, (TAU * lap).sin()]).collect();
    let mut circle = Mesh::new(points, (0..STEPS).flat_map(|step| [step, step + 1]).collect());
    circle.topology = Topology::Lines;
    circle.colors = laps().map(|lap| [1.0, 1.0, 1.0, 0.06 + 0.94 * (1.0 - lap).powi(4)]).collect();
    let ink = scene.add(Material::unlit(hex(0x9cc2ff)).with_opacity(0.45));
    Node::mesh(scene.add(circle), ink).with_transform(Transform::IDENTITY.scaled(radius))
}

/// Returns the sun's node, and that of its corona, which must be turned to face the camera.
pub fn add_sun(scene: &mut Scene, ball: Handle<Mesh>) -> Result<(Handle<Node>, Handle<Node>)> {
    const RADIUS: f64 = 1.15;
    const CORONA_RADII: f32 = 6.0;
    let cells = scene.add(paint::globe(512, |point| {
        mix([0.6, 0.33, 0.05], [1.0, 0.9, 0.5], noise::ridged(scaled(point, 3.5), 8, 4))
    }));
    let plasma = scene.add(Material::unlit([4.0; 3]).with_map(MapSlot::BaseColor, cells));
    let halo = scene.add(Texture::from_color_fn([512, 512], |[u, v]| {
        let (x, y) = (2.0 * u - 1.0, 2.0 * v - 1.0);
        let reach = x.hypot(y);
        let rays = 1.0 + 0.12 * noise::fractal([3.0 * x / reach, 3.0 * y / reach, reach], 6, 3);
        let glow = (CORONA_RADII * reach).max(1.0).powf(-3.2 * rays) * smoothstep(1.0, 0.4, reach);
        // The falloff is split between sRGB colour and alpha, since 8-bit alpha alone would show banding.
        let [red, green, blue] = scaled(mix([1.0, 0.22, 0.03], [1.0, 0.55, 0.14], glow), glow.sqrt());
        [red, green, blue, glow.sqrt()]
    }));
    let haze =
        Material::unlit([1.8; 3]).with_map(MapSlot::BaseColor, halo).with_alpha(Alpha::Blend).with_double_sided(true);
    let corona = Node::mesh(scene.add(shapes::quad([2.0 * CORONA_RADII * RADIUS as f32; 2])), scene.add(haze));

    let sun = scene.add(Node::new().with_name("sun"));
    scene.add_child(sun, Node::mesh(ball, plasma).with_transform(Transform::IDENTITY.scaled(RADIUS)))?;
    Ok((sun, scene.add_child(sun, corona)?))
}

/// The Milky Way is an environment map. Stars are too sharp for one, so they are tiny, distant spheres.
pub fn add_stars(scene: &mut Scene) -> Result<()> {
    const DISTANCE: f32 = 2000.0;
    scene.set_environment(paint::environment(1024, |direction @ [x, y, z]| {
        let band = smoothstep(0.5, 0.0, (0.45 * x - 0.87 * y + 0.17 * z).abs());
        let clouds = smoothstep(-0.5, 0.8, noise::fractal(scaled(direction, 3.0), 21, 5));
        let hue = smoothstep(-0.6, 0.6, noise::simplex(scaled(direction, 1.6), 22));
        mix([0.002, 0.003, 0.008], mix([0.008, 0.03, 0.07], [0.05, 0.018, 0.06], hue), band * clouds)
    })?);
    let speck = scene.add(shapes::Tessellation::new(4).sphere(1.0));
    for (seed, color) in (30..).step_by(3).zip([[0.6, 0.75, 1.0], [1.0; 3], [1.0, 0.75, 0.5]]) {
        let stars = (0..6000).map(|index| {
            let [u, height, size] = [0, 1, 2].map(|offset| noise::random(index, seed + offset));
            let direction = paint::direction([u, (2.0 * height - 1.0).acos() / (0.5 * TAU)]);
            Transform::at(scaled(direction, DISTANCE).map(f64::from)).scaled(f64::from(0.6 + 1.8 * size.powi(10)))
        });
        let light = scene.add(Material::unlit(color));
        scene.add(Node::mesh(speck, light).with_instances(stars));
    }
    Ok(())
}
