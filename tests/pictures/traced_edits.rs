//! What an edit uploads under the path tracer, and that rays then see the edited scene.

use ashlar::{Handle, Material, Mesh, MorphOffset, MorphTarget, Node, PathTracing, Transform, shapes};

use crate::support::*;

// These are the sizes on the device of an instance's two rows, of a 4-wide BVH node, and of a position.
const INSTANCE_BYTES: u64 = 64 + 96;
const NODE_BYTES: u64 = 112;
const POSITION_BYTES: u64 = 12;

fn with_tracer(test: impl FnOnce(&mut Stage)) {
    with_stage(|stage| {
        stage.view.path_tracing = Some(PathTracing::new(1));
        test(stage);
    });
}

/// Returns the picture, and what its first frame uploaded.
fn trace(stage: &mut Stage) -> (Picture, u64) {
    stage.renderer.render(&stage.scene, &stage.view, &stage.canvas).unwrap();
    let uploaded = stage.renderer.stats().uploaded_bytes;
    (stage.draw_still(), uploaded)
}

/// Adds a thousand grey balls, in the lower half of the picture.
fn add_crowd(stage: &mut Stage) {
    let (ball, grey) = (stage.scene.add(shapes::sphere(0.01)), stage.scene.add(Material::unlit(GREY)));
    for index in 0..1000 {
        let place = [f64::from(index % 50) / 25.0 - 1.0, -f64::from(index / 50) / 25.0 - 0.2, 0.0];
        stage.scene.add(Node::mesh(ball, grey).at(place));
    }
}

fn add_red_ball(stage: &mut Stage) -> Handle<Node> {
    stage.add(shapes::sphere(0.2), Material::unlit(RED), Transform::at([-0.5, 0.5, 0.0]))
}

#[test]
fn moving_a_node_uploads_its_rows_and_its_path_through_the_tree_and_no_vertices() {
    with_tracer(|stage| {
        add_crowd(stage);
        let ball = add_red_ball(stage);
        trace(stage).0.expect([-0.5, 0.5], RED);

        stage.node(ball).transform.translation[0] = 0.5;
        let (picture, uploaded) = trace(stage);
        picture.expect([0.5, 0.5], RED);
        picture.expect([-0.5, 0.5], BLACK);
        // A 4-wide tree over a thousand leaves has five levels if it is balanced, and the SAH may double that.
        let nodes = (uploaded - INSTANCE_BYTES) as f64 / NODE_BYTES as f64;
        assert!(nodes.fract() == 0.0 && (1.0..=10.0).contains(&nodes), "{uploaded} bytes");
        assert!(uploaded < POSITION_BYTES * shapes::sphere(0.2).positions.len() as u64);
        assert_eq!(trace(stage).1, 0);

        for is_visible in [false, true] {
            stage.node(ball).visible = is_visible;
            let (picture, uploaded) = trace(stage);
            picture.expect([0.5, 0.5], if is_visible { RED } else { BLACK });
            assert!(uploaded <= INSTANCE_BYTES + 10 * NODE_BYTES, "{uploaded} bytes");
        }
    });
}

#[test]
fn the_tracer_reads_the_vertices_that_the_rasteriser_has_uploaded() {
    // The two meshes have the same triangles, but the second has about six times as many vertices.
    let welded = shapes::grid([2.0; 2], [40; 2]);
    let corners = welded.indices.iter().map(|&index| welded.positions[index as usize]).collect();
    let soup = Mesh::new(corners, (0..welded.indices.len() as u32).collect());
    let [for_welded, for_soup] = [welded, soup].map(|mesh| {
        let mut uploaded = 0;
        with_stage(|stage| {
            stage.add(
                mesh,
                Material::unlit(RED),
                Transform::IDENTITY.rotated([1.0, 0.0, 0.0], std::f64::consts::FRAC_PI_2),
            );
            let rasterised = stage.draw();
            stage.view.path_tracing = Some(PathTracing::new(1));
            let picture;
            (picture, uploaded) = trace(stage);
            picture.expect([0.3, 0.3], RED);
            stage.view.path_tracing = None;
            assert!(stage.draw() == rasterised);
        });
        uploaded
    });
    assert!(for_welded > 0 && for_welded == for_soup, "{for_welded} and {for_soup} bytes");
}

#[test]
fn a_pose_or_a_patch_refits_the_tree_on_the_device() {
    with_tracer(|stage| {
        let mut mesh = shapes::sphere(0.2);
        let count = mesh.positions.len();
        mesh.morph_targets =
            vec![MorphTarget::new("down", (0..count as u32).map(|it| MorphOffset::new(it, [0.0, -1.0, 0.0])))];
        let (mesh, green) = (stage.scene.add(mesh), stage.scene.add(Material::unlit(GREEN)));
        let twins = [0.0, 0.5].map(|x| stage.scene.add(Node::mesh(mesh, green).at([x, 0.5, 0.0])));
        twins.iter().for_each(|&node| stage.node(node).morph_weights = vec![0.01]);
        let ball = add_red_ball(stage);
        trace(stage);

        stage.node(twins[1]).morph_weights = vec![1.0];
        let (picture, uploaded) = trace(stage);
        for (point, color) in [([0.0, 0.5], GREEN), ([0.5, 0.5], BLACK), ([0.5, -0.5], GREEN), ([0.0, -0.5], BLACK)] {
            picture.expect(point, color);
        }
        assert!(uploaded < 1000, "{uploaded} bytes");

        let patched = stage.scene.get(ball).unwrap().parts[0].mesh;
        stage
            .scene
            .vertices_mut(patched, 0..count)
            .unwrap()
            .positions
            .iter_mut()
            .for_each(|position| position[1] -= 1.0);
        let (picture, uploaded) = trace(stage);
        picture.expect([-0.5, -0.5], RED);
        picture.expect([-0.5, 0.5], BLACK);
        assert!(uploaded < 36 * count as u64 + 1000, "{uploaded} bytes");
    });
}

#[test]
fn rays_follow_meshes_that_come_change_and_go_and_a_scene_that_travels_far() {
    with_tracer(|stage| {
        let first = add_red_ball(stage);
        trace(stage);
        // Each has other attributes, and so a page of its own that the pool must grow for.
        let mut colored = shapes::quad([0.4; 2]);
        colored.colors = vec![[0.0, 1.0, 0.0, 1.0]; colored.positions.len()];
        let second = stage.add(colored, Material::unlit(WHITE), Transform::at([0.5, 0.5, 0.0]));
        let picture = trace(stage).0;
        picture.expect([-0.5, 0.5], RED);
        picture.expect([0.5, 0.5], GREEN);

        let mesh = stage.scene.get(first).unwrap().parts[0].mesh;
        *stage.scene.get_mut(mesh).unwrap() = shapes::quad([0.1, 3.0]);
        stage.scene.remove(second).unwrap();
        let picture = trace(stage).0;
        for (point, color) in [([-0.5, -0.5], RED), ([-0.35, 0.5], BLACK), ([0.5, 0.5], BLACK)] {
            picture.expect(point, color);
        }

        // Out here, an `f32` has steps of 64 m.
        stage.node(first).transform.translation[0] += 1e9;
        stage.view.camera.position[0] += 1e9;
        assert!(trace(stage).0 == picture);
    });
}
