//! The four shapes.

use std::f64::consts::{FRAC_PI_2, TAU};

use ashlar::geometry::{Implicit, PolygonMesh};
use ashlar::{Bounds, Mesh, MeshError, Transform, shapes};

/// The shell is a ribbed circle, swept along a spiral that grows by the same factor with each turn.
pub fn shell() -> Result<Mesh, MeshError> {
    shapes::parametric([480, 64], |[u, v]| {
        let turn = 6.0 * TAU * (u - 1.0);
        let size = (0.1 * turn).exp() * (20.0 * u).min(1.0);
        let tube = 0.44 * (1.0 + 0.03 * (12.0 * turn).cos());
        let radius = size * (0.42 + tube * (TAU * v).sin());
        let height = size * 1.25 * tube * (TAU * v).cos() - 1.7 * (0.1 * turn).exp();
        [radius * turn.sin(), height + 1.1, radius * turn.cos()]
    })
}

/// Smooth CSG blends a hollowed cube with a ring and four drops.
pub fn blend() -> Result<Mesh, MeshError> {
    let cube = Implicit::cuboid([0.9; 3]).offset(0.1).smooth_difference(Implicit::sphere([0.0; 3], 0.66), 0.12);
    let on_corner = Transform::at([0.0, 1.0, 0.0]).rotated([1.0, 0.0, 1.0], 0.955);
    let mut solid = cube.transformed(on_corner).smooth_union(Implicit::torus(0.5, 0.16), 0.45);
    for step in 0..4 {
        let (angle, radius) = (FRAC_PI_2 * f64::from(step), 0.3 - 0.04 * f64::from(step));
        solid =
            solid.smooth_union(Implicit::sphere([0.8 * angle.sin(), radius - 0.17, 0.8 * angle.cos()], radius), 0.2);
    }
    solid.mesh(&Bounds { min: [-1.2, -0.3, -1.2], max: [1.2, 2.0, 1.2] }, 0.025)
}

/// The control cage is a vase of square rings.
pub fn cage() -> Result<PolygonMesh, MeshError> {
    // Each ring's distance from the axis and height: up the outside, and down into the mouth.
    const RINGS: [[f32; 2]; 7] =
        [[0.6, 0.0], [0.45, 0.15], [1.0, 0.7], [0.25, 1.25], [0.7, 1.75], [0.5, 1.75], [0.15, 1.35]];
    let ring = |&[radius, height]: &[f32; 2]| {
        [0.0, 1.0, 2.0, 3.0]
            .map(|corner| (FRAC_PI_2 as f32 * corner).sin_cos())
            .map(|(sin, cos)| [radius * sin, height, radius * cos])
    };
    let top = 4 * (RINGS.len() as u32 - 1);
    let walls = (0..top).map(|corner| (corner, corner / 4 * 4 + (corner + 1) % 4)).map(|(a, b)| [a, b, b + 4, a + 4]);
    PolygonMesh::new(
        &Vec::from_iter(RINGS.iter().flat_map(ring)),
        walls.chain([[3, 2, 1, 0], [0, 1, 2, 3].map(|corner| top + corner)]),
    )
}

/// The patch is two hills. Conformal UVs keep its checks square, while a planar projection would stretch them.
pub fn patch() -> Result<Mesh, MeshError> {
    let hill = |x: f64, z: f64, width: f64| (-(x * x + z * z) / (width * width)).exp();
    let mut patch = shapes::height_field([1.8; 2], [64; 2], |[x, z]| {
        0.7 * hill(x + 0.25, z + 0.2, 0.5) + 0.3 * hill(x - 0.45, z - 0.4, 0.3)
    })?;
    patch.unwrap_uvs()?;
    Ok(patch)
}
