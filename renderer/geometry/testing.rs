//! What this module's tests share.

use fastrand::Rng;

use super::Mesh;
use super::triangle::{Point, widen};

/// Returns a uniformly distributed point in the cube from -1 to 1.
pub fn random_point(rng: &mut Rng) -> Point {
    Point::from_fn(|_, _| 2.0 * rng.f64() - 1.0)
}

/// Checks that `mesh` is one closed manifold or more, and returns its Euler number.
#[track_caller]
pub fn closed_euler_number(mesh: &Mesh) -> i64 {
    let report = mesh.report().unwrap();
    assert!(report.is_closed() && report.degenerate_triangles.is_empty(), "{report:?}");
    report.euler_number
}

pub fn points(mesh: &Mesh) -> impl Iterator<Item = Point> {
    mesh.positions.iter().copied().map(widen)
}

/// Returns a few random triangles on a coarse lattice, so that every kind of defect is common.
pub fn triangle_soup(rng: &mut Rng) -> Mesh {
    let (count, scale) = (rng.u32(1..10), [1.0, 1.0, 1e-30, 1e30][rng.usize(..4)]);
    let positions = (0..count).map(|_| [(); 3].map(|()| scale * f32::from(rng.u8(..3)))).collect();
    let mut mesh = Mesh::new(positions, (0..3 * rng.u32(..12)).map(|_| rng.u32(..count)).collect());
    if rng.bool() {
        mesh.uvs[0] = (0..count).map(|_| [rng.f32(), rng.f32()]).collect();
        mesh.compute_flat_normals().unwrap();
    }
    mesh
}
