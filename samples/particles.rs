//! A firework fountain: sparks that bounce, stars in bursts, sorted smoke, and confetti as meshes.

pub mod support;

use ashlar::simulation::{Burst, Collider, Emitter, EmitterShape, ParticleLook, Sprite, SpriteFacing, Turbulence};
use ashlar::window::Key;
use ashlar::{Bloom, Fog, Handle, Light, Material, Node, Result, Scene, Texture, color, noise, shapes};
use support::{Sample, paint, state};

const NOZZLE: [f64; 3] = [0.0, 0.5, 0.0];
const DUSK: [f32; 3] = [0.03, 0.034, 0.06];
const FIRE: Key = Key::Character('f');

#[derive(clap::Args)]
struct Flags {
    /// The most particles that live at once
    #[arg(long, value_name = "N", default_value = "20000", value_parser = clap::value_parser!(u32).range(100..))]
    count: u32,
    #[command(flatten)]
    state: state::Flags,
}

fn main() -> std::process::ExitCode {
    support::run("A fountain of sparks and smoke", build)
}

fn build(flags: Flags) -> Result<Sample> {
    let mut scene = Scene::new();
    let ball = add_square(&mut scene)?;
    scene.physics_mut().wind = [-0.8, 0.0, -0.3];

    let (few, some) = ((flags.count / 50).min(200), (flags.count / 8).min(1200));
    let emitters =
        [stars(some), smoke(&mut scene, few), confetti(&mut scene, few), sparks(flags.count - some - 2 * few)];
    // Confetti that passes close to the light would throw huge shadows.
    let mut fountain = Node::new();
    fountain.casts_shadows = false;
    let fountain = scene.add(fountain);
    let emitters = emitters.map(|mut emitter| {
        emitter.anchor.node = Some(fountain);
        scene.add(emitter)
    });

    let sample =
        Sample::new(scene, [0.0, 2.0, 9.5], [0.0, 1.65, 0.0]).with_fov(30.0).with_key(FIRE, "a burst of stars");
    Ok(sample.simulating(flags.state, emitters).each_frame(move |step| {
        (step.view.bloom, step.view.fog) = (Some(Bloom::new(0.22)), Some(Fog::height(DUSK, 0.045, 0.0, 1.5)));
        let bearing = 0.6 * step.time + 0.2;
        step.scene.get_mut(ball)?.transform.translation = [1.5 * bearing.cos(), 0.42, 1.5 * bearing.sin()];
        if step.input.pressed(FIRE) {
            step.scene.get_mut(emitters[0])?.fire(some / 2);
        }
        Ok(())
    }))
}

/// Makes an emitter whose rate keeps it within `capacity`.
fn steady(capacity: u32, lifetime: [f32; 2]) -> Emitter {
    let mut emitter = Emitter::new(capacity as f32 / lifetime[1], lifetime).at(NOZZLE);
    emitter.capacity = capacity;
    emitter
}

fn sparks(capacity: u32) -> Emitter {
    // Alpha falls as the count rises, so the fountain keeps its brightness.
    let alpha = (6000.0 / capacity as f32).min(1.0);
    let glow = [
        [3.0, 1.9, 0.8, alpha],
        [7.0, 3.2, 0.7, alpha],
        [7.0, 2.0, 0.2, alpha],
        [4.0, 0.6, 0.04, alpha],
        [0.6, 0.02, 0.0, 0.0],
    ];
    let mut sparks = steady(capacity, [1.2, 2.8])
        .with_name("sparks")
        .with_shape(EmitterShape::Cone { radius: 0.03, angle: 0.26 })
        .with_speed([4.0, 8.6])
        .with_sizes([0.013])
        .with_look(Sprite::additive(glow).with_facing(SpriteFacing::Velocity(0.03)));
    (sparks.radius, sparks.size_variation) = (0.01, 0.6);
    let dynamics = &mut sparks.dynamics;
    (dynamics.drag, dynamics.restitution, dynamics.friction) = (0.35, 0.55, 0.05);
    dynamics.turbulence = Turbulence::new(2.0, 0.8);
    sparks
}

fn stars(capacity: u32) -> Emitter {
    let glow = [[2.0, 4.0, 6.0, 0.5], [0.4, 2.0, 6.0, 1.0], [1.2, 0.5, 4.0, 0.8], [0.8, 0.1, 1.2, 0.0]];
    let mut stars = Emitter::new(0.0, [0.9, 1.8])
        .with_name("stars")
        .at([2.8, 3.0, -1.5])
        .with_burst(Burst::new(0.45, capacity / 2).with_period(1.3))
        .with_speed([1.6, 3.2])
        .with_sizes([0.016, 0.012])
        .with_look(Sprite::additive(glow).with_facing(SpriteFacing::Velocity(0.2)));
    (stars.dynamics.drag, stars.dynamics.gravity_scale, stars.seed) = (2.4, 0.12, 1);
    stars
}

fn smoke(scene: &mut Scene, capacity: u32) -> Emitter {
    // The texture is a 16-frame flipbook of a churning puff, lit from below.
    let puffs = scene.add(Texture::from_color_fn([512, 512], |uv| {
        let ([x, y], frame) =
            (uv.map(|at| 2.0 * (4.0 * at).fract() - 1.0), (4.0 * uv[0]).floor() + 4.0 * (4.0 * uv[1]).floor());
        let billow = noise::fractal([1.3 * x, 1.3 * y, 0.09 * frame], 5, 4);
        let density = paint::smoothstep(0.95, 0.0, x.hypot(y)) * paint::smoothstep(-0.6, 0.7, billow);
        let [red, green, blue] = [0.75 + 0.5 * billow; 3];
        [red.min(1.0), green.min(1.0), blue.min(1.0), density]
    }));
    let tints = [
        [1.2, 0.5, 0.15, 0.15],
        [0.9, 0.4, 0.18, 0.6],
        [0.4, 0.23, 0.19, 0.6],
        [0.15, 0.13, 0.18, 0.45],
        [0.05, 0.055, 0.09, 0.0],
    ];
    let mut smoke = steady(capacity, [3.0, 4.2])
        .with_name("smoke")
        .with_shape(EmitterShape::Cone { radius: 0.05, angle: 0.45 })
        .with_speed([1.0, 3.4])
        .with_sizes([0.25, 1.0, 1.5, 1.9])
        .with_look(Sprite::blended(tints).with_sheet(puffs, [4, 4]).with_softness(0.3));
    // Emitters are sorted back to front, and this offset puts the smoke behind the sparks.
    smoke.anchor.transform.translation[2] -= 0.05;
    (smoke.spin, smoke.size_variation, smoke.seed) = (0.5, 0.4, 2);
    (smoke.dynamics.drag, smoke.dynamics.gravity_scale) = (1.3, -0.06);
    smoke.dynamics.turbulence = Turbulence::new(0.5, 1.6);
    smoke
}

fn confetti(scene: &mut Scene, capacity: u32) -> Emitter {
    let cooling = (0..8).map(|stage| paint::scaled([3.0, 0.5, 0.05], 0.45f32.powi(stage)));
    let materials =
        cooling.map(|glow| scene.add(Material::metal([1.0, 0.72, 0.3], 0.35).with_emissive(glow))).collect();
    let mut confetti = steady(capacity, [3.0, 4.0])
        .with_name("confetti")
        .with_shape(EmitterShape::Cone { radius: 0.03, angle: 0.5 })
        .with_speed([3.5, 6.5])
        .with_sizes([1.0, 1.0, 1.0, 1.0, 0.0])
        .with_look(ParticleLook::Mesh { mesh: scene.add(shapes::cuboid([0.045, 0.008, 0.045])), materials });
    (confetti.spin, confetti.radius, confetti.dynamics.drag, confetti.seed) = (9.0, 0.02, 0.6, 3);
    confetti
}

/// Adds the ground at dusk, the fountain's urn and its light, and a ball that circles it.
fn add_square(scene: &mut Scene) -> Result<Handle<Node>> {
    let dusk = paint::environment(128, |[_, y, _]| {
        paint::mix(DUSK, [0.012, 0.015, 0.032], paint::smoothstep(0.0, 0.3, y.abs()))
    })?;
    scene.set_environment(dusk);
    let ground =
        Node::mesh(scene.add(shapes::plane([400.0; 2])), scene.add(Material::dielectric(color::hex(0x6a6a78), 0.6)));
    scene.add(ground);
    scene.add(Collider::plane().with_restitution(0.45).with_friction(0.1));

    let outline =
        [[0.0, 0.42], [0.07, 0.5], [0.11, 0.5], [0.08, 0.38], [0.1, 0.26], [0.2, 0.12], [0.34, 0.05], [0.34, 0.0]];
    let urn = Node::mesh(
        scene.add(shapes::revolve(&shapes::profile(&outline))),
        scene.add(Material::metal([0.9, 0.55, 0.35], 0.4)),
    );
    scene.add(urn);
    scene.add(Node::light(Light::point(22.0).with_color([1.0, 0.5, 0.18]).with_shadows(true)).at([0.0, 1.7, 0.2]));

    let ball = Node::mesh(scene.add(shapes::sphere(0.42)), scene.add(Material::dielectric(color::hex(0xb8c4d6), 0.25)));
    let ball = scene.add(ball);
    scene.add(Collider::sphere(0.42).at(ball).with_restitution(0.6));
    Ok(ball)
}
