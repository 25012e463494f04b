use std::collections::HashMap;
use std::f64::consts::PI;

use nalgebra::{Vector2, Vector3, Vector4};

use super::*;

fn triangles(mesh: &Mesh) -> impl Iterator<Item = ([usize; 3], [Vector3<f64>; 3])> {
    let corners = mesh.indices.as_chunks::<3>().0.iter().map(|triangle| triangle.map(|index| index as usize));
    corners.map(|corners| (corners, corners.map(|corner| Vector3::from(mesh.positions[corner]).cast())))
}

fn area(mesh: &Mesh) -> f64 {
    triangles(mesh).map(|(_, [a, b, c])| 0.5 * (b - a).cross(&(c - a)).norm()).sum()
}

/// By the divergence theorem, so it is positive only if the triangles face outwards.
fn volume(mesh: &Mesh) -> f64 {
    triangles(mesh).map(|(_, [a, b, c])| a.dot(&b.cross(&c)) / 6.0).sum()
}

/// Each closed shape with its true area and volume.
fn solids(detail: Tessellation) -> [(&'static str, Mesh, f64, f64); 8] {
    [
        ("sphere", detail.sphere(2.0), 16.0 * PI, 32.0 / 3.0 * PI),
        ("cuboid", cuboid([1.0, 2.0, 3.0]), 22.0, 6.0),
        // Steiner's formula, for a core of 1 x 2 x 3 grown by 0.5.
        ("rounded", detail.rounded_cuboid([2.0, 3.0, 4.0], 0.5), 22.0 + 7.0 * PI, 17.0 + 5.0 / 3.0 * PI),
        ("wholly rounded", detail.rounded_cuboid([2.0; 3], 9.0), 4.0 * PI, 4.0 / 3.0 * PI),
        ("cylinder", detail.cylinder(2.0, 3.0), 20.0 * PI, 12.0 * PI),
        ("cone", detail.cone(3.0, 4.0), 24.0 * PI, 12.0 * PI),
        ("capsule", detail.capsule(1.0, 3.0), 10.0 * PI, 13.0 / 3.0 * PI),
        ("torus", detail.torus(3.0, 1.0), 12.0 * PI * PI, 6.0 * PI * PI),
    ]
}

/// Each flat shape with its true area and its normal.
fn sheets() -> [(&'static str, Mesh, f64, [f32; 3]); 5] {
    [
        ("plane", plane([2.0, 3.0]), 6.0, [0.0, 1.0, 0.0]),
        ("quad", quad([2.0, 3.0]), 6.0, [0.0, 0.0, 1.0]),
        ("grid", grid([2.0, 3.0], [5, 7]), 6.0, [0.0, 1.0, 0.0]),
        ("ring", ring(1.0, 2.0), 3.0 * PI, [0.0, 1.0, 0.0]),
        ("disc", ring(0.0, 2.0), 4.0 * PI, [0.0, 1.0, 0.0]),
    ]
}

#[test]
fn solids_have_their_area_and_volume() {
    for (name, mesh, true_area, true_volume) in solids(Tessellation::new(256)) {
        assert!((area(&mesh) / true_area - 1.0).abs() < 5e-4, "{name} has an area of {}", area(&mesh));
        assert!((volume(&mesh) / true_volume - 1.0).abs() < 5e-4, "{name} has a volume of {}", volume(&mesh));
        assert!(Vector3::from(mesh.bounds().center()).norm() < 1e-6, "{name} is off centre");
    }
}

#[test]
fn sheets_have_their_area_and_face_their_way() {
    for (name, mesh, true_area, normal) in sheets() {
        assert!((area(&mesh) / true_area - 1.0).abs() < 2e-3, "{name} has an area of {}", area(&mesh));
        assert!(mesh.normals.iter().all(|&each| each == normal), "{name}");
    }
    assert_eq!(grid([2.0, 3.0], [5, 7]).primitive_count(), 70);
    assert_eq!(plane([2.0, 3.0]).bounds().size(), [2.0, 0.0, 3.0]);
}

#[test]
fn solids_have_no_cracks_at_any_tessellation() {
    for (name, mesh, ..) in [0, 7, 64].into_iter().flat_map(|segments| solids(Tessellation::new(segments))) {
        let mut crossings = HashMap::new();
        for (_, corners) in triangles(&mesh) {
            // Adding zero turns -0 into 0.
            let [a, b, c] = corners.map(|corner| corner.map(|value| (value + 0.0).to_bits()));
            for edge in [(a, b), (b, c), (c, a)] {
                *crossings.entry(edge).or_insert(0) += 1;
            }
        }
        assert!(crossings.keys().all(|&(from, to)| crossings.get(&(to, from)) == Some(&1)), "{name}");
    }
}

#[test]
fn normals_and_tangents_follow_the_surface_and_its_texture() {
    let solids = solids(Tessellation::default()).map(|(name, mesh, ..)| (name, mesh));
    for (name, mesh) in solids.into_iter().chain(sheets().map(|(name, mesh, ..)| (name, mesh))) {
        assert_eq!(mesh.validate(), Ok(()));
        assert!(mesh.uvs[0].as_flattened().iter().all(|value| (0.0..=1.0).contains(value)), "{name}");
        for (corners, [a, b, c]) in triangles(&mesh) {
            let [uv_a, uv_b, uv_c] = corners.map(|corner| Vector2::from(mesh.uvs[0][corner]).cast::<f64>());
            let (to_b, to_c) = (uv_b - uv_a, uv_c - uv_a);
            let along_u = ((b - a) * to_c.y - (c - a) * to_b.y) / to_b.perp(&to_c);
            let along_v = ((c - a) * to_b.x - (b - a) * to_c.x) / to_b.perp(&to_c);
            for corner in corners {
                let normal = Vector3::from(mesh.normals[corner]).cast::<f64>();
                let tangent = Vector4::from(mesh.tangents[corner]).cast::<f64>();
                assert!((normal.cross(&tangent.xyz()).norm() - 1.0).abs() < 1e-6, "{name}");
                assert!(normal.dot(&(b - a).cross(&(c - a)).normalize()) > 0.99, "{name}");
                assert!(tangent.xyz().dot(&along_u.normalize()) > 0.99, "{name}");
                assert!(tangent.w * normal.cross(&tangent.xyz()).dot(&along_v.normalize()) < -0.8, "{name}");
            }
        }
    }
}

#[test]
fn a_profile_is_smooth_except_where_a_point_repeats() {
    let normals = |positions: &[[f32; 2]]| profile(positions).iter().map(|point| point.normal).collect::<Vec<_>>();
    let [outward, upward] = normals(&[[0.0, 1.0], [5.0, 1.0], [5.0, 0.0]])[1];
    assert!(outward == upward && (outward - 0.5f32.sqrt()).abs() < 1e-6);
    assert_eq!(normals(&[[0.0, 1.0], [5.0, 1.0], [5.0, 1.0], [5.0, 0.0]])[1..3], [[0.0, 1.0], [1.0, 0.0]]);
}

#[test]
fn shapes_of_no_size_are_valid_and_those_of_no_number_are_not() {
    let flat = [sphere(0.0), cone(0.0, 0.0), rounded_cuboid([0.0; 3], 1.0), grid([0.0; 2], [0; 2]), revolve(&[])];
    assert!(flat.iter().all(|mesh| mesh.validate().is_ok() && area(mesh) == 0.0));
    assert!(sphere(f32::NAN).validate().is_err() && rounded_cuboid([f32::NAN; 3], 1.0).validate().is_err());
}
