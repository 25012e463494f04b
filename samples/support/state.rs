//! Saving a simulation's final state.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use ashlar::Renderer;
use ashlar::simulation::{Body, Simulation};

/// The flags of a sample that simulates.
#[derive(clap::Args)]
#[group(id = "state")]
pub struct Flags {
    /// Also save each live body's position, velocity and radius after the last frame, as CSV
    #[arg(long, value_name = "FILE", requires = "offscreen")]
    pub(super) save_state: Option<PathBuf>,
}

pub(super) fn save(renderer: &mut Renderer, simulations: &[Simulation], path: &Path) -> Result<(), Box<dyn Error>> {
    let mut table = String::from("x,y,z,vx,vy,vz,radius\n");
    for &simulation in simulations {
        for Body { position: [x, y, z], velocity: [vx, vy, vz], radius, .. } in renderer.read_bodies(simulation)? {
            writeln!(table, "{x},{y},{z},{vx},{vy},{vz},{radius}")?;
        }
    }
    std::fs::write(path, table).map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
    println!("Saved {}", path.display());
    Ok(())
}
