//! Particle emission: the spawn count of each step, and the area CDF of a mesh emitter.

use nalgebra::Vector3;

use crate::geometry::Mesh;
use crate::scene::{Burst, Emitter};
use crate::shaders::SourceTriangle;

#[derive(Clone, Copy, Default)]
pub(super) struct EmissionSchedule {
    /// The fraction of a particle that the emission rate has accumulated.
    accumulated: f64,
    /// How many particles from [`Emitter::fire`] have been spawned.
    fired: u64,
}

impl EmissionSchedule {
    /// Returns the schedule for a restart, which does not spawn earlier `fire` calls again.
    pub fn restarted(self) -> Self {
        Self { accumulated: 0.0, ..self }
    }

    /// Returns how many particles spawn in the step that starts at `age`.
    pub fn take(&mut self, emitter: &Emitter, age: f64, seconds: f32) -> u32 {
        self.accumulated += f64::from(emitter.rate) * f64::from(seconds);
        let steady = self.accumulated.floor();
        self.accumulated -= steady;
        let in_burst = |burst: &Burst| {
            f64::from(burst.count) * (times_before(burst, age + f64::from(seconds)) - times_before(burst, age))
        };
        let fired = emitter.fired.saturating_sub(std::mem::replace(&mut self.fired, emitter.fired));
        ((steady + emitter.bursts.iter().map(in_burst).sum::<f64>() + fired as f64) as u32).min(emitter.capacity)
    }
}

/// Counts how often `burst` has gone off before `age`.
fn times_before(burst: &Burst, age: f64) -> f64 {
    let since = (age - f64::from(burst.time)).max(0.0);
    burst.period.map_or(f64::from(since > 0.0), |period| (since / f64::from(period)).ceil())
}

/// Lists a valid mesh's triangles with their cumulative share of its area, for sampling it uniformly.
pub(super) fn source_triangles(mesh: &Mesh) -> Result<Vec<SourceTriangle>, String> {
    let corners_of = |indices: &[u32; 3]| indices.map(|index| Vector3::from(mesh.positions[index as usize]));
    let corners = mesh.indices.as_chunks().0.iter().map(corners_of);
    let area = |[a, b, c]: [Vector3<f32>; 3]| (b - a).cast::<f64>().cross(&(c - a).cast()).norm();
    let (total, mut sum) = (corners.clone().map(area).sum::<f64>(), 0.0);
    if !total.is_normal() {
        return Err("the mesh of its shape has no area".into());
    }
    let triangle = |corners: [Vector3<f32>; 3]| {
        sum += area(corners);
        SourceTriangle { corners: corners.map(|corner| corner.push((sum / total) as f32).into()) }
    };
    Ok(corners.map(triangle).collect())
}
