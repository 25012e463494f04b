//! The two kinds of alpha. Blended panes are drawn from far to near, whichever side you look from.
//! The masked ball is either there or not at each point, so it needs no sorting.

pub mod support;

use std::f32::consts::TAU;

use ashlar::window::Key;
use ashlar::{Alpha, MapSlot, Material, Node, Result, Scene, Texture, Transform, color, noise, shapes};
use support::{Sample, paint, studio};

const TINTS: [u32; 10] =
    [0xff2d55, 0xff6a1a, 0xffb000, 0xb5e000, 0x12d67c, 0x00c8d7, 0x0a84ff, 0x4f46ff, 0xa438ff, 0xff30b8];
const THINNER: Key = Key::Character('1');
const THICKER: Key = Key::Character('2');

#[derive(clap::Args)]
struct Flags {
    /// How much each pane hides of what is behind it
    #[arg(long, value_name = "PERCENT", default_value = "45", value_parser = clap::value_parser!(u8).range(..=100))]
    opacity: u8,
}

fn main() -> std::process::ExitCode {
    support::run("Blended panes around a masked ball", build)
}

fn build(flags: Flags) -> Result<Sample> {
    let mut scene = studio::scene(color::hex(0xe8e4de))?;
    add_filigree_ball(&mut scene);

    let pane = scene.add(shapes::rounded_cuboid([1.15, 1.3, 0.05], 0.025));
    let mut opacity = f32::from(flags.opacity) / 100.0;
    let glasses = TINTS.map(|tint| scene.add(Material::dielectric(color::hex(tint), 0.08).with_opacity(opacity)));
    for (index, glass) in (0u8..).zip(glasses) {
        let bearing = f64::from(TAU * (f32::from(index) + 0.5) / TINTS.len() as f32);
        let place = Transform::at([2.1 * bearing.sin(), 0.65, 2.1 * bearing.cos()]);
        scene.add(Node::mesh(pane, glass).with_transform(place.rotated([0.0, 1.0, 0.0], bearing + 1.1)));
    }

    let sample = Sample::new(scene, [0.0, 3.6, 7.4], [0.0, 0.55, 0.0]).with_fov(30.0);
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

/// A gold shell that is solid only near the zeros of a noise, around a pearl.
fn add_filigree_ball(scene: &mut Scene) {
    let lace = scene.add(Texture::from_color_fn([1024, 512], |uv| {
        let distance = noise::simplex(paint::scaled(paint::direction(uv), 2.6), 3).abs();
        [1.0, 1.0, 1.0, paint::smoothstep(0.24, 0.1, distance)]
    }));
    let gold = Material::metal([1.0, 0.72, 0.3], 0.3).with_map(MapSlot::BaseColor, lace);
    let gold = scene.add(gold.with_alpha(Alpha::Mask(0.5)).with_both_sides());
    let pearl = scene.add(Material::dielectric(color::hex(0x14213d), 0.15));
    let ball = scene.add(shapes::sphere(1.0));
    scene.add(Node::mesh(ball, gold).at([0.0, 1.0, 0.0]));
    scene.add(Node::mesh(ball, pearl).with_transform(Transform::at([0.0, 1.0, 0.0]).scaled(0.55)));
    studio::add_contact_shadows(scene, [([0.0; 3], 0.7)]);
}
