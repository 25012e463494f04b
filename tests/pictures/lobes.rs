//! The material lobes that glTF's extensions add.

use std::f64::consts::PI;

use ashlar::{Environment, MapSlot, Material, Texture, Transform, shapes};

use crate::support::*;

/// Each lobe over a white base, and then all of them at once.
pub fn white_layers(roughness: f32) -> Vec<(&'static str, Material)> {
    let (plastic, metal) = (Material::dielectric(WHITE, roughness), Material::metal(WHITE, roughness));
    let mut all = plastic.clone().with_clearcoat(roughness).with_sheen(WHITE, 0.5).with_iridescence(1.3, 400.0);
    all.transmission = 0.5;
    vec![
        ("clearcoat", plastic.clone().with_clearcoat(roughness)),
        ("sheen", plastic.clone().with_sheen(WHITE, roughness)),
        ("iridescence", plastic.clone().with_iridescence(1.8, 300.0)),
        ("iridescent metal", metal.clone().with_iridescence(1.8, 300.0)),
        ("anisotropy", metal.with_anisotropy(0.6, 0.5)),
        ("diffuse transmission", plastic.with_diffuse_transmission(0.6, WHITE)),
        ("transmission", Material::glass(WHITE, roughness)),
        ("all", all.with_anisotropy(0.5, 0.0).with_diffuse_transmission(0.5, WHITE).with_thickness(0.5)),
    ]
}

#[test]
fn every_lobe_over_white_vanishes_in_a_white_furnace() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(WHITE));
        let ball = stage.add(shapes::sphere(0.95), Material::default(), Transform::IDENTITY);
        for (name, material) in [0.0, 0.4, 1.0].into_iter().flat_map(white_layers) {
            let roughness = material.roughness;
            *stage.material(ball) = material;
            let stray = stage.draw().0.into_iter().flatten().find(|value| !(0.97..=1.01).contains(value));
            assert_eq!(stray, None, "{name} at roughness {roughness}");
        }
    });
}

/// The environment's light is made to balance. This adds up the lobes themselves.
#[test]
fn every_lobe_over_white_returns_the_light_of_lamps_all_around() {
    const LAMPS: u32 = 1500;
    const DISTANCE: f64 = 1000.0;
    with_stage(|stage| {
        stage.view.shadows = ashlar::Shadows::Off;
        let wall = stage.wall(Material::default());
        let lamp = ashlar::Light::point((4.0 * PI / f64::from(LAMPS) * DISTANCE * DISTANCE) as f32);
        for index in 0..LAMPS {
            let z = 1.0 - (2.0 * f64::from(index) + 1.0) / f64::from(LAMPS);
            let (radius, angle) = ((1.0 - z * z).sqrt(), f64::from(index) * PI * (3.0 - 5f64.sqrt()));
            let place = [radius * angle.cos(), radius * angle.sin(), z].map(|value| value * DISTANCE);
            stage.scene.add(ashlar::Node::light(lamp).at(place));
        }
        for tilt in [0.0, 0.9] {
            stage.node(wall).transform = Transform::IDENTITY.scaled(0.1).rotated([0.0, 1.0, 0.0], tilt);
            for (name, material) in white_layers(0.7) {
                *stage.material(wall) = material;
                let light = stage.draw().at([0.0; 2]);
                assert!(light.iter().all(|value| (0.97..=1.01).contains(value)), "{name} at {tilt} gives {light:?}");
            }
        }
    });
}

#[test]
fn a_clearcoat_reflects_four_percent_and_dims_emission_by_as_much() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(GREEN));
        stage.wall(Material::matte(BLACK).with_emissive(RED).with_clearcoat(0.0));
        stage.draw().expect_within([0.0; 2], [0.96, 0.04, 0.0], 0.001);
    });
}

#[test]
fn sheen_gathers_at_the_silhouette() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(WHITE));
        stage.add(shapes::sphere(1.0), Material::matte(BLACK).with_sheen(RED, 0.4), Transform::IDENTITY);
        let picture = stage.draw();
        let ([middle, ..], [rim, green, ..]) = (picture.at([0.0; 2]), picture.at([0.95, 0.0]));
        assert!(middle > 0.0 && rim > 4.0 * middle && green == 0.0, "{middle} in the middle, {rim} at the rim");
    });
}

#[test]
fn a_quarter_wave_film_cancels_green_and_a_half_wave_one_does_not() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(WHITE));
        let ior = 1.5f32.sqrt();
        let wall = stage.wall(Material::dielectric(BLACK, 0.0).with_iridescence(ior, 545.0 / (4.0 * ior)));
        assert!(stage.draw().at([0.0; 2])[1] < 0.002);
        stage.material(wall).iridescence.thickness = [545.0 / (2.0 * ior); 2];
        let [red, green, blue, _] = stage.draw().at([0.0; 2]);
        assert!((green - 0.04).abs() < 0.003 && red < green && blue < green, "{red} {green} {blue}");
    });
}

#[test]
fn anisotropy_stretches_the_highlight_along_its_direction() {
    for has_tangents in [true, false] {
        with_stage(|stage| {
            let mut mesh = shapes::quad([2.0; 2]);
            mesh.tangents.retain(|_| has_tangents);
            let wall = stage.add(mesh, Material::metal(WHITE, 0.2).with_anisotropy(0.8, 0.0), Transform::IDENTITY);
            stage.scene.add(ashlar::Node::light(ashlar::Light::point(1.0)).at([0.0, 0.0, 1.0]));
            let expect_along = |stage: &mut Stage, [x, y]: [f32; 2]| {
                let picture = stage.draw();
                assert!(picture.at([x, y])[0] > 20.0 * picture.at([-y, x])[0], "along {x}, {y}");
            };
            expect_along(stage, [0.5, 0.0]);
            stage.material(wall).anisotropy.rotation = PI as f32 / 4.0;
            expect_along(stage, [0.4, 0.4]);
            // The map's direction, an eighth of a turn, adds to the rotation.
            let turn = stage.scene.add(Texture::from_data_fn([1, 1], |_| [0.85, 0.85, 1.0, 1.0]));
            stage.material(wall).set_map(MapSlot::Anisotropy, Some(turn.into()));
            expect_along(stage, [0.0, 0.5]);
        });
    }
}

#[test]
fn a_leaf_glows_when_lit_from_behind() {
    with_stage(|stage| {
        stage.wall(Material::matte(RED).with_diffuse_transmission(0.25, GREEN));
        stage.sun_from([0.0, 0.0, -1.0]);
        stage.draw().expect([0.0; 2], [0.0, 0.25, 0.0]);
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.draw().expect([0.0; 2], [0.75, 0.25, 0.0]);
    });
}

#[test]
fn a_bad_lobe_is_refused_by_name() {
    with_stage(|stage| {
        stage.wall(Material::default().with_name("soap").with_iridescence(0.5, 300.0));
        assert!(stage.refusal().contains("material 'soap': iridescence.ior is 0.5"));
    });
}
