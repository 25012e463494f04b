//! Procedural meshes: a parametric shell, blended implicit surfaces, a control cage beside its
//! Catmull-Clark subdivision, and a patch beside its LSCM unwrapping.

mod exhibits;
#[path = "../support/mod.rs"]
pub mod support;

use std::f64::consts::PI;
use std::path::PathBuf;

use ashlar::window::Key;
use ashlar::{Handle, MapSlot, Material, Mesh, Node, Result, Scene, Texture, Transform, color};
use support::{Sample, paint, studio};

const COARSER: Key = Key::Character('1');
const FINER: Key = Key::Character('2');
const MAX_LEVELS: u32 = 5;
const UP: [f64; 3] = [0.0, 1.0, 0.0];

#[derive(clap::Args)]
struct Flags {
    /// Also write the scene to this .obj file
    #[arg(long, value_name = "FILE")]
    obj: Option<PathBuf>,
}

fn main() -> std::process::ExitCode {
    support::run("Parametric and implicit surfaces, subdivision and unwrapping", build)
}

fn build(flags: Flags) -> Result<Sample> {
    let mut scene = studio::scene(color::hex(0x56606e))?;
    let nacre = scene.add(Texture::from_color_fn([1024, 256], shell_color));
    let nacre = Material::dielectric([1.0; 3], 0.25).with_map(MapSlot::BaseColor, nacre).with_double_sided(true);
    let lying = Transform::at([-2.25, 0.0, 1.6]).rotated(UP, -1.2).rotated([0.0, 0.0, 1.0], 1.0);
    stand(&mut scene, exhibits::shell()?, nacre, lying);
    let jade = Material::dielectric(color::hex(0x1f9e89), 0.15);
    stand(&mut scene, exhibits::blend()?, jade, Transform::at([-2.0, 0.0, -1.7]).rotated(UP, 0.5));

    let (cage, mut levels) = (exhibits::cage()?, 4);
    let copper = Material::metal([0.95, 0.55, 0.36], 0.3);
    let place = Transform::at([0.6, 0.0, -1.7]).rotated(UP, -0.5);
    let mut facets = cage.catmull_clark(0)?;
    facets.compute_flat_normals()?;
    stand(&mut scene, facets, Material::dielectric([0.7, 0.68, 0.64], 0.6), place);
    let wires = Node::mesh(scene.add(cage.wireframe()), scene.add(Material::line([0.02; 3], 2.0)));
    scene.add(wires.with_transform(place));
    let smooth =
        stand(&mut scene, cage.catmull_clark(levels)?, copper, Transform { translation: [2.6, 0.0, -1.7], ..place });

    let checker = scene.add(Texture::from_color_fn([1024; 2], checker_color));
    let checker = Material::dielectric([1.0; 3], 0.5).with_map(MapSlot::BaseColor, checker).with_double_sided(true);
    let patch = exhibits::patch()?;
    stand(&mut scene, laid_flat(&patch), checker.clone(), Transform::at([2.4, 0.005, 1.5]).rotated(UP, PI).scaled(1.9));
    stand(&mut scene, patch, checker, Transform::at([0.2, 0.0, 1.5]));

    if let Some(path) = flags.obj {
        scene.save_obj(path)?.iter().for_each(|warning| eprintln!("warning: {warning}"));
    }
    let sample = Sample::new(scene, [0.0, 6.0, 10.0], [0.0, 0.45, 0.0]).with_fov(24.0);
    Ok(sample.with_key(COARSER, "subdivide less").with_key(FINER, "subdivide more").each_frame(move |step| {
        let change = i32::from(step.input.pressed(FINER)) - i32::from(step.input.pressed(COARSER));
        if change != 0 {
            levels = levels.saturating_add_signed(change).min(MAX_LEVELS);
            *step.scene.get_mut(smooth)? = cage.catmull_clark(levels)?;
        }
        Ok(())
    }))
}

/// Adds a mesh, and lifts it so that its lowest point is at the height of `place`.
fn stand(scene: &mut Scene, mesh: Mesh, material: Material, mut place: Transform) -> Handle<Mesh> {
    let heights = mesh.positions.iter().map(|position| place.apply(position.map(f64::from))[1]);
    place.translation[1] += place.translation[1] - heights.fold(f64::INFINITY, f64::min);
    let mesh = scene.add(mesh);
    let node = Node::mesh(mesh, scene.add(material));
    scene.add(node.with_transform(place));
    mesh
}

/// Returns the patch's UV layout as a mesh, with each vertex at its texture coordinates.
fn laid_flat(patch: &Mesh) -> Mesh {
    let mut flat =
        Mesh::new(patch.uvs[0].iter().map(|[u, v]| [u - 0.5, 0.0, v - 0.5]).collect(), patch.indices.clone());
    flat.uvs[0].clone_from(&patch.uvs[0]);
    flat
}

fn shell_color([u, v]: [f32; 2]) -> [f32; 4] {
    let zigzag = (260.0 * u + 2.5 * (44.0 * v).sin()).sin() + 0.6 * (31.0 * v).sin();
    paint::opaque(paint::mix(color::hex(0xf3e3c8), color::hex(0xa8481c), paint::smoothstep(0.0, 0.7, zigzag)))
}

fn checker_color(uv: [f32; 2]) -> [f32; 4] {
    let [column, row] = uv.map(|value| (16.0 * value) as u32);
    let tint = paint::mix(color::hex(0x2456c8), color::hex(0xd8305a), uv[0]);
    paint::opaque(if (column + row) % 2 == 0 { tint } else { [0.8; 3] })
}
