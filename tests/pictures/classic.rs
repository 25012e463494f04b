//! The classic shading models, outlines and parallax.

use std::f32::consts::PI;

use ashlar::{
    Background, Environment, Highlight, Image, Light, MapSlot, Material, Node, Parallax, Shading, Texture, Transform,
    shapes,
};

use crate::support::*;

#[test]
fn phong_and_blinn_phong_follow_their_formulas() {
    with_stage(|stage| {
        let (angle, highlight) = (0.4f32, Highlight { color: [0.0, 0.1, 0.0], shininess: 16.0 });
        let wall = stage.wall(Material::default());
        stage.sun_from([angle.sin().into(), 0.0, angle.cos().into()]);
        let (phong, blinn) = (18.0 / 2.0 * angle.cos().powi(16), 24.0 / 8.0 * (0.5 * angle).cos().powi(16));
        for (shading, lobe) in [
            (Shading::Flat, 0.0),
            (Shading::Gouraud(highlight), phong),
            (Shading::Phong(highlight), phong),
            (Shading::BlinnPhong(highlight), blinn),
        ] {
            *stage.material(wall) = Material::classic(shading, RED);
            stage.draw().expect([0.0; 2], [angle.cos(), 0.1 * lobe * angle.cos(), 0.0]);
        }
    });
}

#[test]
fn a_toon_and_a_mirror_show_a_lights_highlight() {
    with_stage(|stage| {
        let wall = stage.wall(Material::default());
        stage.sun_from([0.4f64.sin(), 0.0, 0.4f64.cos()]);
        // The halfway vector is 0.2 from the normal. A toon's highlight reaches to sqrt(2 / shininess).
        for (shininess, expected) in [(32.0, 0.1 * 40.0 / 8.0), (80.0, 0.0)] {
            let toon = Shading::Toon { bands: 1, highlight: Highlight::new(0.1, shininess) };
            *stage.material(wall) = Material::classic(toon, BLACK);
            stage.draw().expect([0.0; 2], [expected; 3]);
        }
        // A roughness of 0.5 is a Blinn-Phong exponent of 2 / 0.5^4 - 2.
        *stage.material(wall) = Material::classic(Shading::Mirror, [0.2; 3]);
        stage.material(wall).roughness = 0.5;
        stage.draw().expect([0.0; 2], [0.2 * 38.0 / 8.0 * 0.2f32.cos().powi(30) * 0.4f32.cos(); 3]);
    });
}

#[test]
fn gouraud_lights_the_side_that_is_seen() {
    with_stage(|stage| {
        let paper = Material::classic(Shading::Gouraud(Highlight::new(0.0, 1.0)), GREY).with_double_sided(true);
        stage.add(shapes::quad([2.0; 2]), paper, Transform::IDENTITY.rotated([0.0, 1.0, 0.0], PI.into()));
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.draw().expect([0.0; 2], GREY);
    });
}

#[test]
fn gouraud_sees_light_only_at_the_vertices() {
    with_stage(|stage| {
        let matte = Highlight::new(0.0, 1.0);
        let material = Material::classic(Shading::Phong(matte), WHITE);
        let wall = stage.add(shapes::quad([2.0; 2]), material, Transform::IDENTITY);
        stage.scene.add(Node::light(Light::point(PI)).at([0.0, 0.0, 1.0]));
        stage.draw().expect([0.0; 2], WHITE);
        stage.material(wall).shading = Shading::Gouraud(matte);
        stage.draw().expect([0.0; 2], [3f32.powf(-1.5); 3]);
    });
}

#[test]
fn flat_shading_ignores_the_vertices_normals() {
    with_stage(|stage| {
        let mut mesh = shapes::quad([2.0; 2]);
        mesh.normals.fill([0.8, 0.0, 0.6]);
        stage.add(mesh, Material::classic(Shading::Flat, GREY), Transform::IDENTITY);
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.draw().expect([0.0; 2], GREY);
    });
}

#[test]
fn a_toon_has_even_bands_inside_an_outline_of_the_width_asked_for() {
    with_stage(|stage| {
        (stage.view.background, stage.view.shadows) = (Background::Color(BLUE), ashlar::Shadows::Off);
        let toon = Material::classic(Shading::Toon { bands: 2, highlight: Highlight::new(0.0, 1.0) }, RED);
        stage.add(shapes::sphere(1.0), toon.with_outline(0.05, GREEN), Transform::IDENTITY.scaled(0.8));
        stage.sun_from([1.0, 0.0, 0.0]);
        let picture = stage.draw();
        let half = [0.5, 0.0, 0.0];
        for (x, color) in [
            (-0.3, BLACK),
            (0.1, half),
            (0.3, half),
            (0.5, RED),
            (0.75, RED),
            (0.83, GREEN),
            (0.86, GREEN),
            (0.93, BLUE),
        ] {
            picture.expect([x, 0.0], color);
        }
    });
}

#[test]
fn environment_mapping_reflects_and_refracts() {
    with_stage(|stage| {
        // Red above the horizon, and blue below.
        let pixels =
            (0..64 * 32).map(|index| if index < 64 * 16 { [1.0, 0.0, 0.0, 1.0] } else { [0.0, 0.0, 1.0, 1.0] });
        let panorama = Texture::new(Image::from_float([64, 32], pixels.collect()).unwrap());
        stage.scene.set_environment(Environment::Panorama(panorama));
        let ball = stage.add(shapes::sphere(1.0), Material::classic(Shading::Mirror, GREY), Transform::IDENTITY);
        stage.draw().expect_within([0.0, 0.6], [0.5, 0.0, 0.0], 0.01);
        stage.material(ball).shading = Shading::Refractive;
        stage.draw().expect_within([0.0, 0.6], [0.04, 0.0, 0.48], 0.01);
    });
}

#[test]
fn parallax_shows_the_floor_where_the_ray_meets_it() {
    with_stage(|stage| {
        let (tilt, depth) = (0.7f32, 0.3);
        // Red tells u. The relief is a floor at half the depth, with a ridge from u = 0.7 to 0.72.
        let ramp = stage.scene.add(Texture::from_color_fn([256, 1], |[u, _]| [u, 0.0, 0.0, 1.0]));
        let relief = Texture::from_data_fn([256, 1], |[u, _]| [if (0.7..0.72).contains(&u) { 1.0 } else { 0.5 }; 4]);
        let material = Material::unlit(WHITE)
            .with_map(MapSlot::BaseColor, ramp)
            .with_map(MapSlot::Height, stage.scene.add(relief));
        let wall =
            stage.add(shapes::quad([2.0; 2]), material, Transform::IDENTITY.rotated([0.0, 1.0, 0.0], tilt.into()));
        let u_under = |x: f32| 0.5 + 0.5 * pixel_center([x, 0.0])[0] / tilt.cos();
        for (parallax, slope) in
            [(Parallax::None, 0.0), (Parallax::Offset(depth), tilt.sin()), (Parallax::Steep(depth), tilt.tan())]
        {
            stage.material(wall).parallax = parallax;
            stage.draw().expect_within([-0.2, 0.0], [u_under(-0.2) + 0.5 * (0.5 * depth * slope), 0.0, 0.0], 0.005);
        }
        // This ray would reach the floor beyond the ridge.
        assert!(u_under(0.27) < 0.69 && u_under(0.27) + 0.25 * depth * tilt.tan() > 0.73);
        stage.draw().expect_within([0.27, 0.0], [0.7, 0.0, 0.0], 0.008);
    });
}
