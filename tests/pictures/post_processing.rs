//! Bloom, depth of field and auto exposure.

use ashlar::{
    AntiAliasing, AutoExposure, Background, Bloom, Camera, DepthOfField, Material, Projection, Transform, shapes,
};

use crate::support::*;

fn total(picture: &Picture) -> f32 {
    picture.0.iter().map(|pixel| pixel[1]).sum()
}

#[test]
fn bloom_moves_light_outwards_and_makes_none() {
    with_stage(|stage| {
        stage.add(shapes::quad([0.125; 2]), Material::unlit([100.0; 3]), Transform::IDENTITY);
        let plain = stage.draw();
        stage.view.bloom = Some(Bloom::new(0.25));
        let glowing = stage.draw();
        assert!((total(&glowing) / total(&plain) - 1.0).abs() < 0.01, "{}", total(&glowing) / total(&plain));
        let outwards = [0.1, 0.2, 0.3, 0.4].map(|x| glowing.at([x, 0.0])[1]);
        assert!(outwards.is_sorted_by(|near, far| near > far) && outwards[3] > 0.0, "{outwards:?}");
        for [x, y] in [[0.14, 0.01], [0.01, 0.14], [0.2, 0.3]] {
            let ratio = glowing.at([x, y])[1] / glowing.at([-x, -y])[1];
            assert!((ratio - 1.0).abs() < 0.02, "the glow is {ratio} times as bright at {x}, {y} as opposite");
        }
        assert!((75.0..85.0).contains(&glowing.at([0.0; 2])[1]));

        stage.view.background = Background::Transparent;
        let alpha = stage.draw().at([0.3, 0.0])[3];
        assert!((alpha - outwards[2]).abs() < 1e-3, "a glow over nothing has an alpha of {alpha}");
    });
}

#[test]
fn a_point_out_of_focus_becomes_the_disc_that_a_thin_lens_makes() {
    // The point is 3 m away, where a metre is 32 pixels. The radius is A/2 |z - f| / f there.
    let perspective = Projection::perspective(2.0 * (1f64 / 3.0).atan());
    let parallel = Projection::Orthographic { height: 2.0, near: 1.0, far: 10.0 };
    for (projection, focus, aperture) in [(perspective, 1.5, 0.5), (perspective, 6.0, 1.0), (parallel, 2.0, 1.0)] {
        with_stage(|stage| {
            stage.view.camera = Camera::look_at([0.0, 0.0, 3.0], [0.0; 3]).with_projection(projection);
            stage.add(shapes::quad([4.0; 2]), Material::unlit(BLACK), Transform::at([0.0, 0.0, -1e-3]));
            stage.add(shapes::quad([0.0625; 2]), Material::unlit([50.0; 3]), Transform::IDENTITY);
            stage.view.depth_of_field = Some(DepthOfField::new(focus).with_aperture(aperture));
            let (picture, even) = (stage.draw(), 200.0 / (std::f32::consts::PI * 64.0));
            for [x, y] in [[0.0, 0.0], [6.0, 0.0], [-4.0, 4.0]] {
                picture.expect_within([x / 32.0, y / 32.0], [even; 3], 0.03);
            }
            picture.expect([10.0 / 32.0, 0.0], BLACK);
            assert!((total(&picture) / 200.0 - 1.0).abs() < 0.02);
        });
    }
}

#[test]
fn a_blurred_foreground_spills_over_what_is_sharp_and_a_blurred_background_does_not() {
    for method in [AntiAliasing::None, AntiAliasing::Msaa] {
        with_stage(|stage| {
            stage.view.anti_aliasing = method;
            stage.view.background = Background::Color(BLUE);
            stage.add(shapes::quad([2.0, 4.0]), Material::unlit([100.0, 0.0, 0.0]), Transform::at([-1.0, 0.0, 0.0]));
            stage.view.depth_of_field = Some(DepthOfField::new(3.0).with_aperture(0.75));
            let picture = stage.draw();
            picture.expect([-0.01, 0.0], [100.0, 0.0, 0.0]);
            picture.expect([0.01, 0.0], BLUE);

            // Its circles have a radius of 8 pixels, so half a pixel outside it they cover 46%.
            stage.add(shapes::quad([4.0; 2]), Material::unlit(GREEN), Transform::at([0.0, -2.0, 2.0]));
            let picture = stage.draw();
            picture.expect_within([-0.5, 0.01], [54.0, 0.46, 0.0], 0.5);
            assert!((picture.at([-0.5, 0.01])[1] - 0.46).abs() < 0.01);
            picture.expect([-0.5, 0.3], [100.0, 0.0, 0.0]);
            picture.expect_within([-0.5, -0.3], GREEN, 0.02);
        });
    }
}

#[test]
fn automatic_exposure_finds_middle_grey_and_adapts_at_its_own_pace() {
    with_stage(|stage| {
        stage.view.auto_exposure = Some(AutoExposure::default());
        // Neither the black around it nor a lamp counts.
        let wall = stage.add(shapes::quad([1.5; 2]), Material::unlit(BLACK), Transform::IDENTITY);
        stage.add(shapes::quad([0.2; 2]), Material::unlit([6e4; 3]), Transform::at([0.5, 0.5, 0.1]));
        for radiance in [0.001, 1.0, 300.0] {
            *stage.material(wall) = Material::unlit([radiance; 3]);
            stage.renderer.reset_history(stage.view.id);
            stage.draw().expect([0.0; 2], [0.18; 3]);
        }
        stage.view.exposure = 2.0;
        stage.draw().expect([0.0; 2], [0.36; 3]);

        // Four stops brighter, of which 1 / e is left after the adaptation time.
        *stage.material(wall) = Material::unlit([4800.0; 3]);
        stage.view.frame_time = 0.25;
        stage.draw();
        stage.draw().expect_within([0.0; 2], [0.36 * (4.0 / std::f32::consts::E).exp2(); 3], 0.02);
    });
}

#[test]
fn effects_that_are_off_add_no_pass() {
    with_stage(|stage| {
        stage.wall(Material::unlit(GREY));
        stage.draw();
        let passes: Vec<_> = stage.renderer.stats().passes.iter().map(|pass| pass.name.to_string()).collect();
        let after_opaque: Vec<_> = passes.iter().skip_while(|name| *name != "opaque").skip(1).collect();
        assert_eq!(after_opaque, ["tonemap"]);
    });
}

#[test]
fn impossible_settings_are_refused_by_name() {
    with_stage(|stage| {
        stage.view.bloom = Some(Bloom::new(2.0));
        assert!(stage.refusal().contains("the bloom's strength is 2"));
        (stage.view.bloom, stage.view.depth_of_field) = (None, Some(DepthOfField::new(0.0)));
        assert!(stage.refusal().contains("the focus is 0"));
        (stage.view.depth_of_field, stage.view.hdr_levels.peak) = (None, 100.0);
        assert!(stage.refusal().contains("the HDR peak is 100"));
    });
}
