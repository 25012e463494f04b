//! Clustered forward shading with hundreds of moving lights. Each has a range, so a pixel is shaded only
//! by the few that reach it. The lantern in the temple and the three searchlights cast shadows.

pub mod support;

use std::f64::consts::TAU;

use ashlar::color::hex;
use ashlar::shapes::{self, Tessellation};
use ashlar::window::Key;
use ashlar::{Bloom, Handle, Light, Material, Node, Result, Scene, Shadows, Transform, noise};
use support::{Sample, paint};

const GLOWS: [u32; 6] = [0x18e0c8, 0x1f9bff, 0x5a52ff, 0xc03cff, 0xff3c8e, 0xff8a2a];
const COLUMNS: u32 = 12;
const SHADOWS: Key = Key::Character('1');
const OCCLUSION: Key = Key::Character('2');

#[derive(clap::Args)]
struct Flags {
    /// How many fireflies there are
    #[arg(long, value_name = "N", default_value = "600", value_parser = clap::value_parser!(u32).range(..=100_000))]
    count: u32,
}

fn main() -> std::process::ExitCode {
    support::run("Fireflies around a temple at night", build)
}

fn build(flags: Flags) -> Result<Sample> {
    let mut scene = Scene::new();
    scene.set_environment(paint::environment(128, |[_, up, _]| {
        paint::mix([0.030, 0.042, 0.085], [0.006, 0.010, 0.030], paint::smoothstep(0.0, 0.5, up.abs()))
    })?);
    let moon = Node::light(Light::directional(0.45).with_color([0.45, 0.6, 1.0]));
    scene.add(moon.with_transform(Transform::at([-5.0, 4.0, 3.0]).facing([0.0; 3])));
    add_temple(&mut scene);
    add_paving(&mut scene);
    let fireflies = add_fireflies(&mut scene, flags.count);
    let lantern = add_lamp(&mut scene, Light::point(34.0).with_color([1.0, 0.58, 0.24]).with_range(16.0), 0.16);
    let beam = Light::spot(260.0, 0.1, 0.26).with_color([0.6, 0.78, 1.0]).with_range(30.0).with_shadows(true);
    let searchlights = [(); 3].map(|()| scene.add(Node::light(beam)));

    let sample = Sample::new(scene, [2.0, 8.0, 16.0], [0.0, 0.5, 0.0]).with_fov(34.0);
    Ok(sample.with_key(SHADOWS, "shadows").with_key(OCCLUSION, "ambient occlusion").each_frame(move |step| {
        step.view.bloom = Some(Bloom::new(0.1));
        if step.input.pressed(SHADOWS) {
            step.view.shadows = if step.view.shadows == Shadows::Off { Shadows::On } else { Shadows::Off };
        }
        step.view.ambient_occlusion ^= step.input.pressed(OCCLUSION);
        step.scene.get_mut(lantern)?.transform = Transform::at(around(0.6, 0.7 * step.time, 2.5));
        for (&node, third) in searchlights.iter().zip([0.06, 0.39, 0.72]) {
            let bearing = TAU * third + 0.15 * step.time;
            let aim = around(6.0 + 1.5 * (0.6 * step.time + TAU * third).sin(), bearing + 1.2, 0.0);
            step.scene.get_mut(node)?.transform = Transform::at(around(9.0, bearing, 9.0)).facing(aim);
        }
        for (&node, index) in fireflies.iter().zip(0..) {
            step.scene.get_mut(node)?.transform.translation = flight(index, step.time);
        }
        Ok(())
    }))
}

/// Converts cylindrical coordinates to a position. The bearing is measured from +Z.
fn around(distance: f64, bearing: f64, height: f64) -> [f64; 3] {
    [distance * bearing.sin(), height, distance * bearing.cos()]
}

/// Fireflies circle the temple in spiral arms, one of each colour, and wander as they go.
fn flight(index: u32, time: f64) -> [f64; 3] {
    let arm = f64::from(index % GLOWS.len() as u32) / GLOWS.len() as f64;
    let distance = 4.6 + 17.0 * f64::from(noise::random(index, 0)).powf(1.2);
    let wander = |seed| f64::from(noise::simplex([index as f32 * 7.3, 0.15 * time as f32, 0.0], seed));
    let bearing = TAU * arm + 0.13 * distance + 0.12 * time + 0.35 * wander(1);
    around(distance + 0.4 * wander(2), bearing, 0.75 + 0.3 * wander(3))
}

fn add_fireflies(scene: &mut Scene, count: u32) -> Vec<Handle<Node>> {
    let body = scene.add(Tessellation::new(8).sphere(0.028));
    let kinds = GLOWS.map(hex).map(|color| {
        let glow = scene.add(Material::unlit(paint::scaled(paint::mix(color, [1.0; 3], 0.1), 9.0)));
        let mut firefly = Node::mesh(body, glow).with_shadows(false);
        firefly.light = Some(Light::point(0.9).with_color(color).with_range(1.7));
        firefly
    });
    kinds.into_iter().cycle().take(count as usize).map(|firefly| scene.add(firefly)).collect()
}

/// Adds a glowing ball with a shadow-casting light inside it.
fn add_lamp(scene: &mut Scene, light: Light, radius: f32) -> Handle<Node> {
    let glow = scene.add(Material::unlit(paint::scaled(light.color, 30.0)));
    let mut lamp = Node::mesh(scene.add(shapes::sphere(radius)), glow).with_shadows(false);
    lamp.light = Some(light.with_shadows(true));
    scene.add(lamp)
}

fn add_temple(scene: &mut Scene) {
    let stone = scene.add(Material::dielectric(hex(0xd9d2c5), 0.55));
    let mut turn = |corners: &[[f32; 2]], segments| {
        Node::mesh(scene.add(Tessellation::new(segments).revolve(&shapes::creased_profile(corners))), stone)
    };
    let steps = turn(&[[0.0, 0.45], [3.0, 0.45], [3.0, 0.3], [3.4, 0.3], [3.4, 0.15], [3.8, 0.15], [3.8, 0.0]], 96);
    let crown = [[2.2, 3.75], [2.95, 3.75], [2.95, 3.62], [2.8, 3.62], [2.8, 3.3], [2.2, 3.3], [2.2, 3.75]];
    let crown = turn(&crown, 96);
    let shaft = [[0.27, 3.3], [0.27, 3.2], [0.15, 3.2], [0.19, 0.6], [0.28, 0.6], [0.28, 0.45]];
    let places = (0..COLUMNS).map(|column| around(2.5, TAU * (f64::from(column) + 0.5) / f64::from(COLUMNS), 0.0));
    let columns = turn(&shaft, 24).with_instances(places.map(Transform::at));
    for part in [steps, crown, columns] {
        scene.add(part);
    }
}

/// Adds wet slabs, each slightly askew, and boulders among them.
fn add_paving(scene: &mut Scene) {
    const ROWS: u32 = 64;
    let random = |index: u32, seed| f64::from(noise::random(index, seed)) - 0.5;
    let slabs = (0..ROWS * ROWS).map(|index| {
        let [x, z] = [index % ROWS, index / ROWS].map(|cell| f64::from(cell) - 0.5 * f64::from(ROWS - 1));
        let place = Transform::at([x, -0.1 + 0.03 * random(index, 4), z]);
        place.rotated([random(index, 5), 0.0, random(index, 6)], 0.025)
    });
    let slab = scene.add(Tessellation::new(4).rounded_cuboid([0.98, 0.2, 0.98], 0.03));
    let slate = scene.add(Material::dielectric(hex(0x8c8f99), 0.38));
    scene.add(Node::mesh(slab, slate).with_instances(slabs).with_shadows(false));

    let boulders = (0..70).map(|index| {
        // The golden angle spreads the boulders evenly.
        let (count, size) = (f64::from(index), 0.3 + 0.25 * random(index, 7));
        Transform::at(around((30.0 + 6.0 * count).sqrt(), 2.399_963 * count, 0.6 * size)).stretched([
            size,
            0.75 * size,
            size,
        ])
    });
    let (ball, chalk) = (scene.add(shapes::sphere(1.0)), scene.add(Material::dielectric(hex(0xe8e8ee), 0.3)));
    scene.add(Node::mesh(ball, chalk).with_instances(boulders));
}
