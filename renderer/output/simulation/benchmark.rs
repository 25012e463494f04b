//! How fast simulations step, as ratios within one run:
//!
//! `cargo test --lib simulation_benchmark -- --ignored --nocapture`

use std::time::Instant;

use crate::geometry::shapes;
use crate::gpu::{Buffer, Gpu};
use crate::math::noise;
use crate::output::Renderer;
use crate::scene::{Ball, Burst, Cloth, Collider, Emitter, Environment, Material, Scene, Spheres};
use crate::shaders::{CopyBytes, Particle};

const ROUNDS: usize = 9;

/// Submits work, and says how many substeps that was.
type Workload = Box<dyn FnMut(&mut Renderer) -> u32>;

fn stepping(substeps: u32, add: impl FnOnce(&mut Scene)) -> Workload {
    let mut scene = Scene::new();
    scene.set_environment(Environment::None);
    scene.add(Collider::plane());
    add(&mut scene);
    Box::new(move |renderer| {
        scene.step_simulations();
        renderer.simulate(&scene).unwrap();
        substeps
    })
}

/// They spray from just above the plane, so some are always bouncing.
fn particles(count: u32) -> Workload {
    let burst = Burst { time: 0.0, count, period: None };
    let mut emitter = Emitter::new(0.0, [100.0; 2]).with_burst(burst).with_speed([0.0, 3.0]).at([0.0, 0.1, 0.0]);
    emitter.dynamics.drag = 0.5;
    stepping(1, |scene| _ = scene.add(emitter))
}

fn copying(gpu: &Gpu, count: u32) -> Workload {
    let size = u64::from(count) * size_of::<Particle>() as u64;
    let mut buffers = ["source", "target"].map(|name| Buffer::on_device(&gpu.device, name, size).unwrap());
    Box::new(move |renderer| {
        buffers.swap(0, 1);
        let copy = renderer.submit(|frame| {
            let mut graph = frame.backend.graph();
            let [source, target] = buffers.each_ref().map(|buffer| graph.import_buffer(buffer));
            graph.pass("copy", CopyBytes { source, target }).for_each(count, (), ());
            Ok(graph.execute()?)
        });
        copy.map(|()| 1).unwrap()
    })
}

/// Ten layers of mixed sizes that settle on each other.
fn spheres(count: u32) -> Workload {
    stepping(16, |scene| {
        let (mesh, material) = (scene.add(shapes::sphere(1.0)), scene.add(Material::default()));
        let side = (count as f32 / 10.0).sqrt().ceil() as u32;
        let ball = |index: u32| {
            let place = [index / 10 % side, index % 10, index / 10 / side].map(|cell| 0.1 * cell as f32 + 0.05);
            Ball::new(place, 0.045 + 0.005 * noise::random(index, 0), material)
        };
        let mut spheres = Spheres::new(mesh, (0..count).map(ball));
        spheres.dynamics.substeps = Some(16);
        scene.add(spheres);
    })
}

/// It falls on a ball, with self-collision.
fn cloth(count: u32) -> Workload {
    stepping(20, |scene| {
        let cells = (count as f32).sqrt().round() as u32 - 1;
        let mesh = scene.add(shapes::grid([0.04 * cells as f32; 2], [cells; 2]));
        let mut cloth = Cloth::new(mesh, scene.add(Material::default())).at([0.0, 0.52, 0.0]);
        cloth.dynamics.substeps = Some(20);
        scene.add(cloth);
        scene.add(Collider::sphere(0.5));
    })
}

/// Times two kinds of work in turn, from submission to the device's finishing, and returns the
/// ratio of their medians.
fn compare(gpu: &Gpu, name: &str, works: [Workload; 2]) -> f64 {
    let mut works = works.map(|work| (work, Renderer::new(gpu).unwrap(), Vec::new()));
    // The first rounds build pipelines, and let bodies meet.
    for _ in 0..2 * ROUNDS {
        for (work, renderer, times) in &mut works {
            let start = Instant::now();
            let substeps = work(renderer);
            renderer.finish().unwrap();
            times.push(1e3 * start.elapsed().as_secs_f64() / f64::from(substeps));
        }
    }
    let [base, other] =
        works.map(|(.., mut times)| *times[ROUNDS..].select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1);
    println!("{name:44} {base:8.2} ms {other:8.2} ms {:6.2}x", other / base);
    other / base
}

#[test]
#[ignore = "a benchmark"]
fn simulation_benchmark() {
    let gpu = &Gpu::headless().unwrap();
    let against_copy = compare(gpu, "copy, step: 1,000,000 particles", [copying(gpu, 1_000_000), particles(1_000_000)]);
    let growths = [
        compare(gpu, "substep: 100,000, 1,000,000 particles", [100_000, 1_000_000].map(particles)),
        compare(gpu, "substep: 10,000, 100,000 spheres", [10_000, 100_000].map(spheres)),
        compare(gpu, "substep: 10,000, 100,000 cloth vertices", [10_000, 100_000].map(cloth)),
    ];
    assert!(against_copy <= 3.0 && growths.iter().all(|&growth| growth <= 13.0));
}
