use fastrand::Rng;
use rayon::prelude::*;

use super::*;
use crate::geometry::testing::random_point;
use crate::geometry::{Mesh, shapes};
use crate::math::{Projection, Transform};
use crate::scene::{Billboard, Material};

type Outcome = Result<(), SceneError>;

fn scene_of(mesh: Mesh, dress: impl FnOnce(Node) -> Node) -> (Scene, Handle<Node>) {
    let mut scene = Scene::new();
    let node = dress(Node::mesh(scene.add(mesh), scene.add(Material::default())));
    let node = scene.add(node);
    (scene, node)
}

fn down_at(x: f64) -> Ray {
    Ray::new([x, 10.0, 0.0], [0.0, -1.0, 0.0])
}

#[test]
fn instances_agree_with_brute_force_far_from_the_origin_and_as_they_move() -> Outcome {
    let (rng, far) = (&mut Rng::with_seed(3), Vector3::new(6e6, -2e7, 1e7));
    let mesh = shapes::Tessellation::new(6).torus(1.0, 0.4);
    let (mut scene, node) = scene_of(mesh.clone(), |node| node.at(far.into()));
    let mut hits = 0;
    for count in [50, 50, 7] {
        let scatter = |_| {
            let turned = Transform::at((3.0 * random_point(rng)).into()).rotated(random_point(rng).into(), 2.0);
            turned.stretched(random_point(rng).into())
        };
        let instances: Vec<_> = (0..count).map(scatter).collect();
        scene.get_mut(node)?.instances.clone_from(&instances);
        for _ in 0..150 {
            let ray = Ray::new((4.0 * random_point(rng)).into(), random_point(rng).into());
            let mut all = Vec::new();
            for (instance, transform) in instances.iter().enumerate() {
                for (triangle, &face) in mesh.checked_faces().unwrap().iter().enumerate() {
                    let corners = mesh.triangle(face).0.map(|corner| transform.apply(corner.into()));
                    all.extend(ray.hit_triangle(corners).map(|hit| (hit.distance, instance, triangle)));
                }
            }
            let expected = all.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
            let found = scene.raycast(&Ray { origin: (far + Vector3::from(ray.origin)).into(), ..ray })?;
            assert_eq!(found.map(|hit| (hit.instance, hit.triangle)), expected.map(|hit| (hit.1, hit.2)));
            if let Some((hit, (distance, ..))) = found.zip(expected) {
                assert!((Vector3::from(hit.position) - far - Vector3::from(ray.at(distance))).norm() < 1e-5);
                hits += 1;
            }
        }
    }
    assert!(hits > 30, "{hits}");
    Ok(())
}

#[test]
fn rays_see_each_change() -> Outcome {
    let (mut scene, node) = scene_of(shapes::cuboid([2.0; 3]), |node| node);
    let top = |scene: &Scene| Ok(scene.raycast(&down_at(0.0))?.map(|hit| (hit.position[1], hit.normal[1])));
    assert_eq!(top(&scene)?, Some((1.0, 1.0)));
    let mesh = scene.get(node)?.parts[0].mesh;
    *scene.get_mut(mesh)? = shapes::cuboid([4.0; 3]);
    assert_eq!(top(&scene)?, Some((2.0, 1.0)));
    let parent = scene.add(Node::new().with_transform(Transform::at([0.0, 1.0, 0.0]).stretched([-1.0, 2.0, 1.0])));
    scene.set_parent(node, Some(parent))?;
    assert_eq!(top(&scene)?, Some((5.0, 1.0)));
    assert_eq!(scene.raycast_where(&down_at(0.0), |hit| hit.normal[1] < 0.0)?.unwrap().distance, 13.0);
    scene.get_mut(parent)?.transform.scale[1] = 0.0;
    assert_eq!(top(&scene)?.unwrap().0, 1.0);
    scene.get_mut(mesh)?.positions[2][0] = f32::NAN;
    assert!(top(&scene).is_err_and(|error: SceneError| error.to_string().contains("vertex 2")));
    scene.get_mut(parent)?.visible = false;
    assert_eq!(top(&scene)?, None);
    Ok(())
}

#[test]
fn the_first_rays_may_come_from_the_thread_pool() {
    let (scene, _) = scene_of(shapes::grid([2.0; 2], [120; 2]), |node| node);
    let is_hit = |step: &i32| scene.raycast(&down_at(f64::from(*step) / 100.0)).unwrap().is_some();
    assert_eq!((-200..200).into_par_iter().filter(is_hit).count(), 201);
}

#[test]
fn a_pixels_ray_projects_to_that_pixel() {
    let shifted = Projection::OffCenter { left: -0.2, right: 0.9, bottom: 0.1, top: 0.6, near: 0.1 };
    for projection in [Projection::default(), shifted, Projection::Orthographic { height: 3.0, near: -1.0, far: 9.0 }] {
        let camera = Camera::default().with_projection(projection);
        let ray = View::new(camera).ray([50.0, 90.0], [200, 100]);
        let [start, later] = [0.0, 7.0].map(|distance| {
            let offset = Vector3::from(ray.at(distance)) - Vector3::from(camera.position);
            camera.clip_from_offset(2.0).transform_point(&offset.into()).coords
        });
        assert!((start - Vector3::new(-0.5, 0.8, 1.0)).norm() < 1e-9 && (later - start).xy().norm() < 1e-9);
        assert!(later.z < 1.0);
    }
}

#[test]
fn a_pixel_sees_billboards_turned_and_no_backs() -> Outcome {
    let behind = View::new(Camera::look_at([-3.0, 0.0, -4.0], [0.0; 3]));
    for billboard in [None, Some(Billboard::Facing), Some(Billboard::Upright)] {
        let (scene, _) = scene_of(shapes::quad([1.0; 2]), |node| Node { billboard, ..node });
        let hit = scene.raycast_pixel(&behind, [52.0, 47.0], [100, 100])?;
        let faces_eye = |hit: Hit| (Vector3::from(hit.normal) - Vector3::new(-0.6, 0.0, -0.8)).norm() < 1e-9;
        assert_eq!(hit.map(faces_eye), billboard.map(|_| true));
    }
    Ok(())
}

#[test]
fn a_pixel_sees_only_the_views_layers_and_nothing_that_is_clipped() -> Outcome {
    let (mut scene, node) = scene_of(shapes::quad([1.0; 2]), |node| node);
    let parent = scene.add(Node { layers: Some(0b10), ..Node::new() });
    scene.set_parent(node, Some(parent))?;
    let mut view = View::new(Camera::look_at([0.0, 0.0, 3.0], [0.0; 3]));
    view.clip_planes[0] = Some([1.0, 0.0, 0.0, 0.0]);
    for (layers, column, is_seen) in [(0b10, 55.0, true), (0b10, 45.0, false), (0b01, 55.0, false)] {
        assert_eq!(scene.raycast_pixel(&View { layers, ..view }, [column, 50.0], [100, 100])?.is_some(), is_seen);
    }
    Ok(())
}
