//! Cyclic coordinate descent (Wang and Chen, 1991).

use super::Rotation;
use super::search::Search;

/// Turns each joint, from the last to the first, to point the tip at the goal.
pub(super) fn step(search: &Search, pose: &mut [Rotation]) {
    let placed = search.linkage.place(pose);
    let mut tip = placed.points[pose.len()];
    for (joint, link) in search.linkage.links.iter().enumerate().rev() {
        let (frame, pivot) = (placed.frames[joint], placed.points[joint]);
        let [to_tip, to_goal] = [tip, search.goal].map(|point| frame.inverse() * (point - pivot));
        let turn = link.aimed(pose[joint], to_tip, to_goal);
        let moved = pivot + frame * pose[joint].inverse() * turn * to_tip;
        // A cone's nearest allowed turn can be worse than none.
        if (moved - search.goal).norm() < (tip - search.goal).norm() {
            (pose[joint], tip) = (turn, moved);
        }
    }
}
