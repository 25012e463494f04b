use std::f64::consts::FRAC_PI_2;

use ashlar::{
    AntiAliasing, Background, Bloom, Camera, DepthOfField, Handle, Material, Node, Projection, Transform, color, shapes,
};

use crate::support::*;

const PIXEL: f64 = 2.0 / SIZE as f64;
const TILT: f64 = 0.15;

/// Covers what is below the line y = x tan(TILT).
fn slope(stage: &mut Stage, radiance: f32) {
    let below = [4.0 * TILT.sin(), -4.0 * TILT.cos(), 0.0];
    let transform = Transform::at(below).rotated([0.0, 0.0, 1.0], TILT);
    stage.add(shapes::quad([8.0; 2]), Material::unlit([radiance; 3]), transform);
}

/// The mean difference, along the slope, between a column's light and the area that is covered.
fn error_along_slope(stage: &mut Stage) -> f64 {
    let pixels = stage.draw_srgb();
    let errors = (8..56).map(|column| {
        let light = |row: usize| color::linear_from_srgb(f32::from(pixels[row * 64 + column][1]) / 255.0);
        let covered = 32.0 + (column as f64 + 0.5 - 32.0) * TILT.tan();
        (f64::from((0..64).map(light).sum::<f32>()) - covered).abs()
    });
    errors.sum::<f64>() / 48.0
}

#[test]
fn each_method_finds_the_coverage_of_an_edge_however_bright() {
    for radiance in [1.0, 1e4] {
        with_stage(|stage| {
            slope(stage, radiance);
            // Rounding to n levels leaves a mean error of 1 / 4n.
            let methods = [
                (AntiAliasing::None, 0.22..0.28),
                (AntiAliasing::Fxaa, 0.0..0.09),
                (AntiAliasing::Msaa, 0.0..0.08),
                (AntiAliasing::Ssaa, 0.0..0.04),
                (AntiAliasing::Taa, 0.0..0.07),
            ];
            for (method, expected) in methods {
                stage.view.anti_aliasing = method;
                let error = error_along_slope(stage);
                assert!(expected.contains(&error), "{method:?} is off by {error} pixels at a radiance of {radiance}");
            }
        });
    }
}

#[test]
fn msaa_keeps_a_very_bright_edge_smooth_under_the_effects() {
    with_stage(|stage| {
        slope(stage, 1e4);
        // Too faint to be seen, so that the coverage can still be measured.
        stage.view.bloom = Some(Bloom::new(1e-7));
        stage.view.depth_of_field = Some(DepthOfField::new(3.0));
        let mut fixed_gain = ashlar::AutoExposure::default();
        fixed_gain.range = [-1.0; 2];
        stage.view.auto_exposure = Some(fixed_gain);
        let error = error_along_slope(stage);
        assert!(error < 0.08, "{error}");
    });
}

/// Stripes one pixel wide, among which no colour between the two can be told to be stale.
fn stripes(stage: &mut Stage, width: f64, colors: [[f32; 3]; 2], z: f64) -> Handle<Node> {
    let parent = stage.scene.add(Node::new());
    let count = (width / PIXEL) as usize;
    for (parity, color) in colors.into_iter().enumerate() {
        let stripe = stage.add(shapes::quad([PIXEL as f32, 4.0]), Material::unlit(color), Transform::IDENTITY);
        let place = |number| Transform::at([(number as f64 + 0.5) * PIXEL - 0.5 * width, 0.0, z]);
        stage.node(stripe).instances = (parity..count).step_by(2).map(place).collect();
        stage.scene.set_parent(stripe, Some(parent)).unwrap();
    }
    parent
}

#[test]
fn taa_leaves_no_trail_behind_a_moving_object() {
    // The second object slides along the wall, so that depth cannot tell them apart.
    for z in [1.0, 0.001] {
        with_stage(|stage| {
            stage.view.anti_aliasing = AntiAliasing::Taa;
            stripes(stage, 2.0, [BLACK, GREY], 0.0);
            let object = stage.add(shapes::quad([0.5; 2]), Material::unlit([0.25; 3]), Transform::IDENTITY);
            let mut picture = stage.draw();
            for frame in 0..20 {
                stage.node(object).transform = Transform::at([f64::from(frame - 19) * 2.3 * PIXEL + 0.5, 0.0, z]);
                picture = stage.draw();
            }
            // Where the object was two to eight frames ago, the stripes have their contrast back.
            let contrast = |row: usize| {
                let signed =
                    |column: usize| picture.0[row * 64 + column][1] * if column.is_multiple_of(2) { -1.0 } else { 1.0 };
                (22..36).map(signed).sum::<f32>() / 7.0
            };
            assert!(contrast(4) > 0.45 && contrast(32) > 0.4, "{} and {}", contrast(4), contrast(32));

            // On a plain background nothing at all is left.
            stage.add(shapes::quad([2.0; 2]), Material::unlit(BLUE), Transform::at([0.0, 0.0, 0.5 * z]));
            let picture = stage.draw();
            (0..12).for_each(|step| picture.expect([0.15 - 0.05 * step as f32, 0.0], BLUE));
        });
    }
}

/// How much of the stripes' contrast is left after `step` has moved them a pixel in each frame.
fn contrast_in_motion(stage: &mut Stage, step: impl Fn(&mut Stage, Handle<Node>, f64)) -> f32 {
    stage.view.anti_aliasing = AntiAliasing::Taa;
    let object = stripes(stage, 4.0, [BLACK, GREY], 0.0);
    let frames = (-16..=0).map(|frame| {
        step(stage, object, f64::from(frame) * PIXEL);
        stage.draw()
    });
    let picture = frames.last().unwrap();
    picture.0[32 * 64 + 33][1] - picture.0[32 * 64 + 32][1]
}

#[test]
fn taa_follows_moving_objects_and_cameras() {
    // History from the wrong pixel would be of the other colour, and leave grey.
    with_stage(|stage| {
        let contrast = contrast_in_motion(stage, |stage, node, x| stage.node(node).transform.translation[0] = x);
        assert!(contrast > 0.45, "{contrast}");
    });
    with_stage(|stage| {
        let lens = Projection::perspective(2.0 * (1f64 / 3.0).atan());
        let contrast = contrast_in_motion(stage, |stage, _, x| {
            stage.view.camera = Camera::look_at([x, 0.0, 3.0], [x, 0.0, 0.0]).with_projection(lens);
        });
        assert!(contrast > 0.45, "{contrast}");
    });
}

/// Stripes that repeat every two pixels look the same whichever way history is fetched from. These do not.
#[test]
fn taa_fetches_history_from_where_the_surface_came() {
    for (axis, moves_camera) in [(0, false), (1, false), (0, true), (1, true)] {
        with_stage(|stage| {
            stage.view.anti_aliasing = AntiAliasing::Taa;
            let turn = Transform::IDENTITY.rotated([0.0, 0.0, 1.0], axis as f64 * FRAC_PI_2);
            let lines = stage.add(shapes::quad([PIXEL as f32, 4.0]), Material::unlit(GREY), turn);
            let place = |number| Transform::at([(3.0 * f64::from(number) + 0.5) * PIXEL, 0.0, 0.0]);
            stage.node(lines).instances = (-20..20).map(place).collect();
            let frames = (-16..=0).map(|frame| {
                match moves_camera {
                    true => stage.view.camera.position[axis] = f64::from(frame) * PIXEL,
                    false => stage.node(lines).transform.translation[axis] = f64::from(frame) * PIXEL,
                }
                stage.draw()
            });
            let picture = frames.last().unwrap();
            let [line, gap] = [0.5, 1.5].map(|pixels| picture.at([(pixels * PIXEL) as f32; 2])[1]);
            assert!(line - gap > 0.45, "{line} and {gap} along axis {axis}, camera {moves_camera}");
        });
    }
}

#[test]
fn taa_converges_frame_by_frame_and_a_still_owes_nothing_to_earlier_frames() {
    with_stage(|stage| {
        (stage.view.anti_aliasing, stage.view.background) = (AntiAliasing::Taa, Background::Transparent);
        let quarter_pixel = Transform::at([2.0 + 0.75 * PIXEL, 0.0, 0.0]);
        let wall = stage.add(shapes::quad([4.0; 2]), Material::unlit(GREY), quarter_pixel);
        let first = stage.draw_srgb();
        assert_eq!([31, 32, 33].map(|column| first[32 * 64 + column][3]), [0, 64, 255]);

        stage.node(wall).transform = Transform::IDENTITY;
        stage.draw();
        stage.node(wall).transform = quarter_pixel;
        let coverage = (0..48).map(|_| stage.draw().0[32 * 64 + 32][3]).skip(32).collect::<Vec<_>>();
        assert!(coverage.iter().all(|coverage| (coverage - 0.25).abs() < 0.07), "{coverage:?}");
        assert!(stage.draw_srgb() == first);
    });
}
