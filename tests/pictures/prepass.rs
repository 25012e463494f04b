//! The prepass: its products, how often it draws, and custom alpha in it and in shadows.

use ashlar::{
    Alpha, AntiAliasing, Camera, Canvas, CanvasFormat, Environment, MapSlot, Material, MorphOffset, MorphTarget, Node,
    PassPoint, Passes, PrepassProduct, Result, Shader, Texture, Transform, shapes,
};
use shaderc::ShaderKind;

use crate::custom::shader;
use crate::support::*;

/// One pixel is this many metres on the stage.
const PIXEL: f64 = 2.0 / SIZE as f64;

fn copying(sampler: &str) -> Shader {
    let source = format!(
        "layout(set = 1, binding = 0) uniform {sampler} product;
        layout(location = 0) in vec2 uv;
        layout(location = 0) out vec4 color;
        void main() {{ color = vec4(texture(product, uv)); }}"
    );
    shader(ShaderKind::Fragment, &source)
}

fn draw_with(stage: &mut Stage, mut add: impl FnMut(&mut Passes) -> Result<()>) -> Result<()> {
    let Stage { scene, view, renderer, canvas } = stage;
    renderer.submit(|frame| {
        frame.update_for(scene, view)?;
        frame.draw_with(
            view,
            canvas.target(),
            |passes| if passes.point() == PassPoint::Overlay { add(passes) } else { Ok(()) },
        )
    })
}

/// Draws a frame, and returns `product` in place of its colours.
fn show(stage: &mut Stage, product: PrepassProduct) -> Picture {
    let copy = copying(if product == PrepassProduct::Ids { "usampler2D" } else { "sampler2D" });
    draw_with(stage, |passes| {
        let image = passes.prepass(product);
        passes.add("show", copy).bind("product", image).fullscreen()
    })
    .unwrap();
    Picture::new(&stage.renderer.read(&stage.canvas).unwrap())
}

/// Counts the last frame's passes that draw meshes, which are those that read an index buffer, but for shadow maps.
fn geometry_passes(stage: &Stage) -> usize {
    let dot = stage.renderer.graph().unwrap();
    let nodes = |label: &str| -> Vec<&str> {
        dot.lines().filter(|line| line.contains(label)).filter_map(|line| line.split_whitespace().next()).collect()
    };
    let (index_buffers, shadows) = (nodes("[label=\"indices"), nodes("[label=\"shadows\""));
    let edges = dot.lines().filter_map(|line| line.trim().split_once(" -> "));
    let readers =
        edges.filter(|(from, _)| index_buffers.contains(from)).filter_map(|(_, to)| to.split([' ', ';']).next());
    readers.filter(|pass| !shadows.contains(pass)).collect::<std::collections::BTreeSet<_>>().len()
}

#[test]
fn ao_taa_and_a_users_pass_share_one_prepass_and_none_is_drawn_unasked() {
    with_stage(|stage| {
        stage.wall(Material::matte(GREY));
        let ball = stage.add(shapes::sphere(0.3), Material::matte(RED), Transform::IDENTITY);
        stage.sun_from([1.0, 1.0, 1.0]);
        stage.scene.set_environment(Environment::Uniform(GREY));
        stage.renderer.record_graphs(true);
        stage.view.anti_aliasing = AntiAliasing::Taa;
        for frame in 0..4 {
            stage.node(ball).transform = Transform::at([0.1 * f64::from(frame), 0.0, 0.0]);
            show(stage, PrepassProduct::Normals);
            let dot = stage.renderer.graph().unwrap();
            assert!(
                ["occlusion", "taa", "show"].iter().all(|pass| dot.contains(&format!("[label=\"{pass}\", shape=box")))
            );
            assert_eq!(geometry_passes(stage), 2);
        }
        (stage.view.anti_aliasing, stage.view.ambient_occlusion) = (AntiAliasing::Msaa, false);
        (0..2).for_each(|_| drop(stage.draw()));
        assert_eq!(geometry_passes(stage), 1);
    });
}

#[test]
fn depth_normals_and_ids_are_those_of_the_nearest_opaque_surface() {
    with_stage(|stage| {
        let ball = stage.add(shapes::quad([0.5; 2]), Material::unlit(RED), Transform::IDENTITY);
        stage.node(ball).instances =
            [-0.5, 0.5].map(|x| Transform::at([x, 0.5, 1.0]).rotated([0.0, 1.0, 0.0], 0.5)).into();
        let tilt = stage.scene.add(Texture::from_data_fn([2; 2], |_| [0.5, 0.8, 0.9, 1.0]));
        let mapped = Material::matte(GREY).with_map(MapSlot::Normal, tilt);
        let panel = stage.add(shapes::quad([0.5; 2]), mapped, Transform::at([0.5, -0.5, 0.0]));
        stage.add(shapes::quad([2.0; 2]), Material::matte(BLUE).with_opacity(0.9), Transform::at([0.0, 0.0, 2.0]));

        let normals = show(stage, PrepassProduct::Normals);
        normals.expect([0.5, 0.5], [0.5f32.sin(), 0.0, 0.5f32.cos()]);
        normals.expect_within([0.5, -0.5], [0.0, 0.6, 0.8], 0.01);
        assert_eq!((normals.at([-0.5, -0.5]), normals.at([0.5, 0.5])[3]), ([0.0; 4], 1.0));

        let depth = show(stage, PrepassProduct::Depth);
        let beside_middle = pixel_center([0.5, 0.5])[0] - 0.5;
        assert!((depth.at([0.5, 0.5])[0] - (2.0 + beside_middle * 0.5f32.tan())).abs() < 1e-3);
        assert!((depth.at([0.5, -0.5])[0] - 3.0).abs() < 1e-5 && depth.at([-0.5, -0.5])[0] == 1e30);

        let (ids, mut ranges) = (show(stage, PrepassProduct::Ids), [0..0, 0..0]);
        let mut ask = |stage: &mut Stage| {
            draw_with(stage, |passes| {
                ranges = [ball, panel].map(|node| passes.ids_of(node));
                Ok(())
            })
            .unwrap();
            ranges.clone()
        };
        let [of_ball, of_panel] = ask(stage);
        assert_eq!((of_ball.len(), of_panel.len()), (2, 1));
        let found = [[-0.5, 0.5], [0.5, 0.5], [0.5, -0.5], [-0.5, -0.5]].map(|point| ids.at(point)[0] as u32);
        assert_eq!(found, [of_ball.start, of_ball.start + 1, of_panel.start, 0]);
        assert!(!found[..3].contains(&0));
        stage.node(ball).visible = false;
        assert!(ask(stage)[0].is_empty());
    });
}

#[test]
fn motion_vectors_count_the_camera_the_node_and_the_pose_but_not_the_jitter() {
    for anti_aliasing in [AntiAliasing::None, AntiAliasing::Taa, AntiAliasing::Ssaa] {
        with_stage(|stage| {
            stage.view.anti_aliasing = anti_aliasing;
            stage.add(shapes::quad([0.8; 2]), Material::unlit(RED), Transform::at([-0.5, 0.5, 0.0]));
            let mover = stage.add(shapes::quad([0.8; 2]), Material::unlit(RED), Transform::at([0.5, 0.5, 0.0]));
            let mut mesh = shapes::quad([0.8; 2]);
            let offsets =
                (0..mesh.positions.len() as u32).map(|vertex| MorphOffset::new(vertex, [0.0, PIXEL as f32, 0.0]));
            mesh.morph_targets = vec![MorphTarget::new("up", offsets)];
            let morphed = stage.add(mesh, Material::unlit(RED), Transform::at([0.5, -0.5, 0.0]));
            stage.node(morphed).morph_weights = vec![1.0];
            let points = [[-0.5, 0.5], [0.5, 0.5], [0.5, -0.5]];
            let expect = |stage: &mut Stage, expected: [[f32; 2]; 3]| {
                let motion = show(stage, PrepassProduct::Motion);
                points.into_iter().zip(expected).for_each(|(point, [x, y])| motion.expect(point, [x, y, 0.0]));
            };
            (0..2).for_each(|_| expect(stage, [[0.0; 2]; 3]));

            stage.view.camera.position[0] += 2.0 * PIXEL;
            stage.node(mover).transform.translation[0] += 5.0 * PIXEL;
            stage.node(morphed).morph_weights = vec![4.0];
            expect(stage, [[-2.0, 0.0], [3.0, 0.0], [-2.0, -3.0]]);
            expect(stage, [[0.0; 2]; 3]);

            stage.node(mover).transform.translation[0] -= 5.0 * PIXEL;
            stage.renderer.reset_history(0);
            expect(stage, [[0.0; 2]; 3]);
        });
    }
}

#[test]
fn a_node_that_is_new_or_newly_shown_has_no_motion_from_whatever_had_its_id() {
    with_stage(|stage| {
        let (quad, red) = (stage.scene.add(shapes::quad([0.5; 2])), stage.scene.add(Material::unlit(RED)));
        let [old, hidden] = [-0.5, 0.5].map(|y| stage.scene.add(Node::mesh(quad, red).at([-0.5, y, 0.0])));
        show(stage, PrepassProduct::Motion);
        stage.node(hidden).visible = false;
        show(stage, PrepassProduct::Motion);

        stage.scene.remove(old).unwrap();
        let new = stage.scene.add(Node::mesh(quad, red).at([0.5, -0.5, 0.0]));
        (stage.node(hidden).visible, stage.node(hidden).transform.translation[0]) = (true, 0.5);
        let motion = show(stage, PrepassProduct::Motion);
        [-0.5, 0.5].into_iter().for_each(|y| motion.expect([0.5, y], [0.0; 3]));
        stage.node(new).transform.translation[0] += PIXEL;
        show(stage, PrepassProduct::Motion).expect([0.5, -0.5], [1.0, 0.0, 0.0]);
    });
}

#[test]
fn motion_in_a_perspective_shrinks_with_distance() {
    with_stage(|stage| {
        stage.view.camera = Camera::look_at([0.0, 0.0, 4.0], [0.0; 3]);
        stage.view.camera.projection = ashlar::Projection::Perspective { fov: 2.0 * 0.5f64.atan(), near: 0.1 };
        let wall = stage.wall(Material::unlit(RED));
        show(stage, PrepassProduct::Motion);
        stage.node(wall).transform.translation[1] = 0.25;
        stage.view.camera.position[0] = -0.5;
        // At 4 m the picture is 4 m high, which is 16 pixels a metre. The sky does not move with the eye.
        let motion = show(stage, PrepassProduct::Motion);
        motion.expect([0.2, 0.1], [8.0, -4.0, 0.0]);
        motion.expect([-0.9, -0.9], [0.0; 3]);
    });
}

#[test]
fn ambient_occlusion_is_the_same_whoever_else_asks_for_the_prepass() {
    with_gpu(|gpu| {
        let stage = &mut Stage::new(gpu);
        // At this size GTAO has a texel for every second pixel, and the last ones overhang.
        stage.canvas = Canvas::new(gpu, [101, 601], CanvasFormat::LinearFloat).unwrap();
        stage.view.camera = Camera::look_at([0.0, 2.0, 3.0], [0.0; 3]);
        stage.scene.set_environment(Environment::Uniform(WHITE));
        stage.add(shapes::cuboid([9.0, 0.2, 9.0]), Material::matte(GREY), Transform::at([0.0, -0.4, 0.0]));
        stage.add(shapes::sphere(0.3), Material::matte(GREY), Transform::IDENTITY);
        let alone = stage.draw();
        draw_with(stage, |passes| Ok(_ = passes.prepass(PrepassProduct::Normals))).unwrap();
        let shared = Picture::new(&stage.renderer.read(&stage.canvas).unwrap());
        stage.view.ambient_occlusion = false;
        let difference = |other: &Picture| alone.0.iter().zip(&other.0).map(|(a, b)| (a[0] - b[0]).abs()).sum::<f32>();
        let (by_sharing, by_occlusion) = (difference(&shared), difference(&stage.draw()));
        assert!(by_sharing < 0.01 * by_occlusion, "{by_sharing} of {by_occlusion}");
    });
}

#[test]
fn a_custom_materials_alpha_and_normal_count_in_the_prepass_in_picking_and_in_shadows() {
    let source = "#include <material.glsl>
        void surface(Fragment at, inout Look look) {
            look.base_color.a = at.position.y > parameter(0).x ? 1.0 : 0.0;
            look.normal = vec3(0.6, 0.0, 0.8);
        }";
    for alpha in [Alpha::Mask(0.5), Alpha::Blend] {
        with_stage(|stage| {
            let wall = stage.wall(Material::matte(WHITE));
            stage.material(wall).specular = 0.0;
            let mut cut = Material::matte(RED).with_alpha(alpha);
            cut.shader = Some(shader(ShaderKind::Fragment, source));
            let screen = stage.add(shapes::quad([0.8, 2.0]), cut, Transform::at([0.5, 0.0, 1.0]));
            // The screen's shadow falls one metre to its left.
            stage.sun_from([1.0, 0.0, 1.0]);
            let lit = [0.5f32.sqrt(); 3];
            for (height, [there, cut_away]) in [(0.0, [0.5, -0.5]), (0.6, [0.8, 0.4])] {
                stage.material(screen).parameters[0][0] = height;
                let picture = stage.draw();
                picture.expect([-0.5, there], BLACK);
                picture.expect_within([-0.5, cut_away], lit, 0.01);

                let depths =
                    Picture(match stage.renderer.read_depth(&stage.scene, &stage.view, [SIZE; 2]).unwrap().pixels() {
                        ashlar::Pixels::Float(pixels) => pixels.to_vec(),
                        _ => panic!("depth is in floats"),
                    });
                for (y, node, depth) in [(there, screen, 2.0), (cut_away, wall, 3.0)] {
                    let pixel = [48, ((1.0 - y) * 32.0) as u32];
                    let pick = stage.renderer.pick(&stage.scene, &stage.view, [SIZE; 2], pixel).unwrap().unwrap();
                    assert_eq!(pick.node, Some(node));
                    depths.expect([0.5, y], [depth; 3]);
                }
                if alpha != Alpha::Blend {
                    let (normals, depth) = (show(stage, PrepassProduct::Normals), show(stage, PrepassProduct::Depth));
                    normals.expect([0.5, there], [0.6, 0.0, 0.8]);
                    normals.expect([0.5, cut_away], [0.0, 0.0, 1.0]);
                    assert_eq!([there, cut_away].map(|y| depth.at([0.5, y])[0].round()), [2.0, 3.0]);
                }
            }
        });
    }
}

#[test]
fn a_product_that_is_bound_as_the_wrong_type_or_drawn_into_is_refused() {
    with_stage(|stage| {
        let mut refusal = |product, sampler, is_target: bool| {
            let error = draw_with(stage, |passes| {
                let image = passes.prepass(product);
                let pass = passes.add("show", copying(sampler)).bind("product", image);
                if is_target { pass.target(image) } else { pass }.fullscreen()
            });
            error.unwrap_err().to_string()
        };
        assert!(refusal(PrepassProduct::Ids, "sampler2D", false).contains("must be a usampler2D"));
        assert!(refusal(PrepassProduct::Normals, "usampler2D", false).contains("must be a sampler2D"));
        assert!(refusal(PrepassProduct::Ids, "usampler2D", true).contains("can only be read"));
    });
}
