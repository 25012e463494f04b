use std::f64::consts::{FRAC_PI_2, TAU};

use ashlar::simulation::{Cloth, ClothSolver, Collider, Hold, Pin};
use ashlar::{Mesh, Node, Transform, shapes};

use crate::{G, Lab, STEP, assert_near, fastest, position, velocity, with_lab};

const SOLVERS: [ClothSolver; 2] = [ClothSolver::Xpbd, ClothSolver::MassSpring];

fn cloth_of(lab: &mut Lab, mesh: Mesh, solver: ClothSolver) -> Cloth {
    let mut cloth = Cloth::new(lab.scene.add(mesh), lab.paint).with_solver(solver);
    cloth.self_collision = false;
    cloth
}

#[test]
fn a_mass_on_springs_has_their_period() {
    with_lab(|lab| {
        for solver in SOLVERS {
            // The tip has a third of the triangle's mass, and hangs from two nearly upright springs.
            let triangle = Mesh::new(vec![[-0.01, 0.0, 0.0], [0.01, 0.0, 0.0], [0.0, -1.0, 0.0]], vec![0, 2, 1]);
            let mut cloth = cloth_of(lab, triangle, solver).with_pins([0, 1]);
            (cloth.density, cloth.stretch_stiffness, cloth.dynamics.drag) = (300.0, 50.0, 0.0);
            cloth.dynamics.substeps = Some(32);
            let bob = lab.scene.add(cloth);
            let rises: Vec<_> = (0..70).map(|_| velocity(&lab.after(1, bob)[2]).y).collect();
            let turns = rises.windows(2).zip(0..).filter(|(pair, _)| pair[0] < 0.0 && pair[1] >= 0.0);
            let lowest: Vec<_> = turns.map(|(pair, step)| f64::from(step) + pair[0] / (pair[0] - pair[1])).collect();
            assert_near((lowest[1] - lowest[0]) * STEP, TAU * (1.0f64 / 100.0).sqrt(), 0.006);
            lab.scene.remove(bob).unwrap();
        }
    });
}

#[test]
fn a_strip_whose_ends_follow_nodes_hangs_in_a_catenary() {
    with_lab(|lab| {
        for solver in SOLVERS {
            let ends = [-1.0, 1.0].map(|x| lab.scene.add(Node::new().at([x, 0.0, 0.0])));
            let mut cloth = cloth_of(lab, shapes::grid([2.0, 0.1], [20, 1]), solver);
            let pin = |vertex| Pin::new(vertex, Hold::Following(ends[usize::from(vertex % 21 > 0)]));
            cloth.pins.extend([0, 20, 21, 41].map(pin));
            (cloth.bend_stiffness, cloth.dynamics.drag) = (0.0, 8.0);
            cloth.dynamics.substeps = Some(32);
            let strip = lab.scene.add(cloth);
            // y = a cosh(x / a) is 2 long between ±a asinh(1 / a).
            let a = 0.5f64;
            let half_span = a * a.recip().asinh();
            for frame in 0..=30 {
                for (end, side) in ends.into_iter().zip([-1.0, 1.0]) {
                    let x = side * (1.0 + (half_span - 1.0) * f64::from(frame) / 30.0);
                    lab.scene.get_mut(end).unwrap().transform = Transform::at([x, 0.0, 0.0]);
                }
                lab.advance(STEP);
            }
            for body in lab.after(100, strip) {
                let [x, y, _] = body.position;
                assert_near(y, a * ((x / a).cosh() - (half_span / a).cosh()), 0.008);
            }
            lab.scene.remove(strip).unwrap();
        }
    });
}

#[test]
fn air_brakes_a_level_sheet_to_its_terminal_speed_and_lets_an_upright_one_fall() {
    with_lab(|lab| {
        let [level, upright] = [0.0, FRAC_PI_2].map(|tilt| {
            let mut cloth = cloth_of(lab, shapes::grid([1.0; 2], [2, 2]), ClothSolver::Xpbd);
            cloth.dynamics.drag = 0.0;
            lab.scene.add(cloth.at(Transform::IDENTITY.rotated([1.0, 0.0, 0.0], tilt)))
        });
        // Its weight is ½ ρ C v² for each square metre.
        assert_near(velocity(&lab.after(45, level)[4]).y, -(0.2 * G / (0.5 * 1.2 * 1.2)).sqrt(), 0.01);
        assert_near(velocity(&lab.after(0, upright)[4]).y, -0.75 * G, 0.01);
    });
}

#[test]
fn friction_holds_a_sheet_on_a_gentle_slope_and_brakes_it_on_a_steep_one() {
    with_lab(|lab| {
        for (angle, acceleration) in [(0.4, 0.0), (0.8, G * (0.8f64.sin() - 0.5 * 0.8f64.cos()))] {
            let slope = Transform::IDENTITY.rotated([0.0, 0.0, 1.0], angle);
            let mut cloth = cloth_of(lab, shapes::grid([1.0; 2], [2, 2]), ClothSolver::Xpbd).at(slope);
            (cloth.dynamics.drag, cloth.air_resistance) = (0.0, 0.0);
            let (floor, sheet) = (lab.scene.add(Collider::plane().at(slope)), lab.scene.add(cloth));
            assert_near(fastest(&lab.after(30, sheet)), 0.5 * acceleration, 0.02);
            lab.scene.remove(floor).unwrap();
        }
    });
}

#[test]
fn one_layer_rests_on_another_only_with_self_collision() {
    with_lab(|lab| {
        lab.scene.add(Collider::plane());
        let (mut layers, upper) = (shapes::grid([0.8; 2], [8, 8]), shapes::grid([0.4; 2], [4, 4]));
        layers.indices.extend(upper.indices.iter().map(|index| index + 81));
        layers.positions.extend(upper.positions.iter().map(|&[x, _, z]| [x + 0.03, 0.4, z + 0.04]));
        let layers = Mesh::new(layers.positions, layers.indices);
        for (solver, collides) in [(SOLVERS[0], true), (SOLVERS[1], true), (SOLVERS[0], false)] {
            let mut cloth = cloth_of(lab, layers.clone(), solver);
            cloth.self_collision = collides;
            let stack = lab.scene.add(cloth);
            let bodies = lab.after(60, stack);
            // In the hollow between four vertices, it is 0.1 from each.
            let expected = if collides { 0.065..0.101 } else { -0.001..0.001 };
            assert!(bodies[81..].iter().all(|body| expected.contains(&(body.position[1] - bodies[40].position[1]))));
            lab.scene.remove(stack).unwrap();
        }
    });
}

#[test]
fn a_closed_mesh_stays_whole_and_stable_however_stiff_and_however_hard_it_is_pulled() {
    with_lab(|lab| {
        for (solver, stiffness) in [(SOLVERS[0], 1e9), (SOLVERS[1], 2e4)] {
            let mesh = shapes::Tessellation::new(8).sphere(0.5);
            let mut cloth = cloth_of(lab, mesh.clone(), solver).with_pins([0]);
            (cloth.stretch_stiffness, cloth.shear_stiffness, cloth.bend_stiffness) = (stiffness, stiffness, stiffness);
            let balloon = lab.scene.add(cloth);
            lab.after(2, balloon);
            lab.scene.get_mut(balloon).unwrap().anchor = [3.0, 0.0, 0.0].into();
            let bodies = lab.after(20, balloon);
            assert!(bodies.iter().all(|body| (position(body) - position(&bodies[0])).norm() < 1.5));
            for (index, rest) in mesh.positions.iter().enumerate() {
                let twin = mesh.positions.iter().position(|other| other == rest).unwrap();
                assert_eq!(bodies[index], bodies[twin]);
            }
            lab.scene.remove(balloon).unwrap();
        }
    });
}
