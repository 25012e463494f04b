use ashlar::{Billboard, Camera, Material, Transform, shapes};

use crate::support::{BLACK, RED, Stage, with_stage};

fn look_from(stage: &mut Stage, eye: [f64; 3]) {
    stage.view.camera = Camera::look_at(eye, [0.0; 3]).with_projection(stage.view.camera.projection);
}

#[test]
fn a_facing_billboard_shows_its_whole_scaled_front_from_anywhere() {
    with_stage(|stage| {
        let place = Transform::IDENTITY.rotated([1.0, 2.0, 3.0], 2.0).stretched([-1.0, 0.5, 1.0]);
        let card = stage.add(shapes::quad([1.0; 2]), Material::unlit(RED).with_opacity(0.5), place);
        stage.node(card).billboard = Some(Billboard::Facing);
        for eye in [[0.0, 0.0, 3.0], [-2.0, 2.0, -1.0]] {
            look_from(stage, eye);
            let picture = stage.draw();
            picture.expect([0.45, 0.2], [0.5, 0.0, 0.0]);
            picture.expect([0.55, 0.2], BLACK);
            picture.expect([0.45, 0.3], BLACK);
        }
    });
}

#[test]
fn an_upright_billboard_is_foreshortened_only_along_its_axis() {
    with_stage(|stage| {
        let card = stage.add(shapes::quad([1.0; 2]), Material::unlit(RED), Transform::IDENTITY);
        stage.node(card).billboard = Some(Billboard::Upright);
        // Sixty degrees up, which halves heights.
        look_from(stage, [-1.5, 1.5 * 3f64.sqrt(), 0.0]);
        let picture = stage.draw();
        picture.expect([0.45, 0.2], RED);
        picture.expect([0.55, 0.2], BLACK);
        picture.expect([0.45, 0.3], BLACK);
    });
}

#[test]
fn a_billboard_that_turns_into_view_is_not_culled() {
    with_stage(|stage| {
        let card = stage.add(shapes::quad([2.0; 2]), Material::unlit(RED), Transform::at([0.0, 0.0, -1.5]));
        stage.node(card).billboard = Some(Billboard::Upright);
        look_from(stage, [3.0, 0.0, 0.0]);
        stage.draw().expect([0.75, 0.0], RED);
    });
}
