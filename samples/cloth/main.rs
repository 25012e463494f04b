//! A sheet falls over a ball, or a flag flies in the wind. The mouse drags either.

mod grip;
#[path = "../support/mod.rs"]
pub mod support;

use std::f64::consts::FRAC_PI_2;

use ashlar::simulation::{Cloth, ClothSolver, Collider, Turbulence};
use ashlar::window::Key;
use ashlar::{Handle, MapSlot, Material, Node, Result, Scene, Texture, Transform, color, shapes};
use grip::Grip;
use support::{Sample, paint, state, studio};

const SWITCH: Key = Key::Character('f');
const OTHER_SOLVER: Key = Key::Character('m');
const POLE: [f64; 3] = [-0.75, 0.0, 0.0];

#[derive(clap::Args)]
struct Flags {
    /// How many vertices lie along a side
    #[arg(long, value_name = "N", default_value = "48", value_parser = clap::value_parser!(u32).range(3..=1024))]
    count: u32,
    /// The wind's speed along +X, in metres a second [default: 0 for the sheet, 7 for the flag]
    #[arg(long, value_name = "SPEED", allow_negative_numbers = true)]
    wind: Option<f32>,
    /// Start with the flag
    #[arg(long)]
    flag: bool,
    #[command(flatten)]
    state: state::Flags,
}

/// A cloth, what it hangs on, and the wind.
struct Act {
    cloth: Cloth,
    prop: Handle<Node>,
    collider: Collider,
    wind: f32,
}

fn main() -> std::process::ExitCode {
    support::run("A sheet over a ball, and a flag. Drag them with the mouse", build)
}

fn build(flags: Flags) -> Result<Sample> {
    let mut scene = studio::scene(color::hex(0x5a6a72))?;
    scene.add(Collider::plane());
    let mut acts = [sheet(&mut scene, flags.count), flag(&mut scene, flags.count)];
    acts.iter_mut().for_each(|act| act.wind = flags.wind.unwrap_or(act.wind));
    acts.rotate_left(flags.flag.into());
    let (cloth, collider) = (scene.add(acts[0].cloth.clone()), scene.add(acts[0].collider.clone()));

    let (mut grip, mut is_staged) = (Grip::default(), false);
    let sample = Sample::new(scene, [1.6, 1.75, 3.7], [0.0, 0.62, 0.0]).with_fov(27.0);
    let sample = sample.with_key(SWITCH, "sheet or flag").with_key(OTHER_SOLVER, "XPBD or springs");
    Ok(sample.simulating(flags.state, [cloth]).each_frame(move |mut step| {
        if step.input.pressed(SWITCH) {
            acts.swap(0, 1);
            step.scene.reset_simulations();
            (grip, is_staged) = (Grip::default(), false);
        }
        if !std::mem::replace(&mut is_staged, true) {
            let [act, other] = &acts;
            *step.scene.get_mut(cloth)? = act.cloth.clone();
            *step.scene.get_mut(collider)? = act.collider.clone();
            step.scene.get_mut(act.prop)?.visible = true;
            step.scene.get_mut(other.prop)?.visible = false;
            step.scene.physics_mut().wind = [act.wind, 0.0, 0.0];
            return Ok(());
        }
        if step.input.pressed(OTHER_SOLVER) {
            let solver = &mut step.scene.get_mut(cloth)?.solver;
            *solver = if *solver == ClothSolver::Xpbd { ClothSolver::MassSpring } else { ClothSolver::Xpbd };
        }
        grip.follow(&mut step, cloth)
    }))
}

fn sheet(scene: &mut Scene, side: u32) -> Act {
    let [red, navy, cream] = [0xb81f2d, 0x16213f, 0xf0e2c4].map(color::hex);
    let thread = move |at: f32| match ((5.0 * at).fract() - 0.5).abs() {
        ..0.02 => cream,
        0.26..0.34 | 0.38.. => navy,
        _ => red,
    };
    let tartan =
        scene.add(Texture::from_color_fn([1024; 2], |[u, v]| paint::opaque(paint::mix(thread(u), thread(v), 0.5))));
    let wool = Material::dielectric([1.0; 3], 0.8).with_sheen([0.12, 0.08, 0.08], 0.5);
    let wool = scene.add(wool.with_map(MapSlot::BaseColor, tartan));
    let cloth = Cloth::new(scene.add(shapes::grid([2.0; 2], [side - 1; 2])), wool).with_name("sheet");

    let ball = Node::mesh(scene.add(shapes::sphere(0.5)), scene.add(Material::metal([0.95, 0.75, 0.45], 0.25)));
    let prop = scene.add(ball.at([0.0, 0.5, 0.0]));
    Act {
        cloth: cloth.at([0.0, 1.3, 0.0]),
        prop,
        collider: Collider::sphere(0.5).at(prop).with_friction(0.9),
        wind: 0.0,
    }
}

fn flag(scene: &mut Scene, side: u32) -> Act {
    let [blue, gold, white] = [0x14479e, 0xffb81c, 0xf4f1e8].map(color::hex);
    let emblem = scene.add(Texture::from_color_fn([768, 512], |[u, v]| {
        let chevron = (u + 0.55 * (v - 0.5).abs() - 0.48).abs();
        let field = paint::mix(blue, white, paint::smoothstep(0.112, 0.108, chevron));
        paint::opaque(paint::mix(field, gold, paint::smoothstep(0.072, 0.068, chevron)))
    }));
    let silk = scene.add(Material::dielectric([1.0; 3], 0.5).with_map(MapSlot::BaseColor, emblem));
    let rows = (2 * side).div_ceil(3);
    let upright = Transform::at([POLE[0] + 0.77, 0.88, POLE[2]]).rotated([1.0, 0.0, 0.0], FRAC_PI_2);
    let cloth = Cloth::new(scene.add(shapes::grid([1.5, 1.0], [side - 1, rows - 1])), silk).with_name("flag");
    let mut cloth = cloth.at(upright).with_pins((0..rows).map(|row| row * side));
    (cloth.density, cloth.dynamics.drag) = (0.1, 2.5);
    cloth.dynamics.turbulence = Turbulence::new(1.5, 1.0);

    let pole = Node::mesh(scene.add(shapes::capsule(0.018, 2.84)), scene.add(Material::metal([0.9; 3], 0.3)));
    let prop = scene.add(pole.at(POLE));
    Act { cloth, prop, collider: Collider::capsule(0.012, 2.84).at(prop), wind: 7.0 }
}
