//! Times the BVH against parry3d's `TriMesh`, on one mesh of a million triangles and the same rays.
//!
//! `cargo bench --bench rays --features bench-parry`

use std::hint::black_box;
use std::time::Instant;

use ashlar::geometry::Bvh;
use ashlar::shapes::Tessellation;
use ashlar::{Mesh, Ray, noise};
use parry3d::query::{PointQuery, RayCast};
use parry3d::shape::TriMesh;

const SIDE: usize = 400;
const ROUNDS: usize = 5;

fn main() {
    let mesh = rough_torus();
    let new_peer = || {
        let vertices = mesh.positions.iter().map(|&position| position.into()).collect();
        TriMesh::new(vertices, mesh.indices.as_chunks().0.to_vec()).unwrap()
    };
    let new_bvh = || Bvh::new(&mesh).unwrap();
    println!("{} triangles, {} rays of each kind; the least of {ROUNDS} rounds", mesh.primitive_count(), SIDE * SIDE);
    println!("{:34}{:>12}{:>12}{:>10}", "", "Ashlar", "parry3d", "speed-up");
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    compare("build, 1 thread", || one_thread.install(new_bvh), new_peer);
    compare(&format!("build, {} threads", rayon::current_num_threads()), new_bvh, new_peer);

    let (bvh, peer) = (new_bvh(), new_peer());
    let mut rng = fastrand::Rng::with_seed(1);
    let mut anywhere = || [1.5, 0.6, 1.5].map(|half| half * (2.0 * rng.f64() - 1.0));
    let scattered: Vec<_> = (0..SIDE * SIDE).map(|_| Ray::between(anywhere(), anywhere()).within(1e9)).collect();
    let across = |step: usize| step as f64 / SIDE as f64 - 0.5;
    let through = |pixel| Ray::new([0.0, 2.0, 2.0], [across(pixel % SIDE), across(pixel / SIDE) - 0.7, -0.7]);
    let narrow = |vector: [f64; 3]| vector.map(|value| value as f32).into();
    for (kind, rays) in [("camera", (0..SIDE * SIDE).map(through).collect()), ("scattered", scattered.clone())] {
        let peers: Vec<_> =
            rays.iter().map(|ray: &Ray| parry3d::query::Ray::new(narrow(ray.origin), narrow(ray.direction))).collect();
        let (ours, theirs) = compare(
            &format!("nearest hit, {kind} rays"),
            || rays.iter().map(|ray| bvh.nearest_hit(ray).map(|hit| hit.distance)).collect::<Vec<_>>(),
            || peers.iter().map(|ray| peer.cast_local_ray(ray, f32::MAX, false)).collect::<Vec<_>>(),
        );
        let differs = |&ray: &usize| (ours[ray].unwrap_or(-1.0) - f64::from(theirs[ray].unwrap_or(-1.0))).abs() > 1e-3;
        let differing: Vec<_> = (0..rays.len()).filter(differs).collect();
        println!("  {} hit; {} answers differ", ours.iter().flatten().count(), differing.len());
        assert!(differing.len() < rays.len() / 1000, "the two are not doing the same work");
        differing.iter().for_each(|&ray| assert_eq!(ours[ray], brute_force(&mesh, &rays[ray])));
        compare(
            &format!("any hit, {kind} rays"),
            || rays.iter().filter(|ray| bvh.any_hit(ray)).count(),
            || peers.iter().filter(|ray| peer.intersects_local_ray(ray, f32::MAX)).count(),
        );
    }
    let points = || scattered.iter().take(10_000).map(|ray| ray.origin);
    compare(
        "closest point, 10,000 points",
        || points().map(|point| bvh.closest_point(point, f64::INFINITY)).collect::<Vec<_>>(),
        || points().map(|point| peer.project_local_point(narrow(point), false)).collect::<Vec<_>>(),
    );
}

fn rough_torus() -> Mesh {
    let mut mesh = Tessellation::new(708).torus(1.0, 0.4);
    for (position, normal) in mesh.positions.iter_mut().zip(&mesh.normals) {
        let height = 0.06 * noise::simplex(position.map(|value| 4.0 * value), 1);
        *position = [0, 1, 2].map(|axis| position[axis] + height * normal[axis]);
    }
    mesh
}

fn brute_force(mesh: &Mesh, ray: &Ray) -> Option<f64> {
    let corners = |face: &[u32; 3]| face.map(|vertex| mesh.positions[vertex as usize].map(f64::from));
    mesh.indices
        .as_chunks()
        .0
        .iter()
        .filter_map(|face| Some(ray.hit_triangle(corners(face))?.distance))
        .reduce(f64::min)
}

/// Runs the two in turn, so that both meet the same load, and returns their last results.
fn compare<A, B>(name: &str, ours: impl Fn() -> A, theirs: impl Fn() -> B) -> (A, B) {
    let mut least = [f64::INFINITY; 2];
    let rounds = (0..ROUNDS).map(|_| (timed(&ours, &mut least[0]), timed(&theirs, &mut least[1])));
    let results = rounds.reduce(|_, later| later).unwrap();
    println!("{name:34}{:9.1} ms{:9.1} ms{:9.2}x", 1e3 * least[0], 1e3 * least[1], least[1] / least[0]);
    results
}

fn timed<T>(work: impl Fn() -> T, least: &mut f64) -> T {
    let start = Instant::now();
    let result = black_box(work());
    *least = least.min(start.elapsed().as_secs_f64());
    result
}
