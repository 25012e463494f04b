use fastrand::Rng;

use crate::geometry::shapes::{self, Tessellation};
use crate::geometry::testing::{closed_euler_number, points, random_point};
use crate::geometry::triangle::{Point, widen};
use crate::geometry::{Mesh, MeshError, NormalWeight};

type Outcome = Result<(), MeshError>;

#[test]
fn welding_closes_a_shaken_soup_and_keeps_seams() -> Outcome {
    let (rng, mut cube) = (&mut Rng::with_seed(1), shapes::cuboid([2.0; 3]));
    cube.split_vertices()?;
    cube.positions = points(&cube).map(|point| (point + 1e-3 * random_point(rng)).cast().into()).collect();
    assert_eq!((cube.positions.len(), cube.report()?.components), (36, 12));
    cube.weld(4e-3)?;
    assert_eq!((cube.positions.len(), closed_euler_number(&cube)), (24, 2));
    let mut bare = Mesh::new(cube.positions, cube.indices);
    bare.weld(0.0)?;
    assert_eq!(bare.positions.len(), 8);
    bare.weld(9.0)?;
    assert_eq!(bare, Mesh::default());
    Ok(())
}

#[test]
fn a_crease_angle_keeps_a_cylinders_rims_and_rounds_its_side() -> Outcome {
    let mut can = Tessellation::new(16).cylinder(1.0, 2.0);
    let exact = can.clone();
    for weight in [NormalWeight::Angle, NormalWeight::Area] {
        can.compute_normals(weight, 0.5)?;
        for (&vertex, &original) in can.indices.iter().zip(&exact.indices) {
            let error = (widen(can.normals[vertex as usize]) - widen(exact.normals[original as usize])).norm();
            assert!(error < if weight == NormalWeight::Angle { 1e-5 } else { 0.07 }, "{error}");
        }
    }
    let mut hinge =
        Mesh::new(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 4.0]], vec![0, 1, 2, 1, 0, 3]);
    hinge.compute_normals(NormalWeight::Area, 2.0)?;
    assert!((widen(hinge.normals[0]) - Point::new(0.0, 0.8, 0.6)).norm() < 1e-6);
    Ok(())
}

#[test]
fn orienting_turns_back_whatever_was_turned() -> Outcome {
    let rng = &mut Rng::with_seed(2);
    for (original, share) in [(Tessellation::new(12).torus(2.0, 1.0), 0.8), (shapes::grid([1.0; 2], [9; 2]), 0.3)] {
        let mut mesh = original.clone();
        let chosen = mesh.indices.as_chunks_mut::<3>().0.iter_mut().filter(|_| rng.f64() < share);
        let count = chosen.map(|face| face.swap(1, 2)).fold(0, |count, ()| count + 1);
        assert!(!mesh.report()?.miswound_edges.is_empty());
        assert_eq!((mesh.orient()?, mesh), (count, original));
    }
    let mut cube = shapes::cuboid([1.0, 2.0, 3.0]);
    cube.flip()?;
    assert!((cube.volume()? + 6.0).abs() < 1e-12 && cube.area()? == 22.0);
    assert_eq!((cube.orient()?, cube.normals), (12, shapes::cuboid([1.0; 3]).normals));
    Ok(())
}

#[test]
fn the_report_lists_each_fault() -> Outcome {
    let report = Tessellation::new(10).ring(1.0, 2.0).report()?;
    assert_eq!((report.holes.iter().map(Vec::len).collect(), report.euler_number), (vec![10, 10], 0));
    assert!(report.holes[0].windows(2).all(|pair| matches!(pair[0].abs_diff(pair[1]), 1 | 9)));

    let positions: Vec<_> = (0..7u8).map(f32::from).map(|t| [t, t * t, t * t * t]).collect();
    let report = Mesh::new(positions, vec![0, 1, 2, 1, 0, 3, 0, 1, 4, 2, 5, 6, 3, 3, 4]).report()?;
    assert_eq!((report.non_manifold_edges, report.non_manifold_vertices), (vec![[0, 1]], vec![2]));
    assert_eq!((report.components, report.degenerate_triangles), (2, vec![4]));
    Ok(())
}
