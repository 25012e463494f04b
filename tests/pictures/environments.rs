use std::f32::consts::PI;

use ashlar::{Camera, Environment, Image, Material, Projection, Sky, Texture, Transform, shapes};

use crate::support::*;

pub fn panorama(radiance: impl Fn([f32; 3]) -> [f32; 3]) -> Environment {
    let pixel = |index: u32| {
        let (longitude, polar) =
            ((((index % 512) as f32 + 0.5) / 512.0 - 0.5) * 2.0 * PI, ((index / 512) as f32 + 0.5) / 256.0 * PI);
        let [red, green, blue] = radiance([polar.sin() * longitude.cos(), polar.cos(), polar.sin() * longitude.sin()]);
        [red, green, blue, 1.0]
    };
    Environment::Panorama(Texture::new(Image::from_float([512, 256], (0..512 * 256).map(pixel).collect()).unwrap()))
}

fn ball_normal(point: [f32; 2]) -> [f32; 3] {
    let [x, y] = pixel_center(point);
    [x, y, (1.0 - x * x - y * y).sqrt()]
}

const ON_THE_BALL: [[f32; 2]; 4] = [[0.0, 0.0], [0.6, 0.2], [-0.3, 0.7], [-0.5, -0.6]];

#[test]
fn ibl_and_the_skybox_show_a_gradient_in_the_right_directions() {
    with_stage(|stage| {
        stage.scene.set_environment(panorama(|direction| direction.map(|part| 1.0 + part)));
        let ball = stage.add(shapes::sphere(1.0), Material::matte(WHITE), Transform::IDENTITY);
        let matte = stage.draw();
        *stage.material(ball) = Material::metal(WHITE, 0.0);
        let mirror = stage.draw();
        for point in ON_THE_BALL {
            let normal @ [x, y, z] = ball_normal(point);
            // The cosine lobe keeps two thirds of a linear term.
            matte.expect_within(point, normal.map(|part| 1.0 + part * 2.0 / 3.0), 0.01);
            mirror.expect_within(point, [1.0 + 2.0 * z * x, 1.0 + 2.0 * z * y, 2.0 * z * z], 0.02);
        }

        stage.node(ball).visible = false;
        stage.view.camera =
            Camera::look_at([0.0; 3], [1.0, 0.0, 0.0]).with_projection(Projection::perspective(90f64.to_radians()));
        let [right, up] = pixel_center([0.5, 0.75]);
        let length = (1.0 + right * right + up * up).sqrt();
        stage.draw().expect_within([0.5, 0.75], [1.0, up, right].map(|part| 1.0 + part / length), 0.01);
    });
}

#[test]
fn a_rough_metal_sees_the_environment_blurred_by_its_ggx_lobe() {
    with_stage(|stage| {
        stage.scene.set_environment(panorama(|[_, _, z]| [1.0 + z; 3]));
        let wall = stage.wall(Material::default());
        for roughness in [0.35f32, 0.6, 0.9] {
            // Seen head-on, light from the cosine c has the weight D V c. Constant factors cancel.
            let alpha_squared = roughness.powi(4);
            let weight = |c: f32| {
                let distribution = (0.5 * (1.0 + c) * (alpha_squared - 1.0) + 1.0).powi(-2);
                distribution * c / (c + (alpha_squared + (1.0 - alpha_squared) * c * c).sqrt())
            };
            let cosines = || (0..4000).map(|step| (step as f32 + 0.5) / 4000.0);
            let mean = cosines().map(|c| c * weight(c)).sum::<f32>() / cosines().map(weight).sum::<f32>();
            *stage.material(wall) = Material::metal(WHITE, roughness);
            // The prefiltered cube has few texels and levels, which blurs it a little more.
            stage.draw().expect_within([0.0; 2], [1.0 + mean; 3], 0.04);
        }
    });
}

#[test]
fn the_background_is_exposed_and_shows_the_skys_sun() {
    with_each_renderer(|stage| {
        stage.scene.set_environment(panorama(|_| [0.8, 0.4, 0.2]));
        stage.view.exposure = 0.5;
        stage.draw_still().expect([0.0; 2], [0.4, 0.2, 0.1]);

        stage.scene.set_environment(Environment::Sky(Sky::with_sun([0.0, 1.0, -1.0])));
        stage.view.camera = Camera::look_at([0.0; 3], [0.0, 1.0, -1.0]).with_projection(Projection::perspective(0.1));
        let picture = stage.draw_still();
        assert!(picture.at([0.0; 2])[1] > 100.0 * picture.at([0.5, 0.0])[1]);
    });
}

#[test]
fn diffuse_ibl_keeps_a_quarter_of_the_quadratic_harmonics() {
    with_stage(|stage| {
        let terms = |[x, y, z]: [f32; 3]| [x * y + y * z, 0.5 * (3.0 * z * z - 1.0), 0.5 * (x * x - y * y) + z * x];
        stage.scene.set_environment(panorama(|direction| terms(direction).map(|term| 1.0 + term)));
        stage.add(shapes::sphere(1.0), Material::matte(WHITE), Transform::IDENTITY);
        let picture = stage.draw();
        for point in ON_THE_BALL {
            picture.expect_within(point, terms(ball_normal(point)).map(|term| 1.0 + term / 4.0), 0.006);
        }
    });
}

#[test]
fn a_sun_past_the_range_of_half_floats_keeps_its_energy() {
    with_stage(|stage| {
        // A cap of whole rows around +Y, so that its solid angle is known exactly.
        let radius = 2.0 * PI / 256.0;
        let radiance = 200.0 / (radius * radius);
        stage.scene.set_environment(panorama(|[_, y, _]| [if y > radius.cos() { radiance } else { 20.0 }; 3]));
        stage.add(shapes::sphere(1.0), Material::matte(WHITE), Transform::IDENTITY);
        stage.view.exposure = 0.005;
        let picture = stage.draw();
        for point in ON_THE_BALL {
            picture.expect_within(point, [0.1 + ball_normal(point)[1].max(0.0); 3], 0.01);
        }
    });
}

#[test]
fn six_faces_stand_where_their_names_say_and_are_not_mirrored() {
    with_stage(|stage| {
        let face = |index: usize| {
            Texture::from_color_fn([16; 2], move |[u, v]| [index as f32 / 5.0, u.round(), v.round(), 1.0])
        };
        stage.scene.set_environment(Environment::Cube(Box::new(std::array::from_fn(face))));
        let targets =
            [[1.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, -1.0], [0.0, 0.0, 1.0]];
        for (index, target) in targets.into_iter().enumerate() {
            stage.view.camera =
                Camera::look_at([0.0; 3], target).with_projection(Projection::perspective(90f64.to_radians()));
            // The faces have 8 bits.
            stage.draw().expect_within([0.5, 0.5], [index as f32 / 5.0, 1.0, 0.0], 0.01);
        }
        let mut uneven: [Texture; 6] = std::array::from_fn(face);
        uneven[3] = Texture::from_color_fn([8; 2], |_| [1.0; 4]);
        stage.scene.set_environment(Environment::Cube(Box::new(uneven)));
        assert!(stage.refusal().contains("squares of one size"));
    });
}

#[test]
fn the_built_in_sky_lights_from_its_sun_and_is_dark_at_night() {
    with_stage(|stage| {
        stage.add(shapes::sphere(1.0), Material::matte(WHITE), Transform::IDENTITY);
        let mut sides = |sun| {
            stage.scene.set_environment(Environment::Sky(Sky::with_sun(sun)));
            let picture = stage.draw();
            [picture.at([-0.8, 0.3])[1], picture.at([0.8, 0.3])[1]]
        };
        let ([lit, shaded], [_, other_lit], [night, _]) =
            (sides([-1.0, 1.0, 0.0]), sides([1.0, 1.0, 0.0]), sides([0.0, -1.0, 0.0]));
        assert!(lit > 2.0 * shaded && shaded > 0.2 && (lit - other_lit).abs() < 0.03 && night < 0.01);
    });
}
