//! An invalid item is reported and left out, and the rest of the scene stays on the device.

use ashlar::{Handle, MapSlot, Material, Node, Texture, Transform, shapes};

use crate::support::*;

const LEFT: [f32; 2] = [-0.5, 0.0];
const RIGHT: [f32; 2] = [0.5, 0.0];

/// Adds a large green ball on the left and a textured red one on the right, and returns the red one.
fn add_pair(stage: &mut Stage) -> Handle<Node> {
    stage.add(shapes::sphere(0.4), Material::unlit(GREEN), Transform::at([-0.5, 0.0, 0.0]));
    let red = stage.scene.add(Texture::from_color_fn([64; 2], |_| [1.0, 0.0, 0.0, 1.0]));
    let material = Material::unlit(WHITE).with_map(MapSlot::BaseColor, red);
    stage.add(shapes::sphere(0.4), material, Transform::at([0.5, 0.0, 0.0]))
}

/// Checks that updates report `cause` and upload next to nothing, and that all but the red ball is drawn.
#[track_caller]
fn expect_left_out(stage: &mut Stage, cause: &str) {
    let Stage { scene, view, renderer, canvas } = stage;
    for _ in 0..3 {
        let submitted = renderer.submit(|frame| {
            let error = frame.update_for(scene, view).unwrap_err();
            frame.draw(view, canvas.target()).map(|()| error.to_string())
        });
        let error = submitted.unwrap();
        assert!(error.contains(cause), "{error}");
        assert!(renderer.stats().uploaded_bytes < 1000);
    }
    let picture = Picture::new(&renderer.read(canvas).unwrap());
    picture.expect(LEFT, GREEN);
    picture.expect(RIGHT, BLACK);
}

/// Checks that both balls are drawn again, and returns what that uploaded.
#[track_caller]
fn expect_whole(stage: &mut Stage) -> u64 {
    stage.renderer.render(&stage.scene, &stage.view, &stage.canvas).unwrap();
    let (uploaded, picture) = (stage.renderer.stats().uploaded_bytes, stage.draw_still());
    picture.expect(LEFT, GREEN);
    picture.expect(RIGHT, RED);
    uploaded
}

#[test]
fn mending_a_nan_vertex_uploads_that_vertex_and_the_patches_that_waited_for_it() {
    with_each_renderer(|stage| {
        let ball = add_pair(stage);
        let mesh = stage.scene.get(ball).unwrap().parts[0].mesh;
        expect_whole(stage);
        let good = std::mem::replace(&mut stage.scene.vertices_mut(mesh, 7..8).unwrap().positions[0], [f32::NAN; 3]);
        stage.scene.vertices_mut(mesh, 20..22).unwrap();
        expect_left_out(stage, "7");
        stage.scene.vertices_mut(mesh, 7..8).unwrap().positions[0] = good;
        // A vertex is a position, a normal, a tangent and a UV. The tracer also builds that mesh's tree again.
        let uploaded = expect_whole(stage);
        assert!(stage.view.path_tracing.is_some() || uploaded == 3 * 36, "{uploaded} bytes");
    });
}

#[test]
fn each_kind_of_bad_item_is_reported_until_it_is_mended_and_nothing_else_is_uploaded_again() {
    with_each_renderer(|stage| {
        let ball = add_pair(stage);
        let part = stage.scene.get(ball).unwrap().parts[0];
        expect_whole(stage);

        stage.material(ball).roughness = f32::NAN;
        expect_left_out(stage, "roughness");
        stage.material(ball).roughness = 0.5;
        // A material's row is under a kilobyte, and its texture is 16.
        assert!(expect_whole(stage) < 2000);

        let parent = stage.scene.add(Node::new());
        stage.scene.set_parent(ball, Some(parent)).unwrap();
        stage.node(parent).transform.translation[0] = f64::NAN;
        expect_left_out(stage, "not finite");
        stage.node(parent).transform.translation[0] = 0.0;
        assert!(expect_whole(stage) < 1000);

        let stale = stage.scene.add(Material::default());
        stage.scene.remove(stale).unwrap();
        stage.node(ball).parts[0].material = stale;
        expect_left_out(stage, "material");
        stage.node(ball).parts[0] = part;
        assert!(expect_whole(stage) < 2000);

        let index = std::mem::replace(&mut stage.scene.get_mut(part.mesh).unwrap().indices[0], 99_999);
        expect_left_out(stage, "99999");
        stage.scene.get_mut(part.mesh).unwrap().indices[0] = index;
        expect_whole(stage);

        let texture = stage.material(ball).map(MapSlot::BaseColor).unwrap().texture;
        stage.scene.remove(texture).unwrap();
        expect_left_out(stage, "BaseColor");
        *stage.material(ball) = Material::unlit(RED);
        expect_whole(stage);
    });
}
