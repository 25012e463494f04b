//! Time, pausing, restarting, and what is refused.

use ashlar::simulation::*;
use ashlar::{Mesh, Node, Scene, noise, shapes};

use crate::{Lab, STEP, with_lab};

/// One of each kind, all of which collide within a few steps.
fn add_all(lab: &mut Lab) -> [Simulation; 3] {
    lab.scene.add(Collider::plane());
    lab.scene.add(Collider::sphere(0.1));
    let ball = |index| Ball::new([0, 1, 2].map(|axis| 0.6 * noise::random(index, axis)), 0.04, lab.paint);
    let spheres = Spheres::new(lab.round, (0..300).map(ball));
    let cloth = Cloth::new(lab.scene.add(shapes::grid([0.8; 2], [11, 11])), lab.paint).at([0.0, 0.15, 0.0]);
    let emitter = Emitter::new(3000.0, [0.1, 0.2]).at([0.0, 0.15, 0.0]);
    [lab.scene.add(emitter).into(), lab.scene.add(cloth).into(), lab.scene.add(spheres).into()]
}

fn read_all(lab: &mut Lab, all: [Simulation; 3]) -> [Vec<Body>; 3] {
    all.map(|simulation| lab.after(0, simulation))
}

#[test]
fn every_frame_rate_gives_the_same_bits_after_a_reset() {
    with_lab(|lab| {
        let all = add_all(lab);
        let ends = [20, 3, 48].map(|frames| {
            lab.scene.reset_simulations();
            (0..frames).for_each(|_| lab.advance(20.0 * STEP / f64::from(frames)));
            read_all(lab, all)
        });
        assert!(ends[0].iter().all(|bodies| bodies.len() > 100));
        assert!(ends[0] == ends[1] && ends[0] == ends[2]);
    });
}

#[test]
fn a_pause_holds_still_a_single_step_is_one_and_a_long_gap_is_cut_short() {
    with_lab(|lab| {
        let all = add_all(lab);
        lab.after(9, all[0]);
        let after_nine = read_all(lab, all);

        lab.scene.reset_simulations();
        lab.advance(1e6);
        let after_gap = read_all(lab, all);
        lab.scene.physics_mut().paused = true;
        lab.advance(1.0);
        assert!(read_all(lab, all) == after_gap && after_gap != after_nine);
        lab.scene.step_simulations();
        assert!(read_all(lab, all) == after_nine);
    });
}

#[test]
fn an_appended_scene_brings_its_simulations_under_the_models_root() {
    with_lab(|lab| {
        let mut other = Scene::new();
        let (mesh, material) = (other.add(shapes::plane([1.0; 2])), other.add(ashlar::Material::default()));
        other.add(Cloth::new(mesh, material).with_name("rug"));
        let root = lab.scene.append(other).root;
        lab.scene.get_mut(root).unwrap().transform.translation = [0.0, 5.0, 0.0];
        assert_eq!(lab.scene.bounds().center(), [0.0, 5.0, 0.0]);
        assert_eq!(lab.after(0, lab.scene.find::<Cloth>("rug").unwrap())[0].position, [-0.5, 5.0, -0.5]);
    });
}

fn refusal<T: ashlar::Item>(lab: &mut Lab, mut item: T, spoil: impl FnOnce(&mut T)) -> String {
    spoil(&mut item);
    let handle = lab.scene.add(item);
    let error = lab.renderer.simulate(&lab.scene).unwrap_err().to_string();
    lab.scene.remove(handle).unwrap();
    error
}

#[test]
fn bad_parameters_are_refused_by_name_and_limit() {
    with_lab(|lab| {
        let (gone, empty) = (lab.scene.add(Node::new()), lab.scene.add(Mesh::default()));
        lab.scene.remove(gone).unwrap();
        let emitter = || Emitter::new(10.0, [1.0, 2.0]).with_name("jet");
        let cloth = Cloth::new(lab.scene.add(shapes::grid([1.0; 2], [9, 9])), lab.paint).with_name("rug");
        let spheres = Spheres::new(lab.round, [Ball::new([0.0; 3], 1.0, lab.paint); 2]);
        let cases = [
            (refusal(lab, emitter(), |it| it.rate = f32::NAN), "emitter 'jet': rate is NaN, but must be from 0"),
            (refusal(lab, emitter(), |it| it.lifetime = [2.0, 1.0]), "lifetime is from 2 to 1"),
            (
                refusal(lab, emitter(), |it| it.capacity = u32::MAX),
                "'jet': capacity is 4294967295, but the device allows at most",
            ),
            (refusal(lab, emitter(), |it| it.dynamics.substeps = Some(0)), "substeps is 0, but must be from 1 to 1000"),
            (refusal(lab, emitter(), |it| it.anchor = gone.into()), "'jet': its anchor: the node handle is stale"),
            (refusal(lab, emitter(), |it| it.shape = EmitterShape::Mesh(empty)), "its mesh has no triangles"),
            (refusal(lab, spheres, |it| it.balls[1].mass = -1.0), "ball 1: mass is -1, but must be from"),
            (
                refusal(lab, cloth.clone().with_pins([100]), |_| {}),
                "cloth 'rug': pin 0: vertex is 100, but the mesh has 100",
            ),
            (
                refusal(lab, cloth.clone(), |it| it.thickness = Some(1e6)),
                "at a thickness of 1000000 is 100, but the device",
            ),
            (refusal(lab, cloth.with_solver(ClothSolver::MassSpring), |it| it.stretch_stiffness = 1e9), "at most 1000"),
            (refusal(lab, Collider::sphere(-1.0), |_| {}), "collider 0: radius is -1"),
            (refusal(lab, Attractor::new(f32::INFINITY, 1.0), |_| {}), "attractor 0: strength is inf"),
            (lab.scene.set_time(f64::NAN).unwrap_err().to_string(), "time is NaN"),
        ];
        for (error, expected) in cases {
            assert!(error.contains(expected), "{error}");
        }
        lab.scene.physics_mut().step = 0.0;
        assert!(lab.scene.set_time(1.0).unwrap_err().to_string().contains("the physics: step is 0"));
    });
}
