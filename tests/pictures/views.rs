use ashlar::{Background, Image, Light, MapSlot, Material, Node, Texture, Transform, View, shapes};

use crate::support::*;

#[test]
fn viewports_have_their_own_cameras_settings_and_layers() {
    with_stage(|stage| {
        let red = stage.add(shapes::quad([1.0; 2]), Material::unlit(RED), Transform::IDENTITY);
        let group = stage.scene.add(Node::new().with_layers(2));
        let green = stage.add(shapes::quad([1.0; 2]), Material::unlit(GREEN), Transform::at([0.0, 0.0, 1.0]));
        stage.scene.set_parent(green, Some(group)).unwrap();
        stage.node(red).layers = Some(1);
        let mut views = [stage.view; 3];
        (views[0].layers, views[1].id, views[1].layers, views[1].exposure) = (1, 1, 2, 0.5);
        (views[2].id, views[2].camera.position[0], views[2].background) = (2, 0.5, Background::Color(BLUE));

        let Stage { scene, renderer, canvas, .. } = stage;
        let draw_all = |frame: &mut ashlar::Frame| {
            frame.update(scene)?;
            for (view, corner) in views.iter().zip([[0, 0], [32, 0], [0, 32]]) {
                frame.draw(view, &canvas.target().viewport(corner, [32; 2])?)?;
            }
            frame.read(canvas)
        };
        let pending = renderer.submit(draw_all).unwrap();
        assert!(pending.get().is_none());
        while pending.get().is_none() {
            renderer.poll().unwrap();
        }
        let picture = Picture::new(&pending.get().unwrap());
        picture.expect([-0.5, 0.5], RED);
        picture.expect([0.5, 0.5], [0.0, 0.5, 0.0]);
        picture.expect([-0.75, -0.5], GREEN);
        picture.expect([-0.25, -0.5], BLUE);
        assert_eq!(picture.at([0.5, -0.5]), [0.0; 4]);
        assert!(canvas.target().viewport([40, 0], [32; 2]).unwrap_err().to_string().contains("[40, 0]"));
    });
}

#[test]
fn what_is_in_no_layer_of_a_view_casts_no_shadow_and_gives_no_light() {
    with_each_renderer(|stage| {
        stage.wall(Material::matte(GREY));
        stage.sun_from([0.0, 0.0, 1.0]);
        let roof = stage.add(shapes::quad([9.0; 2]), Material::matte(GREY), Transform::at([0.0, 0.0, 5.0]));
        stage.node(roof).layers = Some(2);
        stage.scene.add(Node::light(Light::directional(std::f32::consts::PI)).with_layers(4));
        for (layers, expected) in [(1, GREY), (3, BLACK), (5, WHITE)] {
            stage.view.layers = layers;
            stage.draw_still().expect([0.0; 2], expected);
        }
    });
}

#[test]
fn a_material_shows_the_view_that_was_drawn_into_its_texture() {
    with_stage(|stage| {
        let texture = stage.scene.add(Texture::live(Image::from_rgba8([256; 2], vec![[0; 4]; 256 * 256]).unwrap()));
        stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, texture));
        let subject = stage.add(shapes::quad([1.0, 2.0]), Material::unlit(RED), Transform::at([-0.5, 0.0, 1.0]));
        stage.node(subject).layers = Some(2);
        let (mut inner, mut outer): (View, View) = (stage.view, stage.view);
        (inner.id, inner.background, outer.layers) = (1, Background::Color(BLUE), 1);

        // In the second round the inner view sees the wall as well, with the first round's picture on it.
        for layers in [2, 3] {
            inner.layers = layers;
            let Stage { scene, renderer, canvas, .. } = stage;
            let both = |frame: &mut ashlar::Frame| {
                frame.update(scene)?;
                frame.draw(&inner, &frame.texture_target(texture)?)?;
                frame.draw(&outer, canvas.target())
            };
            renderer.submit(both).unwrap();
            // The wall is a quarter of the texture's size, so this reads its mipmaps.
            let picture = Picture::new(&renderer.read(canvas).unwrap());
            picture.expect([-0.5, 0.0], RED);
            picture.expect([0.5, 0.0], BLUE);
        }
        let plain = stage.scene.add(Texture::from_color_fn([1; 2], |_| [1.0; 4]));
        let refusal =
            stage.renderer.submit(|frame| frame.update(&stage.scene).and_then(|()| frame.texture_target(plain)));
        assert!(refusal.unwrap_err().to_string().contains("Texture::live"));
    });
}
