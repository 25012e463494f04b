//! The flags of LOD and occlusion culling.

use ashlar::{Mesh, Scene, View};
use clap::{ArgAction, Args, ValueEnum};

use crate::values;

#[derive(Args, Clone)]
#[command(next_help_heading = "Geometry")]
pub struct GeometryFlags {
    /// Which meshes get levels of detail
    #[arg(long, value_name = "WHICH", default_value = "repeated")]
    lod: LodMeshes,
    /// The screen-space error that a level of detail may have
    #[arg(long, value_name = "PIXELS", default_value = "0.5", value_parser = values::amount, allow_hyphen_values = true)]
    lod_error: f32,
    /// Leave out what is wholly behind large, simple objects
    #[arg(long, value_name = "SWITCH", default_value = "on", value_parser = values::switch(), action = ArgAction::Set)]
    occlusion_culling: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LodMeshes {
    Off,
    Repeated,
    All,
}

impl GeometryFlags {
    pub(super) fn configure(&self, view: &mut View) {
        view.lod_error = self.lod_error;
        view.occlusion_culling = self.occlusion_culling;
    }

    /// Overrides the importer's choice of the meshes that get levels of detail.
    pub fn mark_lod_meshes(&self, scene: &mut Scene) -> ashlar::Result<()> {
        if self.lod != LodMeshes::Repeated {
            for mesh in Vec::from_iter(scene.iter::<Mesh>().map(|(mesh, _)| mesh)) {
                scene.get_mut(mesh)?.levels_of_detail = self.lod == LodMeshes::All;
            }
        }
        Ok(())
    }
}
