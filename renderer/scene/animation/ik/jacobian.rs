//! Damped least squares (Wampler, 1986): the joints change by Jᵀ (J Jᵀ + λ² I)⁻¹ times the tip's error.

use nalgebra::Matrix3;

use super::kinematic_chain::ChainPose;
use super::problem::IkProblem;
use super::{Rotation, Vector};

/// Raises the damping until the error falls, as in the Levenberg-Marquardt method.
pub(super) fn step(problem: &IkProblem, pose: &mut [Rotation]) {
    let (posed, error) = (problem.kinematics.forward_kinematics(pose), problem.error(pose));
    // Damping that follows the error keeps a far goal from asking for large turns.
    let min_damping = (0.5 * error * problem.kinematics.length()).sqrt();
    let mut tries = (0..6).map(|power| damped_step(problem, &posed, pose, min_damping * 3f64.powi(power)));
    if let Some(better) = tries.find(|tried| problem.error(tried) < error) {
        pose.copy_from_slice(&better);
    }
}

fn damped_step(problem: &IkProblem, posed: &ChainPose, pose: &[Rotation], damping: f64) -> Vec<Rotation> {
    let (links, tip) = (&problem.kinematics.links, posed.points[pose.len()]);
    // These are a joint's columns of J: how the tip moves as the joint rotates about each of its free axes.
    let columns = |joint: usize| {
        let free = links[joint].hinge().map_or(Matrix3::identity(), |axis| axis * axis.transpose());
        (posed.points[joint] - tip).cross_matrix() * posed.frames[joint].to_rotation_matrix() * free
    };
    let mut jacobian: Vec<Matrix3<f64>> = (0..pose.len()).map(columns).collect();
    let mut moved = pose.to_vec();
    for _ in 0..3 {
        let gram: Matrix3<f64> = jacobian.iter().map(|block| block * block.transpose()).sum();
        let inverse = (gram + Matrix3::identity() * damping.powi(2)).try_inverse();
        let pull = inverse.map_or(Vector::zeros(), |inverse| inverse * (problem.goal - tip));
        let mut is_blocked = false;
        for (joint, block) in jacobian.iter_mut().enumerate() {
            let change = block.transpose() * pull;
            let wanted = pose[joint] * Rotation::from_scaled_axis(change);
            moved[joint] = links[joint].constrain(wanted);
            // A joint at its limit loses that direction from the Jacobian, and the other joints make up for it.
            let clamped_off = (moved[joint].inverse() * wanted).scaled_axis();
            if let Some(limit_normal) = clamped_off
                .try_normalize(1e-12)
                .filter(|limit_normal| clamped_off.norm() > 0.9 * change.dot(limit_normal))
            {
                *block *= Matrix3::identity() - limit_normal * limit_normal.transpose();
                is_blocked = true;
            }
        }
        if !is_blocked {
            break;
        }
    }
    moved
}
