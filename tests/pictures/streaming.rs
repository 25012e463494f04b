//! Partial uploads, and pipelines that are built while frames go on.

use std::time::{Duration, Instant};

use ashlar::{Environment, Image, MapSlot, Material, Node, Renderer, Scene, Texture, Transform, shapes};

use crate::support::*;

fn filled(size: [u32; 2], color: [u8; 4]) -> Image {
    Image::from_rgba8(size, vec![color; (size[0] * size[1]) as usize]).unwrap()
}

#[test]
fn a_run_of_vertices_is_uploaded_alone() {
    with_stage(|stage| {
        let upright = Transform::at([5.0, 0.0, 0.0]).rotated([1.0, 0.0, 0.0], std::f64::consts::FRAC_PI_2);
        let sheet = stage.add(shapes::grid([2.0; 2], [100, 100]), Material::unlit(RED), upright);
        let mesh = stage.node(sheet).parts[0].mesh;
        stage.draw().expect([0.0; 2], BLACK);
        // The middle row's first vertices stretch into view. The runs overlap.
        for run in [5050..5053, 5052..5055] {
            stage.scene.vertices_mut(mesh, run).unwrap().positions.iter_mut().for_each(|position| position[0] = -7.0);
        }
        let picture = stage.draw();
        assert!(picture.at([0.0, 0.01])[0] > 0.0);
        assert!((1..400).contains(&stage.renderer.stats().uploaded_bytes));
        stage.renderer.set_anisotropy(1);
        assert!(picture == stage.draw() && stage.renderer.stats().uploaded_bytes > 100_000);

        assert!(stage.scene.vertices_mut(mesh, 0..20_000).unwrap_err().to_string().contains("10201 vertices"));
        stage.scene.vertices_mut(mesh, 77..78).unwrap().positions[0][1] = f32::NAN;
        assert!(stage.refusal().contains("77"));
    });
}

#[test]
fn a_part_of_a_texture_is_uploaded_alone_and_reaches_its_mipmaps() {
    with_stage(|stage| {
        let texture = stage.scene.add(Texture::live(filled([512; 2], [0, 0, 255, 255])));
        stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, texture));
        stage.draw().expect([0.0; 2], BLUE);
        stage.scene.write_texels(texture, [256, 0], &filled([64; 2], [255, 0, 0, 255])).unwrap();
        stage.scene.write_texels(texture, [288, 0], &filled([64; 2], [0, 255, 0, 255])).unwrap();
        let picture = stage.draw();
        for (x, expected) in [(-0.1, BLUE), (0.05, RED), (0.2, GREEN), (0.45, BLUE)] {
            picture.expect([x, 0.9], expected);
        }
        assert_eq!(stage.renderer.stats().uploaded_bytes, 2 * 64 * 64 * 4);
        let refusal = stage.scene.write_texels(texture, [500, 0], &filled([64; 2], [0; 4])).unwrap_err();
        assert!(refusal.to_string().contains("not all within [512, 512]"));
    });
}

#[test]
fn a_shadow_follows_the_texels_of_a_mask() {
    with_stage(|stage| {
        let texture = stage.scene.add(Texture::live(filled([4; 2], [255; 4])));
        let blind = Material::matte(WHITE).with_map(MapSlot::BaseColor, texture).with_alpha(ashlar::Alpha::Mask(0.5));
        stage.add(shapes::quad([0.5; 2]), blind, Transform::at([0.5, 0.0, 0.5]));
        stage.wall(Material::matte(WHITE));
        stage.sun_from([1.0, 0.0, 1.0]);
        let shaded = stage.draw().at([0.0; 2])[0];
        stage.scene.write_texels(texture, [0; 2], &filled([4; 2], [0; 4])).unwrap();
        let lit = stage.draw().at([0.0; 2])[0];
        assert!(lit > shaded + 0.3, "{shaded} and then {lit}");
    });
}

#[test]
fn a_scene_that_another_thread_made_is_added_whole() {
    with_stage(|stage| {
        let loader = std::thread::spawn(|| {
            let mut scene = Scene::new();
            let wall = Node::mesh(scene.add(shapes::quad([2.0; 2])), scene.add(Material::unlit(GREEN)));
            scene.add(wall);
            scene
        });
        stage.draw().expect([0.0; 2], BLACK);
        stage.scene.append(loader.join().unwrap());
        stage.draw().expect([0.0; 2], GREEN);
    });
}

/// Draws a frame that may not wait. Returns how many pipelines it did without, and its picture.
fn draw_without_waiting(stage: &mut Stage) -> (u32, Picture) {
    let Stage { scene, view, renderer, canvas } = stage;
    let record = |frame: &mut ashlar::Frame| {
        frame.wait_for_pipelines(false);
        frame.update(scene).and_then(|()| frame.draw(view, canvas.target()))
    };
    renderer.submit(record).unwrap();
    (renderer.stats().awaited_pipelines, Picture::new(&renderer.read(canvas).unwrap()))
}

/// The stand-in shows the base colour, which is the factor times the map, without light or emission.
const STAND_IN: [f32; 3] = [0.8, 0.0, 0.0];
const SHADED: [f32; 3] = [0.4, 0.25, 0.0];

/// Brings a wall into view after a first frame in which it was culled.
fn reveal_wall(stage: &mut Stage, warms_up: bool) {
    stage.scene.set_environment(Environment::Uniform(GREY));
    let yellow = stage.scene.add(Texture::new(filled([1; 2], [255, 255, 0, 255])));
    let paint = Material::matte([0.8, 0.0, 0.6]).with_map(MapSlot::BaseColor, yellow).with_emissive([0.0, 0.25, 0.0]);
    let wall = stage.add(shapes::quad([2.0; 2]), paint, Transform::at([9.0, 0.0, 0.0]));
    if warms_up {
        let Stage { scene, view, renderer, canvas } = stage;
        renderer.submit(|frame| frame.update(scene).and_then(|()| frame.warm_up(view, canvas.target()))).unwrap();
    }
    let (awaited, picture) = draw_without_waiting(stage);
    assert_eq!(awaited, 0);
    picture.expect([0.0; 2], GREY);
    stage.node(wall).transform = Transform::IDENTITY;
}

#[test]
fn a_stand_in_is_drawn_in_exactly_the_frames_that_report_an_awaited_pipeline() {
    with_stage(|stage| {
        reveal_wall(stage, false);
        let deadline = Instant::now() + Duration::from_secs(120);
        let (mut awaited, mut picture) = draw_without_waiting(stage);
        assert_eq!(awaited, 1);
        while awaited > 0 {
            picture.expect([0.0; 2], STAND_IN);
            assert!(Instant::now() < deadline, "the pipeline is never built");
            (awaited, picture) = draw_without_waiting(stage);
        }
        picture.expect([0.0; 2], SHADED);
    });
}

#[test]
fn no_stand_in_is_drawn_after_a_warm_up() {
    with_stage(|stage| {
        reveal_wall(stage, true);
        let (awaited, picture) = draw_without_waiting(stage);
        assert_eq!(awaited, 0);
        picture.expect([0.0; 2], SHADED);
    });
}

#[test]
fn no_stand_in_is_drawn_in_a_frame_that_may_wait() {
    with_stage(|stage| {
        reveal_wall(stage, false);
        stage.draw().expect([0.0; 2], SHADED);
        assert_eq!(stage.renderer.stats().awaited_pipelines, 0);
    });
}

#[test]
fn warming_up_compute_builds_compute_pipelines_that_no_frame_has_needed() {
    with_gpu(|gpu| {
        let is_built = |name: &str| gpu.pipelines().unwrap().iter().any(|pipeline| pipeline.name == name);
        let mut renderer = Renderer::new(gpu).unwrap();
        assert!(!is_built("deform"));
        renderer.warm_up_compute().unwrap();
        assert!(is_built("deform") && is_built("solve_cloth") && !is_built("tonemap"));
    });
}
