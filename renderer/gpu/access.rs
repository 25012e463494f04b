//! How a resource is used, and the barrier that must come before each use.

use ash::vk::{AccessFlags2 as Flags, ImageLayout as Layout, PipelineStageFlags2 as Stages};

/// One way of using a buffer or an image. Buffers leave the layout undefined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Access {
    pub stages: Stages,
    pub flags: Flags,
    pub layout: Layout,
}

const DEPTH_TESTS: Stages =
    Stages::from_raw(Stages::EARLY_FRAGMENT_TESTS.as_raw() | Stages::LATE_FRAGMENT_TESTS.as_raw());

const fn both(first: Flags, second: Flags) -> Flags {
    Flags::from_raw(first.as_raw() | second.as_raw())
}

impl Access {
    pub const COLOR_ATTACHMENT: Self = Self::image(
        Stages::COLOR_ATTACHMENT_OUTPUT,
        both(Flags::COLOR_ATTACHMENT_READ, Flags::COLOR_ATTACHMENT_WRITE),
        Layout::COLOR_ATTACHMENT_OPTIMAL,
    );
    pub const DEPTH_ATTACHMENT: Self = Self::image(
        DEPTH_TESTS,
        both(Flags::DEPTH_STENCIL_ATTACHMENT_READ, Flags::DEPTH_STENCIL_ATTACHMENT_WRITE),
        Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    );
    /// Textures stay in this state between frames, since materials bind them and passes do not declare them.
    pub const TEXTURE: Self =
        Self::image(Stages::FRAGMENT_SHADER, Flags::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL);
    pub const COPY_FROM_IMAGE: Self = Self::image(Stages::TRANSFER, Flags::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
    pub const COPY_TO_IMAGE: Self = Self::image(Stages::TRANSFER, Flags::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL);
    /// The stage is the one at which the swapchain's semaphores are waited for.
    pub const PRESENT: Self = Self::image(Stages::COLOR_ATTACHMENT_OUTPUT, Flags::NONE, Layout::PRESENT_SRC_KHR);
    pub const COPY_FROM_BUFFER: Self = Self::buffer(Stages::TRANSFER, Flags::TRANSFER_READ);
    pub const COPY_TO_BUFFER: Self = Self::buffer(Stages::TRANSFER, Flags::TRANSFER_WRITE);
    pub const GEOMETRY: Self =
        Self::buffer(Stages::VERTEX_INPUT, both(Flags::VERTEX_ATTRIBUTE_READ, Flags::INDEX_READ));
    pub const INDIRECT: Self = Self::buffer(Stages::DRAW_INDIRECT, Flags::INDIRECT_COMMAND_READ);
    pub const HOST_READ: Self = Self::buffer(Stages::HOST, Flags::HOST_READ);

    pub const fn image(stages: Stages, flags: Flags, layout: Layout) -> Self {
        Self { stages, flags, layout }
    }

    pub const fn buffer(stages: Stages, flags: Flags) -> Self {
        Self::image(stages, flags, Layout::UNDEFINED)
    }

    /// Whatever a host may do with an image in `layout`.
    pub const fn anything(layout: Layout) -> Self {
        Self::image(Stages::ALL_COMMANDS, both(Flags::MEMORY_READ, Flags::MEMORY_WRITE), layout)
    }

    fn write_flags(&self) -> Flags {
        let attachments = Flags::COLOR_ATTACHMENT_WRITE | Flags::DEPTH_STENCIL_ATTACHMENT_WRITE;
        self.flags & (attachments | Flags::SHADER_WRITE | Flags::TRANSFER_WRITE | Flags::MEMORY_WRITE)
    }

    pub fn writes(&self) -> bool {
        !self.write_flags().is_empty()
    }

    /// Both accesses at once. They must have the same layout.
    pub fn union(self, other: Self) -> Self {
        Self { stages: self.stages | other.stages, flags: self.flags | other.flags, ..other }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Barrier {
    pub from: Access,
    pub to: Access,
}

/// What the next use of a buffer, or of one level of an image, has to wait for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SyncState {
    /// The last write or layout transition, and the current layout.
    write: Access,
    /// The reads since then, to which that write is already visible.
    reads: Access,
}

impl SyncState {
    /// The state right after `access`.
    pub fn after(access: Access) -> Self {
        let write = Access { flags: access.write_flags(), ..access };
        Self { write, reads: if access.writes() { Access::default() } else { access } }
    }

    /// Whether an image has been written since it was made or discarded.
    pub fn has_contents(&self) -> bool {
        self.write.layout != Layout::UNDEFINED
    }

    /// Forgets the contents, so that the next layout transition is from `UNDEFINED`.
    pub fn discard(&mut self) {
        self.write.layout = Layout::UNDEFINED;
    }

    /// Records the use `next`, and returns the barrier that it needs.
    pub fn advance(&mut self, next: Access) -> Option<Barrier> {
        let changes_layout = next.layout != self.write.layout;
        if next.writes() || changes_layout {
            let from = Access { stages: self.write.stages | self.reads.stages, ..self.write };
            *self = Self::after(next);
            return (changes_layout || !from.stages.is_empty()).then_some(Barrier { from, to: next });
        }
        let already_visible = self.reads.stages.contains(next.stages) && self.reads.flags.contains(next.flags);
        // Widening to the union keeps every pairing of these stages and flags covered.
        self.reads = self.reads.union(next);
        (!already_visible && !self.write.stages.is_empty()).then_some(Barrier { from: self.write, to: self.reads })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHADER_READ: Access = Access::buffer(Stages::FRAGMENT_SHADER, Flags::SHADER_READ);

    #[test]
    fn a_read_waits_for_the_write_once() {
        let mut state = SyncState::default();
        assert_eq!(state.advance(Access::COPY_TO_BUFFER), None);
        assert_eq!(state.advance(SHADER_READ), Some(Barrier { from: Access::COPY_TO_BUFFER, to: SHADER_READ }));
        assert_eq!(state.advance(SHADER_READ), None);
        assert!(
            state.advance(Access::GEOMETRY).is_some_and(|barrier| barrier.to.stages.contains(Stages::VERTEX_INPUT))
        );
    }

    #[test]
    fn a_write_waits_for_every_read() {
        let mut state = SyncState::default();
        assert_eq!((state.advance(SHADER_READ), state.advance(Access::GEOMETRY)), (None, None));
        let from = state.advance(Access::COPY_TO_BUFFER).unwrap().from;
        assert_eq!(from, Access::buffer(Stages::FRAGMENT_SHADER | Stages::VERTEX_INPUT, Flags::NONE));
    }

    #[test]
    fn a_change_of_layout_is_a_write_even_between_reads() {
        let mut state = SyncState::after(Access::TEXTURE);
        let from = state.advance(Access::COPY_FROM_IMAGE).unwrap().from;
        assert_eq!(from, Access { flags: Flags::NONE, ..Access::TEXTURE });
        state.discard();
        let from = state.advance(Access::COLOR_ATTACHMENT).unwrap().from;
        assert_eq!((from.stages, from.layout), (Stages::TRANSFER, Layout::UNDEFINED));
    }
}
