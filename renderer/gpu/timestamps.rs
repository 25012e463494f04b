use std::borrow::Cow;
use std::sync::Arc;

use ash::vk;

use super::owned::Owned;
use super::{Commands, Device, Result};

const QUERIES_PER_POOL: usize = 128;

/// How long the device spent in one pass of a frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "timestamp", alias = "GPU time")]
pub struct PassTime {
    /// The pass's name, as in the code and in captures.
    pub name: Cow<'static, str>,
    /// From the end of the pass before until the end of this one.
    pub milliseconds: f64,
}

/// One frame's timestamp queries. On a queue without timestamps, it does nothing.
#[derive(Default)]
pub(crate) struct Timestamps {
    pools: Vec<Owned<vk::QueryPool>>,
    /// The pass that each stamp ends, or `None` for one that starts a run of passes.
    stamps: Vec<Option<&'static str>>,
    pools_reset: usize,
}

impl Timestamps {
    /// Starts the clock for up to `passes` passes. This must be outside rendering.
    pub fn start(&mut self, commands: &Commands, passes: usize) -> Result<()> {
        let device = commands.device;
        while device.timestamp_bits != 0 && self.pools_reset * QUERIES_PER_POOL <= self.stamps.len() + passes {
            if self.pools_reset == self.pools.len() {
                self.pools.push(new_pool(device)?);
            }
            let pool = self.pools[self.pools_reset].raw;
            // SAFETY: the frame that last used the pool has finished, and this one has not used it.
            unsafe { device.raw.cmd_reset_query_pool(commands.raw, pool, 0, QUERIES_PER_POOL as u32) };
            self.pools_reset += 1;
        }
        self.stamp(commands, None);
        Ok(())
    }

    pub fn end_pass(&mut self, commands: &Commands, name: &'static str) {
        self.stamp(commands, Some(name));
    }

    fn stamp(&mut self, commands: &Commands, ends: Option<&'static str>) {
        let index = self.stamps.len();
        let Some(pool) = self.pools.get(index / QUERIES_PER_POOL) else { return };
        let (stage, query) = (vk::PipelineStageFlags2::ALL_COMMANDS, (index % QUERIES_PER_POOL) as u32);
        // SAFETY: `start` reset the query, and each is written once.
        unsafe { commands.device.raw.cmd_write_timestamp2(commands.raw, stage, pool.raw, query) };
        self.stamps.push(ends);
    }

    /// Replaces `times` with those of the frame, which has finished, and makes ready for another.
    pub(super) fn collect(&mut self, device: &Device, times: &mut Vec<PassTime>) {
        let mut ticks = vec![0u64; self.stamps.len()];
        let read = self.pools.iter().zip(ticks.chunks_mut(QUERIES_PER_POOL)).try_for_each(|(pool, ticks)| {
            // SAFETY: these queries were reset and written by the finished frame.
            unsafe { device.raw.get_query_pool_results(pool.raw, 0, ticks, vk::QueryResultFlags::TYPE_64) }
        });
        if read.is_ok() && !ticks.is_empty() {
            times.clear();
            for (pair, &ends) in ticks.windows(2).zip(&self.stamps[1..]) {
                let milliseconds =
                    elapsed_milliseconds(pair[0], pair[1], device.timestamp_bits, device.limits.timestamp_period);
                times.extend(ends.map(|name| PassTime { name: name.into(), milliseconds }));
            }
        }
        self.stamps.clear();
        self.pools_reset = 0;
    }
}

fn new_pool(device: &Arc<Device>) -> Result<Owned<vk::QueryPool>> {
    let info =
        vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(QUERIES_PER_POOL as u32);
    // SAFETY: the description is valid on any device.
    Owned::new(device, "timestamps", unsafe { device.raw.create_query_pool(&info, None) })
}

/// The counter wraps at `valid_bits`. Stamps that come out of order count as no time.
fn elapsed_milliseconds(start: u64, end: u64, valid_bits: u32, nanoseconds_per_tick: f32) -> f64 {
    let mask = u64::MAX >> (64 - valid_bits);
    let ticks = end.wrapping_sub(start) & mask;
    if ticks > mask / 2 { 0.0 } else { ticks as f64 * f64::from(nanoseconds_per_tick) * 1e-6 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_counter_may_wrap_between_two_stamps() {
        assert!((elapsed_milliseconds((1 << 36) - 10_000, 15_000, 36, 80.0) - 2.0).abs() < 1e-12);
        assert_eq!(elapsed_milliseconds(9, 5, 64, 1.0), 0.0);
    }
}
