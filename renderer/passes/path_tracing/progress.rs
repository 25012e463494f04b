//! Cuts the work into frames that are all short, and learns how far it has come.

use std::sync::Arc;

use crate::gpu::{Buffer, Result};
use crate::graph::{BufferId, Graph};
use crate::scene::PathTracing;
use crate::shaders::TracePush;

/// The steps of all paths in one frame: a fraction of a second on the slowest of GPUs, where two
/// seconds reset the device. It follows no clock, so that the same input gives the same bytes.
const STEPS_PER_FRAME: u32 = 1 << 22;
const MAX_STEPS: u32 = 8;
const MAX_DISPATCHES: u32 = 16;

#[derive(Default)]
pub(super) struct Progress {
    /// The picture's rows, in runs that a frame has time for.
    bands: Vec<Band>,
    steps: u32,
    dispatches: u32,
    frames: usize,
    /// What a frame copies back: its band, and the samples that it aimed for.
    report: Option<Arc<Buffer>>,
    asked: Option<(usize, u32)>,
    planned: (usize, u32),
}

struct Band {
    rows: [u32; 2],
    rounds: u32,
    samples: u32,
}

impl Progress {
    pub fn new([width, height]: [u32; 2]) -> Self {
        let rows = (STEPS_PER_FRAME / width).clamp(1, height);
        let band = |first: u32| Band { rows: [first, height.min(first + rows)], rounds: 0, samples: 0 };
        let steps = (STEPS_PER_FRAME / (width * rows)).clamp(1, MAX_STEPS * MAX_DISPATCHES);
        let bands = (0..height).step_by(rows as usize).map(band).collect();
        Self { bands, steps: steps.min(MAX_STEPS), dispatches: (steps / MAX_STEPS).max(1), ..Self::default() }
    }

    pub fn band_count(&self) -> u32 {
        self.bands.len() as u32
    }

    /// How many samples every pixel is known to have.
    pub fn samples(&self) -> u32 {
        self.bands.iter().map(|band| band.samples).min().unwrap_or(0)
    }

    /// This frame's dispatches, or `None` once every pixel has its samples.
    pub fn plan(&mut self, settings: &PathTracing) -> Option<Vec<TracePush>> {
        // A frame holds on to all that it uses until it has finished.
        if let Some(report) = self.report.as_ref().filter(|report| Arc::strong_count(report) == 1)
            && let Some((band, wanted)) = self.asked.take()
        {
            self.bands[band].samples = wanted - report.with_bytes(|bytes| bytemuck::cast_slice::<u8, u32>(bytes)[band]);
        }
        let mut turns = (self.frames..).take(self.bands.len()).map(|turn| turn % self.bands.len());
        let number = turns.find(|&band| self.bands[band].samples < settings.samples)?;
        (self.frames, self.planned) = (number + 1, (number, settings.samples));

        let band = &mut self.bands[number];
        let ([first_row, end_row], first) = (band.rows, band.rounds);
        band.rounds += self.dispatches;
        let push = |round| TracePush {
            band: number as u32,
            first_row,
            end_row,
            round,
            steps: self.steps,
            reports: (round + 1 == band.rounds).into(),
            seed: settings.seed,
        };
        Some((first..band.rounds).map(push).collect())
    }

    /// Copies back what the planned dispatches leave in `samples_left`, unless an earlier copy is on its way.
    pub fn ask(&mut self, graph: &mut Graph, samples_left: BufferId<u32>) -> Result<()> {
        if self.asked.is_none() {
            let create = || Buffer::for_read_back(graph.device(), "samples left", 4 * self.bands.len() as u64);
            let report = self.report.take().map_or_else(create, Ok)?;
            let to = graph.import_buffer(self.report.insert(report));
            graph.read_back_buffer(samples_left, to);
            self.asked = Some(self.planned);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_gets_its_turn_and_no_frame_runs_long() {
        for size @ [width, height] in [[1, 1], [384, 384], [1920, 1080], [7680, 4320]] {
            let (mut progress, mut next_row) = (Progress::new(size), 0);
            for _ in 0..progress.band_count() {
                let pushes = progress.plan(&PathTracing::new(9)).unwrap();
                let steps: u32 = pushes.iter().map(|push| push.steps * width * (push.end_row - push.first_row)).sum();
                assert!((1..=STEPS_PER_FRAME).contains(&steps) && pushes[0].first_row == next_row, "{size:?}");
                next_row = pushes[0].end_row;
            }
            assert_eq!(next_row, height);
        }
    }
}
