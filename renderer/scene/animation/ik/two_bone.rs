//! Analytic two-bone IK. The elbow sets the distance, and the shoulder aims and rolls.

use std::f64::consts::PI;

use super::kinematic_chain::{perpendicular, rotation_about, rotation_between};
use super::problem::IkProblem;
use super::{Rotation, Vector};

/// How many rolls to either side are tried when the shoulder's limit forbids the pole's.
const ROLLS: u32 = 90;

/// Returns whether the pose is known to be optimal, which limits can leave in doubt.
pub(super) fn solve(problem: &IkProblem, pose: &mut [Rotation], pole: Vector) -> bool {
    let (kinematics, to_goal) = (problem.kinematics, problem.goal - problem.kinematics.origin);
    let (shoulder, elbow) = (&kinematics.links[0], &kinematics.links[1]);
    pose[1] = bend(problem, pose[1], to_goal.norm());

    // From here on, directions are in the shoulder's space at rest.
    let [to_goal, to_pole] = [to_goal, pole - kinematics.origin].map(|direction| shoulder.rest.inverse() * direction);
    let to_tip = shoulder.bone + elbow.rest * pose[1] * elbow.bone;
    let aimed = rotation_between(pose[0] * to_tip, to_goal) * pose[0];
    let axis = to_goal.try_normalize(0.0).unwrap_or(Vector::y());
    let rolled = rotation_about(axis, aimed * shoulder.bone, to_pole) * aimed;

    let angles = (0..=ROLLS).flat_map(|step| [1.0, -1.0].map(|side| side * PI * f64::from(step) / f64::from(ROLLS)));
    let roll = |angle: f64| Rotation::from_scaled_axis(axis * angle) * rolled;
    let is_allowed = |angle: &f64| (shoulder.constrain(roll(*angle)).inverse() * roll(*angle)).imag().norm() < 1e-9;
    let Some(mut allowed) = angles.into_iter().find(is_allowed) else { return false };
    // Bisecting towards the limit keeps the elbow from moving in steps.
    let mut refused = allowed - allowed.signum() * allowed.abs().min(PI / f64::from(ROLLS));
    for _ in 0..if allowed == 0.0 { 0 } else { 20 } {
        let middle = 0.5 * (allowed + refused);
        *if is_allowed(&middle) { &mut allowed } else { &mut refused } = middle;
    }
    pose[0] = shoulder.constrain(roll(allowed));
    elbow.limit.is_none() || problem.error(pose) <= problem.tolerance
}

/// Returns the elbow's rotation that puts the tip `distance` from the shoulder, or as near that as it can.
fn bend(problem: &IkProblem, rotation: Rotation, distance: f64) -> Rotation {
    let (shoulder, elbow) = (&problem.kinematics.links[0], &problem.kinematics.links[1]);
    let (upper, lower) = (elbow.rest.inverse() * shoulder.bone, rotation * elbow.bone);
    let in_plane =
        || upper.cross(&lower).try_normalize(1e-9 * upper.norm() * lower.norm()).unwrap_or(perpendicular(upper));
    let axis = elbow.hinge().unwrap_or_else(in_plane);

    // The law of cosines, for bones that need not be at a right angle to the axis.
    let fixed = upper.dot(&axis) * lower.dot(&axis);
    let (cosine, sine) = (upper.dot(&lower) - fixed, upper.dot(&axis.cross(&lower)));
    let wanted = 0.5 * (distance.powi(2) - upper.norm_squared() - lower.norm_squared()) - fixed;
    let straight = sine.atan2(cosine);
    let bent = (wanted / cosine.hypot(sine).max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0).acos();

    let [near, far] = if straight > 0.0 { [-bent, bent] } else { [bent, -bent] }
        .map(|bent| elbow.constrain(Rotation::from_scaled_axis(axis * (straight + bent)) * rotation));
    let error = |rotation: Rotation| ((upper + rotation * elbow.bone).norm() - distance).abs();
    if error(far) < error(near) - 1e-9 * problem.kinematics.length() { far } else { near }
}
