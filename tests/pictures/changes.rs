//! A renderer follows a scene as it changes, and does only the work that the change needs.

use ashlar::{Camera, Handle, Light, MapSlot, Material, Node, Renderer, Texture, Transform, shapes};

use crate::support::*;

fn flat_texture([red, green, blue]: [f32; 3]) -> Texture {
    Texture::from_color_fn([4; 2], move |_| [red, green, blue, 1.0])
}

#[test]
fn like_objects_are_one_draw_and_only_what_moved_is_uploaded() {
    with_stage(|stage| {
        let mesh = stage.scene.add(shapes::quad([0.05; 2]));
        let materials = [RED, GREEN].map(|color| stage.scene.add(Material::unlit(color)));
        let place = |index: usize| {
            Node::mesh(mesh, materials[index % 2]).at([
                (index % 40) as f64 * 0.1 - 1.95,
                (index / 40) as f64 * 0.1 - 0.95,
                0.0,
            ])
        };
        let nodes: Vec<_> = (0..800).map(|index| stage.scene.add(place(index))).collect();
        stage.draw();
        let stats = stage.renderer.stats();
        assert_eq!((stats.draws, stats.instances, stats.culled, stats.triangles), (1, 400, 400, 800));

        stage.view.camera.position[0] += 0.5;
        stage.draw();
        let stats = stage.renderer.stats();
        assert_eq!(stats.uploaded_bytes, 0);
        assert_eq!(stats.passes.iter().map(|pass| &*pass.name).collect::<Vec<_>>(), ["opaque", "tonemap"]);

        stage.node(nodes[0]).transform = Transform::at([0.5, 0.0, 1.0]).scaled(10.0);
        stage.draw().expect([0.0; 2], RED);
        assert_eq!(stage.renderer.stats().uploaded_bytes, 64);
    });
}

#[test]
fn after_any_edits_the_picture_is_that_of_a_new_renderer() {
    with_gpu(|gpu| {
        let stage = &mut Stage::new(gpu);
        stage.view.camera = Camera::look_at([0.0, 1.0, 6.0], [0.0; 3]);
        stage.sun_from([1.0, 2.0, 3.0]);
        let mut state = 7u64;
        let mut random = move |limit: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % limit
        };
        let meshes = [0.2, 0.3, 0.4].map(|size| stage.scene.add(shapes::cuboid([size; 3])));
        let texture = stage.scene.add(flat_texture(RED));
        let materials = [RED, GREEN, BLUE].map(|color| stage.scene.add(Material::matte(color)));

        for round in 0..12 {
            // Several frames are in flight between comparisons.
            for _ in 0..60 {
                let nodes: Vec<Handle<Node>> = stage.scene.iter::<Node>().skip(1).map(|(handle, _)| handle).collect();
                let place = Transform::at([(); 3].map(|()| random(20_000) as f64 * 1e-4 - 1.0))
                    .rotated([1.0, 2.0, 3.0], random(600) as f64 * 0.01);
                let (mesh, material) = (meshes[random(3)], materials[random(3)]);
                let [node, other] = [(); 2].map(|()| nodes.get(random(nodes.len().max(1))).copied());
                match (random(16), node) {
                    (0..6, _) | (_, None) => _ = stage.scene.add(Node::mesh(mesh, material).with_transform(place)),
                    (6, Some(node)) => _ = stage.scene.remove(node).unwrap(),
                    (7, Some(node)) => _ = stage.scene.set_parent(node, other),
                    (8, Some(node)) => stage.node(node).visible ^= true,
                    (9, Some(node)) => stage.node(node).instances = vec![place; random(2)],
                    (10, Some(node)) => stage.node(node).transform = place.stretched([-1.0, 1.0, 1.0]),
                    (11, Some(node)) => stage.node(node).light = Some(Light::point(0.1)),
                    (12, _) => *stage.scene.get_mut(mesh).unwrap() = shapes::cuboid([0.1 + 0.05 * random(9) as f32; 3]),
                    (13, _) => *stage.scene.get_mut(texture).unwrap() = flat_texture([RED, GREY, WHITE][random(3)]),
                    (14, _) => stage
                        .scene
                        .get_mut(material)
                        .unwrap()
                        .set_map(MapSlot::BaseColor, (random(2) == 0).then_some(texture.into())),
                    (_, _) => stage.scene.get_mut(material).unwrap().base_color[0] = random(10) as f32 * 0.1,
                }
                if random(10) == 0 {
                    stage.renderer.render(&stage.scene, &stage.view, &stage.canvas).unwrap();
                }
            }
            let followed = stage.draw();
            let veteran = std::mem::replace(&mut stage.renderer, Renderer::new(gpu).unwrap());
            assert!(followed == stage.draw(), "round {round}");
            assert!(followed.0.iter().any(|pixel| pixel[0] > 0.1));
            stage.renderer = veteran;
        }
    });
}

#[test]
fn a_renderer_can_be_given_another_scene() {
    with_gpu(|gpu| {
        let (mut first, mut second) = (Stage::new(gpu), Stage::new(gpu));
        first.wall(Material::unlit(RED));
        second.wall(Material::unlit(GREEN));
        first.draw().expect([0.0; 2], RED);
        std::mem::swap(&mut first.scene, &mut second.scene);
        first.draw().expect([0.0; 2], GREEN);
    });
}

#[test]
fn a_fault_is_named_and_drawing_goes_on_once_it_is_mended() {
    with_stage(|stage| {
        let texture = stage.scene.add(flat_texture(GREEN));
        let wall = stage.wall(Material::unlit(WHITE).with_name("paint").with_map(MapSlot::BaseColor, texture));
        stage.node(wall).name = "wall".into();
        stage.draw().expect([0.0; 2], GREEN);

        stage.scene.remove(texture).unwrap();
        assert!(stage.refusal().starts_with("material 'paint': the BaseColor map: the texture handle is stale"));
        *stage.material(wall) = Material::dielectric(RED, f32::NAN);
        assert_eq!(stage.refusal(), "material 0: roughness is NaN, but must be from 0 to 1");
        *stage.material(wall) = Material::unlit(RED);
        stage.draw().expect([0.0; 2], RED);

        let mesh = stage.node(wall).parts[0].mesh;
        stage.scene.get_mut(mesh).unwrap().indices[0] = 700;
        assert!(stage.refusal().contains("index 700 is past the 4 vertices"));
        *stage.scene.get_mut(mesh).unwrap() = shapes::quad([2.0; 2]);
        stage.draw().expect([0.0; 2], RED);
        stage.scene.remove(mesh).unwrap();
        assert!(stage.refusal().starts_with("node 'wall': the mesh handle is stale"));

        stage.node(wall).parts.clear();
        stage.view.camera.position[0] = f64::NAN;
        assert!(stage.refusal().starts_with("the camera: "));
        stage.view.camera.position[0] = 0.0;
        stage.draw().expect([0.0; 2], BLACK);
    });
}
