//! A flight round a lake, among 100,000 instanced trees and billboard tufts of grass.

mod plants;
#[path = "../support/mod.rs"]
pub mod support;

use std::f32::consts::TAU;

use ashlar::window::Key;
use ashlar::{
    Billboard, Camera, Environment, Fog, Material, Mesh, Node, Result, Scene, Sky, Transform, color, noise, shapes,
};
use support::paint::{mix, opaque, smoothstep};
use support::{NoFlags, Sample};

const TREES: usize = 100_000;
const TUFTS: u32 = 50_000;
/// The radii of the shore and of the flight path, in metres from the lake's centre.
const SHORE: f32 = 42.0;
const FLIGHT: f32 = 50.0;
const WORLD: f32 = 800.0;
const LEAVE_PATH: Key = Key::Character('c');

fn main() -> std::process::ExitCode {
    support::run("A hundred thousand trees around a lake", build)
}

fn build(_: NoFlags) -> Result<Sample> {
    let mut scene = Scene::new();
    scene.set_environment(Environment::Sky(Sky::with_sun([0.85, 0.5, 0.1])));
    let land = Node::mesh(scene.add(land()?), scene.add(Material::matte([1.0; 3])));
    scene.add(land);
    let lake = Node::mesh(
        scene.add(shapes::plane([3.0 * SHORE; 2])),
        scene.add(Material::dielectric([0.01, 0.07, 0.1], 0.25)),
    );
    scene.add(lake);
    plant_trees(&mut scene)?;
    sow_grass(&mut scene);

    let mut is_on_path = true;
    let sample =
        Sample::new(scene, [0.0, 40.0, 110.0], [0.0; 3]).with_fov(42.0).with_key(LEAVE_PATH, "fly by yourself");
    Ok(sample.each_frame(move |step| {
        (step.view.exposure, step.view.fog) = (1.5, Some(Fog::height([0.36, 0.45, 0.62], 0.0011, 0.0, 160.0)));
        is_on_path ^= step.input.pressed(LEAVE_PATH);
        if is_on_path {
            let bearing = 0.9 + 0.06 * step.time as f32;
            let ([x, y, z], [ahead_x, _, ahead_z]) = (on_ground(FLIGHT, bearing), on_ground(FLIGHT, bearing + 1.0));
            let camera = Camera::look_at([x, y + 3.0, z], [ahead_x, y + 5.0, ahead_z]);
            step.view.camera = camera.with_projection(step.view.camera.projection);
        }
        Ok(())
    }))
}

fn height([x, z]: [f32; 2]) -> f32 {
    let distance = x.hypot(z);
    let shore = 2.5 * ((distance - SHORE + 4.0 * noise::simplex([0.03 * x, 0.0, 0.03 * z], 1)) / 22.0).tanh();
    let hills = 25.0 + 170.0 * noise::ridged([x / 900.0, 0.0, z / 900.0], 2, 3);
    shore + hills * smoothstep(55.0, 700.0, distance)
}

fn on_ground(distance: f32, bearing: f32) -> [f64; 3] {
    let [x, z] = [distance * bearing.cos(), distance * bearing.sin()];
    [x, height([x, z]), z].map(f64::from)
}

/// Makes the ground from a grid that is finest near the lake.
fn land() -> Result<Mesh> {
    let mut mesh = shapes::grid([2.0; 2], [200; 2]);
    for position in &mut mesh.positions {
        let [x, z] = [position[0], position[2]].map(|at| WORLD * at * (0.15 + 0.85 * at * at));
        *position = [x, height([x, z]), z];
        let meadow =
            mix(color::hex(0x55702a), color::hex(0x8a8f3a), 0.5 + noise::fractal([0.1 * x, 0.0, 0.1 * z], 3, 3));
        let ground = mix(meadow, color::hex(0x2f3d1c), smoothstep(60.0, 85.0, x.hypot(z)));
        mesh.colors.push(opaque(mix(color::hex(0x8d8066), ground, smoothstep(0.1, 0.35, position[1]))));
    }
    mesh.compute_smooth_normals()?;
    Ok(mesh)
}

/// The kinds differ only in their materials' colours, so all trees are one instanced draw call.
fn plant_trees(scene: &mut Scene) -> Result<()> {
    let mut kinds =
        [0x24502e, 0x2f6132, 0x47733a, 0x7d8c30, 0xd9a326, 0xc9701e].map(|rgb| (color::hex(rgb), Vec::new()));
    let candidates = (0..).map(|index| [0, 1, 2, 3, 4].map(|seed| noise::random(index, seed)));
    let clear_of_lake = candidates.filter(|[area, .., edge]| WORLD * area.sqrt() > 57.0 + 14.0 * edge);
    for [area, bearing, size, kind, turn] in clear_of_lake.take(TREES) {
        let foot = on_ground(WORLD * area.sqrt(), TAU * bearing);
        let stand = noise::fractal(foot.map(|at| at as f32 / 110.0), 4, 3);
        let kind = (kinds.len() as f32 * (0.05 + 0.75 * stand + 0.75 * kind * kind)) as usize;
        let tree =
            Transform::at(foot).rotated([0.0, 1.0, 0.0], f64::from(40.0 * turn)).scaled(f64::from(7.0 + 7.0 * size));
        kinds[kind.min(kinds.len() - 1)].1.push(tree);
    }
    let conifer = scene.add(plants::conifer()?);
    for (color, trees) in kinds {
        let needles = scene.add(Material::matte(color).with_double_sided(true));
        scene.add(Node::mesh(conifer, needles).with_instances(trees));
    }
    Ok(())
}

fn sow_grass(scene: &mut Scene) {
    let card = scene.add(plants::card());
    for (count, petals, seed) in
        [(TUFTS * 9 / 10, None, 10), (TUFTS / 20, Some(0xfff4e0), 20), (TUFTS / 20, Some(0xb070f0), 30)]
    {
        let tuft = |index| {
            let [distance, bearing, size] = [0, 1, 2].map(|offset| noise::random(index, seed + offset));
            Transform::at(on_ground(SHORE + 22.0 * distance, TAU * bearing)).scaled(f64::from(0.45 + 0.5 * size))
        };
        let material = plants::grass(scene, petals.map(color::hex));
        let mut meadow =
            Node::mesh(card, material).with_instances((0..count).map(tuft).filter(|tuft| tuft.translation[1] > 0.15));
        meadow.casts_shadows = false;
        scene.add(meadow.with_billboard(Billboard::Upright));
    }
}
