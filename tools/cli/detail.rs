//! The flags that say how much geometry is drawn.

use ashlar::{Mesh, Scene, View};
use clap::{ArgAction, Args, ValueEnum};

use crate::values;

#[derive(Args, Clone)]
#[command(next_help_heading = "Geometry")]
pub struct DetailFlags {
    /// Which meshes get levels of detail
    #[arg(long, value_name = "WHICH", default_value = "repeated")]
    lod: Simplified,
    /// How far a level of detail may stray
    #[arg(long, value_name = "PIXELS", default_value = "0.5", value_parser = values::amount, allow_hyphen_values = true)]
    lod_error: f32,
    /// Leave out what is wholly behind large, simple objects
    #[arg(long, value_name = "SWITCH", default_value = "on", value_parser = values::switch(), action = ArgAction::Set)]
    occlusion_culling: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Simplified {
    Off,
    Repeated,
    All,
}

impl DetailFlags {
    pub fn apply(&self, scene: &mut Scene, view: &mut View) -> ashlar::Result<()> {
        (view.lod_error, view.occlusion_culling) = (self.lod_error, self.occlusion_culling);
        if self.lod != Simplified::Repeated {
            for mesh in Vec::from_iter(scene.iter::<Mesh>().map(|(mesh, _)| mesh)) {
                scene.get_mut(mesh)?.levels_of_detail = self.lod == Simplified::All;
            }
        }
        Ok(())
    }
}
