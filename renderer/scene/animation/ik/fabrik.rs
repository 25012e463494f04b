//! Forward and backward reaching (Aristidou and Lasenby, 2011). Links carry their frames along, so
//! that limits can be kept both ways.

use super::linkage::{Placed, between};
use super::search::Search;
use super::{Rotation, ccd};

pub(super) fn step(search: &Search, pose: &mut [Rotation]) {
    let mut swept = pose.to_vec();
    reach(search, pose);
    // Reaching moves points, and cannot see what turning a hinge along its own bone would gain.
    // Where limits make it stall, a sweep of CCD goes on.
    let is_limited = search.linkage.links.iter().any(|link| link.limit.is_some());
    if is_limited && search.miss(pose) > 0.9 * search.miss(&swept) {
        ccd::step(search, &mut swept);
        if search.miss(&swept) < search.miss(pose) {
            pose.copy_from_slice(&swept);
        }
    }
}

fn reach(search: &Search, pose: &mut [Rotation]) {
    let links = &search.linkage.links;
    let Placed { mut frames, mut points } = search.linkage.place(pose);
    points[links.len()] = search.goal;
    for (joint, link) in links.iter().enumerate().rev() {
        frames[joint] = between(frames[joint] * link.bone, points[joint + 1] - points[joint]) * frames[joint];
        if let Some(child) = links.get(joint + 1) {
            let turn = child.constrain((frames[joint] * child.rest).inverse() * frames[joint + 1]);
            frames[joint] = frames[joint + 1] * (child.rest * turn).inverse();
        }
        points[joint] = points[joint + 1] - frames[joint] * link.bone;
    }

    let (mut parent, mut pivot) = (Rotation::identity(), search.linkage.origin);
    for (joint, link) in links.iter().enumerate() {
        let frame = between(frames[joint] * link.bone, points[joint + 1] - pivot) * frames[joint];
        pose[joint] = link.constrain((parent * link.rest).inverse() * frame);
        parent *= link.rest * pose[joint];
        pivot += parent * link.bone;
    }
}
