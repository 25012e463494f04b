//! GTAO, against the form factors of a corner.

use ashlar::{Camera, Environment, Material, Transform, shapes};

use crate::support::*;

/// Two walls that meet at a right angle along the Y axis, under even light.
fn corner(stage: &mut Stage, material: &Material) {
    for side in [-1.0, 1.0] {
        let wall = Transform::at([2.0 * side, 0.0, 2.0]).rotated([0.0, 1.0, 0.0], -side * std::f64::consts::FRAC_PI_4);
        stage.add(shapes::quad([32f32.sqrt(), 8.0]), material.clone(), wall);
    }
    stage.scene.set_environment(Environment::Uniform(WHITE));
}

#[test]
fn a_corner_hides_half_the_sky_and_bounces_some_of_it_back() {
    with_gpu(|gpu| {
        let stage = &mut Stage::new(gpu);
        stage.canvas = ashlar::Canvas::new(gpu, [8 * SIZE; 2], ashlar::CanvasFormat::LinearFloat).unwrap();
        let albedo = [0.02, 0.5, 1.0];
        corner(stage, &Material::matte(albedo));
        let near_crease = stage.draw().0[(4 * SIZE * 8 * SIZE + 4 * SIZE + 6) as usize];
        // Each wall sees the sky and the other wall equally, so L = albedo (1 + L) / 2.
        for (found, albedo) in near_crease.into_iter().zip(albedo) {
            assert!((found / (albedo / (2.0 - albedo)) - 1.0).abs() < 0.2, "{near_crease:?}");
        }
        assert!((near_crease[2] - 1.0).abs() < 0.002);
    });
}

#[test]
fn the_bent_normal_in_a_corner_points_to_the_open_directions() {
    with_stage(|stage| {
        corner(stage, &Material::matte([0.02; 3]));
        stage.scene.set_environment(crate::environments::panorama(|[x, _, _]| [1.0 + x, 1.0, 1.0]));
        let picture = stage.draw();
        // The cosine-weighted mean of x is 0.17 over the wedge between the walls, and 0.47 over a hemisphere.
        for side in [-1.0, 1.0] {
            let [red, green, ..] = picture.at([0.08 * side, 0.0]);
            let mean = (1.0 - red / green) * side;
            assert!((mean - 0.17).abs() < 0.5 * (0.47 - 0.17), "{mean}");
        }
    });
}

#[test]
fn a_mirror_in_a_corner_does_not_see_the_sky() {
    with_stage(|stage| {
        corner(stage, &Material::metal([0.1; 3], 0.1));
        assert!(stage.draw().at([0.06, 0.0])[0] < 0.05);
        stage.view.ambient_occlusion = false;
        stage.draw().expect([0.06, 0.0], [0.102; 3]);
    });
}

#[test]
fn direct_light_is_left_alone() {
    with_stage(|stage| {
        corner(stage, &Material::matte(GREY));
        let before = stage.draw().at([0.06, 0.0])[0];
        assert!(before < 0.45);
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.draw().expect([0.06, 0.0], [before + 0.5 * 0.5f32.sqrt(); 3]);
    });
}

#[test]
fn flat_and_convex_surfaces_and_what_is_far_behind_them_stay_open() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(WHITE));
        stage.add(shapes::sphere(0.5), Material::matte(GREY), Transform::IDENTITY);
        let floor = Transform::at([0.0, 0.0, -60.0]).rotated([1.0, 0.3, 0.0], -0.9);
        stage.add(shapes::quad([900.0; 2]), Material::matte(GREY), floor);
        stage.view.camera = Camera::look_at([0.0, 0.0, 3.0], [0.0; 3]);
        let darkest = stage.draw().0.iter().map(|pixel| pixel[0]).fold(1.0, f32::min);
        assert!(darkest > 0.49, "{darkest}");
    });
}
