use fastrand::Rng;

use super::*;
use crate::geometry::shapes::{self, Tessellation};
use crate::geometry::testing::random_point;

/// Triangles of many sizes, among them collapsed ones, twins and ones that lie along the axes.
fn soup(rng: &mut Rng, count: usize, scale: f64, offset: f64) -> Mesh {
    let mut positions: Vec<[f32; 3]> = Vec::new();
    for _ in 0..count {
        let (center, size) = (random_point(rng), rng.f64().powi(3));
        let mut corners = [(); 3].map(|()| center + size * random_point(rng));
        match rng.u8(..10) {
            0 => corners[1] = corners[0],
            1 => corners.iter_mut().for_each(|corner| corner.y = 0.0),
            2 => corners = [Point::zeros(), Point::x(), Point::y()],
            _ => {}
        }
        positions.extend(corners.map(|corner| <[f32; 3]>::from((corner * scale).add_scalar(offset).cast())));
    }
    Mesh::new(positions, (0..3 * count as u32).collect())
}

fn assert_agrees_with_brute_force(bvh: &Bvh, mesh: &Mesh, rng: &mut Rng, scale: f64, offset: f64) -> usize {
    let triangles: Vec<_> = mesh.checked_faces().unwrap().iter().map(|&face| mesh.triangle(face)).collect();
    let mut hits = 0;
    for _ in 0..40 {
        let origin = (1.5 * scale * random_point(rng)).add_scalar(offset);
        let direction = random_point(rng).map(|step| if rng.u8(..4) == 0 { 0.0 * step } else { step });
        let reach = if rng.bool() { f64::INFINITY } else { scale * rng.f64() };
        let ray = Ray::new(origin.into(), direction.into()).within(reach);
        let cast = |triangle: &Triangle| ray.hit_triangle(triangle.0.map(Into::into)).map(|hit| hit.distance);
        let (expected, found) = (triangles.iter().filter_map(cast).reduce(f64::min), bvh.nearest_hit(&ray));
        assert_eq!((found.map(|hit| hit.distance), bvh.any_hit(&ray)), (expected, expected.is_some()), "{ray:?}");
        if let Some(hit) = found {
            assert_eq!(cast(&triangles[hit.triangle]), expected);
            assert!((Point::from(hit.position) - Point::from(ray.at(hit.distance))).norm() < 1e-6 * scale);
            hits += 1;
        }
        let distances = triangles.iter().map(|triangle| (triangle.at(triangle.nearest(origin)) - origin).norm());
        let expected = distances.filter(|&distance| distance <= reach).reduce(f64::min);
        let found = bvh.closest_point(origin.into(), reach).map(|point| point.distance);
        assert!((found.unwrap_or(-scale) - expected.unwrap_or(-scale)).abs() < 1e-9 * scale, "{found:?} {expected:?}");
    }
    hits
}

#[test]
fn queries_agree_with_brute_force_at_any_scale_and_after_a_refit() -> Result<(), MeshError> {
    let mut hits = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (scale, offset) = [(1.0, 0.0), (1e-20, 0.0), (1e25, 0.0), (1.0, 1e5)][seed as usize % 4];
        let count = if seed == 0 { 20_000 } else { [0, 1, 5, 60, 700][seed as usize % 5] };
        let (mesh, moved) = (soup(rng, count, scale, offset), soup(rng, count, scale, offset));
        let mut bvh = Bvh::new(&mesh)?;
        hits += assert_agrees_with_brute_force(&bvh, &mesh, rng, scale, offset);
        bvh.refit(&moved)?;
        hits += assert_agrees_with_brute_force(&bvh, &moved, rng, scale, offset);
    }
    assert!(hits > 100, "{hits}");
    Ok(())
}

#[test]
fn no_ray_leaves_a_closed_mesh_through_an_edge_or_a_corner() -> Result<(), MeshError> {
    let rng = &mut Rng::with_seed(1);
    for mesh in [Tessellation::new(40).sphere(1.0), shapes::cuboid([2.0; 3])] {
        let bvh = Bvh::new(&mesh)?;
        for &face in mesh.checked_faces()?.iter().cycle().take(4000) {
            for (origin, share) in
                [Point::zeros(), 0.5 * random_point(rng)].map(|at| [(at, 0.0), (at, 0.5), (at, rng.f64())]).concat()
            {
                let target = mesh.triangle(face).at([share, 1.0 - share, 0.0]);
                let hit = bvh.nearest_hit(&Ray::new(origin.into(), (target - origin).into())).expect("a hit");
                assert!((Point::from(hit.position) - target).norm() < 1e-9);
            }
        }
    }
    Ok(())
}

#[test]
fn the_closest_point_is_on_a_face_an_edge_or_a_corner() -> Result<(), MeshError> {
    let bvh = Bvh::new(&shapes::cuboid([2.0; 3]))?;
    let rng = &mut Rng::with_seed(2);
    for point in (0..500).map(|_| 3.0 * random_point(rng)).filter(|point| point.amax() > 1.0) {
        let found = bvh.closest_point(point.into(), f64::INFINITY).unwrap();
        assert!((Point::from(found.position) - point.map(|value| value.clamp(-1.0, 1.0))).norm() < 1e-7);
    }
    assert_eq!(bvh.closest_point([f64::NAN; 3], 9.0).or(bvh.closest_point([0.0; 3], f64::NAN)), None);
    Ok(())
}

#[test]
fn broken_meshes_are_refused_and_extreme_ones_are_built() {
    let mut bvh = Bvh::new(&shapes::quad([1.0; 2])).unwrap();
    assert!(bvh.refit(&shapes::cuboid([1.0; 3])).unwrap_err().to_string().contains("12 triangles"));
    assert!(Bvh::new(&Mesh::new(vec![[f32::NAN; 3]], vec![0; 3])).is_err());
    let walls = (-120..128).flat_map(|power| [1.0, -1.0].map(|sign| sign * 2f32.powi(power)));
    let positions: Vec<_> = walls.flat_map(|x| [[x, -1.0, -1.0], [x, 2.0, -1.0], [x, -1.0, 2.0]]).collect();
    let bvh = Bvh::new(&Mesh::new(positions.clone(), (0..positions.len() as u32).collect())).unwrap();
    assert_eq!(bvh.nearest_hit(&Ray::new([5.0, 0.0, 0.0], [1.0, 0.0, 0.0])).unwrap().distance, 3.0);
}
