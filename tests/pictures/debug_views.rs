use ashlar::{AntiAliasing, DebugView, Environment, Light, Material, Node, Transform, shapes};

use crate::support::{RED, SIZE, Stage, WHITE, with_stage};

/// The codes at a point from -1 to 1.
fn codes(stage: &mut Stage, shown: DebugView, [x, y]: [f32; 2]) -> [u8; 3] {
    stage.view.debug_view = Some(shown);
    let [column, row] = [x, -y].map(|value| ((value + 1.0) * 0.5 * SIZE as f32) as u32);
    let [color @ .., _] = stage.draw_srgb()[(row * SIZE + column) as usize];
    color
}

#[track_caller]
fn expect(actual: [u8; 3], expected: [u8; 3]) {
    assert!(actual.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 1), "{actual:?} is not {expected:?}");
}

#[test]
fn a_materials_numbers_are_shown_as_codes_at_any_exposure() {
    with_stage(|stage| {
        let wall = stage.wall(Material::default());
        let material = stage.material(wall);
        (material.base_color, material.roughness, material.metallic) = ([1.0, 0.2159, 0.0, 1.0], 0.4, 0.8);
        stage.view.exposure = 7.0;
        expect(codes(stage, DebugView::BaseColor, [0.0; 2]), [255, 128, 0]);
        expect(codes(stage, DebugView::Normals, [0.0; 2]), [128, 128, 255]);
        expect(codes(stage, DebugView::Roughness, [0.0; 2]), [102; 3]);
        expect(codes(stage, DebugView::Metallic, [0.0; 2]), [204; 3]);
        // The pixel's centre is 48.5 of 64 from the left, and 16.5 from the top.
        expect(codes(stage, DebugView::Uvs, [0.5; 2]), [193, 66, 0]);
    });
}

#[test]
fn depth_overdraw_and_occlusion_tell_of_what_stands_before_a_wall() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(WHITE));
        stage.view.anti_aliasing = AntiAliasing::None;
        stage.wall(Material::default());
        stage.add(shapes::cuboid([0.5; 3]), Material::unlit(RED), Transform::at([0.0, 0.0, 0.25]));
        stage.add(shapes::quad([0.3; 2]), Material::default().with_opacity(0.5), Transform::at([-0.7, 0.7, 0.1]));
        let mut red = |shown, points: [[f32; 2]; 2]| points.map(|point| codes(stage, shown, point)[0]);
        let [near, far] = red(DebugView::Depth, [[0.0; 2], [0.9; 2]]);
        let [once, twice] = red(DebugView::Overdraw, [[0.9; 2], [-0.7, 0.7]]);
        let [corner, open] = red(DebugView::Occlusion, [[0.3, 0.0], [0.95; 2]]);
        assert!(near > far.saturating_add(64), "{near} {far}");
        // An eighth and a quarter, in sRGB.
        assert!(once.abs_diff(99) <= 1 && twice.abs_diff(137) <= 1, "{once} {twice}");
        assert!(open > 240 && corner < open, "{corner} {open}");
    });
}

#[test]
fn lights_and_cascades_are_shown_where_they_reach() {
    with_stage(|stage| {
        stage.wall(Material::default());
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.scene.add(Node::light(Light::point(1.0).with_range(0.2)).with_transform(Transform::at([0.5, 0.5, 0.1])));
        expect(codes(stage, DebugView::Lights, [0.5; 2]), [0, 0, 255]);
        expect(codes(stage, DebugView::Lights, [-0.5; 2]), [0; 3]);
        let [red, green, blue] = codes(stage, DebugView::Cascades, [0.0; 2]);
        assert!(red > 250 && green == blue && green < 100, "{red} {green} {blue}");
    });
}
