//! A mountain lake, made from noise. The ground takes its materials from its height and slope, the
//! water is glass that absorbs by its depth, and fog gathers in the valleys.

mod land;
#[path = "../support/mod.rs"]
pub mod support;

use ashlar::color::hex;
use ashlar::shapes::{self, Tessellation};
use ashlar::window::Key;
use ashlar::{Environment, Fog, Handle, Map, MapSlot, Material, Node, Result, Scene, Sky, Texture, Transform, noise};
use land::{Land, SIDE};
use support::{Sample, paint};

const NEXT_FOG: Key = Key::Character('f');
const HAZE: [f32; 3] = [0.52, 0.62, 0.78];
/// The water depth, in metres, from below which no light comes back.
const DEEPEST: f32 = 24.0;

#[derive(clap::Args)]
struct Flags {
    /// Which landscape to make
    #[arg(long, value_name = "N", default_value = "7")]
    seed: u32,
}

fn main() -> std::process::ExitCode {
    support::run("A mountain lake in the mist", build)
}

fn build(flags: Flags) -> Result<Sample> {
    let mut scene = Scene::new();
    scene.set_environment(Environment::Sky(Sky::with_sun([-0.8, 0.5, 0.3])));
    let land = Land::new(flags.seed);
    land.add_to(&mut scene);
    add_forest(&mut scene, &land);
    let water = add_water(&mut scene, &land);

    let mut fogs = [
        Some(Fog::height(HAZE, 0.0004, 0.0, 70.0)),
        Some(Fog::exponential(HAZE, 0.0006)),
        Some(Fog::linear(HAZE, 200.0, 2400.0)),
        None,
    ];
    let sample = Sample::new(scene, [40.0, 120.0, 640.0], [0.0, 45.0, 0.0]).with_fov(42.0);
    Ok(sample.with_key(NEXT_FOG, "height, exponential, linear or no fog").each_frame(move |step| {
        fogs.rotate_left(step.input.pressed(NEXT_FOG).into());
        (step.view.fog, step.view.exposure) = (fogs[0], 1.25);
        let water = step.scene.get_mut(water)?;
        let mut ripples = water.map(MapSlot::Normal).copied();
        ripples.iter_mut().for_each(|map| map.transform.offset = [(0.02 * step.time).fract() as f32, 0.0]);
        water.set_map(MapSlot::Normal, ripples);
        Ok(())
    }))
}

fn add_water(scene: &mut Scene, land: &Land) -> Handle<Material> {
    let depths = scene.add(Texture::from_data_fn([512; 2], |uv| [(-land.at(uv).height / DEEPEST).clamp(0.0, 1.0); 4]));
    let ripples = scene.add(Texture::from_data_fn([256; 2], |[u, v]| {
        // The waves have integer frequencies, so that the texture tiles without a seam.
        let slope = (0..24).fold([0.0; 2], |[x, y], wave| {
            let [across, along] = [0, 1].map(|axis| (24.0 * noise::random(wave, axis) - 12.0).round());
            let rise = 0.0011 * (std::f32::consts::TAU * (across * u + along * v + noise::random(wave, 2))).cos();
            [x + rise * across, y + rise * along]
        });
        paint::opaque([0.5 + 0.5 * slope[0], 0.5 + 0.5 * slope[1], 1.0])
    }));
    let mut water = Material::glass([1.0; 3], 0.08).with_thickness(DEEPEST).with_attenuation(hex(0x62b9bd), 7.0);
    water.ior = 1.33;
    let water =
        water.with_map(MapSlot::Thickness, depths).with_map(MapSlot::Normal, Map::from(ripples).tiled([47.0; 2]));
    let (surface, water) = (scene.add(shapes::plane([SIDE; 2])), scene.add(water));
    scene.add(Node::mesh(surface, water).with_shadows(false));
    water
}

/// Firs stand in patches, above the shore and below the tree line, where the ground is not steep.
fn add_forest(scene: &mut Scene, land: &Land) {
    let firs = (0..110_000).filter_map(|index| {
        let [u, v, luck, size] = [0, 1, 2, 3].map(|seed| noise::random(index, seed));
        let ground = land.at([u, v]);
        (luck < land.woodedness([u, v])).then(|| {
            let place = [(u - 0.5) * SIDE, ground.height + 4.0, (v - 0.5) * SIDE];
            Transform::at(place.map(f64::from)).scaled(f64::from(0.65 + 0.6 * size))
        })
    });
    let fir = Node::mesh(scene.add(Tessellation::new(6).cone(2.6, 12.0)), scene.add(Material::matte(hex(0x2c4a2a))));
    scene.add(fir.with_instances(firs));
}
