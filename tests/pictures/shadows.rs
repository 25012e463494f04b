use std::f32::consts::PI;

use ashlar::{
    Alpha, Camera, Environment, Handle, Light, LightKind, MapSlot, Material, Node, Projection, Shadows, Sky, Texture,
    Transform, shapes,
};

use crate::support::*;

/// What white shows under a sun at 45 degrees.
const SLANTED: [f32; 3] = [std::f32::consts::FRAC_1_SQRT_2; 3];

/// A white wall, and a square out of view whose shadow covers x and y from -0.5 to 0.5.
fn wall_and_caster(stage: &mut Stage, material: Material) -> Handle<Node> {
    stage.wall(Material::matte(WHITE));
    stage.sun_from([1.0, 0.0, 1.0]);
    stage.add(shapes::quad([1.0; 2]), material, Transform::at([5.0, 0.0, 5.0]))
}

/// Where along the middle row the light first falls under a half of `lit`, to a part of a pixel.
fn edge(picture: &Picture, lit: f32) -> f32 {
    let pixel = 2.0 / SIZE as f32;
    -1.0 + (0..SIZE / 2).map(|x| picture.at([-1.0 + (x as f32 + 0.5) * pixel, 0.0])[0] / lit * pixel).sum::<f32>()
}

fn maps_drawn(stage: &mut Stage) -> usize {
    stage.draw();
    stage.renderer.stats().passes.iter().filter(|pass| pass.name == "shadows").count()
}

#[test]
fn an_edge_falls_where_geometry_puts_it_at_any_scale_and_place() {
    with_gpu(|gpu| {
        for (scale, origin) in [(1e-5, 0.0), (1.0, 0.0), (1.0, 6e6), (1e5, 0.0)] {
            let stage = &mut Stage::new(gpu);
            let place = |x: f64, z: f64| Transform::at([origin + x * scale, 0.0, z * scale]).scaled(scale);
            stage.add(shapes::quad([2.0; 2]), Material::matte(WHITE), place(0.0, 0.0));
            stage.add(shapes::quad([1.0; 2]), Material::matte(WHITE), place(5.1, 5.0));
            stage.sun_from([1.0, 0.0, 1.0]);
            let lens = Projection::Perspective { fov: 2.0 * 0.5f64.atan(), near: 1e-3 * scale };
            stage.view.camera = Camera::look_at([origin, 0.0, 2.0 * scale], [origin, 0.0, 0.0]).with_projection(lens);
            let picture = stage.draw();
            let found = edge(&picture, SLANTED[0]);
            assert!((found + 0.4).abs() < 0.016, "{found} at a scale of {scale}");
            picture.expect([0.1, 0.0], BLACK);
            picture.expect([0.1, 0.6], SLANTED);
        }
    });
}

#[test]
fn each_of_two_suns_casts_its_own_shadow_in_every_cascade() {
    with_stage(|stage| {
        let lens = Projection::perspective(90f64.to_radians());
        stage.view.camera = Camera::look_at([0.0; 3], [0.0, 0.0, -1.0]).with_projection(lens);
        // Each wall fills a quarter of the picture's width. Its top is hidden from the sun above, and its bottom
        // from the one below.
        let columns = [(-0.75, 2.0), (-0.25, 8.0), (0.25, 32.0), (0.75, 128.0)];
        for (x, depth) in columns {
            let place = |y: f64, z: f64| Transform::at([x * depth, y * depth, (z - 1.0) * depth]).scaled(depth);
            stage.add(shapes::quad([0.5, 1.0]), Material::matte(WHITE), place(0.0, 0.0));
            for y in [-2.25, 2.25] {
                stage.add(shapes::quad([0.5; 2]), Material::matte(WHITE), place(y, 2.0));
            }
        }
        for (y, color) in [(1.0, RED), (-1.0, GREEN)] {
            let place = Transform::at([0.0, y, 1.0]).facing([0.0; 3]);
            stage.scene.add(Node::light(Light::directional(PI).with_color(color)).with_transform(place));
        }
        assert_eq!(maps_drawn(stage), 2 * columns.len());
        let picture = stage.draw();
        for ((x, _), y) in columns.into_iter().flat_map(|column| [(column, 0.08), (column, 0.4)]) {
            picture.expect([x as f32, y], [0.0, SLANTED[1], 0.0]);
            picture.expect([x as f32, -y], [SLANTED[0], 0.0, 0.0]);
        }
    });
}

#[test]
fn a_lone_surface_does_not_shadow_itself() {
    with_stage(|stage| {
        let floor = stage.add(shapes::quad([2.0; 2]), Material::matte(WHITE), Transform::IDENTITY);
        let ball = stage.add(shapes::sphere(0.9), Material::matte(WHITE), Transform::IDENTITY);
        let lamp = stage.scene.add(Node::new());
        stage.view.camera = Camera::look_at([1.0, -2.0, 1.5], [0.0; 3]);
        let lights = [Light::directional(PI), Light::point(30.0), Light::spot(30.0, 0.6, 0.9)];
        for (light, height, shown) in
            lights.into_iter().flat_map(|it| [(it, 3.0, ball), (it, 3.0, floor), (it, 0.3, floor)])
        {
            [floor, ball].into_iter().for_each(|node| stage.node(node).visible = node == shown);
            // Rasterisers with four bits below the pixel lose the plane of a vast triangle in a perspective.
            stage.node(floor).transform.scale = [if light.kind == LightKind::Directional { 5e3 } else { 4.0 }; 3];
            let place = Transform::at([2.0, -1.0, height]).facing([0.0; 3]);
            *stage.node(lamp) = Node::light(light).with_transform(place);
            let [with, without] = [Shadows::All, Shadows::Off].map(|shadows| {
                stage.view.shadows = shadows;
                stage.draw()
            });
            let worst = with.0.iter().zip(&without.0).map(|(a, b)| b[0] - a[0]).fold(0.0, f32::max);
            assert!(worst < 0.004, "{worst} under {light:?} at {height}");
        }
    });
}

#[test]
fn a_shadow_starts_at_the_foot_of_a_thin_wall() {
    with_stage(|stage| {
        stage.wall(Material::matte(WHITE));
        stage.sun_from([1.0, 0.0, 1.0]);
        stage.add(shapes::cuboid([0.002, 2.0, 0.5]), Material::matte(WHITE), Transform::at([0.0, 0.0, 0.25]));
        let picture = stage.draw();
        picture.expect_within([-0.01, 0.0], BLACK, 0.02);
        picture.expect([0.04, 0.0], SLANTED);
    });
}

#[test]
fn masked_blended_and_instanced_objects_cast_what_they_cover() {
    with_stage(|stage| {
        let right_half = stage.scene.add(Texture::from_color_fn([64, 1], |[u, _]| [1.0, 1.0, 1.0, u.round()]));
        let caster = wall_and_caster(stage, Material::matte(WHITE).with_map(MapSlot::BaseColor, right_half));
        stage.material(caster).alpha = Alpha::Mask(0.5);
        let masked = stage.draw();
        masked.expect([-0.25, 0.0], SLANTED);
        masked.expect([0.25, 0.0], BLACK);

        stage.material(caster).alpha = Alpha::Blend;
        for opacity in [0.25, 0.75] {
            stage.material(caster).base_color[3] = opacity;
            let blended = stage.draw();
            for x in [0.2, 0.25, 0.3] {
                blended.expect_within([x, x], SLANTED.map(|lit| lit * (1.0 - opacity)), 0.01);
            }
        }

        stage.material(caster).alpha = Alpha::Opaque;
        stage.node(caster).instances = [-0.7, 0.7].map(|y| Transform::at([0.0, y, 0.0])).into();
        let instanced = stage.draw();
        for (y, expected) in [(-0.7, BLACK), (0.0, SLANTED), (0.7, BLACK)] {
            instanced.expect([0.0, y], expected);
        }
    });
}

#[test]
fn nodes_lights_and_views_can_each_do_without_shadows() {
    with_stage(|stage| {
        let caster = wall_and_caster(stage, Material::matte(WHITE));
        stage.node(caster).casts_shadows = false;
        stage.draw().expect([0.0; 2], SLANTED);
        stage.node(caster).casts_shadows = true;
        for (distance, expected) in [(2.5, SLANTED), (3.5, BLACK)] {
            stage.view.shadow_distance = Some(distance);
            stage.draw().expect([0.0; 2], expected);
        }
        let unshadowed = Node::light(Light::directional(PI).with_shadows(false));
        stage.scene.add(unshadowed.with_transform(Transform::at([1.0, 0.0, 1.0]).facing([0.0; 3])));
        stage.draw().expect([0.0; 2], SLANTED);
        stage.view.shadows = Shadows::Off;
        stage.draw().expect([0.0; 2], SLANTED.map(|lit| 2.0 * lit));
        stage.view.shadow_distance = Some(f64::NAN);
        assert!(stage.refusal().contains("shadow distance"));
    });
}

#[test]
fn point_and_spot_lights_cast_through_every_face() {
    with_stage(|stage| {
        stage.wall(Material::matte(WHITE));
        // From the lamp, this frame of four strips covers the wall between 0.3 and 0.8 from the middle.
        let strip = stage.add(shapes::quad([0.8, 0.25]), Material::matte(WHITE), Transform::at([0.0, 0.0, 3.25]));
        let quarter = |turn: u8| f64::from(turn) * std::f64::consts::FRAC_PI_2;
        let side = |turn| Transform::IDENTITY.rotated([0.0, 0.0, 1.0], quarter(turn));
        stage.node(strip).instances = (0..4)
            .map(|turn| Transform::at(side(turn).apply([0.0, 0.275, -3.0])).rotated([0.0, 0.0, 1.0], quarter(turn)))
            .collect();
        stage.view.camera.projection = Projection::Orthographic { height: 2.0, near: 2.9, far: 4.0 };
        let lamp = stage.scene.add(Node::new());
        for light in [
            Light::point(1.0),
            Light::point(1.0).with_range(3.0),
            Light::spot(1.0, 1.3, 1.5),
            Light::spot(1.0, 0.99, 1.0),
        ] {
            *stage.node(lamp) = Node::light(light).at([0.0, 0.0, 0.5]);
            let unshadowed = stage.draw();
            stage.node(lamp).light = Some(light.with_shadows(true));
            let picture = stage.draw();
            for [x, y] in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0], [1.0, 1.0], [-1.0, 1.0]] {
                for (distance, is_lit) in [(0.26, true), (0.34, false), (0.5, false), (0.76, false), (0.85, true)] {
                    let point = [x * distance, y * distance];
                    picture.expect(point, [if is_lit { unshadowed.at(point)[0] } else { 0.0 }; 3]);
                }
            }
        }
    });
}

#[test]
fn the_skys_sun_casts_a_shadow() {
    with_stage(|stage| {
        stage.wall(Material::matte(WHITE));
        stage.add(shapes::quad([1.0; 2]), Material::matte(WHITE), Transform::at([0.0, 5.0, 5.0]));
        stage.scene.set_environment(Environment::Sky(Sky::with_sun([0.0, 1.0, 1.0])));
        let picture = stage.draw();
        let (shaded, lit) = (picture.at([0.0; 2])[0], picture.at([0.8, 0.0])[0]);
        assert!(shaded > 0.1 && lit > shaded + 0.4, "{shaded} and {lit}");
    });
}

#[test]
fn a_map_is_drawn_again_only_when_its_light_or_casters_change() {
    with_stage(|stage| {
        let caster = wall_and_caster(stage, Material::matte(WHITE));
        let bystander = stage.add(shapes::sphere(0.1), Material::matte(WHITE), Transform::at([0.0, 50.0, 0.0]));
        let beam = Node::light(Light::spot(1e-6, 0.1, 0.2).with_shadows(true)).at([-0.8, 0.0, 1.0]);
        let beam = stage.scene.add(beam);
        assert_eq!([maps_drawn(stage), maps_drawn(stage)], [2, 0]);
        stage.view.camera.position[0] += 0.01;
        stage.node(bystander).transform.translation[1] += 1.0;
        assert_eq!(maps_drawn(stage), 0);
        stage.node(beam).transform.translation[1] += 0.1;
        assert_eq!(maps_drawn(stage), 1);

        stage.node(caster).transform.translation[1] += 0.6;
        assert_eq!(maps_drawn(stage), 1);
        stage.draw().expect([0.0; 2], SLANTED);
        stage.draw().expect([0.0, 0.6], BLACK);
        stage.node(caster).visible = false;
        stage.draw().expect([0.0, 0.6], SLANTED);
    });
}
