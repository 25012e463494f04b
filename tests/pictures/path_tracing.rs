//! The path tracer, against closed forms and against the rasteriser.

use std::f32::consts::PI;

use ashlar::{
    Alpha, Background, Camera, Environment, Image, Light, MapSlot, Material, Node, PathTracing, Texture, Transform,
    shapes,
};

use crate::lobes::white_layers;
use crate::support::*;

fn trace_with(stage: &mut Stage, settings: PathTracing) -> Picture {
    stage.view.path_tracing = Some(settings);
    stage.renderer.render_still(&stage.scene, &stage.view, &stage.canvas).unwrap();
    Picture::new(&stage.renderer.read(&stage.canvas).unwrap())
}

fn trace(stage: &mut Stage, samples: u32) -> Picture {
    trace_with(stage, PathTracing::new(samples))
}

fn seeded(samples: u32, seed: u32) -> PathTracing {
    let mut settings = PathTracing::new(samples);
    settings.seed = seed;
    settings
}

fn mean(picture: &Picture) -> [f32; 3] {
    [0, 1, 2].map(|channel| picture.0.iter().map(|pixel| pixel[channel]).sum::<f32>() / picture.0.len() as f32)
}

fn rms_error(picture: &Picture, truth: &Picture) -> f32 {
    let squares =
        picture.0.iter().zip(&truth.0).flat_map(|(a, b)| (0..3).map(|channel| (a[channel] - b[channel]).powi(2)));
    (squares.sum::<f32>() / (3 * truth.0.len()) as f32).sqrt()
}

#[track_caller]
fn expect_mean(picture: &Picture, expected: [f32; 3], share: f32, what: &str) {
    let actual = mean(picture);
    let is_close = actual.iter().zip(expected).all(|(actual, expected)| (actual / expected - 1.0).abs() <= share);
    assert!(is_close, "{what} gives {actual:?}, not {expected:?}");
}

/// A floor, a red ball and a golden box under the built-in sky.
fn still_life(stage: &mut Stage) {
    stage.scene.set_environment(Environment::default());
    stage.view.camera = Camera::look_at([0.5, 1.6, 3.0], [0.0, 0.3, 0.0]);
    let checks = |[u, v]: [f32; 2]| if (u < 0.5) == (v < 0.5) { [0.5, 0.5, 0.5, 1.0] } else { [0.1, 0.2, 0.4, 1.0] };
    let checks = stage.scene.add(Texture::from_color_fn([16; 2], checks));
    let floor = Material::dielectric(WHITE, 0.8).with_map(MapSlot::BaseColor, checks);
    stage.add(shapes::plane([4.0; 2]), floor, Transform::IDENTITY);
    stage.add(shapes::sphere(0.4), Material::dielectric([0.6, 0.1, 0.1], 0.6), Transform::at([-0.5, 0.4, 0.0]));
    stage.add(shapes::cuboid([0.6; 3]), Material::metal([0.9, 0.7, 0.3], 0.7), Transform::at([0.6, 0.3, 0.0]));
}

#[test]
fn every_lobe_over_white_vanishes_in_a_white_furnace() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(WHITE));
        let ball = stage.add(shapes::sphere(1.4), Material::default(), Transform::IDENTITY);
        // Every layer is in use throughout, so that one pipeline serves.
        stage.add(shapes::sphere(0.001), white_layers(0.5).pop().unwrap().1, Transform::IDENTITY);
        for roughness in [0.1, 0.5, 1.0] {
            let bases = [
                ("plastic", Material::dielectric(WHITE, roughness)),
                ("metal", Material::metal(WHITE, roughness)),
                ("solid glass", Material::glass(WHITE, roughness).with_thickness(1.0)),
            ];
            for (name, material) in white_layers(roughness).into_iter().chain(bases) {
                *stage.material(ball) = material;
                expect_mean(&trace(stage, 8), WHITE, 0.025, &format!("{name} at roughness {roughness}"));
            }
        }
    });
}

#[test]
fn inside_a_glowing_sphere_the_bounces_sum_to_a_geometric_series() {
    with_stage(|stage| {
        let (albedo, glow) = ([0.2, 0.5, 0.8], 0.3);
        let wall = Material::matte(albedo).with_emissive([glow; 3]).with_double_sided(true);
        stage.add(shapes::sphere(5.0), wall, Transform::IDENTITY);
        expect_mean(&trace(stage, 16), albedo.map(|albedo| glow / (1.0 - albedo)), 0.01, "the sphere");
        let mut once = PathTracing::new(8);
        once.max_bounces = Some(0);
        expect_mean(&trace_with(stage, once), albedo.map(|albedo| glow * (1.0 + albedo)), 0.01, "direct light");
    });
}

#[test]
fn a_floor_under_a_rectangular_light_gets_its_form_factor() {
    with_stage(|stage| {
        let (size, height, radiance) = ([3.0, 1.0], 4.0, 20.0);
        stage.wall(Material::matte(GREY));
        let facing_down = Transform::at([0.0, 0.0, height.into()]).rotated([0.0, 1.0, 0.0], PI.into());
        stage.add(shapes::quad(size), Material::matte(BLACK).with_emissive([radiance; 3]), facing_down);
        // From a point to a parallel rectangle with a corner straight above it.
        let corner = |a: f32, b: f32| {
            let term = |a: f32, b: f32| a / a.hypot(height) * (b / a.hypot(height)).atan();
            (term(a, b) + term(b, a)) / (2.0 * PI)
        };
        let picture = trace(stage, 64);
        for point in [[0.0, 0.0], [0.8, -0.3], [-0.5, 0.9]] {
            let [x, y] = pixel_center(point);
            let sides = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]];
            let factor: f32 = sides.map(|[u, v]| corner(0.5 * size[0] + u * x, 0.5 * size[1] + v * y)).iter().sum();
            picture.expect_within(point, [0.5 * radiance * factor; 3], 0.005);
        }
    });
}

#[test]
fn a_slab_absorbs_by_beers_law() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(WHITE));
        let (kept, reflected) = ([0.8f32, 0.5, 0.2], 0.04f32);
        // The thickness that is traced is the mesh's own.
        let glass = Material::glass(WHITE, 0.0).with_thickness(9.0).with_attenuation(kept, 1.0);
        stage.add(shapes::cuboid([9.0, 9.0, 0.5]), glass, Transform::IDENTITY);
        let seen = |through: f32| reflected + (1.0 - reflected).powi(2) * through / (1.0 - reflected * through);
        expect_mean(&trace(stage, 16), kept.map(|kept| seen(kept.sqrt())), 0.01, "the slab");
    });
}

#[test]
fn a_skys_small_sun_is_found_and_keeps_its_energy() {
    with_stage(|stage| {
        let mut sky = vec![[0.0; 4]; 256 * 128];
        // More than a half float holds.
        sky[64 * 256 + 192] = [2e5; 4];
        stage.view.exposure = 0.01;
        stage.scene.set_environment(Environment::Panorama(Texture::new(Image::from_float([256, 128], sky).unwrap())));
        stage.wall(Material::matte(WHITE));
        stage.view.background = Background::Color(BLACK);
        trace(stage, 64).expect_within([0.0; 2], [0.01 * 2e5 * (PI / 128.0).powi(2) / PI; 3], 0.03);
    });
}

#[test]
fn masks_and_blending_let_their_share_through() {
    with_stage(|stage| {
        stage.view.background = Background::Color(BLUE);
        let half = stage.scene.add(Texture::from_color_fn([8, 1], |[u, _]| [1.0, 1.0, 1.0, f32::from(u < 0.5)]));
        let masked = Material::unlit(RED).with_map(MapSlot::BaseColor, half).with_alpha(Alpha::Mask(0.5));
        stage.add(shapes::quad([3.0; 2]), masked, Transform::IDENTITY);
        stage.add(shapes::quad([3.0; 2]), Material::unlit(GREEN).with_opacity(0.25), Transform::at([0.0, 0.0, 1.0]));
        let picture = trace(stage, 32);
        expect_mean(&picture, [0.375, 0.25, 0.375], 0.02, "the two sheets");
        assert!(picture.at([-0.5, 0.0])[2] == 0.0 && picture.at([0.5, 0.0])[0] == 0.0);
    });
}

#[test]
fn four_times_the_samples_halve_the_error_and_the_filter_lowers_it() {
    with_stage(|stage| {
        still_life(stage);
        let truth = trace_with(stage, seeded(512, 1));
        let errors = [4, 16, 64].map(|samples| rms_error(&trace(stage, samples), &truth));
        assert!(errors.windows(2).all(|pair| pair[1] <= 0.55 * pair[0]), "{errors:?}");

        let mut filtered = PathTracing::new(4);
        filtered.denoise = true;
        let error = rms_error(&trace_with(stage, filtered), &truth);
        assert!(error < 0.85 * errors[0], "{error} against {errors:?}");
    });
}

#[test]
fn resampling_500_lights_keeps_the_mean_and_halves_the_error() {
    with_stage(|stage| {
        stage.wall(Material::dielectric(GREY, 0.6));
        stage.add(shapes::sphere(0.3), Material::matte(GREY), Transform::IDENTITY);
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..500 {
            let light = Light::point(0.02 * random.f32()).with_color([random.f32(), random.f32(), random.f32()]);
            let place = [6.0 * random.f64() - 3.0, 6.0 * random.f64() - 3.0, 0.5 + 0.3 * random.f64()];
            stage.scene.add(Node::light(light).at(place));
        }
        let mut with = |resample_lights, samples, seed| {
            let mut settings = seeded(samples, seed);
            settings.resample_lights = resample_lights;
            trace_with(stage, settings)
        };
        let (truth, uniform, resampled) = (with(true, 128, 1), with(false, 16, 2), with(true, 16, 2));
        expect_mean(&with(false, 256, 3), mean(&truth), 0.01, "picking every light alike");
        let errors = [&uniform, &resampled].map(|picture| rms_error(picture, &truth));
        assert!(errors[1] <= 0.5 * errors[0], "{errors:?}");
    });
}

#[test]
fn the_raster_picture_stays_near_the_traced_one() {
    with_stage(|stage| {
        still_life(stage);
        let truth = trace(stage, 64);
        stage.view.path_tracing = None;
        let mut drift = |change: fn(&mut ashlar::View)| {
            let before = stage.view;
            change(&mut stage.view);
            let error = rms_error(&stage.draw(), &truth);
            stage.view = before;
            error
        };
        let errors =
            [drift(|_| {}), drift(|view| view.shadows = ashlar::Shadows::Off), drift(|view| view.exposure = 1.1)];
        // The raster picture is off by 0.034, and by about 0.05 with either fault.
        assert!(errors[0] < 0.04 && errors[1..].iter().all(|&error| error > 0.04), "{errors:?}");
    });
}

#[test]
fn frames_accumulate_until_something_moves() {
    with_stage(|stage| {
        still_life(stage);
        let still = trace(stage, 100);
        assert_eq!(stage.renderer.stats().traced_samples, Some(100));
        let camera = stage.view.camera;
        stage.view.camera.position[0] += 0.5;
        assert!(stage.draw() != still && stage.renderer.stats().traced_samples == Some(0));

        stage.view.camera = camera;
        let is_done = |stage: &mut Stage| stage.draw() == still && stage.renderer.stats().traced_samples == Some(100);
        assert!((0..20).any(|_| is_done(stage)));
        stage.view.exposure = 2.0;
        stage.draw();
        assert_eq!(stage.renderer.stats().traced_samples, Some(100));
        stage.add(shapes::sphere(0.1), Material::default(), Transform::IDENTITY);
        stage.draw();
        assert_eq!(stage.renderer.stats().traced_samples, Some(0));
    });
}

#[test]
fn a_thin_lens_blurs_an_edge_by_its_circle_of_confusion() {
    with_stage(|stage| {
        stage.view.camera = Camera::look_at([0.0, 0.0, 2.0], [0.0; 3]);
        stage.add(shapes::quad([4.0; 2]), Material::unlit(WHITE), Transform::at([2.0, 0.0, 0.0]));
        let mut blurred_pixels = |focus| {
            stage.view.depth_of_field = Some(ashlar::DepthOfField::new(focus).with_aperture(0.4));
            let row = &trace(stage, 128).0[32 * SIZE as usize..][..SIZE as usize];
            row.iter().filter(|pixel| (0.001..0.999).contains(&pixel[0])).count()
        };
        // From a focus of 1, the circle is as wide as the lens at a distance of 2: 17.6 pixels.
        assert!(blurred_pixels(2.0) <= 4 && (15..=20).contains(&blurred_pixels(1.0)));
    });
}

#[test]
fn a_host_is_told_to_prepare_the_scene() {
    with_stage(|Stage { scene, view, renderer, canvas }| {
        view.path_tracing = Some(PathTracing::new(1));
        let drawn = renderer.submit(|frame| frame.update(scene).and_then(|()| frame.draw(view, canvas.target())));
        assert!(drawn.unwrap_err().to_string().contains("update_for"));
        renderer.render(scene, view, canvas).unwrap();
    });
}
