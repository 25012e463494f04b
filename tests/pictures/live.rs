use ashlar::{Environment, Image, MapSlot, Material, Node, Scene, Texture, Transform, shapes};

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

/// Draws a frame that may not wait, and returns how many pipelines it did without.
fn draw_at_once(stage: &mut Stage) -> u32 {
    let Stage { scene, view, renderer, canvas } = stage;
    let record = |frame: &mut ashlar::Frame| {
        frame.wait_for_pipelines(false);
        frame.update(scene).and_then(|()| frame.draw(view, canvas.target()))
    };
    renderer.submit(record).unwrap();
    renderer.stats().awaited_pipelines
}

#[test]
fn a_new_pipeline_is_stood_in_for_until_it_is_built_unless_it_was_warmed_up() {
    for is_warmed_up in [false, true] {
        with_stage(|stage| {
            stage.scene.set_environment(Environment::Uniform(GREY));
            let wall = stage.add(shapes::quad([2.0; 2]), Material::matte(RED), Transform::at([9.0, 0.0, 0.0]));
            if is_warmed_up {
                let Stage { scene, view, renderer, canvas } = stage;
                renderer
                    .submit(|frame| frame.update(scene).and_then(|()| frame.warm_up(view, canvas.target())))
                    .unwrap();
            }
            assert_eq!(draw_at_once(stage), 0);
            stage.node(wall).transform = Transform::IDENTITY;
            assert_eq!(draw_at_once(stage), u32::from(!is_warmed_up));
            let seen = Picture::new(&stage.renderer.read(&stage.canvas).unwrap()).at([0.0; 2]);
            assert!(seen[0] > 0.2 && seen[1] == 0.0, "{seen:?}");
            while draw_at_once(stage) > 0 {}
            Picture::new(&stage.renderer.read(&stage.canvas).unwrap()).expect([0.0; 2], [0.5, 0.0, 0.0]);
        });
    }
}
