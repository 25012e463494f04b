use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::geometry::Mesh;
use crate::geometry::shapes::{self, Tessellation};
use crate::geometry::testing::{random_point, triangle_soup};

/// Checks every link against the faces' corners alone. Returns the Euler number, and how many
/// boundaries and components there are.
fn checked_topology(mesh: &HalfEdgeMesh) -> [usize; 3] {
    let halves: Vec<_> = mesh.faces().flat_map(FaceId::half_edges).collect();
    let ends = |half| mesh.ends(half).unwrap();
    let directed: BTreeSet<_> = halves.iter().copied().map(ends).collect();
    let faces: BTreeSet<_> = mesh.faces().map(|face| BTreeSet::from(mesh.corners(face).unwrap())).collect();
    assert_eq!(directed.len(), halves.len());
    assert!(faces.iter().all(|corners| corners.len() == 3));
    for &half in &halves {
        let [from, to] = ends(half);
        assert_eq!(mesh.twin(half).map(ends), directed.get(&[to, from]).copied());
        assert_eq!(mesh.half_edge(from, to), Some(half));
    }
    for vertex in mesh.vertices() {
        let others = directed.iter().filter(|ends| ends.contains(&vertex)).flatten().filter(|&&end| end != vertex);
        let mut neighbors: Vec<_> = mesh.neighbors(vertex).collect();
        assert_eq!(neighbors.len(), mesh.outgoing(vertex).count() + usize::from(mesh.is_boundary(vertex)));
        neighbors.sort();
        assert_eq!(neighbors, Vec::from_iter(others.copied().collect::<BTreeSet<_>>()));
        assert!(mesh.outgoing(vertex).all(|half| ends(half)[0] == vertex));
    }
    let boundaries = mesh.boundaries();
    assert_eq!(boundaries.concat().len(), halves.iter().filter(|&&half| mesh.twin(half).is_none()).count());
    assert!(
        boundaries.iter().all(|rim| (0..rim.len()).all(|at| ends(rim[at])[1] == ends(rim[(at + 1) % rim.len()])[0]))
    );
    [mesh.vertices().count() + mesh.faces().count() - mesh.edges().count(), boundaries.len(), mesh.components().len()]
}

#[test]
fn random_edits_keep_the_invariants_and_the_topology() -> Result<(), MeshError> {
    let coarse = Tessellation::new(5);
    let cases = [
        (coarse.sphere(1.0), [2, 0, 1]),
        (coarse.torus(2.0, 1.0), [0, 0, 1]),
        (coarse.ring(1.0, 2.0), [0, 2, 1]),
        (shapes::grid([1.0; 2], [3; 2]), [1, 1, 1]),
    ];
    let mut outcomes = [[0; 2]; 3];
    for seed in 0..24 {
        let (rng, (source, topology)) = (&mut Rng::with_seed(seed), &cases[seed as usize % 4]);
        let mut mesh = HalfEdgeMesh::new(source)?;
        for step in 0..200 {
            let edge = rng.choice(Vec::from_iter(mesh.faces().flat_map(FaceId::half_edges))).unwrap();
            // It grows, and then shrinks to the least that its topology allows.
            let kind = if step < 80 { rng.usize(..3) } else { rng.usize(1..3) };
            let outcome = match kind {
                0 => mesh.split(edge).and_then(|middle| mesh.set_position(middle, random_point(rng).into())),
                1 => mesh.flip(edge),
                _ => mesh.collapse(edge).map(drop),
            };
            outcomes[kind][usize::from(outcome.is_err())] += 1;
            assert_eq!(checked_topology(&mesh), *topology, "seed {seed}, step {step}");
        }
        let report = mesh.to_mesh().report()?;
        assert!(report.is_manifold() && report.euler_number == topology[0] as i64);
    }
    assert!(outcomes.iter().all(|[done, _]| *done > 300) && outcomes[0][1] == 0, "{outcomes:?}");
    Ok(())
}

#[test]
fn a_tangle_is_taken_just_when_the_report_finds_no_fault() -> Result<(), MeshError> {
    for mesh in (0..1000).map(|seed| triangle_soup(&mut Rng::with_seed(seed))) {
        let connected = HalfEdgeMesh::new(&mesh);
        assert_eq!(connected.is_ok(), mesh.report()?.is_manifold());
        connected.iter().for_each(|connected| _ = checked_topology(connected));
    }
    Ok(())
}

#[test]
fn each_edit_does_what_it_says() -> Result<(), MeshError> {
    let mut square = HalfEdgeMesh::new(&shapes::plane([2.0; 2]))?;
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| square.vertex(index).unwrap());
    let diagonal = square.half_edge(a, d).unwrap();
    assert!(square.collapse(diagonal).unwrap_err().to_string().contains("from vertex 0 to 3"));
    square.flip(diagonal)?;
    assert_eq!(square.ends(diagonal), Some([c, b]));
    let middle = square.split(diagonal)?;
    assert_eq!((square.position(middle), square.to_mesh().area()?), (Some([0.0; 3]), 4.0));
    assert!(square.to_mesh().uvs[0].contains(&[0.5, 0.5]));
    let spoke = square.half_edge(middle, d).unwrap();
    assert_eq!(square.collapse(spoke)?, d);
    assert_eq!((square.position(middle), square.ends(spoke), square.to_mesh().positions.len()), (None, None, 4));
    assert!(square.split(spoke).is_err());
    Ok(())
}

#[test]
fn what_is_no_manifold_is_named() {
    let positions: Vec<_> = (0..5u8).map(f32::from).map(|t| [t, t * t, t * t * t]).collect();
    let fault = |indices: &[u32]| HalfEdgeMesh::new(&Mesh::new(positions.clone(), indices.into())).unwrap_err();
    assert_eq!(fault(&[3, 1, 2, 1, 3, 0, 3, 1, 4]), MeshError::NonManifoldEdge { edge: [3, 1], triangles: 3 });
    assert_eq!(fault(&[3, 1, 2, 3, 1, 0]), MeshError::Miswound { edge: [3, 1] });
    assert_eq!(fault(&[0, 1, 2, 2, 3, 4]), MeshError::NonManifoldVertex { vertex: 2 });
}
