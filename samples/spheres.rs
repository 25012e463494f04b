//! Rigid spheres of mixed sizes and masses pour into a box, roll, and come to rest.

pub mod support;

use std::f64::consts::FRAC_PI_2;

use ashlar::simulation::{Ball, Collider, Spheres};
use ashlar::{Handle, MapSlot, Material, Node, Result, Scene, Texture, Transform, color, noise, shapes};
use support::{Sample, paint, state, studio};

/// The box's inner size, in metres.
const BOX: [f64; 3] = [2.0, 0.85, 1.3];
const PAINTS: [u32; 7] = [0x1d3f8f, 0x0f8fc2, 0x17b898, 0xf2e3c0, 0xffb41f, 0xf96a1b, 0xd9213c];
const BRASS: [f32; 3] = [0.95, 0.7, 0.35];
const POURING_SECONDS: f32 = 5.5;
const POURING_SPEED: f32 = 2.5;

#[derive(clap::Args)]
struct Flags {
    /// How many spheres fill the box
    #[arg(long, value_name = "N", default_value = "2000", value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    #[command(flatten)]
    state: state::Flags,
}

fn main() -> std::process::ExitCode {
    support::run("Rigid spheres fill a box", build)
}

fn build(flags: Flags) -> Result<Sample> {
    let mut scene = studio::scene(color::hex(0x59606e))?;
    add_box(&mut scene);
    let spout = Spout::new(&mut scene, flags.count);
    let mesh = scene.add(shapes::Tessellation::new(if flags.count > 5000 { 8 } else { 16 }).sphere(1.0));
    let mut marbles = Spheres::new(mesh, []).with_name("marbles");
    (marbles.dynamics.restitution, marbles.dynamics.friction) = (0.5, 0.25);
    let spheres = scene.add(marbles);

    let (mut started, mut poured) = (0.0, 0);
    let sample = Sample::new(scene, [2.4, 2.0, 4.2], [0.0, 0.58, 0.0]).with_fov(25.0);
    Ok(sample.simulating(flags.state, [spheres]).each_frame(move |step| {
        if step.input.pressed(support::RESTART) {
            (started, poured) = (step.time, 0);
            step.scene.get_mut(spheres)?.balls.clear();
        }
        // At most one layer of balls is added at a time, so that a slow frame does not spawn two in one place.
        let seconds = (step.time - started) as f32;
        if poured < flags.count && seconds >= spout.time_of(poured) {
            let layer = poured..(poured + spout.layer_size).min(flags.count);
            started += f64::from((seconds - spout.time_of(poured) - 1.0 / 60.0).max(0.0));
            poured = layer.end;
            // Balls that are appended to a running set join the simulation.
            step.scene.get_mut(spheres)?.balls.extend(layer.map(|index| spout.ball(index)));
        }
        Ok(())
    }))
}

/// Drops the balls in square layers, and sweeps over the box.
struct Spout {
    count: u32,
    largest_radius: f32,
    layer_size: u32,
    paints: [Handle<Material>; PAINTS.len()],
    steel: Handle<Material>,
}

impl Spout {
    fn new(scene: &mut Scene, count: u32) -> Self {
        // A band shows how each ball rotates.
        let band = scene.add(Texture::from_color_fn([1, 64], |[_, v]| {
            paint::opaque([0.35 + 0.65 * paint::smoothstep(0.04, 0.07, (v - 0.5).abs()); 3])
        }));
        let paints =
            PAINTS.map(|rgb| scene.add(Material::dielectric(color::hex(rgb), 0.22).with_map(MapSlot::BaseColor, band)));
        let largest_radius = (0.87 / (count as f32).cbrt()).min(0.2);
        let layers = POURING_SECONDS / (2.2 * largest_radius / POURING_SPEED).max(1.0 / 30.0);
        let steel = scene.add(Material::metal([0.85, 0.85, 0.88], 0.15));
        Self { count, largest_radius, layer_size: count.div_ceil(layers as u32), paints, steel }
    }

    fn time_of(&self, index: u32) -> f32 {
        POURING_SECONDS * (index - index % self.layer_size) as f32 / self.count as f32
    }

    fn ball(&self, index: u32) -> Ball {
        let random = |seed| noise::random(index, seed);
        let (place, side) = (index % self.layer_size, (self.layer_size as f32).sqrt().ceil() as u32);
        let radius = self.largest_radius * (0.55 + 0.45 * random(0).powi(2));
        let across = |cell: u32, seed| {
            (2.0 * cell as f32 + 1.0 - side as f32) * self.largest_radius
                + (self.largest_radius - radius) * (2.0 * random(seed) - 1.0)
        };
        let sweep = 0.5 * (2.6 * self.time_of(index)).sin();
        // Each slot of a layer gets a random height, or the stream would show its layers.
        let height = 2.0 + POURING_SPEED * self.time_of(self.layer_size) * noise::random(place, 5);
        let position = [sweep + across(place % side, 1), height, across(place / side, 2)];
        let paint = (index as f32 / self.count as f32 + 0.12 * (random(3) - 0.5)) * PAINTS.len() as f32;
        let ball = Ball::new(position, radius, self.paints[(paint as usize).min(PAINTS.len() - 1)]);
        let mut ball = ball.with_velocity([0.0, -POURING_SPEED, 0.0]);
        if random(4) < 0.06 {
            (ball.material, ball.mass) = (self.steel, 3.0 * ball.mass);
        }
        ball
    }
}

/// Adds panes in a brass frame, with a plane collider behind each and one for the floor.
fn add_box(scene: &mut Scene) {
    let [width, height, depth] = BOX;
    scene.add(Collider::plane());
    let (pane, rod) = (scene.add(shapes::quad([1.0; 2])), scene.add(shapes::cuboid([1.0; 3])));
    let glass = scene.add(Material::dielectric([0.7, 0.85, 0.9], 0.05).with_opacity(0.06).with_double_sided(true));
    let brass = scene.add(Material::metal(BRASS, 0.3));
    for (quarters, length, distance) in [(0, width, depth), (1, depth, width), (2, width, depth), (3, depth, width)] {
        let turned = Transform::IDENTITY.rotated([0.0, 1.0, 0.0], f64::from(quarters) * FRAC_PI_2);
        let mut wall = turned;
        wall.translation = turned.apply([0.0, 0.0, -0.5 * distance]);
        scene.add(Collider::plane().at(Transform { rotation: upright(quarters), ..wall }));

        let in_wall = |at, scale| Transform { translation: wall.apply(at), ..turned }.stretched(scale);
        let mut window =
            Node::mesh(pane, glass).with_transform(in_wall([0.0, 0.5 * height, 0.0], [length, height, 1.0]));
        window.casts_shadows = false;
        scene.add(window);
        scene.add(Node::mesh(rod, brass).with_instances([
            in_wall([0.0, 0.012, -0.012], [length, 0.024, 0.024]),
            in_wall([0.0, height - 0.012, -0.012], [length, 0.024, 0.024]),
            in_wall([0.5 * length + 0.012, 0.5 * height, -0.012], [0.024, height, 0.024]),
        ]));
    }
}

/// Returns the rotation that takes +Y to +Z, followed by `quarters` quarter turns about the vertical.
fn upright(quarters: u8) -> [f64; 4] {
    Transform::IDENTITY
        .rotated([1.0, 0.0, 0.0], FRAC_PI_2)
        .rotated([0.0, 1.0, 0.0], f64::from(quarters) * FRAC_PI_2)
        .rotation
}
