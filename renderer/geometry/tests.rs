//! Gives every operation the worst input.

use fastrand::Rng;

use super::testing::triangle_soup;
use super::*;

type Operation = fn(&mut Mesh) -> Result<(), MeshError>;

const OPERATIONS: &[Operation] = &[
    |mesh| mesh.weld(1.2),
    Mesh::split_vertices,
    Mesh::flip,
    Mesh::unwrap_uvs,
    |mesh| mesh.orient().map(drop),
    |mesh| mesh.report().map(drop),
    |mesh| mesh.area().map(|area| assert!(area >= 0.0)),
    |mesh| mesh.volume().map(|volume| assert!(volume.is_finite())),
    |mesh| mesh.uv_distortion().map(|it| assert!(it.mean_stretch >= 1.0 && it.mean_area_ratio >= 1.0)),
    |mesh| mesh.compute_normals(NormalWeight::Area, 1.0),
    |mesh| mesh.smooth_laplacian(2),
    |mesh| mesh.smooth_taubin(2),
    |mesh| mesh.project_uvs(UvProjection::Spherical, None),
    |mesh| mesh.project_uvs(UvProjection::Box, None),
    |mesh| mesh.subdivided(2).map(|result| *mesh = result),
    |mesh| mesh.simplified_to_count(1).map(|result| *mesh = result),
    |mesh| mesh.simplified_to_error(1.0).map(|result| *mesh = result),
    |mesh| PolygonMesh::from_mesh(mesh)?.catmull_clark(2).map(|result| *mesh = result),
    |mesh| HalfEdgeMesh::new(mesh).map(|result| *mesh = result.to_mesh()),
    |mesh| convex_hull(&mesh.positions).map(|result| *mesh = result),
    |mesh| Bvh::new(mesh).map(drop),
];

#[test]
fn a_tangle_gives_a_valid_mesh_or_an_error_that_leaves_it_alone() {
    for (number, operation) in OPERATIONS.iter().enumerate() {
        let mut successes = 0;
        for original in (0..1500).map(|seed| triangle_soup(&mut Rng::with_seed(seed))).chain([Mesh::default()]) {
            let mut mesh = original.clone();
            match operation(&mut mesh) {
                Ok(()) => successes += 1,
                Err(_) => assert_eq!(mesh, original, "operation {number}"),
            }
            assert_eq!(mesh.validate(), Ok(()), "operation {number} on {original:?}");
        }
        assert!(successes > 300, "operation {number}: {successes}");
    }
}

#[test]
fn a_position_that_is_not_finite_is_named() {
    for operation in OPERATIONS {
        let mut mesh = shapes::cuboid([1.0; 3]);
        mesh.positions[5][1] = f32::NAN;
        assert_eq!(operation(&mut mesh), Err(MeshError::NotFinite { attribute: "positions", vertex: 5 }));
    }
}

#[test]
fn a_bad_argument_is_named() {
    let cases: [(&str, Operation); 10] = [
        ("tolerance", |mesh| mesh.weld(f64::NAN)),
        ("crease_angle", |mesh| mesh.compute_normals(NormalWeight::Angle, -1.0)),
        ("distance", |mesh| mesh.simplified_to_error(f64::NAN).map(drop)),
        ("levels", |mesh| mesh.subdivided(u32::MAX).map(drop)),
        ("faces", |mesh| PolygonMesh::new(&mesh.positions, [[0, 1, 0]]).map(drop)),
        ("projector", |mesh| {
            mesh.project_uvs(UvProjection::Planar, Some(crate::math::Transform::IDENTITY.scaled(0.0)))
        }),
        ("cells", |_| shapes::parametric([u32::MAX; 2], |_| [0.0; 3]).map(drop)),
        ("at [0.0, 0.0]", |_| shapes::parametric([2; 2], |[u, v]| [u / v; 3]).map(drop)),
        ("heights", |_| shapes::height_map([1.0; 2], 2, &[0.0; 5]).map(drop)),
        ("has Lines", |mesh| PolygonMesh::from_mesh(mesh)?.wireframe().area().map(drop)),
    ];
    for (words, operation) in cases {
        let message = operation(&mut shapes::cuboid([1.0; 3])).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
