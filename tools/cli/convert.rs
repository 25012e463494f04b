//! `ashlar convert`.

use std::path::PathBuf;

use ashlar::{Mesh, MeshError, Topology};

use crate::{Result, console, load, values};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: load::FileFlags,
    /// The .obj file to write, with its materials and maps beside it
    #[arg(short, long, value_name = "FILE", value_parser = values::path_ending_in("obj"))]
    output: PathBuf,
    /// Join vertices that are this near, in each mesh's own units
    #[arg(long, value_name = "DISTANCE", value_parser = values::amount)]
    weld: Option<f32>,
    /// Wind triangles alike, and closed pieces outwards
    #[arg(long)]
    orient: bool,
    /// Apply this many levels of Loop subdivision
    #[arg(long, value_name = "LEVELS")]
    subdivide: Option<u32>,
    /// Apply this many steps of Taubin smoothing
    #[arg(long, value_name = "STEPS")]
    smooth: Option<u32>,
    /// Keep this share of each mesh's triangles
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u8).range(..=100))]
    simplify: Option<u8>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (mut scene, model) = load::load(&arguments.model)?;
    let surfaces = scene.iter::<Mesh>().filter(|(_, mesh)| mesh.topology == Topology::Triangles);
    for handle in Vec::from_iter(surfaces.map(|(handle, _)| handle)) {
        let mesh = scene.get_mut(handle)?;
        arguments
            .edit(mesh)
            .map_err(|cause| format!("{}: mesh '{}': {cause}", arguments.model.path.display(), mesh.name))?;
    }
    for warning in model.warnings.iter().chain(&scene.save_obj(&arguments.output)?) {
        console::note(format_args!("warning: {warning}"));
    }
    Ok(())
}

impl Arguments {
    fn edit(&self, mesh: &mut Mesh) -> std::result::Result<(), MeshError> {
        if let Some(tolerance) = self.weld {
            mesh.weld(tolerance.into())?;
        }
        if self.orient {
            mesh.orient()?;
        }
        if let Some(levels) = self.subdivide {
            *mesh = mesh.subdivided(levels)?;
        }
        if let Some(steps) = self.smooth {
            mesh.smooth_taubin(steps)?;
        }
        if let Some(percent) = self.simplify {
            *mesh = mesh.simplified_to_count(mesh.primitive_count() * usize::from(percent) / 100)?;
        }
        Ok(())
    }
}
