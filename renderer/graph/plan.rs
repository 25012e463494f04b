//! Compiling a graph: pass culling, merging of render passes, and aliasing of transient resources. This is a pure
//! function of what the passes declare.

use std::ops::Range;

use super::ImageId;
use crate::gpu::Access;

/// One pass's use of some mip levels of a resource. A buffer has one level.
#[derive(Clone, Debug)]
pub(super) struct Use {
    pub resource: usize,
    pub levels: Range<u32>,
    pub access: Access,
    /// Whether the old contents of these levels are not needed.
    pub discards: bool,
    /// Whether the old contents of the whole resource are not needed.
    pub discards_all: bool,
}

impl Use {
    pub fn of_buffer(resource: usize, access: Access) -> Self {
        Self { resource, levels: 0..1, access, discards: false, discards_all: false }
    }
}

#[derive(Debug, Default)]
pub(super) struct Declaration {
    /// These include the uses of the attachments.
    pub uses: Vec<Use>,
    pub attachments: Vec<ImageId>,
    /// Whether it clears or discards an attachment.
    pub starts_render_pass: bool,
    /// Whether it has side effects, and so is never culled.
    pub always_runs: bool,
}

#[derive(Debug, PartialEq)]
pub(super) struct Plan {
    /// These are the passes that run, in steps with no barrier inside. The raster passes of a step share one render
    /// pass, so a tiled GPU keeps their attachments in tile memory.
    pub steps: Vec<Vec<usize>>,
    /// This has the first and last step that uses each resource.
    pub lifetimes: Vec<Option<(usize, usize)>>,
    /// This has the resource whose memory each one uses: itself, or an earlier transient that it aliases.
    pub memory_owners: Vec<usize>,
}

/// `transients` has each resource's shape, or `None` for one that outlasts the graph.
pub(super) fn plan<Shape: PartialEq>(passes: &[&Declaration], transients: &[Option<Shape>]) -> Plan {
    let steps = merge_passes(passes, cull_passes(passes, transients));
    let mut lifetimes = vec![None; transients.len()];
    for (step, members) in steps.iter().enumerate() {
        for used in members.iter().flat_map(|&pass| &passes[pass].uses) {
            lifetimes[used.resource].get_or_insert((step, step)).1 = step;
        }
    }
    let memory_owners = alias_transients(transients, &lifetimes);
    Plan { steps, lifetimes, memory_owners }
}

/// Walks back from the end, and returns the passes whose writes are imported resources or are read later.
fn cull_passes<Shape>(passes: &[&Declaration], transients: &[Option<Shape>]) -> Vec<usize> {
    let mut is_live: Vec<bool> = transients.iter().map(Option::is_none).collect();
    let mut needed = Vec::new();
    for (index, pass) in passes.iter().enumerate().rev() {
        if pass.always_runs || pass.uses.iter().any(|used| used.access.writes() && is_live[used.resource]) {
            needed.push(index);
            for used in &pass.uses {
                is_live[used.resource] = !used.discards_all || transients[used.resource].is_none();
            }
        }
    }
    needed.reverse();
    needed
}

fn merge_passes(passes: &[&Declaration], needed: Vec<usize>) -> Vec<Vec<usize>> {
    let mut steps: Vec<Vec<usize>> = Vec::new();
    for index in needed {
        match steps.last_mut() {
            Some(step) if step.iter().all(|&earlier| can_merge(passes[earlier], passes[index])) => step.push(index),
            _ => steps.push(vec![index]),
        }
    }
    steps
}

/// Whether `later` can be merged into `earlier`'s render pass, with its barriers moved before that.
fn can_merge(earlier: &Declaration, later: &Declaration) -> bool {
    let is_attachment = |used: &Use| later.attachments.iter().any(|image| image.resource == used.resource);
    let conflict = |first: &Use, second: &Use| {
        let (same_layout, either_writes) =
            (first.access.layout == second.access.layout, first.access.writes() || second.access.writes());
        first.resource == second.resource && (!same_layout || (either_writes && !is_attachment(second)))
    };
    !later.attachments.is_empty()
        && later.attachments == earlier.attachments
        && !later.starts_render_pass
        && !earlier.uses.iter().any(|first| later.uses.iter().any(|second| conflict(first, second)))
}

fn alias_transients<Shape: PartialEq>(
    transients: &[Option<Shape>],
    lifetimes: &[Option<(usize, usize)>],
) -> Vec<usize> {
    let mut memory_owners: Vec<usize> = (0..transients.len()).collect();
    let live = (0..transients.len()).filter(|&resource| transients[resource].is_some());
    let mut live: Vec<_> = live.filter_map(|resource| Some((lifetimes[resource]?, resource))).collect();
    live.sort_unstable();
    // This has each memory owner, and the last step at which its memory is in use.
    let mut taken: Vec<(usize, usize)> = Vec::new();
    for ((first, last), resource) in live {
        match taken.iter_mut().find(|(owner, until)| *until < first && transients[*owner] == transients[resource]) {
            Some((owner, until)) => (memory_owners[resource], *until) = (*owner, last),
            None => taken.push((resource, last)),
        }
    }
    memory_owners
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::gpu::ImageRange;

    /// A raster pass that samples `inputs` and draws into `target`.
    pub fn draw(inputs: &[usize], target: usize, clears: bool) -> Declaration {
        let written =
            Use { discards: clears, discards_all: clears, ..Use::of_buffer(target, Access::COLOR_ATTACHMENT) };
        let uses = inputs.iter().map(|&input| Use::of_buffer(input, Access::TEXTURE)).chain([written]).collect();
        let range = ImageRange { first_level: 0, levels: 1, first_layer: 0, layers: 1 };
        Declaration {
            uses,
            attachments: vec![ImageId { resource: target, range }],
            starts_render_pass: clears,
            always_runs: false,
        }
    }

    const OUTPUT: usize = 0;

    fn plan_with(shapes: &str, passes: &[Declaration]) -> Plan {
        let transients: Vec<_> = [None].into_iter().chain(shapes.chars().map(Some)).collect();
        plan(&passes.iter().collect::<Vec<_>>(), &transients)
    }

    #[test]
    fn a_chain_that_nothing_reads_is_dropped() {
        let plan =
            plan_with("aaa", &[draw(&[], 1, true), draw(&[], 2, true), draw(&[2], 3, true), draw(&[1], OUTPUT, true)]);
        assert_eq!(plan.steps, [[0], [3]]);
        assert_eq!(plan.lifetimes, [Some((1, 1)), Some((0, 1)), None, None]);
    }

    #[test]
    fn a_pass_that_is_cleared_over_or_comes_too_late_is_dropped() {
        let plan =
            plan_with("a", &[draw(&[], 1, true), draw(&[], 1, true), draw(&[1], OUTPUT, true), draw(&[], 1, false)]);
        assert_eq!(plan.steps, [[1], [2]]);
    }

    #[test]
    fn passes_that_go_on_drawing_share_a_step() {
        let passes = [
            draw(&[], 2, true),
            draw(&[], 1, true),
            draw(&[2], 1, false),
            draw(&[], 1, false),
            draw(&[1], OUTPUT, true),
        ];
        assert_eq!(plan_with("aa", &passes).steps, [vec![0], vec![1, 2, 3], vec![4]]);
    }

    #[test]
    fn a_pass_that_reads_what_the_one_before_stored_starts_a_step() {
        let (mut writer, mut reader) = (draw(&[], OUTPUT, true), draw(&[], OUTPUT, false));
        writer.uses.push(Use::of_buffer(1, Access::COPY_TO_BUFFER));
        reader.uses.push(Use::of_buffer(1, Access::GEOMETRY));
        assert_eq!(plan_with("b", &[writer, reader]).steps, [[0], [1]]);
    }

    #[test]
    fn equal_transients_share_memory_only_when_their_lifetimes_are_apart() {
        let chain = || {
            [
                draw(&[], 1, true),
                draw(&[1], 2, true),
                draw(&[2], 3, true),
                draw(&[3], 4, true),
                draw(&[4], OUTPUT, true),
            ]
        };
        assert_eq!(plan_with("aaaa", &chain()).memory_owners, [0, 1, 2, 1, 2]);
        assert_eq!(plan_with("aaba", &chain()).memory_owners, [0, 1, 2, 3, 1]);
    }
}
