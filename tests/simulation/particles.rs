use ashlar::simulation::{Attractor, Burst, Collider, Emitter, EmitterShape, Turbulence};
use ashlar::{Mesh, Node, Transform};
use nalgebra::Vector3;

use crate::{G, STEP, assert_near, peaks, position, velocity, with_lab};

fn burst(count: u32, speed: f32) -> Emitter {
    Emitter::new(0.0, [100.0; 2]).with_burst(Burst::new(0.0, count)).with_speed([speed; 2])
}

#[test]
fn particles_fly_on_parabolas_even_far_from_the_origin() {
    with_lab(|lab| {
        let spray = lab.scene.add(burst(50, 5.0).at([6e6, 0.0, -1e7]));
        for (start, end) in lab.after(1, spray).iter().zip(lab.after(60, spray)) {
            let expected = position(start) + velocity(start) - Vector3::y() * 0.5 * G;
            assert_near((position(&end) - expected).norm(), 0.0, 1e-4);
        }
    });
}

#[test]
fn drag_leads_exponentially_to_the_wind_and_the_terminal_speed() {
    with_lab(|lab| {
        lab.scene.physics_mut().wind = [3.0, 0.0, 0.0];
        for drag in [2.0, 500.0] {
            let mut emitter = burst(1, 4.0);
            emitter.dynamics.drag = drag as f32;
            let speck = lab.scene.add(emitter);
            let (start, end) = (lab.after(1, speck)[0], lab.after(30, speck)[0]);
            let (terminal, left) = (Vector3::new(3.0, -G / drag, 0.0), f64::exp(-0.5 * drag));
            let excess = velocity(&start) - terminal;
            assert_near((velocity(&end) - terminal - excess * left).norm(), 0.0, 1e-4);
            let way = terminal * 0.5 + excess * (1.0 - left) / drag;
            assert_near((position(&end) - position(&start) - way).norm(), 0.0, 1e-4);
        }
    });
}

#[test]
fn bounce_heights_fall_by_the_square_of_the_restitution_on_every_shape() {
    let colliders = [
        Collider::plane(),
        Collider::sphere(0.25).at(Transform::at([0.0, -0.5, 0.0]).scaled(2.0)),
        Collider::cuboid([1.0, 3.0, 3.0])
            .at(Transform::at([0.0, -0.5, 0.0]).rotated([0.0, 0.0, 1.0], 90f64.to_radians())),
        Collider::capsule(0.3, 1.0).at([0.0, -0.8, 0.0]),
    ];
    with_lab(|lab| {
        for collider in colliders {
            let mut emitter = burst(1, 0.0).at([0.0, 1.0, 0.0]);
            emitter.dynamics.restitution = 0.6;
            let (floor, drop) = (lab.scene.add(collider.with_restitution(0.8)), lab.scene.add(emitter));
            for (peak, bounces) in peaks(lab, drop, 3).into_iter().zip(1..) {
                assert_near(peak, 0.7f64.powi(2 * bounces), 1e-3);
            }
            lab.scene.remove(floor).unwrap();
        }
    });
}

#[test]
fn a_particle_orbits_an_attractor_in_keplers_time() {
    with_lab(|lab| {
        lab.weightless();
        // At a radius of 1, it goes round in a second.
        let speed = std::f32::consts::TAU;
        lab.scene.add(Attractor::new(speed * speed, 0.1));
        let mut emitter =
            burst(1, speed).with_shape(EmitterShape::Cone { radius: 0.0, angle: 0.0 }).at([1.0, 0.0, 0.0]);
        emitter.dynamics.substeps = Some(4);
        let moon = lab.scene.add(emitter);
        let (start, half, whole) = (lab.after(1, moon)[0], lab.after(30, moon)[0], lab.after(30, moon)[0]);
        assert_near((position(&half) + position(&start)).norm(), 0.0, 0.005);
        assert_near((position(&whole) - position(&start)).norm(), 0.0, 0.005);
    });
}

#[test]
fn rates_and_bursts_give_their_counts_and_the_dead_are_recycled() {
    with_lab(|lab| {
        let stream = lab.scene.add(Emitter::new(1000.0, [0.2, 0.4]));
        let salvo = Burst::new(0.11, 7).with_period(0.5);
        let shells = lab.scene.add(Emitter::new(0.0, [0.3; 2]).with_burst(salvo));
        assert_eq!(lab.after(6, stream).len(), 100);
        assert_eq!([0, 1, 20, 10].map(|steps| lab.after(steps, shells).len()), [0, 7, 0, 7]);
        assert_near(lab.after(120, stream).len() as f64, 300.0, 15.0);

        lab.scene.get_mut(stream).unwrap().rate = 0.0;
        assert_eq!(lab.after(30, stream).len(), 0);
        lab.scene.get_mut(stream).unwrap().fire(1000);
        assert_eq!(lab.after(1, stream).len(), 400);
    });
}

#[test]
fn each_shape_spreads_its_births_evenly() {
    with_lab(|lab| {
        lab.weightless();
        // The second triangle has three times the first one's area.
        let corners = vec![[0.0; 3], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [3.0, 0.0, 0.0]];
        let wedge = lab.scene.add(Mesh::new(corners, vec![0, 1, 2, 0, 3, 1]));
        let mut share = |shape, speed, holds: &dyn Fn(Vector3<f64>, Vector3<f64>) -> bool| {
            let emitter = lab.scene.add(burst(4000, speed).with_shape(shape));
            lab.after(1, emitter).iter().filter(|body| holds(position(body), velocity(body))).count() as f64 / 4000.0
        };
        assert_near(share(EmitterShape::Point, 1.0, &|_, way| way.x > 0.5), 0.25, 0.025);
        assert_near(share(EmitterShape::Sphere { radius: 2.0 }, 0.0, &|at, _| at.norm() < 1.0), 0.125, 0.02);
        let cone = EmitterShape::Cone { radius: 2.0, angle: 60f32.to_radians() };
        assert_eq!(share(cone, 1.0, &|_, way| way.y > 0.499), 1.0);
        assert_near(share(cone, 1.0, &|_, way| way.y > 0.75), 0.5, 0.03);
        assert_near(share(cone, 0.0, &|at, _| at.y == 0.0 && at.norm() < 1.0), 0.25, 0.025);
        assert_near(share(EmitterShape::Mesh(wedge), 1.0, &|at, way| at.x > 0.0 && way.z > 0.999), 0.75, 0.025);
    });
}

#[test]
fn a_collider_on_a_node_bats_a_particle_away_at_twice_its_speed() {
    with_lab(|lab| {
        lab.weightless();
        let bat = lab.scene.add(Node::new());
        lab.scene.add(Collider::plane().at(bat).with_restitution(1.0));
        let mut emitter = burst(1, 0.0).at([0.0, 0.26, 0.0]);
        emitter.dynamics.restitution = 1.0;
        let ball = lab.scene.add(emitter);
        for frame in 0..5 {
            lab.scene.get_mut(bat).unwrap().transform = Transform::at([0.0, 2.0 * 3.0 * STEP * f64::from(frame), 0.0]);
            lab.advance(3.0 * STEP);
        }
        assert_near(velocity(&lab.after(0, ball)[0]).y, 4.0, 1e-3);
    });
}

#[test]
fn turbulence_has_the_speed_that_was_asked_for() {
    with_lab(|lab| {
        lab.weightless();
        let mut emitter = burst(4000, 0.0).with_shape(EmitterShape::Sphere { radius: 20.0 });
        (emitter.dynamics.drag, emitter.dynamics.turbulence) = (1e4, Turbulence::new(2.0, 1.5));
        let dust = lab.scene.add(emitter);
        let mean_square = lab.after(2, dust).iter().map(|body| velocity(body).norm_squared()).sum::<f64>() / 4000.0;
        assert_near(mean_square.sqrt(), 2.0, 0.1);
    });
}
