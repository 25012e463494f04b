//! One brick paving with a base colour map, then with normal, parallax and steep parallax mapping.

use ashlar::color::hex;
use ashlar::{MapSlot, Material, Parallax, Scene, Texture, noise};

use crate::support::paint::{mix, opaque, scaled, smoothstep};

const SIZE: [u32; 2] = [512; 2];
const BRICKS: [f32; 2] = [3.0, 5.0];
/// The depth of the mortar joints, in metres. `WIDTH` is that of the slab which the maps cover.
const DEPTH: f32 = 0.07;
const WIDTH: f32 = 1.5;

pub fn mappings(scene: &mut Scene) -> [Material; 4] {
    let color = scene.add(Texture::from_color_fn(SIZE, |uv @ [u, v]| {
        let brick = mix(hex(0x84452f), hex(0xb5835e), noise::random(brick_at(uv).0, 4));
        let grain = 1.0 + 0.35 * noise::fractal([24.0 * u, 24.0 * v, 0.0], 2, 3);
        opaque(scaled(mix(hex(0x33302c), brick, smoothstep(0.0, 0.7, height(uv))), grain))
    }));
    let normals = scene.add(Texture::from_data_fn(SIZE, |[u, v]| {
        const STEP: f32 = 1e-3;
        let slope =
            |[du, dv]: [f32; 2]| (height([u + du, v + dv]) - height([u - du, v - dv])) * DEPTH / (2.0 * STEP * WIDTH);
        let normal = [-slope([STEP, 0.0]), slope([0.0, STEP]), 1.0];
        opaque(normal.map(|part| 0.5 + 0.5 * part / normal[0].hypot(normal[1]).hypot(1.0)))
    }));
    let heights = scene.add(Texture::from_data_fn(SIZE, |uv| [height(uv); 4]));

    let painted = Material::dielectric([1.0; 3], 0.6).with_map(MapSlot::BaseColor, color);
    let bumped = painted.clone().with_map(MapSlot::Normal, normals);
    let carved = |parallax| bumped.clone().with_map(MapSlot::Height, heights).with_parallax(parallax);
    [painted, bumped.clone(), carved(Parallax::Offset(0.5 * DEPTH)), carved(Parallax::Steep(DEPTH))]
}

/// Returns the brick's index, and the point's distance from that brick's edge in UV units.
fn brick_at([u, v]: [f32; 2]) -> (u32, f32) {
    let row = (v * BRICKS[1]).floor();
    let across = (u * BRICKS[0] + 0.5 * row).rem_euclid(BRICKS[0]);
    let inset = |place: f32, count: f32| (0.5 - (place.rem_euclid(1.0) - 0.5).abs()) / count;
    ((row * BRICKS[0] + across) as u32, inset(across, BRICKS[0]).min(inset(v * BRICKS[1], BRICKS[1])))
}

fn height(uv @ [u, v]: [f32; 2]) -> f32 {
    let wear = noise::fractal([11.0 * u, 11.0 * v, 0.0], 1, 3);
    smoothstep(0.008, 0.036, brick_at(uv).1 + 0.004 * wear) * (0.95 + 0.05 * wear)
}
