//! Forward and backward reaching inverse kinematics (FABRIK; Aristidou and Lasenby, 2011). Each link carries its
//! frame along, so that joint limits hold in both passes.

use super::kinematic_chain::{ChainPose, rotation_between};
use super::problem::IkProblem;
use super::{Rotation, ccd};

pub(super) fn step(problem: &IkProblem, pose: &mut [Rotation]) {
    let mut by_ccd = pose.to_vec();
    forward_and_backward(problem, pose);
    // FABRIK moves points, so it cannot see the gain from twisting a hinge about its own bone. Where limits make it
    // stall, a CCD iteration takes over.
    let is_limited = problem.kinematics.links.iter().any(|link| link.limit.is_some());
    if is_limited && problem.error(pose) > 0.9 * problem.error(&by_ccd) {
        ccd::step(problem, &mut by_ccd);
        if problem.error(&by_ccd) < problem.error(pose) {
            pose.copy_from_slice(&by_ccd);
        }
    }
}

fn forward_and_backward(problem: &IkProblem, pose: &mut [Rotation]) {
    let links = &problem.kinematics.links;
    let ChainPose { mut frames, mut points } = problem.kinematics.forward_kinematics(pose);
    points[links.len()] = problem.goal;
    for (joint, link) in links.iter().enumerate().rev() {
        frames[joint] = rotation_between(frames[joint] * link.bone, points[joint + 1] - points[joint]) * frames[joint];
        if let Some(child) = links.get(joint + 1) {
            let rotation = child.constrain((frames[joint] * child.rest).inverse() * frames[joint + 1]);
            frames[joint] = frames[joint + 1] * (child.rest * rotation).inverse();
        }
        points[joint] = points[joint + 1] - frames[joint] * link.bone;
    }

    let (mut parent, mut pivot) = (Rotation::identity(), problem.kinematics.origin);
    for (joint, link) in links.iter().enumerate() {
        let frame = rotation_between(frames[joint] * link.bone, points[joint + 1] - pivot) * frames[joint];
        pose[joint] = link.constrain((parent * link.rest).inverse() * frame);
        parent *= link.rest * pose[joint];
        pivot += parent * link.bone;
    }
}
