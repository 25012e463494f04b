//! Transfers: staged uploads, copies and read-backs, and exporting resources for use after the graph.

use ash::vk;
use bytemuck::Pod;

use super::ids::Span;
use super::pass::{Pass, PassKind};
use super::plan::{Declaration, Use};
use super::resource::Resource;
use super::{BufferId, Graph, ImageId};
use crate::gpu::{Access, Commands, Result};

/// No device requires a larger alignment of a uniform or storage buffer's offset.
const BINDING_ALIGNMENT: u64 = 256;
/// This is the size of the largest texel.
const COPY_ALIGNMENT: u64 = 16;

pub(super) enum Transfer {
    Buffers {
        from: usize,
        to: usize,
        regions: Vec<vk::BufferCopy>,
    },
    Zero(Span),
    /// The last field is the corner and the size of the region to fill.
    ToImage(Span, ImageId, [[u32; 2]; 2]),
    FromImage(ImageId, Span),
}

impl Transfer {
    pub fn record(&self, commands: &Commands, resources: &[Resource]) {
        let (buffer, image) = (|index: usize| resources[index].buffer(), |id: &ImageId| resources[id.resource].image());
        match self {
            Self::Buffers { from, to, regions } => commands.copy_buffer(buffer(*from), buffer(*to), regions),
            Self::Zero(span) => commands.zero_buffer(buffer(span.resource), span.offset, span.size),
            Self::ToImage(from, to, part) => {
                commands.copy_to_image(buffer(from.resource), from.offset, image(to), to.range, *part)
            }
            Self::FromImage(from, to) => {
                commands.copy_from_image(image(from), from.range, buffer(to.resource), to.offset)
            }
        }
    }
}

impl Graph<'_> {
    /// Puts `values` where shaders can read them during this frame, with no copy on the device.
    pub fn constants<T: Pod>(&mut self, values: &[T]) -> Result<BufferId<T>> {
        // A binding cannot be empty.
        let count = values.len().max(1);
        self.stage(count, BINDING_ALIGNMENT, |staged: &mut [T]| staged[..values.len()].copy_from_slice(values))
    }

    /// Uploads into `to` what `fill` writes, which must be every element. Consecutive uploads share a pass, and must
    /// not overlap.
    pub fn upload<T: Pod>(&mut self, to: BufferId<T>, fill: impl FnOnce(&mut [T])) -> Result<()> {
        if to.len() > 0 {
            let from = self.stage(to.len(), COPY_ALIGNMENT, fill)?;
            self.copy_buffer("upload", from, to);
        }
        Ok(())
    }

    /// Fills one level of an image from tightly packed texels.
    pub fn upload_image(&mut self, to: ImageId, texels: &[u8]) -> Result<()> {
        self.fill_image("upload", to, [[0; 2], self.desc(to).size], texels)
    }

    /// Fills a part of one level, given by its corner and size. Parts may overlap.
    pub fn patch_image(&mut self, to: ImageId, part: [[u32; 2]; 2], texels: &[u8]) -> Result<()> {
        self.end_copy_pass();
        self.fill_image("patch", to, part, texels)
    }

    fn fill_image(&mut self, name: &'static str, to: ImageId, part: [[u32; 2]; 2], texels: &[u8]) -> Result<()> {
        let is_whole = part[1] == self.desc(to).size;
        let from = self.stage(texels.len(), COPY_ALIGNMENT, |staged| staged.copy_from_slice(texels))?.span;
        let written = self.image_use(to, Access::COPY_TO_IMAGE, vk::ImageUsageFlags::TRANSFER_DST, is_whole);
        let (declaration, transfers) = self.copy_pass(name);
        declaration.uses.extend([Use::of_buffer(from.resource, Access::COPY_FROM_BUFFER), written]);
        transfers.push(Transfer::ToImage(from, to, part));
        Ok(())
    }

    /// Packs one level of an image into `to`, for the CPU to read once the frame has finished.
    pub fn read_back_image(&mut self, from: ImageId, to: BufferId<u8>) {
        let read = self.image_use(from, Access::COPY_FROM_IMAGE, vk::ImageUsageFlags::TRANSFER_SRC, false);
        let (declaration, transfers) = self.copy_pass("read back");
        declaration.uses.extend([read, Use::of_buffer(to.span.resource, Access::COPY_TO_BUFFER)]);
        transfers.push(Transfer::FromImage(from, to.span));
        self.add_export(Use::of_buffer(to.span.resource, Access::HOST_READ));
    }

    /// Copies `from` into `to`, for the CPU to read once the frame has finished.
    pub fn read_back_buffer<T>(&mut self, from: BufferId<T>, to: BufferId<T>) {
        let later_use = Use::of_buffer(to.span.resource, Access::HOST_READ);
        self.copy_buffer("read back", from, to);
        self.add_export(later_use);
    }

    /// Creates a transient buffer of `count` zeros.
    pub fn zeros(&mut self, name: &'static str, count: u32) -> BufferId<u32> {
        let zeros = self.buffer(name, count);
        let (declaration, transfers) = self.copy_pass("clear");
        declaration.uses.push(Use::of_buffer(zeros.span.resource, Access::COPY_TO_BUFFER));
        transfers.push(Transfer::Zero(zeros.span));
        zeros
    }

    /// Transitions `image` for a use after the graph.
    pub fn export(&mut self, image: ImageId, access: Access) {
        let exported = self.image_use(image, access, Default::default(), false);
        self.add_export(exported);
    }

    /// Copies a buffer range. Consecutive copies with one `name` share a pass, and must not depend on each other.
    pub fn copy_buffer<T>(&mut self, name: &'static str, from: BufferId<T>, to: BufferId<T>) {
        let (from, to) = (from.span, to.span);
        assert_eq!(from.size, to.size);
        let region = vk::BufferCopy { src_offset: from.offset, dst_offset: to.offset, size: to.size };
        let (declaration, transfers) = self.copy_pass(name);
        match transfers.last_mut() {
            Some(Transfer::Buffers { from: source, to: target, regions })
                if (*source, *target) == (from.resource, to.resource) =>
            {
                regions.push(region);
            }
            _ => {
                declaration.uses.push(Use::of_buffer(from.resource, Access::COPY_FROM_BUFFER));
                declaration.uses.push(Use::of_buffer(to.resource, Access::COPY_TO_BUFFER));
                transfers.push(Transfer::Buffers { from: from.resource, to: to.resource, regions: vec![region] });
            }
        }
    }

    /// Makes the next copy start a new pass, so that it may depend on those before it.
    pub fn end_copy_pass(&mut self) {
        self.passes.push(Pass { name: "", declaration: Declaration::default(), kind: PassKind::Copy(Vec::new()) });
    }

    fn add_export(&mut self, later_use: Use) {
        let (declaration, _) = self.copy_pass("hand over");
        declaration.uses.push(later_use);
        declaration.always_runs = true;
    }

    fn stage<T: Pod>(&mut self, count: usize, alignment: u64, fill: impl FnOnce(&mut [T])) -> Result<BufferId<T>> {
        let (device, size) = (self.device(), count * size_of::<T>());
        let (buffer, offset) = self.backend.frame.uploads.reserve(device, size as u64, alignment)?;
        let buffer = buffer.clone();
        buffer.with_bytes(|bytes| fill(bytemuck::cast_slice_mut(&mut bytes[offset as usize..][..size])));
        self.uploaded_bytes += size as u64;
        Ok(BufferId::new(self.import_buffer::<u8>(&buffer).span.resource, offset, size as u64))
    }

    /// Returns the last pass if it is a copy with this name, and otherwise adds one.
    fn copy_pass(&mut self, name: &'static str) -> (&mut Declaration, &mut Vec<Transfer>) {
        if !self.passes.last().is_some_and(|pass| pass.name == name && matches!(pass.kind, PassKind::Copy(_))) {
            self.passes.push(Pass { name, declaration: Declaration::default(), kind: PassKind::Copy(Vec::new()) });
        }
        match self.passes.last_mut() {
            Some(Pass { declaration, kind: PassKind::Copy(transfers), .. }) => (declaration, transfers),
            _ => unreachable!("a copy pass was just made sure of"),
        }
    }
}
