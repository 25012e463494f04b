//! Skinning and morphing, as seen in pictures.

use std::f64::consts::{FRAC_PI_2, PI};

use ashlar::animation::{Joint, Skin, Skinning};
use ashlar::{
    AntiAliasing, Handle, Influences, Material, Mesh, MorphOffset, MorphTarget, Node, Ray, Transform, shapes,
};

use crate::support::*;

const IDENTITY: [[f64; 4]; 4] =
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];

/// Has each vertex follow the second of two new joints by `share` of its position, and returns those.
fn skin(stage: &mut Stage, node: Handle<Node>, share: impl Fn([f32; 3]) -> f32) -> [Handle<Node>; 2] {
    let mesh = mesh(stage, node);
    mesh.influences =
        mesh.positions.iter().map(|&at| Influences::new([(0, 1.0 - share(at)), (1, share(at))])).collect();
    let joints = [(); 2].map(|()| stage.scene.add(Node::new()));
    let skin = stage.scene.add(Skin::new(joints.map(|node| Joint { node, inverse_bind: IDENTITY }).into()));
    stage.node(node).skin = Some(skin);
    joints
}

fn mesh(stage: &mut Stage, node: Handle<Node>) -> &mut Mesh {
    let mesh = stage.scene.get(node).unwrap().parts[0].mesh;
    stage.scene.get_mut(mesh).unwrap()
}

#[test]
fn a_twisted_cylinder_keeps_its_radius_with_dual_quaternions_and_collapses_with_linear_blending() {
    with_stage(|stage| {
        let outline: Vec<_> = (-32..=32).rev().map(|ring| [0.5, ring as f32 / 32.0]).collect();
        let tube = stage.add(shapes::revolve(&shapes::profile(&outline)), Material::unlit(WHITE), Transform::IDENTITY);
        let [_, top] = skin(stage, tube, |[_, y, _]| 0.5 + 0.5 * y);
        let twist = 0.95 * PI;
        stage.node(top).transform = Transform::IDENTITY.rotated([0.0, 1.0, 0.0], twist);
        let mut radius = |skinning| {
            let skin = stage.scene.get(tube).unwrap().skin.unwrap();
            stage.scene.get_mut(skin).unwrap().skinning = skinning;
            f64::from(stage.draw().0[32 * 64..33 * 64].iter().map(|pixel| pixel[0]).sum::<f32>()) / 64.0
        };
        assert!((radius(Skinning::DualQuaternion) - 0.5).abs() < 0.005);
        // The mean of two points of a circle is the cosine of half their angle from its centre.
        assert!((radius(Skinning::Linear) - 0.5 * (0.5 * twist).cos()).abs() < 0.005);
    });
}

#[test]
fn joints_alone_place_a_skin_even_when_hidden_mirrored_or_far_away() {
    with_stage(|stage| {
        let square = stage.add(shapes::quad([0.5; 2]), Material::matte(GREY), Transform::at([50.0, 0.0, 0.0]));
        let joints = skin(stage, square, |_| 1.0);
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.draw().expect([0.0; 2], GREY);

        stage.view.camera.position[0] = 1e9;
        for joint in joints {
            stage.node(joint).transform = Transform::at([1e9 + 0.5, 0.0, 0.0]).stretched([-1.0, 1.0, 1.0]);
            stage.node(joint).visible = false;
        }
        let picture = stage.draw();
        picture.expect([0.27, 0.0], GREY);
        picture.expect([0.23, 0.0], BLACK);

        let hit = |x: f64| stage.scene.raycast(&Ray::new([1e9 + x, 0.0, 3.0], [0.0, 0.0, -1.0])).unwrap();
        assert_eq!([0.23, 0.27].map(|x| hit(x).map(|hit| hit.normal)), [None, Some([0.0, 0.0, 1.0])]);

        // The normal turns with its joint.
        stage.node(joints[1]).transform = stage.node(joints[1]).transform.rotated([0.0, 1.0, 0.0], PI / 3.0);
        stage.draw().expect([0.5, 0.0], [0.25; 3]);
        stage.scene.remove(joints[1]).unwrap();
        assert!(stage.refusal().contains("joint 1 was removed"));
    });
}

#[test]
fn a_shadow_follows_a_pose_that_keeps_its_bounds() {
    with_each_renderer(|stage| {
        stage.wall(Material::matte(GREY));
        stage.sun_from([0.0, 0.0, 1.0]);
        let corner = Mesh::new(vec![[-1.0, -1.0, 5.0], [1.0, -1.0, 5.0], [-1.0, 1.0, 5.0]], vec![0, 1, 2]);
        let caster = stage.add(corner, Material::matte(GREY).with_double_sided(true), Transform::IDENTITY);
        let [_, joint] = skin(stage, caster, |_| 1.0);
        for (angle, [lit, shaded]) in [(0.0, [0.5, -0.5]), (PI, [-0.5, 0.5])] {
            stage.node(joint).transform = Transform::IDENTITY.rotated([0.0, 0.0, 1.0], angle);
            let picture = stage.draw_still();
            picture.expect([lit; 2], GREY);
            picture.expect([shaded; 2], BLACK);
        }
    });
}

#[test]
fn nodes_that_share_a_mesh_each_have_their_morph_and_a_still_one_costs_nothing() {
    with_stage(|stage| {
        let left = stage.add(shapes::quad([0.4; 2]), Material::unlit(RED), Transform::at([-0.5, 90.0, 0.0]));
        let down = (0..4).map(|vertex| MorphOffset::new(vertex, [0.0, -1.0, 0.0]));
        mesh(stage, left).morph_targets = vec![MorphTarget::new("down", down)];
        let twin = stage.node(left).clone().at([0.5, 90.0, 0.0]);
        let right = stage.scene.add(twin);
        (stage.node(left).morph_weights, stage.node(right).morph_weights) = (vec![89.5], vec![90.5]);
        let picture = stage.draw();
        [[-0.5, 0.5], [0.5, -0.5]].into_iter().for_each(|point| picture.expect(point, RED));
        let spacing_of_f32_at_90 = 64.0 * f64::from(f32::EPSILON);
        assert!((stage.scene.bounds().min[1] + 0.7).abs() <= spacing_of_f32_at_90);

        assert!(stage.draw() == picture);
        assert!(stage.renderer.stats().passes.iter().all(|pass| pass.name != "deform"));
        stage.node(left).morph_weights.clear();
        mesh(stage, right).positions.iter_mut().for_each(|position| position[0] -= 0.5);
        let picture = stage.draw();
        picture.expect([-0.5, 0.5], BLACK);
        picture.expect([0.0, -0.5], RED);
    });
}

#[test]
fn positions_and_normals_follow_each_new_morph_and_pose() {
    with_each_renderer(|stage| {
        stage.sun_from([0.0, 0.0, 1.0]);
        let square = stage.add(shapes::quad([0.4; 2]), Material::matte(WHITE), Transform::IDENTITY);
        let mut up = [0, 1, 2, 3].map(|vertex| MorphOffset::new(vertex, [0.0, 0.6, 0.0]));
        up.iter_mut().for_each(|offset| offset.normal = [0.0, 0.75, 0.0]);
        mesh(stage, square).morph_targets = vec![MorphTarget::new("up", up)];
        let [_, joint] = skin(stage, square, |_| 1.0);
        let places = [[0.0, 0.0], [0.0, 0.6], [0.6, 0.6]];
        // The morph turns the normal to (0, 0.6, 0.8), and the joint then halves its z.
        let turned = Transform::at([0.6, 0.0, 0.0]).rotated([0.0, 1.0, 0.0], PI / 3.0);
        let poses = [(0.0, Transform::IDENTITY, 1.0), (1.0, Transform::IDENTITY, 0.8), (1.0, turned, 0.4)];
        for ((weight, pose, light), place) in poses.into_iter().zip(places) {
            (stage.node(square).morph_weights, stage.node(joint).transform) = (vec![weight], pose);
            let picture = stage.draw_still();
            places.into_iter().for_each(|point| picture.expect(point, if point == place { [light; 3] } else { BLACK }));
        }
    });
}

#[test]
fn lines_are_morphed_and_skinned_too() {
    with_stage(|stage| {
        let mut line = Mesh::new(vec![[0.0; 3], [0.8, 0.0, 0.0]], vec![0, 1]);
        let upright = MorphOffset::new(1, [-0.8, 0.8, 0.0]);
        (line.topology, line.morph_targets) = (ashlar::Topology::Lines, vec![MorphTarget::new("upright", [upright])]);
        let line = stage.add(line, Material::unlit(WHITE), Transform::IDENTITY);
        let light_in = |stage: &mut Stage, inside: fn(usize, usize) -> bool| {
            stage
                .draw()
                .0
                .iter()
                .enumerate()
                .filter(|(at, _)| inside(at % 64, at / 64))
                .map(|(_, it)| it[0])
                .sum::<f32>()
        };
        let rightwards = light_in(stage, |x, _| x > 40);
        stage.node(line).morph_weights = vec![1.0];
        let upwards = light_in(stage, |_, y| y < 23);
        let [_, joint] = skin(stage, line, |_| 1.0);
        stage.node(joint).transform = Transform::IDENTITY.rotated([0.0, 0.0, 1.0], FRAC_PI_2);
        let leftwards = light_in(stage, |x, _| x < 23);
        assert!(rightwards > 10.0 && [upwards, leftwards].iter().all(|light| (light - rightwards).abs() < 0.1));
    });
}

#[test]
fn taa_follows_skinned_vertices() {
    with_stage(|stage| {
        stage.view.anti_aliasing = AntiAliasing::Taa;
        // Stripes one pixel wide, which history from the wrong pixel would turn grey.
        let mut comb = Mesh::default();
        for tooth in 0..64 {
            let left = (tooth as f32 - 32.0) / 16.0;
            comb.positions
                .extend([[0.0, -2.0], [1.0, -2.0], [1.0, 2.0], [0.0, 2.0]].map(|[x, y]| [left + x / 32.0, y, 0.0]));
            comb.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| 4 * tooth + corner));
        }
        let comb = stage.add(comb, Material::unlit(GREY), Transform::IDENTITY);
        let [first, moving] = skin(stage, comb, |_| 1.0);
        stage.node(first).transform = Transform::IDENTITY.rotated([1.0, 0.0, 0.0], FRAC_PI_2);
        let frames = (-16..=0).map(|frame| {
            stage.node(moving).transform.translation[0] = f64::from(frame) / 32.0;
            stage.draw()
        });
        let picture = frames.last().unwrap();
        let contrast = picture.0[32 * 64 + 32][1] - picture.0[32 * 64 + 33][1];
        assert!(contrast > 0.45, "{contrast}");
    });
}
