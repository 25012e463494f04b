//! A photographer's studio: soft boxes, a key light, and a floor that curves up into the wall.

use std::f32::consts::FRAC_PI_2;

use ashlar::{Light, Map, MapSlot, Material, Node, Result, Sampler, Scene, Texture, Transform, Wrap, shapes};

use super::paint::{self, mix, scaled, smoothstep};

/// Each box's bearing from +Z towards +X and its elevation, its half width and half height, all in
/// radians, and its radiance.
const SOFT_BOXES: [([f32; 2], [f32; 2], [f32; 3]); 5] = [
    ([-0.85, 0.70], [0.36, 0.24], [9.0, 8.2, 7.2]),
    ([0.35, 0.22], [0.30, 0.12], [1.6, 1.4, 1.1]),
    ([1.25, 0.40], [0.10, 0.34], [4.0, 4.8, 6.0]),
    ([2.50, 0.85], [0.45, 0.10], [5.0, 5.2, 5.8]),
    ([-2.10, 0.40], [0.07, 0.30], [6.0, 4.4, 3.0]),
];

/// Makes an empty studio whose floor, at a height of 0, has this colour.
pub fn scene(color: [f32; 3]) -> Result<Scene> {
    let mut scene = Scene::new();
    scene.set_environment(paint::environment(512, |direction| light(direction, color))?);

    let cove = (0..=16u8).map(|step| FRAC_PI_2 * f32::from(step) / 16.0);
    let mut outline = vec![[0.0, 0.0], [8.0, 0.0]];
    outline.extend(cove.map(|angle| [9.0 + 9.0 * angle.sin(), 9.0 - 9.0 * angle.cos()]));
    let backdrop = scene.add(shapes::revolve(&shapes::profile(&outline)));
    // A pool of light in the middle draws the eye there.
    let pool = scene.add(Texture::from_color_fn([1, 1024], |[_, v]| {
        paint::opaque([0.22 + 0.78 * smoothstep(0.55, 0.0, v).powi(2); 3])
    }));
    let pool = Map::from(pool).with_sampler(Sampler::default().with_wrap(Wrap::Clamp));
    let paper = scene.add(Material::matte(color).with_map(MapSlot::BaseColor, pool));
    scene.add(Node::mesh(backdrop, paper).with_name("backdrop"));
    let key = Node::light(Light::spot(170.0, 0.15, 0.62).with_color([1.0, 0.9, 0.78]).with_shadows(true));
    scene.add(key.with_name("key light").with_transform(Transform::at([-3.5, 7.5, 4.0]).facing([0.0; 3])));
    Ok(scene)
}

fn light([x, y, z]: [f32; 3], floor: [f32; 3]) -> [f32; 3] {
    let room = mix(mix(scaled(floor, 0.6), [0.1, 0.07, 0.05], 0.25), [0.26, 0.24, 0.22], smoothstep(-0.05, 0.35, y));
    SOFT_BOXES.iter().fold(room, |behind, &([bearing, elevation], [half_width, half_height], radiance)| {
        let inside = |offset: f32, half: f32| smoothstep(half + 0.03, half - 0.03, offset.abs());
        let coverage = inside(x.atan2(z) - bearing, half_width) * inside(y.asin() - elevation, half_height);
        mix(behind, radiance, coverage)
    })
}
