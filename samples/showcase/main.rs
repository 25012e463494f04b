//! Everything at once: procedural meshes and textures, metals, glass, clearcoat, sheen, iridescence,
//! IBL, shadows, a keyframed hierarchy, instancing, particles and bloom.

mod materials;
#[path = "../support/mod.rs"]
pub mod support;

use std::f64::consts::TAU;

use ashlar::animation::{Channel, Clip, Interpolation, Keyframes, Track};
use ashlar::color::hex;
use ashlar::shapes::{self, Tessellation};
use ashlar::simulation::{Emitter, Sprite, Turbulence};
use ashlar::{Bloom, Handle, Light, Material, Mesh, Node, Result, Scene, Transform, noise};
use support::{NoFlags, Sample, studio};

const GOLD: [f32; 3] = [1.0, 0.72, 0.3];
const HEART: [f64; 3] = [0.0, 1.85, 0.0];
const LOOP_SECONDS: f32 = 48.0;

fn main() -> std::process::ExitCode {
    support::run("A still life around a turning armillary sphere", build)
}

fn build(_: NoFlags) -> Result<Sample> {
    let mut scene = studio::scene(hex(0x3d5866))?;
    add_still_life(&mut scene)?;
    let mut channels = add_armillary(&mut scene)?;
    channels.push(add_beads(&mut scene)?);
    let clip = scene.add(Clip::new("turning", channels));

    let sample = Sample::new(scene, [0.0, 2.8, 9.3], [0.0, 1.22, 0.0]).with_fov(26.0);
    Ok(sample.each_frame(move |step| {
        step.view.bloom = Some(Bloom::default());
        Ok(step.scene.pose(clip, step.time % f64::from(LOOP_SECONDS))?)
    }))
}

/// Adds rings around a globe, each a child of the one outside it.
fn add_armillary(scene: &mut Scene) -> Result<Vec<Channel>> {
    let (gold, marble, lapis) = (Material::metal(GOLD, 0.22), materials::marble(scene), materials::lapis(scene));
    let (gold, marble, lapis) = (scene.add(gold), scene.add(marble), scene.add(lapis));
    let plinth = scene.add(shapes::rounded_cuboid([1.5, 0.34, 1.5], 0.03));
    scene.add(Node::mesh(plinth, marble).with_transform(Transform::at([0.0, 0.17, 0.0]).rotated([0.0, 1.0, 0.0], 0.6)));
    let stem = scene.add(turned(0.42, |t| 0.05 + 0.36 * t.powi(4) + 0.06 * (-90.0 * (t - 0.3).powi(2)).exp()));
    scene.add(Node::mesh(stem, gold).at([0.0, 0.34, 0.0]));

    let upright = Transform::at(HEART).rotated([1.0, 0.0, 0.0], TAU / 4.0);
    let mut parent = scene.add(Node::new().with_transform(upright));
    let mut channels = Vec::new();
    for (radius, axis, phase, turns) in
        [(1.10, [0.0, 0.0, 1.0], 0.08, 1.0), (0.98, [1.0, 0.0, 0.4], 0.17, 2.0), (0.86, [-0.4, 0.0, 1.0], 0.21, -3.0)]
    {
        let ring = Node::mesh(scene.add(band(radius)), gold);
        parent = scene.add_child(parent, ring)?;
        channels.push(spin(parent, axis, phase, turns)?);
    }
    let globe = Node::mesh(scene.add(Tessellation::new(96).sphere(0.66)), lapis);
    scene.add_child(parent, globe)?;
    Ok(channels)
}

/// Adds a tilted swarm of beads, which is one instanced draw call.
fn add_beads(scene: &mut Scene) -> Result<Channel> {
    let bead = scene.add(Tessellation::new(12).sphere(1.0));
    let silver = scene.add(Material::metal([0.95, 0.85, 0.7], 0.3));
    let beads = (0..700).map(|index| {
        let [lap, out, further, up, size] = [0, 1, 2, 3, 4].map(|seed| f64::from(noise::random(index, seed)));
        let (distance, (sin, cos)) = (1.35 + 0.55 * out * further, (TAU * lap).sin_cos());
        Transform::at([distance * cos, 0.06 * (up - 0.5), distance * sin]).scaled(0.006 + 0.026 * size.powi(6))
    });
    let tilt = scene.add(Node::new().with_transform(Transform::at(HEART).rotated([0.6, 0.0, 1.0], 0.33)));
    let swarm = scene.add_child(tilt, Node::mesh(bead, silver).with_instances(beads))?;
    spin(swarm, [0.0, 1.0, 0.0], 0.0, 2.0)
}

fn add_still_life(scene: &mut Scene) -> Result<()> {
    let vase = turned(1.9, |t| 0.12 + 0.12 * (-14.0 * t).exp() + 0.42 * (-13.0 * (t - 0.72).powi(2)).exp());
    let glaze = Material::dielectric(hex(0xa3141c), 0.45).with_clearcoat(0.04).with_double_sided(true);
    let glass = Material::glass([1.0; 3], 0.02).with_thickness(0.84).with_attenuation(hex(0xffe2b8), 1.0);
    let pearl = Material::metal(hex(0xd8d4cc), 0.22).with_iridescence(1.8, 420.0);
    let velvet = Material::dielectric(hex(0x0b4f4c), 0.9).with_sheen(hex(0x62e0cf), 0.4);
    let pieces = [
        (vase, glaze, [-2.45, -0.9]),
        (shapes::sphere(0.46), materials::hammered_copper(scene), [-1.55, 1.2]),
        (shapes::sphere(0.2), pearl, [-0.7, 1.95]),
        (shapes::torus(0.3, 0.12), velvet, [-2.62, 1.1]),
        (shapes::rounded_cuboid([0.95; 3], 0.07), materials::walnut(scene), [2.45, -0.4]),
        (shapes::sphere(0.42), glass, [1.4, 1.4]),
        (shapes::cone(0.27, 0.7), Material::metal(GOLD, 0.3).with_anisotropy(0.7, 0.0), [2.6, 1.1]),
        (shapes::sphere(0.15), Material::dielectric(hex(0xf08a1c), 0.5), [0.55, 2.0]),
    ];
    for (mesh, material, [x, z]) in pieces {
        let place = Transform::at([x, -mesh.bounds().min[1], z]).rotated([0.0, 1.0, 0.0], 0.5);
        let piece = Node::mesh(scene.add(mesh), scene.add(material));
        scene.add(piece.with_transform(place));
    }

    let mirror = Node::mesh(scene.add(shapes::sphere(0.4)), scene.add(Material::metal([0.95; 3], 0.04)));
    scene.add(mirror.at([2.45, 1.35, -0.4]));
    add_flame(scene, [-2.45, 2.08, -0.9])
}

/// Adds a glow above the vase, from which embers drift up.
fn add_flame(scene: &mut Scene, place: [f64; 3]) -> Result<()> {
    let glow = Material::matte([0.0; 3]).with_emissive([60.0, 24.0, 6.0]);
    let glow = Node::mesh(scene.add(shapes::sphere(0.06)), scene.add(glow)).with_shadows(false);
    let glow = scene.add(glow.at(place));
    scene.add_child(glow, Node::light(Light::point(2.5).with_color([1.0, 0.5, 0.16]).with_range(6.0)))?;

    let colors = [[8.0, 4.0, 1.0, 1.0], [6.0, 1.6, 0.2, 1.0], [2.0, 0.2, 0.02, 0.0]];
    let embers = Emitter::new(90.0, [0.8, 2.2]).at(glow).with_speed([0.05, 0.35]).with_sizes([0.03, 0.015]);
    let mut embers = embers.with_look(Sprite::additive(colors));
    (embers.dynamics.gravity_scale, embers.dynamics.drag) = (-0.1, 1.5);
    embers.dynamics.turbulence = Turbulence::new(0.5, 0.5);
    scene.add(embers);
    Ok(())
}

/// Makes a surface of revolution. `radius` takes 0 at the top and 1 at the foot.
fn turned(height: f32, radius: impl Fn(f32) -> f32) -> Mesh {
    let outline: Vec<_> =
        (0..=64u8).map(|step| f32::from(step) / 64.0).map(|t| [radius(t), height * (1.0 - t)]).collect();
    shapes::revolve(&shapes::profile(&outline))
}

/// Makes a hoop whose cross-section is a flat oval.
fn band(radius: f32) -> Mesh {
    let section = (0..=24u8).map(|step| (TAU as f32 * f32::from(step) / 24.0).sin_cos());
    let outline: Vec<_> = section.map(|(sin, cos)| [radius + 0.024 * sin, 0.06 * cos]).collect();
    Tessellation::new(128).revolve(&shapes::profile(&outline))
}

/// Makes keyframes that rotate `node` about `axis` by whole `turns` in each loop, starting at `phase` of a turn.
fn spin(node: Handle<Node>, axis: [f64; 3], phase: f64, turns: f64) -> Result<Channel> {
    // Rotations interpolate along the shorter arc, so keys must be under half a turn apart.
    let shares = (0..=12u8).map(|key| f32::from(key) / 12.0);
    let rotation = |share: f32| Transform::IDENTITY.rotated(axis, TAU * (phase + turns * f64::from(share))).rotation;
    let (times, values): (Vec<_>, Vec<_>) =
        shares.map(|share| (share * LOOP_SECONDS, rotation(share).map(|part| part as f32))).unzip();
    Ok(Channel { node, track: Track::Rotation(Keyframes::new(Interpolation::Linear, times, values)?) })
}
