//! Custom shaders: a material, a compute pass and a raster pass.
//!
//! The project's build script compiles the GLSL in `shaders/`. In your own crate,
//! `ashlar::build::compile_shaders` does the same.

#[path = "../support/mod.rs"]
pub mod support;

use ashlar::color::hex;
use ashlar::{
    Bloom, Environment, Material, Node, PassBlend, PassFormat, PassPoint, Passes, Result, Scene, Shader, Sky,
    Transform, noise, shapes,
};
use support::{NoFlags, Sample};

const SCAN_COLOR: [f32; 3] = [0.1, 0.75, 1.0];

macro_rules! shader {
    ($file:literal) => {
        Shader::from_spirv($file, &[include_bytes!(concat!(env!("OUT_DIR"), "/", $file, ".spv"))])
    };
}

fn main() -> std::process::ExitCode {
    support::run("A scanner's pulse sweeps over glowing stones", build)
}

fn build(_: NoFlags) -> Result<Sample> {
    let (find_edges, scan) = (shader!("find_edges.comp")?, shader!("scan.frag")?);
    let mut scene = Scene::new();
    scene.set_environment(Environment::Sky(Sky::with_sun([-0.8, 0.42, 0.45])));
    let glaze = scene.add(Material::dielectric(hex(0x23262e), 0.25).with_shader(shader!("ripples.frag")?));
    add_terraces(&mut scene);
    let places = [([0.0, 1.5, 0.0], 1.1), ([-2.9, 0.95, 1.2], 0.6), ([2.6, 0.85, 1.8], 0.5)];
    let stones = Node::mesh(scene.add(shapes::Tessellation::new(64).sphere(1.0)), glaze);
    scene.add(stones.with_instances(places.map(|(place, size)| Transform::at(place).scaled(size))));

    let sample = Sample::new(scene, [0.0, 4.6, 10.5], [0.0, 1.0, 0.0]).with_fov(32.0).each_frame(|_| Ok(()));
    Ok(sample.drawn_by(move |step, frame, target| {
        step.view.bloom = Some(Bloom::default());
        step.scene.get_mut(glaze)?.parameters[0] = [3.5, 0.7, 0.04, step.time as f32];
        let [red, green, blue] = SCAN_COLOR;
        let push = [red, green, blue, 12.4 + 5.0 * (0.5 * step.time as f32).sin()];

        frame.update(step.scene)?;
        frame.draw_with(step.view, target, |passes: &mut Passes| {
            if passes.point() != PassPoint::AfterTransparent {
                return Ok(());
            }
            let ([width, height], depth) = (passes.size(), passes.depth()?);
            let edges = passes.image("edges", [width, height], PassFormat::Rgba8);
            passes
                .add("find edges", find_edges)
                .bind("depth", depth)
                .bind("edges", edges)
                .dispatch([width, height, 1])?;
            let pulse = passes.add("scan", scan).bind("depth", depth).bind("edges", edges);
            pulse.push(bytemuck::bytes_of(&push)).blend(PassBlend::Over).fullscreen()
        })
    }))
}

/// Hexagonal columns, which are level in the middle and rise towards the rim.
fn add_terraces(scene: &mut Scene) {
    const ROWS: u32 = 64;
    let columns = (0..ROWS * ROWS).map(|index| {
        let (column, row) = (f64::from(index % ROWS), f64::from(index / ROWS));
        let [x, z] = [0.866 * (column + 0.5 * (row % 2.0) - 32.0), 0.75 * (row - 52.0)];
        let swell = f64::from(noise::fractal([0.16 * x as f32, 0.0, 0.16 * z as f32], 3, 3));
        let rise = ((x.hypot(z.min(0.0)) - 3.0) / 9.0).clamp(0.0, 1.6);
        Transform::at([x, -4.65 + 0.1 * f64::from(noise::random(index, 1)) + rise * (1.1 + 2.0 * swell), z])
    });
    let mut column = shapes::Tessellation::new(6).cylinder(0.485, 10.0);
    // Without normals, a mesh is flat-shaded.
    (column.normals, column.tangents) = Default::default();
    let column = scene.add(column);
    let sandstone = scene.add(Material::dielectric(hex(0xb9a58f), 0.8));
    scene.add(Node::mesh(column, sandstone).with_instances(columns));
}
