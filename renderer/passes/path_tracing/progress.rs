//! Splits path tracing into tiles and dispatches that keep each frame short, and reads back the sample counts.

use std::sync::Arc;

use crate::gpu::{Buffer, Result};
use crate::graph::{BufferId, Graph};
use crate::scene::PathTracing;
use crate::shaders::TracePush;

/// One frame traces at most this many path segments. That takes a fraction of a second on the slowest GPUs, where
/// two seconds reset the device. The budget follows no clock, so that the output is deterministic.
const SEGMENTS_PER_FRAME: u32 = 1 << 22;
const MAX_SEGMENTS: u32 = 8;
const MAX_DISPATCHES: u32 = 16;

#[derive(Default)]
pub(super) struct Progress {
    /// Each tile is a range of whole rows that fits one frame's budget.
    tiles: Vec<Tile>,
    segments: u32,
    dispatches: u32,
    next_tile: usize,
    /// This is the read-back buffer for `samples_left`.
    read_back: Option<Arc<Buffer>>,
    /// This is the request whose read-back is in flight.
    in_flight: Option<(usize, u32)>,
    /// This is the current frame's request.
    planned: (usize, u32),
}

struct Tile {
    rows: [u32; 2],
    dispatch_count: u32,
    samples: u32,
}

impl Progress {
    pub fn new([width, height]: [u32; 2]) -> Self {
        let rows = (SEGMENTS_PER_FRAME / width).clamp(1, height);
        let tile = |first: u32| Tile { rows: [first, height.min(first + rows)], dispatch_count: 0, samples: 0 };
        let segments = (SEGMENTS_PER_FRAME / (width * rows)).clamp(1, MAX_SEGMENTS * MAX_DISPATCHES);
        let tiles = (0..height).step_by(rows as usize).map(tile).collect();
        Self {
            tiles,
            segments: segments.min(MAX_SEGMENTS),
            dispatches: (segments / MAX_SEGMENTS).max(1),
            ..Self::default()
        }
    }

    pub fn tile_count(&self) -> u32 {
        self.tiles.len() as u32
    }

    /// Returns how many samples every pixel is known to have.
    pub fn samples(&self) -> u32 {
        self.tiles.iter().map(|tile| tile.samples).min().unwrap_or(0)
    }

    /// Returns this frame's dispatches, or `None` once every pixel has its samples. Tiles take turns.
    pub fn plan(&mut self, settings: &PathTracing) -> Option<Vec<TracePush>> {
        // A frame in flight holds a reference to the buffer, so a count of 1 means that the copy is done.
        if let Some(read_back) = self.read_back.as_ref().filter(|read_back| Arc::strong_count(read_back) == 1)
            && let Some((tile, target_samples)) = self.in_flight.take()
        {
            self.tiles[tile].samples =
                target_samples - read_back.with_bytes(|bytes| bytemuck::cast_slice::<u8, u32>(bytes)[tile]);
        }
        let mut turns = (self.next_tile..).take(self.tiles.len()).map(|turn| turn % self.tiles.len());
        let number = turns.find(|&tile| self.tiles[tile].samples < settings.samples)?;
        (self.next_tile, self.planned) = (number + 1, (number, settings.samples));

        let tile = &mut self.tiles[number];
        let ([first_row, end_row], first) = (tile.rows, tile.dispatch_count);
        tile.dispatch_count += self.dispatches;
        let push = |dispatch_index| TracePush {
            tile: number as u32,
            first_row,
            end_row,
            dispatch_index,
            segments: self.segments,
            writes_progress: (dispatch_index + 1 == tile.dispatch_count).into(),
            seed: settings.seed,
        };
        Some((first..tile.dispatch_count).map(push).collect())
    }

    /// Reads back what the planned dispatches leave in `samples_left`, unless an earlier read-back is in flight.
    pub fn request_read_back(&mut self, graph: &mut Graph, samples_left: BufferId<u32>) -> Result<()> {
        if self.in_flight.is_none() {
            let create = || Buffer::for_read_back(graph.device(), "samples left", 4 * self.tiles.len() as u64);
            let read_back = self.read_back.take().map_or_else(create, Ok)?;
            let to = graph.import_buffer(self.read_back.insert(read_back));
            graph.read_back_buffer(samples_left, to);
            self.in_flight = Some(self.planned);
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
            for _ in 0..progress.tile_count() {
                let pushes = progress.plan(&PathTracing::new(9)).unwrap();
                let segments: u32 =
                    pushes.iter().map(|push| push.segments * width * (push.end_row - push.first_row)).sum();
                assert!((1..=SEGMENTS_PER_FRAME).contains(&segments) && pushes[0].first_row == next_row, "{size:?}");
                next_row = pushes[0].end_row;
            }
            assert_eq!(next_row, height);
        }
    }
}
