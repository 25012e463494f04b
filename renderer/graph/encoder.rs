use std::marker::PhantomData;
use std::ops::Range;

use ash::vk;

use super::resource::Resource;
use super::{BufferId, Shader};
use crate::gpu::{Commands, DescriptorSet, Program};

/// What the graph has prepared for one pass.
pub(super) struct Recording<'a> {
    pub commands: Commands<'a>,
    pub resources: &'a [Resource],
    pub program: &'static Program,
    pub layout: vk::PipelineLayout,
    pub pipelines: &'a [vk::Pipeline],
}

/// Records the commands of a pass that runs the shader `S`.
pub(crate) struct Encoder<'a, S> {
    pass: Recording<'a>,
    shader: PhantomData<S>,
}

impl<'a, S: Shader> Encoder<'a, S> {
    pub(super) fn new(pass: Recording<'a>) -> Self {
        Self { pass, shader: PhantomData }
    }

    /// Switches to one of the pipelines that the pass declared.
    pub fn use_pipeline(&self, index: usize) -> &Self {
        self.pass.commands.bind_pipeline(self.pass.program, self.pass.pipelines[index]);
        self
    }

    pub fn push(&self, constants: &S::Push) -> &Self {
        self.pass.commands.push_constants(self.pass.program, self.pass.layout, bytemuck::bytes_of(constants));
        self
    }

    pub fn bind_material(&self, set: &DescriptorSet) {
        self.pass.commands.bind_set(self.pass.program, self.pass.layout, Program::MATERIAL_SET, set.raw);
    }

    pub fn bind_vertices<T>(&self, location: u32, vertices: BufferId<T>) {
        let buffer = self.pass.resources[vertices.span.resource].buffer();
        self.pass.commands.bind_vertices(location, buffer, vertices.span.offset);
    }

    pub fn bind_indices<T>(&self, indices: BufferId<T>, kind: vk::IndexType) {
        let buffer = self.pass.resources[indices.span.resource].buffer();
        self.pass.commands.bind_indices(buffer, indices.span.offset, kind);
    }

    /// Sets the viewport and the scissor for the rest of the render pass.
    pub fn set_viewport(&self, corner: [u32; 2], size: [u32; 2]) {
        self.pass.commands.limit_to(corner, size);
    }

    /// Inserts a debug label, if a capture tool is attached.
    pub fn mark(&self, text: impl FnOnce() -> String) {
        if self.pass.commands.device.is_captured() {
            self.pass.commands.mark(text());
        }
    }

    pub fn draw(&self, vertices: u32, instances: u32) {
        self.pass.commands.draw(vertices, instances);
    }

    pub fn draw_indexed(&self, indices: Range<u32>, first_vertex: u32, instances: Range<u32>) {
        self.pass.commands.draw_indexed(indices, first_vertex, instances);
    }

    /// Draws as the first `VkDrawIndirectCommand` in `command` says.
    pub fn draw_indirect(&self, command: BufferId<[u32; 4]>) {
        self.pass.commands.draw_indirect(self.pass.resources[command.span.resource].buffer(), command.span.offset);
    }

    pub fn dispatch(&self, groups: [u32; 3]) {
        self.pass.commands.dispatch(groups);
    }
}
