//! How many particles are born in each step, and from which triangles.

use nalgebra::Vector3;

use crate::geometry::Mesh;
use crate::scene::{Burst, Emitter};
use crate::shaders::SourceTriangle;

#[derive(Clone, Copy, Default)]
pub(super) struct Schedule {
    /// The part of a birth that the rate has built up.
    owed: f64,
    /// How many of those that were fired have been born.
    fired: u64,
}

impl Schedule {
    /// What was fired before a restart is not fired again.
    pub fn restarted(self) -> Self {
        Self { owed: 0.0, ..self }
    }

    /// The births in the step that starts at `age`.
    pub fn take(&mut self, emitter: &Emitter, age: f64, seconds: f32) -> u32 {
        self.owed += f64::from(emitter.rate) * f64::from(seconds);
        let steady = self.owed.floor();
        self.owed -= steady;
        let in_burst = |burst: &Burst| {
            f64::from(burst.count) * (times_before(burst, age + f64::from(seconds)) - times_before(burst, age))
        };
        let fired = emitter.fired.saturating_sub(std::mem::replace(&mut self.fired, emitter.fired));
        ((steady + emitter.bursts.iter().map(in_burst).sum::<f64>() + fired as f64) as u32).min(emitter.capacity)
    }
}

fn times_before(burst: &Burst, age: f64) -> f64 {
    let since = (age - f64::from(burst.time)).max(0.0);
    burst.period.map_or(f64::from(since > 0.0), |period| (since / f64::from(period)).ceil())
}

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
