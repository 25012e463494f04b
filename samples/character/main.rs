//! A generated figure that blends from walking to running and waves in a masked animation layer, beside one
//! twisted limb in each kind of skinning: rigid, linear blend (LBS) and dual quaternion, from left to right.

mod figure;
mod gait;
#[path = "../support/mod.rs"]
pub mod support;

use std::f64::consts::PI;

use ashlar::animation::{JointMask, Layer, Player, Skeleton, Skinning};
use ashlar::window::Key;
use ashlar::{Handle, MapSlot, Material, Node, Result, Scene, Texture, Transform, color, shapes};
use support::{NoFlags, Sample, paint, studio};

const WAVE: Key = Key::Character('1');
const LIMB_HEIGHT: f64 = 1.5;

fn main() -> std::process::ExitCode {
    support::run("A figure that walks and runs, and three kinds of skinning", build)
}

fn build(_: NoFlags) -> Result<Sample> {
    let mut scene = studio::scene(color::hex(0x566074))?;
    let joints = figure::add(&mut scene, Transform::at([-1.15, 0.0, 0.2]).rotated([0.0, 1.0, 0.0], 1.0))?;
    let [walk, run, wave] = [gait::stride(&joints, 0.0)?, gait::stride(&joints, 1.0)?, gait::wave(&joints)?];
    let mut player = Player::new(scene.add(walk));
    player.layers.push(Layer::new(scene.add(run)));
    let arm = JointMask::subtree(&scene, joints.arms[0][0])?;
    player.layers.push(Layer::new(scene.add(wave)).with_mask(arm));
    let wrists = add_limbs(&mut scene)?;

    let (mut last_time, mut waving, mut wave_weight) = (0.0, false, 0.0);
    let sample = Sample::new(scene, [0.0, 1.7, 5.6], [0.0, 0.88, 0.0]).with_fov(26.0);
    Ok(sample.with_key(WAVE, "wave, or stop").each_frame(move |step| {
        let seconds = step.time - std::mem::replace(&mut last_time, step.time);
        let running = 0.5 - 0.5 * (0.7 * step.time).cos();
        // Both cycles last a second, so at the same speed they stay in phase at any blend weight.
        player.layers[..2].iter_mut().for_each(|layer| layer.speed = 0.9 + 0.55 * running);
        player.layers[1].weight = running;
        waving ^= step.input.pressed(WAVE);
        wave_weight = (wave_weight + if waving { 3.0 } else { -3.0 } * seconds).clamp(0.0, 1.0);
        player.layers[2].weight = wave_weight;
        step.scene.animate([&mut player], seconds)?;

        let twist = 0.92 * PI * step.time.cos();
        let turn = Transform::IDENTITY.rotated([0.0, 1.0, 0.0], twist).rotated([0.0, 0.0, 1.0], -0.1 * twist);
        for wrist in wrists {
            step.scene.get_mut(wrist)?.transform.rotation = turn.rotation;
        }
        Ok(())
    }))
}

/// Returns the upper joint of each limb.
fn add_limbs(scene: &mut Scene) -> Result<[Handle<Node>; 3]> {
    let mut skeleton = Skeleton::default();
    let middle = [0.0, 0.5 * LIMB_HEIGHT, 0.0];
    let lower = skeleton.add_bone("lower", None, [0.0; 3], [0.0, 0.4 * LIMB_HEIGHT, 0.0])?;
    skeleton.add_bone("upper", Some(lower), middle, [0.0, LIMB_HEIGHT, 0.0])?;
    let mut limb = figure::limb([0.0, 0.1, 0.0], [0.0, LIMB_HEIGHT - 0.1, 0.0], &[0.17; 2]);
    skeleton.bind(&mut limb, 3.0)?;

    let (limb, plinth) = (scene.add(limb), scene.add(shapes::cylinder(0.26, 0.2)));
    let brass = scene.add(Material::metal([0.95, 0.72, 0.38], 0.3));
    let mut add = |x: f64, skinning: Skinning, tint: u32| -> Result<Handle<Node>> {
        let stripes = scene.add(Texture::from_color_fn([512, 4], |[u, _]| {
            paint::opaque(color::hex(if (u * 6.0).fract() < 0.5 { tint } else { 0xf4efe6 }))
        }));
        let candy = scene.add(Material::dielectric([1.0; 3], 0.3).with_map(MapSlot::BaseColor, stripes));
        scene.add(Node::mesh(plinth, brass).at([x, 0.02, 0.0]));
        let node = scene.add(Node::mesh(limb, candy).at([x, 0.0, 0.0]));
        let skin = scene.add_skeleton(node, &skeleton)?;
        let skin = scene.get_mut(skin)?;
        skin.skinning = skinning;
        Ok(skin.joints[1].node)
    };
    Ok([
        add(0.1, Skinning::Rigid, 0xe0483a)?,
        add(0.8, Skinning::Linear, 0xf0a020)?,
        add(1.5, Skinning::DualQuaternion, 0x1c9e8e)?,
    ])
}
