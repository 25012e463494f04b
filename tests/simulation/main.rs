//! Holds what the device simulates to theory.

mod bad_items;
mod cloth;
mod control;
mod particles;
mod spheres;

use ashlar::simulation::{Body, Simulation};
use ashlar::{Environment, Gpu, GpuOptions, Handle, Material, Mesh, Renderer, Scene, shapes};
use nalgebra::Vector3;

const G: f64 = 9.81;
const STEP: f64 = 1.0 / 60.0;

/// A scene that is stepped and read back, and never drawn.
struct Lab {
    scene: Scene,
    gpu: Gpu,
    renderer: Renderer,
    round: Handle<Mesh>,
    paint: Handle<Material>,
}

/// Runs `test` on a new device, and fails on any finding of the validation layer.
fn with_lab(test: impl FnOnce(&mut Lab)) {
    let mut options = GpuOptions::default();
    (options.validate, options.pipeline_cache) = (true, None);
    let gpu = Gpu::new(&options).unwrap();
    let mut scene = Scene::new();
    scene.set_environment(Environment::None);
    let (round, paint) = (scene.add(shapes::sphere(1.0)), scene.add(Material::default()));
    test(&mut Lab { scene, gpu: gpu.clone(), renderer: Renderer::new(&gpu).unwrap(), round, paint });
    assert_eq!(gpu.validation().findings(), [""; 0]);
}

impl Lab {
    fn advance(&mut self, seconds: f64) {
        self.scene.set_time(self.scene.time() + seconds).unwrap();
        self.renderer.simulate(&self.scene).unwrap();
    }

    /// The bodies after this many more steps.
    fn after(&mut self, steps: u32, simulation: impl Into<Simulation>) -> Vec<Body> {
        self.advance(0.0);
        (0..steps).for_each(|_| self.advance(self.scene.physics().step.into()));
        self.renderer.read_bodies(simulation).unwrap()
    }

    fn weightless(&mut self) {
        self.scene.physics_mut().gravity = [0.0; 3];
    }
}

fn position(body: &Body) -> Vector3<f64> {
    body.position.into()
}

fn velocity(body: &Body) -> Vector3<f64> {
    Vector3::from(body.velocity).cast()
}

fn fastest(bodies: &[Body]) -> f64 {
    bodies.iter().map(|body| velocity(body).norm()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

/// The tops of a bouncing body's first arcs, each from its energy at the highest step.
fn peaks(lab: &mut Lab, simulation: impl Into<Simulation> + Copy, count: usize) -> Vec<f64> {
    let (mut peaks, mut was_rising) = (Vec::new(), false);
    for _ in 0..300 {
        let body = lab.after(1, simulation)[0];
        let rise = velocity(&body).y;
        if std::mem::replace(&mut was_rising, rise > 0.0) && rise <= 0.0 {
            peaks.push(body.position[1] - f64::from(body.radius) + rise * rise / (2.0 * G));
        }
        if peaks.len() == count {
            return peaks;
        }
    }
    panic!("it bounced only to {peaks:?}");
}
