//! Frustum culling, occlusion culling, caches and LOD must not show in the picture.

use ashlar::{
    AntiAliasing, Background, Camera, Canvas, CanvasFormat, Environment, Gpu, Handle, Material, Node, Projection,
    Renderer, Shadows, Transform, noise, shapes,
};

use crate::support::*;

fn random(index: u32, seed: u32) -> f64 {
    noise::random(index, seed).into()
}

/// Towers, open walls and balls at random, of which some are mirrored, two-sided or blended. Each
/// mesh has unused vertices at `padding` from its origin, which only widen its bounds.
fn town(gpu: &Gpu, padding: f32) -> (Stage, Vec<Handle<Node>>) {
    let mut stage =
        Stage { canvas: Canvas::new(gpu, [160, 96], CanvasFormat::LinearFloat).unwrap(), ..Stage::new(gpu) };
    stage.scene.set_environment(Environment::Uniform([0.3; 3]));
    stage.sun_from([1.0, 2.0, 0.5]);
    let shapes = [shapes::cuboid([3.0, 9.0, 3.0]), shapes::quad([6.0, 7.0]), shapes::Tessellation::new(8).sphere(0.5)];
    let [tower, wall, ball] = shapes.map(|mut mesh| {
        mesh.positions.extend([[padding; 3], [-padding; 3]]);
        mesh.normals.extend([[0.0, 1.0, 0.0]; 2]);
        (mesh.uvs, mesh.tangents) = Default::default();
        stage.scene.add(mesh)
    });
    let materials =
        [Material::matte(RED), Material::matte(GREEN).with_double_sided(true), Material::matte(BLUE).with_opacity(0.5)]
            .map(|material| stage.scene.add(material));
    let add = |index: u32| {
        let [x, y, z] = [0, 1, 2].map(|seed| random(index, seed) - 0.5);
        let place = Transform::at([70.0 * x, 3.0 * y, 70.0 * z]).rotated([0.1, 1.0, 0.0], 7.0 * random(index, 3));
        let place = if index.is_multiple_of(7) { place.stretched([-1.0, 1.0, 1.0]) } else { place };
        let mesh = [tower, wall].get(index as usize % 10).map_or(ball, |&large| large);
        stage.scene.add(Node::mesh(mesh, materials[index as usize % 3]).with_transform(place))
    };
    let nodes = (0..800).map(add).collect();
    (stage, nodes)
}

/// The camera circles and turns, by short steps and long ones, and at times sees by parallel rays.
fn move_on(stage: &mut Stage, nodes: &[Handle<Node>], frame: u32) {
    let angle = 0.002 * f64::from(frame) + f64::from(frame / 3);
    let camera = Camera::look_at([20.0 * angle.cos(), 1.0, 20.0 * angle.sin()], [0.0; 3]);
    let parallel = Projection::Orthographic { height: 9.0, near: -3.0, far: 60.0 };
    stage.view.camera = if frame / 3 % 4 == 3 { camera.with_projection(parallel) } else { camera };
    for &node in nodes.iter().step_by(23).filter(|_| frame % 6 < 4) {
        stage.node(node).transform.translation[0] += 0.4;
    }
}

#[test]
fn occlusion_culling_and_caches_change_no_pixel() {
    with_gpu(|gpu| {
        let ((mut quick, nodes), (mut plain, twins)) = (town(gpu, 0.0), town(gpu, 0.0));
        (plain.view.occlusion_culling, plain.view.lod_error) = (false, 0.0);
        let mut drawn = [0; 2];
        for frame in 0..24 {
            move_on(&mut quick, &nodes, frame);
            move_on(&mut plain, &twins, frame);
            plain.renderer = Renderer::new(gpu).unwrap();
            assert!(quick.draw() == plain.draw(), "frame {frame}");
            drawn = [drawn[0] + quick.renderer.stats().instances, drawn[1] + plain.renderer.stats().instances];
        }
        assert!(drawn[0] < drawn[1] / 4 * 3, "{drawn:?}");
    });
}

/// A still picture culls each instance by itself.
#[test]
fn instance_groups_change_no_pixel() {
    with_gpu(|gpu| {
        let (mut stage, mut nodes) = town(gpu, 0.0);
        let grain = stage.scene.add(shapes::cuboid([0.3; 3]));
        let paints = [RED, GREEN].map(|color| stage.scene.add(Material::matte(color)));
        nodes.extend((0..12_000).map(|index| {
            let [x, y, z] = [0, 1, 2].map(|seed| random(index, 10 + seed) - 0.5);
            let place = [300.0 * x, 30.0 + 50.0 * y, 300.0 * z];
            stage.scene.add(Node::mesh(grain, paints[index as usize % 2]).at(place))
        }));
        stage.view.ambient_occlusion = false;
        let mut extra = 0;
        for frame in 0..9 {
            move_on(&mut stage, &nodes, frame);
            stage.node(nodes[900 + frame as usize]).visible = false;
            stage.node(nodes[1000 + frame as usize]).parts[0].material = paints[0];
            let (in_groups, drawn) = (stage.draw(), stage.renderer.stats().instances);
            let mut fresh = Renderer::new(gpu).unwrap();
            fresh.render_still(&stage.scene, &stage.view, &stage.canvas).unwrap();
            assert!(in_groups == Picture::new(&fresh.read(&stage.canvas).unwrap()), "frame {frame}");
            extra += drawn - fresh.stats().instances;
        }
        assert!(extra > 0, "a group is drawn unless all of it is hidden, so there were none");
    });
}

#[test]
fn frustum_culling_changes_no_pixel() {
    with_gpu(|gpu| {
        let mut towns = [0.0, 1e3].map(|padding| town(gpu, padding));
        for frame in 0..12 {
            let [culled, whole] = towns.each_mut().map(|(stage, nodes)| {
                // Cascades are fitted to bounds.
                stage.view.shadows = Shadows::Off;
                move_on(stage, nodes, frame);
                (stage.draw(), stage.renderer.stats().culled)
            });
            assert!(culled.0 == whole.0 && culled.1 > 400 && whole.1 == 0, "frame {frame}: {} {}", culled.1, whole.1);
        }
    });
}

#[test]
fn what_shows_through_a_hairline_is_drawn() {
    with_stage(|stage| {
        let (mesh, material) = (stage.scene.add(shapes::quad([0.02, 0.2])), stage.scene.add(Material::unlit(RED)));
        let row = (0..100).map(|index| Transform::at([0.02 * f64::from(index - 50), 0.0, -1.0]));
        stage.scene.add(Node::mesh(mesh, material).with_instances(row));
        // The gap is a third of a pixel wide.
        for x in [-1.0, 1.01] {
            stage.add(shapes::quad([2.0, 3.0]), Material::unlit(BLACK), Transform::at([x, 0.0, 0.0]));
        }
        let culled = stage.draw();
        assert!(stage.renderer.stats().culled > 70 && culled.0.iter().any(|pixel| pixel[0] > 0.0));
        stage.view.occlusion_culling = false;
        assert!(stage.draw() == culled);
    });
}

#[test]
fn levels_of_detail_stay_within_their_error() {
    const SIDE: usize = 128;
    with_gpu(|gpu| {
        let canvas = Canvas::new(gpu, [SIDE as u32; 2], CanvasFormat::LinearFloat).unwrap();
        let mut stage = Stage { canvas, ..Stage::new(gpu) };
        let mut ring = shapes::Tessellation::new(96).torus(1.0, 0.35);
        ring.levels_of_detail = true;
        stage.add(
            ring,
            Material::unlit(WHITE),
            Transform::IDENTITY.rotated([1.0, 0.0, 0.3], 1.1).stretched([3.0, 1.0, 2.0]),
        );
        (stage.view.anti_aliasing, stage.view.background) = (AntiAliasing::None, Background::Color(BLACK));
        let mut counts = Vec::new();
        for (distance, error) in [(12.0, 0.0), (12.0, 1.0), (12.0, 3.0), (40.0, 3.0)] {
            stage.view.camera = Camera::look_at([0.0, 0.0, distance], [0.0; 3]);
            let [whole, coarse] = [0.0, error].map(|error| {
                stage.view.lod_error = error;
                stage.draw().0
            });
            counts.push(stage.renderer.stats().triangles);
            // A pixel may differ only where the true outline is near, which is known to a pixel's diagonal.
            for pixel in (0..SIDE * SIDE).filter(|&pixel| whole[pixel] != coarse[pixel]) {
                let apart = |other: usize| {
                    ((other % SIDE).abs_diff(pixel % SIDE) as f32).hypot((other / SIDE).abs_diff(pixel / SIDE) as f32)
                };
                let nearest =
                    (0..SIDE * SIDE).filter(|&other| whole[other] == coarse[pixel]).map(apart).fold(f32::MAX, f32::min);
                assert!(nearest <= error + 1.0, "{nearest} pixels for an error of {error}");
            }
        }
        assert!(counts.is_sorted_by(|finer, coarser| finer > coarser), "{counts:?}");
    });
}

#[test]
fn a_level_of_detail_is_not_shadowed_by_its_own_mesh() {
    with_stage(|stage| {
        let mut ball = shapes::Tessellation::new(96).sphere(0.9);
        ball.levels_of_detail = true;
        stage.add(ball, Material::matte(WHITE), Transform::IDENTITY);
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.view.lod_error = 1.0;
        let shadowed = stage.draw();
        assert!(stage.renderer.stats().triangles < 2000);
        stage.view.shadows = Shadows::Off;
        let darkest = stage.draw().0.iter().zip(&shadowed.0).map(|(lit, it)| lit[0] - it[0]).fold(0.0, f32::max);
        assert!(darkest < 0.02, "{darkest}");
    });
}

#[test]
fn a_steady_frame_allocates_nothing_and_uploads_only_what_moves() {
    with_gpu(|gpu| {
        let (mut stage, nodes) = town(gpu, 0.0);
        let mut allocations = Vec::new();
        for frame in 0..16 {
            stage.view.camera = Camera::look_at([20.0, 1.0, 0.05 * f64::from(frame)], [0.0; 3]);
            if frame % 2 == 0 {
                stage.node(nodes[5]).transform.translation[1] += 0.01;
            }
            stage.renderer.render(&stage.scene, &stage.view, &stage.canvas).unwrap();
            stage.renderer.finish().unwrap();
            allocations.push(gpu.memory().allocations_made);
            assert!(frame == 0 || stage.renderer.stats().uploaded_bytes == if frame % 2 == 0 { 64 } else { 0 });
        }
        assert!(allocations[0] > 0 && allocations[2] == allocations[15], "{allocations:?}");
    });
}
