use ashlar::simulation::{Ball, Body, Collider, Spheres};
use ashlar::{Handle, Transform, noise};
use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use crate::{G, Lab, assert_near, fastest, peaks, position, velocity, with_lab};

fn add(lab: &mut Lab, balls: impl IntoIterator<Item = Ball>, restitution: f32) -> Handle<Spheres> {
    let mut set = Spheres::new(lab.round, balls);
    (set.dynamics.restitution, set.rolling_friction) = (restitution, 0.0);
    lab.scene.add(set)
}

#[test]
fn bounce_heights_fall_by_the_square_of_the_restitution() {
    with_lab(|lab| {
        lab.scene.add(Collider::plane().with_restitution(0.7));
        let ball = add(lab, [Ball::new([0.0, 1.05, 0.0], 0.05, lab.paint)], 0.7);
        for (peak, bounces) in peaks(lab, ball, 3).into_iter().zip(1..) {
            assert_near(peak, 0.7f64.powi(2 * bounces), 0.006);
        }
    });
}

#[test]
fn a_head_on_collision_follows_newtons_law_of_restitution() {
    with_lab(|lab| {
        lab.weightless();
        let light = Ball::new([-0.5, 0.0, 0.0], 0.05, lab.paint).with_mass(1.0).with_velocity([8.0, 0.0, 0.0]);
        let pair = add(lab, [light, Ball::new([0.0; 3], 0.2, lab.paint).with_mass(3.0)], 0.5);
        let bodies = lab.after(10, pair);
        // The centre of mass goes on at 2, and they part at 4.
        assert_near(velocity(&bodies[0]).x, -1.0, 1e-3);
        assert_near(velocity(&bodies[1]).x, 3.0, 1e-3);
    });
}

#[test]
fn a_crash_of_many_keeps_momentum_and_angular_momentum_and_gains_no_energy() {
    with_lab(|lab| {
        lab.weightless();
        let ball = |index: u32| {
            let start = [index % 4, index / 4 % 4, index / 16].map(|cell| 0.25 * cell as f32 - 0.375);
            let inwards = [0, 1, 2].map(|axis| -3.0 * start[axis] + noise::random(index, axis as u32));
            Ball::new(start, 0.06 + 0.06 * noise::random(index, 3), lab.paint).with_velocity(inwards)
        };
        let balls: Vec<_> = (0..64).map(ball).collect();
        let totals = |bodies: Vec<Body>| {
            let each = bodies.iter().zip(&balls).map(|(body, ball)| {
                let (mass, spin) = (f64::from(ball.mass), Vector3::from(body.spin).cast::<f64>());
                let (momentum, turning) = (velocity(body) * mass, spin * 0.4 * mass * f64::from(body.radius).powi(2));
                (
                    momentum,
                    position(body).cross(&momentum) + turning,
                    momentum.dot(&velocity(body)) + turning.dot(&spin),
                )
            });
            each.reduce(|sum, one| (sum.0 + one.0, sum.1 + one.1, sum.2 + one.2)).unwrap()
        };
        let cloud = add(lab, balls.clone(), 0.5);
        let (before, after) = (totals(lab.after(0, cloud)), totals(lab.after(30, cloud)));
        assert_near((after.0 - before.0).norm(), 0.0, 1e-4 * before.0.norm());
        assert_near((after.1 - before.1).norm(), 0.0, 0.02 * before.1.norm());
        assert!(after.2 < 0.7 * before.2, "{} of {} is left", after.2, before.2);
    });
}

#[test]
fn a_sliding_ball_ends_up_rolling_at_five_sevenths_of_its_speed() {
    with_lab(|lab| {
        lab.scene.add(Collider::plane());
        let ball = add(lab, [Ball::new([0.0, 0.1, 0.0], 0.1, lab.paint).with_velocity([2.8, 0.0, 0.0])], 0.0);
        let (rolling, later) = (lab.after(30, ball)[0], lab.after(3, ball)[0]);
        assert_near(velocity(&rolling).x, 2.0, 1e-3);
        assert_near(rolling.spin[2].into(), -20.0, 1e-2);
        let rotation = |body: Body| UnitQuaternion::from_quaternion(Quaternion::from(body.rotation));
        let turn = (rotation(later) / rotation(rolling)).scaled_axis();
        assert_near((turn + Vector3::z()).norm().into(), 0.0, 1e-3);
    });
}

#[test]
fn a_ball_rolls_down_a_slope_at_five_sevenths_of_a_sliders_acceleration() {
    with_lab(|lab| {
        let slope = Transform::IDENTITY.rotated([0.0, 0.0, 1.0], 0.3);
        lab.scene.add(Collider::plane().at(slope));
        let ball = add(lab, [Ball::new(slope.apply([0.0, 0.1, 0.0]).map(|at| at as f32), 0.1, lab.paint)], 0.0);
        assert_near(velocity(&lab.after(30, ball)[0]).norm(), 0.5 * 5.0 / 7.0 * G * 0.3f64.sin(), 2e-3);
    });
}

#[test]
fn balls_that_join_later_or_in_one_place_end_in_a_pile_at_rest() {
    with_lab(|lab| {
        lab.scene.add(Collider::plane());
        for [x, z] in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]] {
            lab.scene.add(Collider::cuboid([1.6, 20.0, 1.6]).at([x, 0.0, z]));
        }
        let paint = lab.paint;
        let ball = |index: u32| {
            let start = [index % 3, index / 9 + 2, index / 3 % 3].map(|cell| 0.125 * cell as f32 - 0.125);
            Ball::new(
                [start[0] + 0.01 * noise::random(index, 1), start[1], start[2]],
                0.04 + 0.02 * noise::random(index, 0),
                paint,
            )
        };
        let pile = lab.scene.add(Spheres::new(lab.round, [ball(4); 3]));
        lab.after(30, pile);
        lab.scene.get_mut(pile).unwrap().balls.extend((18..108).map(ball));
        assert!(lab.after(1, pile)[..3].iter().all(|body| body.position[1] < 0.1), "the first ones started anew");

        let bodies = lab.after(210, pile);
        assert!(fastest(&bodies) < 0.02, "one still moves at {}", fastest(&bodies));
        for (index, body) in bodies.iter().enumerate() {
            assert!(position(body).xz().amax() < 0.201 - f64::from(body.radius));
            for other in &bodies[..index] {
                assert!((position(body) - position(other)).norm() > 0.95 * f64::from(body.radius + other.radius));
            }
        }
    });
}
