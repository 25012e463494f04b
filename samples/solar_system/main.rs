//! A transform hierarchy. Only rotations are ever set: a planet orbits the sun because it is the child
//! of a spinning arm, and its moon follows because the moon's arm is a child of the planet.

mod looks;
#[path = "../support/mod.rs"]
pub mod support;

use std::f64::consts::TAU;

use ashlar::window::Key;
use ashlar::{Handle, Light, Material, Mesh, Node, Result, Scene, Transform, noise, shapes};
use support::{NoFlags, Sample};

const UP: [f64; 3] = [0.0, 1.0, 0.0];
const TOGGLE_PATHS: Key = Key::Character('o');

/// A circular orbit's radius, its period in seconds, and its starting phase as a fraction of a turn.
struct Orbit(f64, f64, f64);

struct Spin {
    node: Handle<Node>,
    period: f64,
    phase: f64,
}

struct System {
    scene: Scene,
    ball: Handle<Mesh>,
    spins: Vec<Spin>,
    /// The lines that trace the orbits.
    paths: Vec<Handle<Node>>,
}

impl System {
    /// Adds `node` under `parent`, to turn about its parent's Y axis every `period` seconds.
    fn add_spinning(&mut self, parent: Handle<Node>, node: Node, period: f64, phase: f64) -> Result<Handle<Node>> {
        let node = self.scene.add_child(parent, node)?;
        self.spins.push(Spin { node, period, phase });
        Ok(node)
    }

    /// Adds a body that orbits `parent`, and returns its tilted node, the parent of any moons and rings.
    fn add_body(
        &mut self,
        parent: Handle<Node>,
        orbit: Orbit,
        radius: f64,
        tilt: f64,
        look: Look,
    ) -> Result<Handle<Node>> {
        let Orbit(distance, period, phase) = orbit;
        let arm = self.add_spinning(parent, Node::new(), period, phase)?;
        let path = looks::path(&mut self.scene, distance);
        self.paths.push(self.scene.add_child(arm, path)?);
        // Spinning back as fast as the arm turns keeps the axis pointing at the same star.
        let hand = self.add_spinning(arm, Node::new().at([distance, 0.0, 0.0]), -period, -phase)?;
        let tilted = Transform::IDENTITY.rotated([0.6, 0.0, 1.0], tilt.to_radians());
        let frame = self.scene.add_child(hand, Node::new().with_transform(tilted))?;
        let material = look(&mut self.scene);
        let globe = Node::mesh(self.ball, self.scene.add(material)).with_transform(Transform::IDENTITY.scaled(radius));
        self.add_spinning(frame, globe, 14.0, 0.0)?;
        Ok(frame)
    }

    /// Adds thousands of rocks as instances of one node, which take one draw call.
    fn add_asteroids(&mut self, sun: Handle<Node>) -> Result<()> {
        let rock = self.scene.add(shapes::Tessellation::new(5).sphere(1.0));
        let stone = self.scene.add(Material::matte([0.42, 0.35, 0.29]));
        let belt = (0..2500).map(|index| {
            let [lap, out, further, up, size] = [0, 1, 2, 3, 4].map(|seed| f64::from(noise::random(index, seed)));
            let (distance, (sin, cos)) = (6.3 + 0.55 * (out + further), (TAU * lap).sin_cos());
            let place = Transform::at([distance * cos, 0.24 * (up - 0.5), distance * sin]);
            place.rotated([out, further, up], 9.0 * size).stretched([1.0, 0.7, 1.3]).scaled(0.008 + 0.04 * size.powi(8))
        });
        self.add_spinning(sun, Node::mesh(rock, stone).with_instances(belt), 110.0, 0.0).map(drop)
    }
}

type Look = fn(&mut Scene) -> Material;

fn main() -> std::process::ExitCode {
    support::run("Planets and moons, as a hierarchy of nodes", build)
}

fn build(_: NoFlags) -> Result<Sample> {
    let mut scene = Scene::new();
    looks::add_stars(&mut scene)?;
    let ball = scene.add(shapes::sphere(1.0));
    let (sun, corona) = looks::add_sun(&mut scene, ball)?;
    scene.get_mut(sun)?.light = Some(Light::point(190.0).with_color([1.0, 0.92, 0.8]));
    // Without a fill light, the night sides would vanish against the sky.
    let fill = Node::light(Light::directional(1.5).with_color([0.85, 0.9, 1.0]));
    scene.add(fill.with_transform(Transform::at([-0.3, 1.0, 1.0]).facing([0.0; 3])));

    let mut system = System { scene, ball, spins: Vec::new(), paths: Vec::new() };
    system.add_body(sun, Orbit(2.2, 12.0, 0.60), 0.16, 0.0, looks::moon)?;
    system.add_body(sun, Orbit(3.1, 22.0, 0.38), 0.30, 3.0, looks::venus)?;
    let earth = system.add_body(sun, Orbit(4.4, 36.0, 0.88), 0.46, 23.0, looks::earth)?;
    system.add_body(earth, Orbit(0.8, 6.0, 0.1), 0.11, 0.0, looks::moon)?;
    system.add_body(sun, Orbit(5.6, 60.0, 0.19), 0.28, 25.0, looks::mars)?;
    system.add_asteroids(sun)?;
    let jupiter = system.add_body(sun, Orbit(9.0, 150.0, 0.06), 1.0, 3.0, looks::jupiter)?;
    system.add_body(jupiter, Orbit(1.4, 7.0, 0.85), 0.10, 0.0, looks::venus)?;
    system.add_body(jupiter, Orbit(1.8, 13.0, 0.55), 0.12, 0.0, looks::moon)?;
    let saturn = system.add_body(sun, Orbit(10.8, 240.0, 0.685), 0.62, -14.0, looks::saturn)?;
    system.add_body(sun, Orbit(13.5, 400.0, 0.37), 0.65, 28.0, looks::neptune)?;

    let System { mut scene, spins, paths, .. } = system;
    let rings = looks::rings(&mut scene, 0.82, 1.45);
    scene.add_child(saturn, rings)?;

    let sample = Sample::new(scene, [0.0, 6.2, 20.0], [0.0, -1.5, 0.0]).with_fov(34.0);
    Ok(sample.with_key(TOGGLE_PATHS, "show or hide the orbits").each_frame(move |step| {
        for spin in &spins {
            let angle = TAU * (spin.phase + step.time / spin.period);
            step.scene.get_mut(spin.node)?.transform.rotation = Transform::IDENTITY.rotated(UP, angle).rotation;
        }
        if step.input.pressed(TOGGLE_PATHS) {
            for &path in &paths {
                step.scene.get_mut(path)?.visible ^= true;
            }
        }
        step.scene.get_mut(corona)?.transform = Transform::IDENTITY.facing(step.view.camera.position);
        Ok(())
    }))
}
