use std::f64::consts::{PI, TAU};

use super::*;
use crate::geometry::shapes::{self, Tessellation};
use crate::geometry::{Mesh, MeshError};
use crate::math::Transform;

type Outcome = Result<(), MeshError>;

#[track_caller]
fn assert_undistorted(mesh: &Mesh) {
    let distortion = mesh.uv_distortion().unwrap();
    assert!(distortion.max_stretch < 1.001 && distortion.max_area_ratio < 1.001, "{distortion:?}");
    assert_eq!(distortion.mirrored_triangles, 0);
    assert!(mesh.uvs[0].as_flattened().iter().all(|value| (0.0..=1.0).contains(value)));
}

#[test]
fn developable_patches_unwrap_without_distortion() -> Outcome {
    let scroll =
        shapes::parametric([150, 20], |[u, v]| [(1.0 + u) * (12.0 * u).sin(), v, (1.0 + u) * (12.0 * u).cos()])?;
    let cone = shapes::parametric([32, 8], |[u, v]| [v * (TAU * u).sin(), -2.0 * v, v * (TAU * u).cos()])?;
    let mut folded = shapes::height_field([2.0, 1.0], [8, 4], |[x, _]| x.abs())?;
    folded.uvs[0].clear();
    folded.compute_flat_normals()?;
    for mut patch in [scroll, cone, folded.clone(), shapes::cuboid([1.0, 2.0, 3.0]), shapes::ring(1.0, 2.0)] {
        patch.unwrap_uvs()?;
        assert_undistorted(&patch);
    }
    folded.unwrap_uvs()?;
    let narrow_side =
        (0..2).map(|axis| folded.uvs[0].iter().map(|uv| uv[axis]).fold(0.0, f32::max)).fold(1.0, f32::min);
    assert!((narrow_side - 1.0 / 8f32.sqrt()).abs() < 1e-4, "{narrow_side}");
    Ok(())
}

#[test]
fn a_dome_keeps_its_angles_at_the_cost_of_its_areas() -> Outcome {
    let dome = shapes::parametric([64, 24], |[u, v]| {
        let (radius, height) = (0.5 * PI * v).sin_cos();
        [radius * (TAU * u).sin(), height, radius * (TAU * u).cos()]
    })?;
    let mut dome = Mesh::new(dome.positions, dome.indices);
    dome.weld(0.0)?;
    dome.unwrap_uvs()?;
    let distortion = dome.uv_distortion()?;
    assert!(distortion.mean_stretch < 1.05 && distortion.max_area_ratio > 1.8, "{distortion:?}");
    assert_eq!(distortion.mirrored_triangles, 0);

    let mut ball = Mesh::new(shapes::sphere(1.0).positions, shapes::sphere(1.0).indices);
    ball.weld(0.0)?;
    assert!(ball.unwrap_uvs().unwrap_err().to_string().contains("no boundary"));
    Ok(())
}

#[test]
fn pieces_do_not_overlap() -> Outcome {
    let mut cuboid = shapes::cuboid([1.0, 2.0, 3.0]);
    cuboid.unwrap_uvs()?;
    let range = |uvs: &[[f32; 2]], axis: usize| {
        uvs.iter().fold((1.0, 0.0), |(low, high), uv| (uv[axis].min(low), uv[axis].max(high)))
    };
    let faces: Vec<_> = cuboid.uvs[0].chunks(4).collect();
    for (a, b) in (0..6).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (faces[a], faces[b])) {
        assert!((0..2).any(|axis| range(a, axis).1 < range(b, axis).0 || range(b, axis).1 < range(a, axis).0));
    }
    Ok(())
}

#[test]
fn distortion_is_the_ratio_of_the_singular_values() -> Outcome {
    let mut sheet = shapes::quad([3.0, 1.0]);
    let distortion = sheet.uv_distortion()?;
    assert!((distortion.mean_stretch - 3.0).abs() < 1e-9 && (distortion.max_area_ratio - 1.0).abs() < 1e-9);
    sheet.flip()?;
    assert_eq!((distortion.mirrored_triangles, sheet.uv_distortion()?.mirrored_triangles), (0, 2));
    Ok(())
}

#[test]
fn each_projection_gives_its_shapes_own_coordinates() -> Outcome {
    let round = Tessellation::new(12);
    let tube = round.revolve(&shapes::profile(&[[1.0, 2.0], [1.0, -2.0]]));
    let cases = [
        (UvProjection::Planar, shapes::quad([2.0, 3.0])),
        (UvProjection::Cylindrical, tube),
        (UvProjection::Spherical, round.sphere(2.0)),
        (UvProjection::Box, shapes::cuboid([1.0, 2.0, 3.0])),
    ];
    for (projection, shape) in cases {
        let place = Transform::at([0.0, 5.0, 1.0]).stretched(shape.bounds().size().map(|size| size.max(1.0)));
        for projector in [None, Some(place)] {
            let mut mesh = Mesh::new(
                shape.positions.iter().map(|&[x, y, z]| [x, y + 5.0, z + 1.0]).collect(),
                shape.indices.clone(),
            );
            mesh.weld(0.0)?;
            mesh.project_uvs(projection, projector)?;
            for (&ours, &theirs) in mesh.indices.iter().zip(&shape.indices) {
                let (actual, expected) = (mesh.uvs[0][ours as usize], shape.uvs[0][theirs as usize]);
                assert!(
                    (0..2).all(|axis| (actual[axis] - expected[axis]).abs() < 1e-5),
                    "{projection:?} {actual:?} {expected:?}"
                );
            }
        }
    }
    Ok(())
}
