use std::f64::consts::PI;

use fastrand::Rng;

use super::*;
use crate::geometry::testing::{closed_euler_number, points};
use crate::geometry::triangle::widen;

const ROOM: Bounds = Bounds { min: [-2.0; 3], max: [2.0; 3] };

fn ball(x: f64) -> Implicit {
    Implicit::sphere([x, 0.0, 0.0], 0.8)
}

#[test]
fn solids_are_closed_and_have_their_euler_numbers() -> Result<(), MeshError> {
    let ring = |x: f64| Implicit::torus(0.7, 0.25).transformed(Transform::at([x, 0.0, 0.0]));
    let cases = [
        (ball(0.0), 2),
        (ring(0.0), 0),
        (ring(-0.75).smooth_union(ring(0.75), 0.1), -2),
        (ball(-0.9).union(ball(0.9)), 4),
        (ball(-0.9).smooth_union(ball(0.9), 0.6), 2),
        (ball(-0.9).intersection(ball(0.9)), 0),
        (ball(0.0).offset(0.5).difference(ball(0.0)), 4),
        (Implicit::cuboid([2.0; 3]).smooth_difference(Implicit::sphere([0.0; 3], 1.2), 0.05), -8),
        (Implicit::capsule([0.0, -9.0, 0.0], [0.0, 9.0, 0.0], 1.0), 2),
    ];
    for (number, (solid, expected)) in cases.iter().enumerate() {
        assert_eq!(closed_euler_number(&solid.mesh(&ROOM, 0.1)?), *expected, "case {number}");
    }
    Ok(())
}

#[test]
fn noise_with_zeros_and_saddles_everywhere_is_still_closed() -> Result<(), MeshError> {
    for seed in 0..12 {
        let noise = Implicit::new(move |point| {
            let cell = point.iter().fold(seed, |hash, value| 64 * hash + (4.0 * value + 16.0) as u64);
            f64::from(Rng::with_seed(cell).i8(-3..=3))
        });
        let mesh = noise.mesh(&ROOM, 0.25)?;
        assert!(closed_euler_number(&mesh) < -100 && mesh.volume()? > 0.0);
    }
    Ok(())
}

#[test]
fn any_level_function_gives_the_true_surface_and_normals() -> Result<(), MeshError> {
    for scale in [1e-60, 1.0, 1e60] {
        let ball =
            Implicit::new(move |point| scale * (Point::from(point).norm_squared().powi(2) - 1.0)).mesh(&ROOM, 0.1)?;
        for (point, &normal) in points(&ball).zip(&ball.normals) {
            assert!((point.norm() - 1.0).abs() < 2e-4 && (widen(normal) - point).norm() < 1e-3);
        }
        assert!((ball.volume()? / (4.0 / 3.0 * PI) - 1.0).abs() < 0.01);
    }
    Ok(())
}

#[test]
fn combinations_have_the_volumes_of_their_lenses() -> Result<(), MeshError> {
    let (whole, lens) = (4.0 / 3.0 * PI * 0.512, 5.0 / 12.0 * PI * 0.512);
    let (a, b) = (|| ball(-0.4), || ball(0.4));
    let floor = Implicit::new(|[_, y, _]| y + 1.0);
    for (solid, exact) in [
        (a().intersection(b()), lens),
        (a().union(b()), 2.0 * whole - lens),
        (a().difference(b()), whole - lens),
        (floor, 16.0),
    ] {
        let volume = solid.mesh(&ROOM, 0.05)?.volume()?;
        assert!((volume / exact - 1.0).abs() < 0.01, "{volume} {exact}");
    }
    Ok(())
}

#[test]
fn what_cannot_be_meshed_is_named() {
    let message = |solid: Implicit, bounds, cell_size| solid.mesh(&bounds, cell_size).unwrap_err().to_string();
    assert!(message(ball(0.0).union(Implicit::new(|[x, ..]| x.sqrt())), ROOM, 0.5).contains("NaN"));
    assert!(message(ball(0.0).smooth_union(ball(1.0), f64::NAN), ROOM, 0.5).contains("NaN"));
    assert!(message(ball(0.0), Bounds::EMPTY, 0.5).contains("bounds"));
    assert!(message(ball(0.0), Bounds { min: [1e8; 3], max: [1e8 + 1.0; 3] }, 0.5).contains("precision"));
    assert!([0.0, 1e-9, -1.0, f64::NAN].iter().all(|&size| message(ball(0.0), ROOM, size).contains("cell_size")));
}
