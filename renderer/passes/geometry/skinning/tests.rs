//! Compares the device's skinned and morphed vertices with a calculation in `f64`.

use nalgebra::{DualQuaternion, Isometry3, Matrix4, Point3, UnitDualQuaternion, Vector3};

use super::*;
use crate::geometry::{Influences, Mesh, MorphOffset, MorphTarget, PoseBounds};
use crate::graph::testing::{compute, with_gpu};
use crate::math::{Frustum, Transform, noise};
use crate::scene::{Camera, Joint, Material, Node, Scene, Skin, View};
use crate::visibility::DrawLists;

const JOINTS: u32 = 1000;
const TARGETS: u32 = 40;
const VERTICES: u32 = 300;

fn random(index: u32, kind: u32) -> [f32; 3] {
    [0, 1, 2].map(|axis| 2.0 * noise::random(3 * index + axis, kind) - 1.0)
}

fn to_f64(vector: [f32; 3]) -> Vector3<f64> {
    Vector3::from(vector).cast()
}

/// Each vertex has from one to eight joints, and is in every third morph target.
fn mesh() -> Mesh {
    let mut mesh = Mesh::new((0..VERTICES).map(|vertex| random(vertex, 0)).collect(), (0..VERTICES).collect());
    mesh.normals = (0..VERTICES).map(|vertex| random(vertex, 1)).collect();
    mesh.tangents = (0..VERTICES).map(|vertex| random(vertex, 2)).map(|[x, y, z]| [x, y, z, -1.0]).collect();
    let pair = |index: u32| ((index * 37) % JOINTS, noise::random(index, 3));
    mesh.influences =
        (0..VERTICES).map(|vertex| Influences::new((0..=vertex % 8).map(|k| pair(8 * vertex + k)))).collect();
    let offset = |vertex: u32, target: u32| {
        let [position, normal, tangent] = [10, 100, 200].map(|kind| random(vertex, kind + target));
        MorphOffset { vertex, position, normal, tangent }
    };
    let target = |target| MorphTarget::new("", (target % 3..VERTICES).step_by(3).map(|vertex| offset(vertex, target)));
    mesh.morph_targets = (0..TARGETS).map(target).collect();
    mesh
}

/// Returns a vertex's skinning matrix, from each joint's rigid motion and the scale before it.
fn blend(skinning: Skinning, influences: &Influences, joints: &[(Isometry3<f64>, Matrix4<f64>)]) -> Matrix4<f64> {
    let weighted = || influences.iter().map(|(joint, weight)| (joints[joint as usize], f64::from(weight)));
    let ((strongest, its_scale), _) = weighted().next().unwrap();
    match skinning {
        Skinning::Rigid => strongest.to_homogeneous() * its_scale,
        Skinning::Linear => weighted().map(|((motion, scale), weight)| motion.to_homogeneous() * scale * weight).sum(),
        Skinning::DualQuaternion => {
            let signed = weighted().map(|((motion, _), weight)| {
                let side = motion.rotation.dot(&strongest.rotation).signum();
                UnitDualQuaternion::from_isometry(&motion).into_inner() * (side * weight)
            });
            let mean =
                UnitDualQuaternion::new_normalize(signed.reduce(|sum: DualQuaternion<f64>, next| sum + next).unwrap());
            mean.to_homogeneous() * weighted().map(|((_, scale), weight)| scale * weight).sum::<Matrix4<f64>>()
        }
    }
}

#[test]
fn skinned_and_morphed_vertices_match_a_calculation_in_f64() {
    let (mut scene, mesh) = (Scene::new(), mesh());
    let (mut joints, mut motions) = (Vec::new(), Vec::new());
    for joint in 0..JOINTS {
        // The first is unscaled, since it is the space that the device works in.
        let scale = to_f64(random(joint, 4)) * if joint == 0 { 0.0 } else { 0.3 } + Vector3::repeat(1.0);
        let motion = Isometry3::new(to_f64(random(joint, 5)), to_f64(random(joint, 6)));
        let transform = Transform {
            translation: motion.translation.into(),
            rotation: motion.rotation.coords.into(),
            scale: scale.into(),
        };
        let pivot = to_f64(random(joint, 7));
        let inverse_bind = Matrix4::new_translation(&pivot).into();
        joints.push(Joint { node: scene.add(Node::new().with_transform(transform)), inverse_bind });
        let shift = Isometry3::new(pivot.component_mul(&scale), Vector3::zeros());
        motions.push((motion * shift, Matrix4::new_nonuniform_scaling(&scale)));
    }
    let skin = scene.add(Skin::new(joints));
    let weights: Vec<_> = (0..TARGETS).map(|target| 0.1 * random(target, 8)[0]).collect();
    let node = Node::mesh(scene.add(mesh.clone()), scene.add(Material::default()));
    scene.add(Node { skin: Some(skin), morph_weights: weights.clone(), ..node.at([7.0; 3]) });
    scene.set_environment(crate::scene::Environment::None);

    with_gpu(|gpu| {
        for skinning in [Skinning::Rigid, Skinning::Linear, Skinning::DualQuaternion] {
            scene.get_mut(skin).unwrap().skinning = skinning;
            let [positions, normals, tangents] = compute(gpu, |graph| posed_streams(graph, &scene));
            let (frame, bounds) = (motions[0].0, scene.bounds());
            let on_cpu = cpu_positions(&scene, &mesh);
            assert_eq!(on_cpu.len(), VERTICES as usize);
            for (vertex, &on_cpu) in on_cpu.iter().enumerate() {
                let [x, y, z, _] = mesh.tangents[vertex];
                let mut morphed = [mesh.positions[vertex], mesh.normals[vertex], [x, y, z]].map(to_f64);
                for (target, &weight) in mesh.morph_targets.iter().zip(&weights) {
                    for offset in target.offsets.iter().filter(|offset| offset.vertex as usize == vertex) {
                        let parts = [offset.position, offset.normal, offset.tangent];
                        morphed.iter_mut().zip(parts).for_each(|(sum, part)| *sum += to_f64(part) * f64::from(weight));
                    }
                }
                let matrix = blend(skinning, &mesh.influences[vertex], &motions);
                let expected = matrix.transform_point(&morphed[0].into());
                let position = frame * Point3::from(to_f64(bytemuck::cast_slice::<_, [f32; 3]>(&positions)[vertex]));
                assert!((position - expected).norm() < 1e-5, "{skinning:?} put {vertex} at {position}, not {expected}");
                assert!((frame * Point3::from(to_f64(on_cpu)) - expected).norm() < 1e-5);
                assert!((0..3).all(|axis| (bounds.min[axis]..=bounds.max[axis]).contains(&expected[axis])));

                let linear = matrix.fixed_view::<3, 3>(0, 0).into_owned();
                let directions = [linear.try_inverse().unwrap().transpose() * morphed[1], linear * morphed[2]];
                for (stream, expected) in [&normals, &tangents].into_iter().zip(directions) {
                    let [x, y, z, _] = bytemuck::cast_slice::<_, [i16; 4]>(stream)[vertex].map(f64::from);
                    assert!((frame * Vector3::new(x, y, z)).angle(&expected) < 2e-4, "{skinning:?} at {vertex}");
                }
            }
        }
    });
}

/// Returns the posed positions that CPU raycasts use.
fn cpu_positions(scene: &Scene, mesh: &Mesh) -> Vec<[f32; 3]> {
    let (node, pose_bounds) = (scene.iter::<Node>().last().unwrap().1, PoseBounds::of(mesh));
    let world_of = |joint| Some(scene.get::<Node>(joint).ok()?.transform.affine());
    let pose = scene.part_pose(node, &node.transform.affine(), &pose_bounds, world_of).unwrap();
    pose.positions(mesh, &pose_bounds, &node.morph_weights)
}

/// Returns the positions, normals and tangents of the one mesh that `scene` draws.
fn posed_streams(graph: &mut Graph, scene: &Scene) -> [crate::graph::BufferId<u32>; 3] {
    let mut gpu_scene = GpuScene::new(graph, 1).unwrap();
    gpu_scene.update(graph, scene, &mut Default::default()).unwrap();
    gpu_scene.finish_update(graph).unwrap();
    deform(graph, &gpu_scene).unwrap();
    let (mut lists, camera) = (DrawLists::default(), Camera::framing(&scene.bounds(), 1.0));
    lists.build(
        &gpu_scene,
        &View::new(camera),
        &Frustum::new(&camera.clip_from_offset(1.0), camera.position.into()),
        [1; 2],
    );
    let streams = gpu_scene.meshes.streams_of(graph, lists.opaque.draws[0].mesh).unwrap();
    graph.retire(std::sync::Arc::new(gpu_scene));
    [Attribute::Position, Attribute::Normal, Attribute::Tangent].map(|it| streams.attributes[it as usize].cast())
}
