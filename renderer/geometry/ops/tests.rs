use fastrand::Rng;

use super::*;
use crate::geometry::shapes::{self, Tessellation};
use crate::geometry::testing::{closed_euler_number, points, random_point};
use crate::geometry::triangle::Point;
use crate::geometry::{Bvh, Implicit, Mesh, MeshError};
use crate::math::Bounds;

type Outcome = Result<(), MeshError>;

fn has_point(mesh: &Mesh, expected: [f64; 3]) -> bool {
    points(mesh).any(|point| (point - Point::from(expected)).norm() < 1e-6)
}

fn farthest_vertex(from: &Mesh, to: &Mesh) -> f64 {
    let bvh = Bvh::new(to).unwrap();
    points(from).map(|point| bvh.closest_point(point.into(), f64::INFINITY).unwrap().distance).fold(0.0, f64::max)
}

#[test]
fn taubin_keeps_the_volume_that_laplacian_loses() -> Outcome {
    let mut rough = Implicit::sphere([0.0; 3], 1.0).mesh(&Bounds { min: [-1.2; 3], max: [1.2; 3] }, 0.12)?;
    let rng = &mut Rng::with_seed(1);
    rough.positions = points(&rough).map(|point| (point * (0.96 + 0.08 * rng.f64())).cast().into()).collect();
    let roughness = |mesh: &Mesh| {
        let mean = points(mesh).map(|point| point.norm()).sum::<f64>() / mesh.positions.len() as f64;
        points(mesh).map(|point| (point.norm() / mean - 1.0).abs()).sum::<f64>()
    };
    let (mut laplacian, mut taubin) = (rough.clone(), rough.clone());
    laplacian.smooth_laplacian(30)?;
    taubin.smooth_taubin(30)?;
    let [lost, kept] = [laplacian.volume()? / rough.volume()?, taubin.volume()? / rough.volume()?];
    assert!(lost < 0.8 && (kept - 1.0).abs() < 0.01, "{lost} {kept}");
    assert!(roughness(&taubin) < 0.4 * roughness(&rough));
    Ok(())
}

#[test]
fn smoothing_holds_boundaries_and_opens_no_seam() -> Outcome {
    let mut tube = Tessellation::new(12).revolve(&shapes::profile(&[[1.0, 1.0], [3.0, 0.0], [1.0, -1.0]]));
    tube.smooth_laplacian(50)?;
    assert!(has_point(&tube, [1.0, 1.0, 0.0]) && tube.bounds().max[0] == 1.0);
    assert_eq!(tube.report()?.holes.len(), 2);
    Ok(())
}

#[test]
fn one_level_puts_vertices_where_the_masks_say() -> Outcome {
    let cube = PolygonMesh::from_mesh(&shapes::cuboid([2.0; 3]))?.catmull_clark(1)?;
    assert!([[5.0 / 9.0; 3], [0.75, 0.75, 0.0], [1.0, 0.0, 0.0]].iter().all(|&point| has_point(&cube, point)));
    assert_eq!((cube.primitive_count(), closed_euler_number(&cube)), (48, 2));

    let tips: Vec<_> = (0..6).map(|tip| Point::ith(tip % 3, if tip < 3 { 1.0 } else { -1.0 }).cast().into()).collect();
    let octahedron = convex_hull(&tips)?.subdivided(1)?;
    assert!(has_point(&octahedron, [33.0 / 64.0, 0.0, 0.0]) && has_point(&octahedron, [0.375, 0.375, 0.0]));
    assert_eq!((octahedron.primitive_count(), closed_euler_number(&octahedron)), (32, 2));
    Ok(())
}

#[test]
fn subdivision_converges_and_takes_boundaries_and_any_polygon() -> Outcome {
    let cube = PolygonMesh::from_mesh(&shapes::cuboid([2.0; 3]))?.catmull_clark(5)?;
    assert!(points(&cube).any(|point| (point - Point::repeat(0.5)).norm() < 1e-4));
    let square = PolygonMesh::from_mesh(&shapes::grid([2.0; 2], [2; 2]))?.catmull_clark(3)?;
    assert!((square.area()? - 4.0).abs() < 1e-6 && square.uv_distortion()?.max_stretch < 1.0001);
    assert!(has_point(&shapes::plane([2.0; 2]).subdivided(1)?, [0.75, 0.0, 0.75]));

    let corners =
        [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [3.0, 0.0, 2.0], [1.0, 0.0, 3.0], [-1.0, 0.0, 2.0], [1.0, 2.0, 1.0]];
    let sides = (0..5).map(|side| vec![(side + 1) % 5, side, 5]);
    let pyramid = PolygonMesh::new(&corners, sides.chain([vec![0, 1, 2, 3, 4]]))?.catmull_clark(2)?;
    assert_eq!((pyramid.primitive_count(), closed_euler_number(&pyramid)), (2 * 4 * 20, 2));
    assert!(pyramid.volume()? > 0.0);
    Ok(())
}

#[test]
fn simplifying_to_a_count_keeps_topology_shape_and_seams() -> Outcome {
    for (mesh, euler_number) in [(shapes::sphere(1.0), 2), (shapes::torus(1.0, 0.4), 0)] {
        let coarse = mesh.simplified_to_count(600)?;
        assert_eq!((coarse.primitive_count(), closed_euler_number(&coarse)), (600, euler_number));
        assert!(farthest_vertex(&mesh, &coarse) < 0.05, "{}", farthest_vertex(&mesh, &coarse));
        assert_eq!(coarse.uv_distortion()?.mirrored_triangles, 0);
        assert_eq!(closed_euler_number(&mesh.simplified_to_count(0)?), euler_number);
    }
    Ok(())
}

#[test]
fn simplifying_to_an_error_keeps_within_it() -> Outcome {
    let hills = shapes::height_field([4.0; 2], [40; 2], |[x, z]| 0.3 * (2.0 * x).sin() * z.cos())?;
    let mut count = hills.primitive_count();
    for distance in [0.003, 0.02, 0.1] {
        let coarse = hills.simplified_to_error(distance)?;
        assert!((0.5 * distance..=1.000001 * distance).contains(&farthest_vertex(&hills, &coarse)));
        assert!(coarse.primitive_count() < count * 3 / 4, "{} of {count}", coarse.primitive_count());
        count = coarse.primitive_count();
    }
    let flat = shapes::grid([3.0, 2.0], [17, 9]).simplified_to_error(0.0)?;
    assert_eq!((flat.primitive_count(), flat.area()?), (2, 6.0));
    Ok(())
}

#[test]
fn a_hull_is_closed_and_convex_and_holds_every_point() -> Outcome {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let shape = [|point| point, |point: Point| point.normalize(), |point: Point| (2.0 * point).map(f64::round)]
            [seed as usize % 3];
        let cloud =
            Mesh::new((0..rng.usize(12..300)).map(|_| shape(random_point(rng)).cast().into()).collect(), vec![]);
        let hull = convex_hull(&cloud.positions)?;
        assert_eq!(closed_euler_number(&hull), 2);
        assert!(hull.positions.iter().all(|position| cloud.positions.contains(position)));
        for triangle in hull.checked_faces()?.iter().map(|&face| hull.triangle(face)) {
            assert!(points(&cloud).all(|point| triangle.cone_volume(point) > -1e-12));
        }
    }
    let lattice: Vec<_> = (0..125u8).map(|index| [index % 5, index / 5 % 5, index / 25].map(f32::from)).collect();
    let cube = convex_hull(&lattice)?;
    assert!(cube.primitive_count() == 12 && (cube.volume()? - 64.0).abs() < 1e-9);
    assert!(convex_hull(&lattice[..25]).unwrap_err().to_string().contains("one plane"));
    Ok(())
}
