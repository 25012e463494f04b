use ashlar::{Background, Camera, Fog, Material, Transform, shapes};

use crate::support::*;

#[test]
fn each_fog_lets_through_what_its_formula_says() {
    with_stage(|stage| {
        stage.wall(Material::unlit(RED));
        let y = pixel_center([0.0, 0.5])[1];
        for (fog, through) in [
            (Fog::linear(BLUE, 2.0, 6.0), 0.75),
            (Fog::exponential(BLUE, 0.2), (-0.6f32).exp()),
            (Fog::height(BLUE, 0.2, -1.0, 2.0), (-0.6 * (-(y + 1.0) / 2.0).exp()).exp()),
        ] {
            stage.view.fog = Some(fog);
            stage.draw().expect([0.0, 0.5], [through, 0.0, 1.0 - through]);
        }
    });
}

#[test]
fn the_background_shows_through_fog_that_ends_or_thins_out() {
    with_stage(|stage| {
        stage.view.background = Background::Color(RED);
        stage.view.camera = Camera::look_at([0.0, 1.0, 0.0], [4.0, 4.0, 0.0]);
        let mut short = Fog::exponential(BLUE, 0.1);
        short.reach = 5.0;
        // The ray climbs 0.6 m in each metre, through all the fog that is above 1 m.
        let above = 0.3 * 2.0 * (-0.5f32).exp() / 0.6;
        for (fog, depth) in
            [(Fog::exponential(BLUE, 0.1), f32::MAX), (short, 0.5), (Fog::height(BLUE, 0.3, 0.0, 2.0), above)]
        {
            stage.view.fog = Some(fog);
            stage.draw().expect_within([0.0; 2], [(-depth).exp(), 0.0, 1.0 - (-depth).exp()], 0.005);
        }
    });
}

#[test]
fn clear_glass_adds_no_fog_of_its_own() {
    with_stage(|stage| {
        stage.view.fog = Some(Fog::linear(BLUE, 0.0, 6.0));
        stage.wall(Material::unlit(RED));
        let mut glass = Material::glass(WHITE, 0.0);
        glass.specular = 0.0;
        stage.add(shapes::quad([2.0; 2]), glass, Transform::at([0.0, 0.0, 1.0]));
        stage.draw().expect([0.0; 2], [0.5, 0.0, 0.5]);
    });
}

#[test]
fn fog_that_ends_before_it_starts_is_refused() {
    with_stage(|stage| {
        stage.view.fog = Some(Fog::linear(BLUE, 5.0, 2.0));
        assert!(stage.refusal().contains("the fog's end is 2"));
    });
}
