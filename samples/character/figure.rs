//! A figure that faces +Z with its arms out, made of rounded limbs, with skin weights by distance to the bones.

use std::f32::consts::FRAC_PI_2;

use ashlar::animation::Skeleton;
use ashlar::{Handle, Material, Mesh, Node, Part, Result, Scene, Transform, color, shapes};

/// The heights of the hip, the knee and the ankle.
pub const LEG: [f64; 3] = [0.92, 0.5, 0.08];
const SHOULDER: f64 = 1.4;
pub const SIDES: [f64; 2] = [-1.0, 1.0];

/// Arms and legs are indexed as [`SIDES`] is, and each lists its joints from the body outwards.
pub struct Joints {
    pub pelvis: Handle<Node>,
    pub chest: Handle<Node>,
    pub head: Handle<Node>,
    pub arms: [[Handle<Node>; 2]; 2],
    pub legs: [[Handle<Node>; 3]; 2],
}

pub fn add(scene: &mut Scene, place: Transform) -> Result<Joints> {
    let colors = [(0xe8622c, 0.6), (0x24365e, 0.7), (0xe9dfd0, 0.35), (0x14161c, 0.15)];
    let [shirt, trousers, ivory, black] =
        colors.map(|(hex, rough)| scene.add(Material::dielectric(color::hex(hex), rough)));

    let mut skeleton = Skeleton::default();
    let spine = |height: f64| [0.0, height, 0.0];
    let pelvis = skeleton.add_bone("pelvis", None, spine(LEG[0]), spine(1.1))?;
    let chest = skeleton.add_bone("chest", Some(pelvis), spine(1.1), spine(1.48))?;
    let head = skeleton.add_bone("head", Some(chest), spine(1.52), spine(1.75))?;
    let mut pieces = vec![
        (limb(spine(1.06), spine(1.33), &[0.135, 0.135, 0.155, 0.16]), shirt),
        (limb(spine(0.95), spine(1.0), &[0.14, 0.13]), trousers),
        (limb(spine(1.45), spine(1.58), &[0.05; 2]), ivory),
        (limb(spine(1.64), spine(1.69), &[0.105, 0.115]), ivory),
        (limb([-0.04, 1.68, 0.075], [0.04, 1.68, 0.075], &[0.045; 2]), black),
    ];
    let mut add_side = |side: f64| -> Result<_> {
        let [shoulder, elbow, wrist, fingers] = [0.19, 0.46, 0.7, 0.76].map(|x| [side * x, SHOULDER, 0.0]);
        let [hip, knee, ankle] = LEG.map(|y| [side * 0.09, y, 0.0]);
        let [heel, toes] = [-0.01, 0.13].map(|z| [side * 0.09, 0.05, z]);
        pieces.extend([
            (limb([side * 0.1, SHOULDER, 0.0], wrist, &[0.07, 0.06, 0.045, 0.046, 0.034]), shirt),
            (limb(wrist, fingers, &[0.036, 0.045]), ivory),
            (limb(hip, ankle, &[0.085, 0.076, 0.058, 0.06, 0.04]), trousers),
            (limb(heel, toes, &[0.052, 0.044]), ivory),
        ]);
        let upper_arm = skeleton.add_bone("upper arm", Some(chest), shoulder, elbow)?;
        let forearm = skeleton.add_bone("forearm", Some(upper_arm), elbow, fingers)?;
        let thigh = skeleton.add_bone("thigh", Some(pelvis), hip, knee)?;
        let shin = skeleton.add_bone("shin", Some(thigh), knee, ankle)?;
        Ok(([upper_arm, forearm], [thigh, shin, skeleton.add_bone("foot", Some(shin), ankle, toes)?]))
    };
    let sides = [add_side(SIDES[0])?, add_side(SIDES[1])?];

    let mut body = Node::new().with_name("figure").with_transform(place);
    for (mut mesh, material) in pieces {
        skeleton.bind(&mut mesh, 8.0)?;
        body.parts.push(Part::new(scene.add(mesh), material));
    }
    let body = scene.add(body);
    let skin = scene.add_skeleton(body, &skeleton)?;
    let skin = scene.get_mut(skin)?;
    skin.skinning = ashlar::animation::Skinning::DualQuaternion;
    let node = |bone: usize| skin.joints[bone].node;
    let (arms, legs) = (sides.map(|(arm, _)| arm.map(node)), sides.map(|(_, leg)| leg.map(node)));
    Ok(Joints { pelvis: node(pelvis), chest: node(chest), head: node(head), arms, legs })
}

/// Makes a tube with round ends and enough edge loops to bend. Its radius interpolates `radii`.
pub fn limb(from: [f64; 3], to: [f64; 3], radii: &[f32]) -> Mesh {
    let length = from.iter().zip(to).map(|(from, to)| (to - from).powi(2)).sum::<f64>().sqrt() as f32;
    let last = radii.len() - 1;
    let cap = |radius: f32, step: u8| {
        let (sin, cos) = (FRAC_PI_2 * f32::from(step) / 8.0).sin_cos();
        [radius * cos.max(0.0), radius * sin]
    };
    let ring = |step: u8| {
        let place = last as f32 * f32::from(step) / 64.0;
        let (below, share) = (place as usize, super::paint::smoothstep(0.0, 1.0, place.fract()));
        [radii[below] + (radii[(below + 1).min(last)] - radii[below]) * share, length * f32::from(step) / 64.0]
    };
    let bottom = (1..=8).rev().map(|step| cap(radii[0], step)).map(|[radius, rise]| [radius, -rise]);
    let top = (1..=8).map(|step| cap(radii[last], step)).map(|[radius, rise]| [radius, length + rise]);
    let outline: Vec<_> = bottom.chain((0..=64).map(ring)).chain(top).rev().collect();
    let mut mesh = shapes::revolve(&shapes::profile(&outline));

    // `facing` points -Z at the target, and the tube lies along +Y.
    let place = Transform::at(from).facing(to);
    let turn = Transform { translation: [0.0; 3], ..place };
    let moved = |by: &Transform, [x, y, z]: [f32; 3]| by.apply([x, z, -y].map(f64::from)).map(|value| value as f32);
    mesh.positions.iter_mut().for_each(|position| *position = moved(&place, *position));
    mesh.normals.iter_mut().for_each(|normal| *normal = moved(&turn, *normal));
    mesh.tangents.clear();
    mesh
}
