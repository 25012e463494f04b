use std::f64::consts::{PI, TAU};

use super::*;
use crate::geometry::testing::{closed_euler_number, points};

/// A circle of radius `minor` at a distance of `major` from the Y axis, swept about it.
fn swept(major: f64, minor: f64, arc: f64) -> impl Fn([f64; 2]) -> [f64; 3] + Sync {
    move |[u, v]| {
        let radius = major + minor * (arc * v).sin();
        [radius * (TAU * u).sin(), minor * (arc * v).cos(), radius * (TAU * u).cos()]
    }
}

#[test]
fn area_and_volume_converge_quadratically_for_a_sphere_and_a_torus() -> Result<(), MeshError> {
    let sphere = (swept(0.0, 2.0, PI), 2, [16.0 * PI, 32.0 * PI / 3.0]);
    let torus = (swept(3.0, 1.0, TAU), 0, [12.0 * PI * PI, 6.0 * PI * PI]);
    for (surface, euler_number, exact) in [sphere, torus] {
        let mut errors = Vec::new();
        for cells in [24, 48, 96] {
            let mesh = parametric([cells; 2], &surface)?;
            assert_eq!(closed_euler_number(&mesh), euler_number);
            errors.push([1.0 - mesh.area()? / exact[0], 1.0 - mesh.volume()? / exact[1]]);
        }
        for (pair, measure) in errors.windows(2).flat_map(|pair| [(pair, 0), (pair, 1)]) {
            assert!((pair[0][measure] / pair[1][measure] - 4.0).abs() < 0.1, "{errors:?}");
        }
    }
    Ok(())
}

#[test]
fn normals_and_tangents_are_right_at_seams_and_poles() -> Result<(), MeshError> {
    let sphere = parametric([16, 8], swept(0.0, 1.0, PI))?;
    assert_eq!(sphere.primitive_count(), 2 * 16 * 7);
    for (vertex, point) in points(&sphere).enumerate() {
        assert!((widen(sphere.normals[vertex]) - point).norm() < 1e-3);
        let (sin, cos) = (TAU as f32 * sphere.uvs[0][vertex][0]).sin_cos();
        assert!(
            (nalgebra::Vector4::from(sphere.tangents[vertex]) - nalgebra::Vector4::new(cos, 0.0, -sin, 1.0)).norm()
                < 1e-2
        );
    }
    assert!(sphere.normals.chunks(17).all(|row| row[0] == row[16]));
    Ok(())
}

#[test]
fn a_twisted_seam_closes_too() -> Result<(), MeshError> {
    let mut strip = parametric([24, 2], |[u, v]| {
        let radius = 2.0 + (v - 0.5) * (PI * u).cos();
        [radius * (TAU * u).sin(), (v - 0.5) * (PI * u).sin(), radius * (TAU * u).cos()]
    })?;
    assert_eq!(strip.report()?.holes.len(), 1);
    assert!(matches!(strip.orient(), Err(MeshError::OneSided { .. })));
    Ok(())
}

#[test]
fn a_function_and_its_samples_give_the_same_slope() -> Result<(), MeshError> {
    let field = height_field([4.0, 2.0], [2, 1], |[x, z]| 2.0 * x - 2.0 * z)?;
    let map = height_map([4.0, 2.0], 3, &[-2.0, 2.0, 6.0, -6.0, -2.0, 2.0])?;
    assert_eq!((&field.positions, field.area()?), (&map.positions, 24.0));
    assert!(
        [field.normals, map.normals]
            .concat()
            .iter()
            .all(|&it| (3.0 * widen(it) - Point::new(-2.0, 1.0, 2.0)).norm() < 1e-6)
    );
    Ok(())
}
