//! Cyclic coordinate descent (CCD; Wang and Chen, 1991).

use super::Rotation;
use super::problem::IkProblem;

/// Rotates each joint, from the last to the first, to point the end effector at the goal.
pub(super) fn step(problem: &IkProblem, pose: &mut [Rotation]) {
    let posed = problem.kinematics.forward_kinematics(pose);
    let mut tip = posed.points[pose.len()];
    for (joint, link) in problem.kinematics.links.iter().enumerate().rev() {
        let (frame, pivot) = (posed.frames[joint], posed.points[joint]);
        let [to_tip, to_goal] = [tip, problem.goal].map(|point| frame.inverse() * (point - pivot));
        let rotation = link.aimed(pose[joint], to_tip, to_goal);
        let moved = pivot + frame * pose[joint].inverse() * rotation * to_tip;
        // The nearest rotation within a cone limit can be worse than no change.
        if (moved - problem.goal).norm() < (tip - problem.goal).norm() {
            (pose[joint], tip) = (rotation, moved);
        }
    }
}
