use ashlar::{Camera, Material, Projection, Transform, shapes};

use crate::support::*;

#[test]
fn depth_tells_10_cm_apart_at_10_km_and_a_millimetre_from_the_eye() {
    with_stage(|stage| {
        stage.view.camera = Camera::look_at([0.0; 3], [0.0, 0.0, -1.0]);
        for (distance, color) in [(10_000.1, RED), (10_000.0, GREEN), (10_000.2, RED)] {
            let transform = Transform::at([0.0, 0.0, -distance]).rotated([0.0, 1.0, 0.0], 0.4).scaled(distance);
            stage.add(shapes::quad([1.5; 2]), Material::unlit(color), transform);
        }
        stage.add(shapes::quad([1e-4; 2]), Material::unlit(BLUE), Transform::at([0.0, 0.0, -1e-3]));
        let picture = stage.draw();
        assert!(picture.0.iter().all(|pixel| pixel[0] == 0.0));
        picture.expect([0.0; 2], BLUE);
        picture.expect([0.5; 2], GREEN);
    });
}

#[test]
fn a_small_object_looks_the_same_far_from_the_origin() {
    with_stage(|stage| {
        let ring = stage.add(shapes::torus(0.01, 0.004), Material::default(), Transform::IDENTITY);
        stage.sun_from([1.0, 2.0, 3.0]);
        let [near, far] = [0.0, 6_371_000.123].map(|place| {
            stage.node(ring).transform = Transform::at([place; 3]);
            stage.view.camera = Camera::look_at([place + 0.01, place + 0.03, place + 0.04], [place; 3]);
            stage.draw()
        });
        let total = |values: &mut dyn Iterator<Item = f32>| values.sum::<f32>();
        let difference = total(&mut near.0.iter().zip(&far.0).map(|(near, far)| (near[0] - far[0]).abs()));
        assert!(difference < 0.002 * total(&mut near.0.iter().map(|pixel| pixel[0])), "{difference}");
    });
}

#[test]
fn an_off_centre_camera_shows_its_part_of_the_view() {
    with_each_renderer(|stage| {
        stage.add(shapes::quad([0.3; 2]), Material::unlit(RED), Transform::at([2.25, 0.75, 0.0]));
        stage.view.camera.projection =
            Projection::OffCenter { left: 0.0, right: 1.0, bottom: 0.0, top: 1.0, near: 0.1 };
        let picture = stage.draw_still();
        picture.expect([0.5, -0.5], RED);
        picture.expect([0.5, 0.5], BLACK);
        picture.expect([0.35, -0.5], BLACK);
    });
}
