//! What is seen through transmissive surfaces.

use ashlar::{AntiAliasing, Background, Handle, Material, Node, Transform, shapes};

use crate::support::*;

/// Glass that reflects nothing.
fn clear(color: [f32; 3], roughness: f32) -> Material {
    let mut glass = Material::glass(color, roughness);
    glass.specular = 0.0;
    glass
}

/// White to the right of x = 0, and black to the left.
fn add_edge(stage: &mut Stage, z: f64) -> Handle<Node> {
    stage.add(shapes::quad([4.0; 2]), Material::unlit(WHITE), Transform::at([2.0, 0.0, z]))
}

/// Where a row's light would begin in one channel, if it were gathered at the right.
fn edge_position(picture: &Picture, channel: usize) -> f32 {
    let row = &picture.0[(SIZE * SIZE / 2) as usize..][..SIZE as usize];
    1.0 - row.iter().map(|pixel| pixel[channel]).sum::<f32>() * 2.0 / SIZE as f32
}

#[test]
fn glass_tints_all_that_is_behind_it_and_nothing_in_front() {
    with_stage(|stage| {
        stage.view.background = Background::Color(WHITE);
        let mut pane = |material, z| stage.add(shapes::quad([2.0; 2]), material, Transform::at([0.0, 0.0, z]));
        pane(clear([1.0, 0.5, 1.0], 0.0), 0.0);
        pane(Material::unlit(RED).with_opacity(0.5), -2.0);
        pane(Material::unlit(BLUE).with_opacity(0.5), 1.0);
        pane(clear([0.5, 1.0, 1.0], 0.0), -1.0);
        for anti_aliasing in [AntiAliasing::Msaa, AntiAliasing::None] {
            stage.view.anti_aliasing = anti_aliasing;
            stage.draw().expect([0.0; 2], [0.25, 0.125, 0.75]);
        }
    });
}

#[test]
fn both_walls_of_a_hollow_thing_tint_and_so_does_what_it_holds() {
    with_stage(|stage| {
        stage.view.background = Background::Color(WHITE);
        stage.add(shapes::cuboid([1.5; 3]), clear([0.5, 1.0, 1.0], 0.0).with_double_sided(true), Transform::IDENTITY);
        stage.draw().expect([0.0; 2], [0.25, 1.0, 1.0]);
        stage.add(shapes::cuboid([0.5; 3]), clear([1.0, 0.5, 1.0], 0.0), Transform::IDENTITY);
        assert_eq!(stage.draw().at([0.0; 2])[1], 0.5);
    });
}

#[test]
fn a_volume_absorbs_by_its_thickness_in_the_world() {
    with_stage(|stage| {
        stage.view.background = Background::Color(WHITE);
        let wall = stage.wall(clear(WHITE, 0.0).with_thickness(0.5).with_attenuation([0.5, 0.9, 0.0], 0.5));
        stage.draw().expect([0.0; 2], [0.5, 0.9, 0.0]);
        stage.node(wall).transform.scale = [1.0, 1.0, 2.0];
        stage.draw().expect([0.0; 2], [0.25, 0.81, 0.0]);
    });
}

#[test]
fn a_tilted_slab_shifts_each_colour_as_snell_says() {
    with_stage(|stage| {
        add_edge(stage, -5.0);
        let (tilt, mut glass) = (0.8f32, clear(WHITE, 0.0).with_thickness(0.4));
        glass.volume.dispersion = 10.0;
        stage.add(shapes::quad([2.0; 2]), glass, Transform::IDENTITY.scaled(2.0).rotated([0.0, 1.0, 0.0], tilt.into()));
        let picture = stage.draw();
        for (channel, ior) in [1.375, 1.5, 1.625].into_iter().enumerate() {
            let (expected, found) = (0.8 * (tilt - (tilt.sin() / ior).asin()).sin(), edge_position(&picture, channel));
            assert!((found - expected).abs() < 0.004, "at an index of {ior} the edge is at {found}, not {expected}");
        }
    });
}

#[test]
fn rough_glass_blurs_more_what_is_further_behind_it() {
    with_stage(|stage| {
        let (edge, wall) = (add_edge(stage, 0.0), stage.wall(clear(WHITE, 0.0)));
        let dark = stage.add(shapes::quad([4.0; 2]), Material::unlit(BLACK), Transform::at([-2.0, 0.0, 0.0]));
        let mut leak = |roughness, z| {
            stage.material(wall).roughness = roughness;
            [edge, dark].into_iter().for_each(|half| stage.node(half).transform.translation[2] = z);
            stage.draw().at([-0.1, 0.0])[0]
        };
        let [smooth, slight, rough] = [0.0, 0.25, 0.6].map(|roughness| leak(roughness, -2.0));
        assert!(smooth == 0.0 && slight > 0.02 && rough > 2.0 * slight && rough < 0.5, "{smooth} {slight} {rough}");
        assert!(leak(0.6, -0.02) < 0.01);
    });
}

#[test]
fn a_curved_thin_wall_blurs_only_if_it_is_rough() {
    with_stage(|stage| {
        stage.view.camera = ashlar::Camera::look_at([0.0, 0.0, 3.0], [0.0; 3]);
        add_edge(stage, -3.0);
        let bubble = stage.add(shapes::sphere(0.3), clear(WHITE, 0.0), Transform::IDENTITY);
        stage.draw().expect([-0.01, 0.0], BLACK);
        stage.material(bubble).roughness = 0.5;
        assert!(stage.draw().at([-0.01, 0.0])[0] > 0.3);
    });
}

#[test]
fn glass_over_nothing_covers_what_it_does_not_let_through() {
    with_stage(|stage| {
        stage.view.background = Background::Transparent;
        add_edge(stage, -1.0);
        stage.wall(clear([0.75; 3], 0.0));
        let picture = stage.draw();
        assert_eq!([picture.at([-0.5, 0.0]), picture.at([0.5, 0.0])], [[0.0, 0.0, 0.0, 0.25], [0.75, 0.75, 0.75, 1.0]]);
    });
}

#[test]
fn clear_glass_lets_the_sun_through() {
    with_stage(|stage| {
        stage.wall(Material::matte(WHITE));
        let pane = stage.add(shapes::quad([1.0; 2]), Material::default(), Transform::at([1.0, 0.0, 1.0]));
        stage.sun_from([1.0, 0.0, 1.0]);
        let [mut half_clear, mut half_metal] = [(); 2].map(|()| clear(WHITE, 0.0));
        (half_clear.transmission, half_metal.metallic) = (0.5, 0.5);
        let absorbing = clear(WHITE, 0.0).with_thickness(0.2).with_attenuation(GREY, 0.2);
        // Each stops half of the light.
        for material in [clear(GREY, 0.0), half_clear, half_metal, absorbing] {
            *stage.material(pane) = material;
            stage.draw().expect_within([0.0; 2], [0.5 * 0.5f32.sqrt(); 3], 0.03);
        }
    });
}
