//! Deriving the barriers and layout transitions before each step of a plan, as a pure function of the resources'
//! states.

use std::ops::Range;

use super::plan::{Declaration, Plan};
use crate::gpu::{Access, Barrier, SyncState};

#[derive(Debug, PartialEq)]
pub(super) struct PlannedBarrier {
    pub resource: usize,
    pub levels: Range<u32>,
    pub barrier: Barrier,
}

/// `states` has the state of each mip level of each memory owner, and is left as the last step leaves them.
pub(super) fn derive_barriers(
    plan: &Plan,
    passes: &[&Declaration],
    is_transient: impl Fn(usize) -> bool,
    states: &mut [Vec<SyncState>],
) -> Vec<Vec<PlannedBarrier>> {
    let barriers_before = |(step, members): (usize, &Vec<usize>)| {
        let uses = members.iter().flat_map(|&pass| &passes[pass].uses);
        let mut levels: Vec<_> =
            uses.flat_map(|used| used.levels.clone().map(move |level| ((used.resource, level), used))).collect();
        levels.sort_by_key(|&(key, _)| key);

        let mut barriers: Vec<PlannedBarrier> = Vec::new();
        for resource_levels in levels.chunk_by(|(first, _), (second, _)| first.0 == second.0) {
            let resource = resource_levels[0].0.0;
            let states = &mut states[plan.memory_owners[resource]];
            if is_transient(resource) && plan.lifetimes[resource].is_some_and(|(first, _)| first == step) {
                states.iter_mut().for_each(SyncState::discard);
            }
            for level_uses in resource_levels.chunk_by(|(first, _), (second, _)| first == second) {
                let ((_, level), first_use) = level_uses[0];
                let state = &mut states[level as usize];
                if first_use.discards {
                    state.discard();
                }
                let access = level_uses.iter().map(|(_, used)| used.access).fold(Access::default(), Access::union);
                let Some(barrier) = state.advance(access) else { continue };
                match barriers.last_mut() {
                    Some(last) if (last.resource, last.levels.end, last.barrier) == (resource, level, barrier) => {
                        last.levels.end += 1
                    }
                    _ => barriers.push(PlannedBarrier { resource, levels: level..level + 1, barrier }),
                }
            }
        }
        barriers
    };
    plan.steps.iter().enumerate().map(barriers_before).collect()
}

#[cfg(test)]
mod tests {
    use ash::vk::{ImageLayout as Layout, PipelineStageFlags2 as Stages};

    use super::super::plan::tests::draw;
    use super::super::plan::{Use, plan};
    use super::*;

    fn barriers(passes: &[Declaration], transients: &[Option<char>], levels: usize) -> Vec<Vec<PlannedBarrier>> {
        let passes: Vec<_> = passes.iter().collect();
        let mut states = vec![vec![SyncState::default(); levels]; transients.len()];
        derive_barriers(&plan(&passes, transients), &passes, |resource| transients[resource].is_some(), &mut states)
    }

    fn layouts(barriers: &[PlannedBarrier]) -> Vec<(usize, Range<u32>, Layout, Layout)> {
        let summary =
            |it: &PlannedBarrier| (it.resource, it.levels.clone(), it.barrier.from.layout, it.barrier.to.layout);
        barriers.iter().map(summary).collect()
    }

    #[test]
    fn an_aliased_resource_waits_for_the_previous_ones_readers_and_discards() {
        let passes = [draw(&[], 1, true), draw(&[1], 2, true), draw(&[2], 3, false), draw(&[3], 0, true)];
        let steps = barriers(&passes, &[None, Some('a'), Some('a'), Some('a')], 1);
        let (drawn, sampled) = (Layout::COLOR_ATTACHMENT_OPTIMAL, Layout::SHADER_READ_ONLY_OPTIMAL);
        assert_eq!(layouts(&steps[2]), [(2, 0..1, drawn, sampled), (3, 0..1, Layout::UNDEFINED, drawn)]);
        assert_eq!(steps[2][1].barrier.from.stages, Stages::FRAGMENT_SHADER);
    }

    #[test]
    fn levels_are_tracked_apart_and_joined_where_they_agree() {
        let pass = |uses: &[(Range<u32>, Access)]| Declaration {
            uses: uses.iter().cloned().map(|(levels, access)| Use { levels, ..Use::of_buffer(0, access) }).collect(),
            always_runs: true,
            ..Default::default()
        };
        let passes = [
            pass(&[(0..3, Access::COPY_TO_IMAGE)]),
            pass(&[(0..1, Access::TEXTURE), (1..2, Access::COPY_TO_IMAGE)]),
            pass(&[(0..3, Access::TEXTURE)]),
        ];
        let steps = barriers(&passes, &[None], 3);
        let (written, sampled) = (Layout::TRANSFER_DST_OPTIMAL, Layout::SHADER_READ_ONLY_OPTIMAL);
        assert_eq!(layouts(&steps[0]), [(0, 0..3, Layout::UNDEFINED, written)]);
        assert_eq!(layouts(&steps[1]), [(0, 0..1, written, sampled), (0, 1..2, written, written)]);
        assert_eq!(layouts(&steps[2]), [(0, 1..3, written, sampled)]);
    }
}
