use std::f32::consts::PI;

use ashlar::{
    Alpha, AntiAliasing, Camera, Light, LightKind, Material, Mesh, Node, Projection, Transform, noise, shapes,
};

use crate::support::*;

#[test]
fn sunlight_follows_the_cosine_and_suns_add_up() {
    with_stage(|stage| {
        stage.wall(Material::matte(GREY));
        stage.sun_from([3f64.sqrt(), 0.0, 1.0]);
        stage.draw().expect([0.0; 2], [0.25; 3]);
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.sun_from([0.0, 1.0, -1.0]);
        stage.draw().expect([0.0; 2], [0.75; 3]);
    });
}

#[test]
fn a_point_light_falls_off_by_the_square_and_ends_at_its_range() {
    with_stage(|stage| {
        stage.wall(Material::matte(WHITE));
        let lamp = stage.scene.add(Node::light(Light::point(0.25 * PI)).at([0.0, 0.0, 0.5]));
        for range in [None, Some(0.9f32)] {
            stage.node(lamp).light.as_mut().unwrap().range = range;
            let picture = stage.draw();
            for point in [[0.0, 0.0], [0.4, 0.2], [-0.8, 0.7]] {
                let [x, y] = pixel_center(point);
                let distance = (x * x + y * y + 0.25).sqrt();
                let window = range.map_or(1.0, |range| (1.0 - (distance / range).powi(4)).max(0.0));
                picture.expect(point, [0.25 * 0.5 / distance.powi(3) * window; 3]);
            }
        }
    });
}

#[test]
fn a_spot_light_fades_between_its_angles() {
    with_each_renderer(|stage| {
        stage.wall(Material::matte(WHITE));
        stage.scene.add(Node::light(Light::spot(PI, 0.2, 0.6)).at([0.0, 0.0, 1.0]));
        let picture = stage.draw_still();
        for point in [[0.1, 0.0], [0.0, 0.4], [-0.8, 0.0]] {
            let [x, y] = pixel_center(point);
            let cosine = (x * x + y * y + 1.0).sqrt().recip();
            let cone = ((cosine - 0.6f32.cos()) / (0.2f32.cos() - 0.6f32.cos())).clamp(0.0, 1.0);
            picture.expect(point, [cone * cone * cosine.powi(3); 3]);
        }
    });
}

#[test]
fn each_kind_of_light_has_its_colour() {
    with_each_renderer(|stage| {
        stage.wall(Material::matte(WHITE));
        let (lamp, color) = (stage.scene.add(Node::new().at([0.0, 0.0, 1.0])), [0.9, 0.5, 0.2]);
        for light in [Light::directional(PI), Light::point(PI), Light::spot(PI, 0.2, 0.6)] {
            stage.node(lamp).light = Some(light.with_color(color));
            stage.draw_still().expect([0.0; 2], color);
        }
    });
}

#[test]
fn normals_follow_mirrored_and_uneven_scales() {
    with_each_renderer(|stage| {
        stage.sun_from([1.0, 0.0, 0.0]);
        let ball = stage.add(shapes::sphere(1.0), Material::matte(WHITE), Transform::IDENTITY);
        for scale in [[0.9, 0.5, 0.3], [-0.9, 0.5, 0.3], [-0.9, -0.5, -0.3]] {
            stage.node(ball).transform.scale = scale;
            // The gradient of the ellipsoid's equation.
            let [x, y] = pixel_center([0.6, 0.1]);
            let z = 0.3 * (1.0 - (x / 0.9).powi(2) - (y / 0.5).powi(2)).sqrt();
            let gradient = [x / 0.81, y / 0.25, z / 0.09];
            let length = gradient.iter().map(|part| part * part).sum::<f32>().sqrt();
            stage.draw_still().expect_within([0.6, 0.1], [gradient[0] / length; 3], 0.01);
        }
    });
}

#[test]
fn the_highlight_of_a_metal_has_ggxs_peak() {
    with_stage(|stage| {
        stage.wall(Material::metal(WHITE, 0.3));
        stage.sun_from([0.0, 0.0, 1.0]);
        // Head-on, D is 1 / (pi alpha^2) and V is 1/4. Multiple scattering adds 1% at this roughness.
        let single = 1.0 / (4.0 * 0.3f32.powi(4));
        stage.draw().expect_within([0.0; 2], [single * 1.01; 3], single * 0.005);
    });
}

#[test]
fn clustered_lights_equal_a_plain_loop_over_all_of_them() {
    with_stage(|stage| {
        let slope = Transform::IDENTITY.rotated([1.0, 0.0, 0.0], -1.0);
        let normal = slope.apply([0.0, 0.0, 1.0]);
        let dot = |a: [f64; 3], b: [f64; 3]| (0..3).map(|axis| a[axis] * b[axis]).sum::<f64>();
        let seen_at = |[x, y]: [f64; 2]| {
            let depth = -2.0 * normal[2] / dot([x, -y, -1.0], normal);
            [x * depth, -y * depth, 2.0 - depth]
        };
        // Its corners are the picture's, which no rasteriser has to round.
        let corners = [[-0.5, 0.5], [0.5, 0.5], [0.5, -0.5], [-0.5, -0.5]].map(|at| seen_at(at).map(|it| it as f32));
        let floor = Mesh::new(corners.into(), vec![0, 1, 2, 0, 2, 3]);
        let floor = stage.add(floor, Material::matte(WHITE), Transform::IDENTITY);
        let lens = Projection::perspective(2.0 * 0.5f64.atan());
        stage.view.camera = Camera::look_at([0.0, 0.0, 2.0], [0.0; 3]).with_projection(lens);
        stage.view.anti_aliasing = AntiAliasing::None;

        let lights: Vec<_> = (0..1200)
            .map(|index| {
                let [x, y, z, size] = [0, 1, 2, 3].map(|seed| noise::random(index, seed));
                let mut light = if index % 3 == 0 { Light::spot(0.01, 0.2, 0.3 + size) } else { Light::point(0.01) };
                light.range = [None, Some(100.0)].get(index as usize).copied().unwrap_or(Some(0.2 + size));
                (light, slope.apply([10.0 * x - 5.0, 12.0 * y - 3.0, 0.1 + 0.4 * z].map(f64::from)))
            })
            .collect();
        lights.iter().for_each(|&(light, place)| _ = stage.scene.add(Node::light(light).at(place)));

        let plain_loop = |pixel: usize| {
            let [x, y] =
                [pixel % SIZE as usize, pixel / SIZE as usize].map(|at| (at as f64 + 0.5) / f64::from(SIZE) - 0.5);
            let point = seen_at([x, y]);
            let one = |&(light, place): &(Light, [f64; 3])| {
                let to_light = [0, 1, 2].map(|axis| place[axis] - point[axis]);
                let distance = dot(to_light, to_light).sqrt();
                let [facing, ahead] = [dot(to_light, normal), to_light[2]].map(|along| (along / distance) as f32);
                let window = light.range.map_or(1.0, |range| (1.0 - (distance as f32 / range).powi(4)).max(0.0));
                let cone = match light.kind {
                    LightKind::Spot { inner, outer } => {
                        ((ahead - outer.cos()) / (inner.cos() - outer.cos())).clamp(0.0, 1.0)
                    }
                    _ => 1.0,
                };
                light.intensity * facing * window * cone * cone / (PI * (distance * distance) as f32)
            };
            lights.iter().map(one).sum::<f32>()
        };
        let expected: Vec<_> = (0..(SIZE * SIZE) as usize).map(plain_loop).collect();
        for (alpha, opacity) in [(Alpha::Opaque, 1.0), (Alpha::Blend, 0.5)] {
            (stage.material(floor).alpha, stage.material(floor).base_color[3]) = (alpha, opacity);
            for (found, expected) in stage.draw().0.iter().zip(&expected) {
                assert!((found[0] / opacity - expected).abs() < 0.01 * expected + 1e-4, "{found:?}, not {expected}");
            }
        }
    });
}
