//! Damped least squares (Wampler, 1986): the joints change by Jᵀ (J Jᵀ + λ² I)⁻¹ times the tip's error.

use nalgebra::Matrix3;

use super::linkage::Placed;
use super::search::Search;
use super::{Rotation, Vector};

/// Damps more and more until the tip comes nearer, as Levenberg and Marquardt do.
pub(super) fn step(search: &Search, pose: &mut [Rotation]) {
    let (placed, miss) = (search.linkage.place(pose), search.miss(pose));
    // Damping that follows the error keeps a far goal from asking for large turns.
    let least = (0.5 * miss * search.linkage.length()).sqrt();
    let mut tries = (0..6).map(|power| damped_step(search, &placed, pose, least * 3f64.powi(power)));
    if let Some(better) = tries.find(|tried| search.miss(tried) < miss) {
        pose.copy_from_slice(&better);
    }
}

fn damped_step(search: &Search, placed: &Placed, pose: &[Rotation], damping: f64) -> Vec<Rotation> {
    let (links, tip) = (&search.linkage.links, placed.points[pose.len()]);
    // A joint's columns of J: how the tip moves as it turns about its own axes, where it is free to.
    let columns = |joint: usize| {
        let free = links[joint].hinge().map_or(Matrix3::identity(), |axis| axis * axis.transpose());
        (placed.points[joint] - tip).cross_matrix() * placed.frames[joint].to_rotation_matrix() * free
    };
    let mut jacobian: Vec<Matrix3<f64>> = (0..pose.len()).map(columns).collect();
    let mut moved = pose.to_vec();
    for _ in 0..3 {
        let gram: Matrix3<f64> = jacobian.iter().map(|block| block * block.transpose()).sum();
        let inverse = (gram + Matrix3::identity() * damping.powi(2)).try_inverse();
        let pull = inverse.map_or(Vector::zeros(), |inverse| inverse * (search.goal - tip));
        let mut is_blocked = false;
        for (joint, block) in jacobian.iter_mut().enumerate() {
            let change = block.transpose() * pull;
            let wanted = pose[joint] * Rotation::from_scaled_axis(change);
            moved[joint] = links[joint].constrain(wanted);
            // A joint that is against its limit gives up that direction, and the others make up for it.
            let refused = (moved[joint].inverse() * wanted).scaled_axis();
            if let Some(wall) = refused.try_normalize(1e-12).filter(|wall| refused.norm() > 0.9 * change.dot(wall)) {
                *block *= Matrix3::identity() - wall * wall.transpose();
                is_blocked = true;
            }
        }
        if !is_blocked {
            break;
        }
    }
    moved
}
