//! Alpha blending and alpha masking. The blended panes are sorted back to front, whichever side you look from.
//! The masked ball is alpha-tested, so it needs no sorting.

pub mod support;

use std::f64::consts::FRAC_PI_2;

use ashlar::window::Key;
use ashlar::{Alpha, Handle, Light, MapSlot, Material, Node, Result, Scene, Texture, Transform, color, noise, shapes};
use support::{Sample, paint, studio};

const GOLD: [f32; 3] = [1.0, 0.72, 0.3];
const TINTS: [u32; 10] =
    [0xff2d55, 0xff6a1a, 0xffb000, 0xb5e000, 0x12d67c, 0x00c8d7, 0x0a84ff, 0x4f46ff, 0xa438ff, 0xff30b8];
const THINNER: Key = Key::Character('1');
const THICKER: Key = Key::Character('2');

#[derive(clap::Args)]
struct Flags {
    /// The opacity of each pane
    #[arg(long, value_name = "PERCENT", default_value = "35", value_parser = clap::value_parser!(u8).range(..=100))]
    opacity: u8,
}

fn main() -> std::process::ExitCode {
    support::run("Blended panes around a masked ball", build)
}

fn build(flags: Flags) -> Result<Sample> {
    let mut scene = studio::scene(color::hex(0x4b5268))?;
    add_filigree_ball(&mut scene);

    let mut opacity = f32::from(flags.opacity) / 100.0;
    let glasses = TINTS.map(color::hex).map(|tint| {
        scene.add(Material::dielectric(tint, 0.08).with_emissive(paint::scaled(tint, 0.6)).with_opacity(opacity))
    });
    add_panes(&mut scene, &glasses)?;

    let sample = Sample::new(scene, [0.0, 3.5, 9.3], [0.0, 0.7, 0.0]).with_fov(26.0);
    Ok(sample.with_key(THINNER, "clearer panes").with_key(THICKER, "denser panes").each_frame(move |step| {
        let change = f32::from(step.input.pressed(THICKER)) - f32::from(step.input.pressed(THINNER));
        if change != 0.0 {
            opacity = (opacity + 0.1 * change).clamp(0.0, 1.0);
            for glass in glasses {
                step.scene.get_mut(glass)?.base_color[3] = opacity;
            }
        }
        Ok(())
    }))
}

/// Adds round panes in gold rims, in a horseshoe that opens towards the camera.
fn add_panes(scene: &mut Scene, glasses: &[Handle<Material>]) -> Result<()> {
    let pane = scene.add(shapes::cylinder(0.72, 0.02));
    let rim = Node::mesh(scene.add(shapes::torus(0.73, 0.02)), scene.add(Material::metal(GOLD, 0.3)));
    for (index, &glass) in glasses.iter().enumerate() {
        let bearing = 4.0 * (index as f64 / (glasses.len() - 1) as f64 - 0.5);
        let (x, z) = (1.2 * bearing, 0.4 - 2.2 * bearing.cos());
        let upright = Transform::at([x, 0.75, z]).rotated([1.0, 0.0, 0.0], FRAC_PI_2).rotated([0.0, 1.0, 0.0], 0.25);
        let node = scene.add(Node::mesh(pane, glass).with_transform(upright));
        scene.add_child(node, rim.clone())?;
    }
    Ok(())
}

/// Adds a gold shell around a lamp. Its alpha mask keeps only what is near the zeros of a noise function.
fn add_filigree_ball(scene: &mut Scene) {
    let lace = scene.add(Texture::from_color_fn([1024, 512], |uv| {
        let distance = noise::simplex(paint::scaled(paint::direction(uv), 2.6), 3).abs();
        [1.0, 1.0, 1.0, paint::smoothstep(0.24, 0.1, distance)]
    }));
    let gold = Material::metal(GOLD, 0.3).with_map(MapSlot::BaseColor, lace);
    let gold = scene.add(gold.with_alpha(Alpha::Mask(0.5)).with_double_sided(true));
    let bulb = scene.add(Material::unlit([5.0, 3.4, 1.6]));
    let middle = [0.0, 0.6, 1.4];
    let ball = scene.add(shapes::sphere(1.0));
    scene.add(Node::mesh(ball, gold).with_transform(Transform::at(middle).scaled(0.6)));
    scene.add(Node::mesh(ball, bulb).with_transform(Transform::at(middle).scaled(0.2)));
    scene.add(Node::light(Light::point(4.0).with_color([1.0, 0.7, 0.4]).with_shadows(true)).at(middle));
}
