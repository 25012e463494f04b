//! The figure's clips, each a second long.

use std::f64::consts::{PI, TAU};

use ashlar::animation::{Channel, Clip, Interpolation, Keyframes, Track};
use ashlar::rotation::{EulerOrder, from_euler};
use ashlar::{Handle, Node, Result};

use crate::figure::{Joints, LEG, SIDES};

/// Makes a gait cycle of two steps. An `effort` of 0 is a walk, and 1 is a run.
pub fn stride(joints: &Joints, effort: f64) -> Result<Clip> {
    let by_effort = |walk: f64, run: f64| walk + (run - walk) * effort;
    // A positive angle swings backwards. The knee bends while its leg swings forwards.
    let hip = |phase: f64| -by_effort(0.12, 0.3) - by_effort(0.42, 0.7) * phase.sin();
    let knee = |phase: f64| by_effort(0.08, 0.35) + by_effort(0.95, 1.55) * (0.5 + 0.5 * (phase + 0.45).cos()).powi(2);
    let reach =
        |phase: f64| (LEG[0] - LEG[1]) * hip(phase).cos() + (LEG[1] - LEG[2]) * (hip(phase) + knee(phase)).cos();
    let height = |phase: f64| LEG[2] + reach(phase).max(reach(phase + PI)) + 0.13 * effort * phase.sin().powi(2);

    let mut channels = vec![
        Channel { node: joints.pelvis, track: Track::Translation(keys(|phase| [0.0, height(phase), 0.0])?) },
        turning(joints.pelvis, |phase| [0.0, 0.0, 0.1 * phase.sin()])?,
        turning(joints.chest, |phase| [0.0, by_effort(0.04, 0.28), -by_effort(0.2, 0.4) * phase.sin()])?,
        turning(joints.head, |phase| [0.0, -by_effort(0.0, 0.18), by_effort(0.1, 0.3) * phase.sin()])?,
    ];
    for (number, side) in SIDES.into_iter().enumerate() {
        let ([thigh, shin, foot], [upper_arm, forearm]) = (joints.legs[number], joints.arms[number]);
        let own = |phase: f64| phase + PI * number as f64;
        channels.extend([
            turning(thigh, |phase| [0.0, hip(own(phase)), 0.0])?,
            turning(shin, |phase| [0.0, knee(own(phase)), 0.0])?,
            turning(foot, |phase| [0.0, -0.45 * (hip(own(phase)) + knee(own(phase))), 0.0])?,
            turning(upper_arm, |phase| [-side * 1.38, by_effort(0.45, 0.85) * own(phase).sin(), 0.0])?,
            turning(forearm, |phase| [0.0, 0.0, -side * (by_effort(0.35, 1.55) - 0.2 * own(phase).sin())])?,
        ]);
    }
    Ok(Clip::new(if effort < 0.5 { "walk" } else { "run" }, channels))
}

/// Both arms wave, and a joint mask picks one.
pub fn wave(joints: &Joints) -> Result<Clip> {
    let mut channels = Vec::new();
    for ([upper_arm, forearm], side) in joints.arms.into_iter().zip(SIDES) {
        channels.push(turning(upper_arm, |_| [side * 0.35, 0.0, -side * 0.3])?);
        channels.push(turning(forearm, |phase| [side * (1.1 + 0.4 * (2.0 * phase).sin()), 0.0, 0.0])?);
    }
    Ok(Clip::new("wave", channels))
}

/// `angles` gives Euler angles about Z, then X, then Y.
fn turning(node: Handle<Node>, angles: impl Fn(f64) -> [f64; 3]) -> Result<Channel> {
    Ok(Channel { node, track: Track::Rotation(keys(|phase| from_euler(EulerOrder::Zxy, angles(phase)))?) })
}

fn keys<const N: usize>(value: impl Fn(f64) -> [f64; N]) -> Result<Keyframes<N>> {
    let times: Vec<_> = (0..=32u8).map(|key| f32::from(key) / 32.0).collect();
    let values: Vec<_> = times.iter().map(|&time| value(TAU * f64::from(time) + 1.0).map(|part| part as f32)).collect();
    Ok(Keyframes::new(Interpolation::Linear, times, values)?)
}
