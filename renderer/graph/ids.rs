//! Handles to parts of a graph's resources. They are valid only in that graph.

use std::marker::PhantomData;
use std::ops::Range;

use ash::vk;

use crate::gpu::ImageRange;

/// A subresource range of an image: some mip levels and array layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageId {
    pub(super) resource: usize,
    pub(super) range: ImageRange,
}

impl ImageId {
    pub fn level(self, level: u32) -> Self {
        assert!(level < self.range.levels);
        Self { range: ImageRange { first_level: self.range.first_level + level, levels: 1, ..self.range }, ..self }
    }

    pub fn layer(self, layer: u32) -> Self {
        assert!(layer < self.range.layers);
        Self { range: ImageRange { first_layer: self.range.first_layer + layer, layers: 1, ..self.range }, ..self }
    }

    pub fn sampled(self, sampler: vk::Sampler) -> Sampled {
        Sampled { image: self, sampler }
    }
}

/// An image and the sampler to read it with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sampled {
    pub image: ImageId,
    pub sampler: vk::Sampler,
}

/// A range of bytes in a buffer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(super) resource: usize,
    pub(super) offset: u64,
    pub(super) size: u64,
}

/// A range of `T` in a buffer. A shader's binding takes only the type that its GLSL declares.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BufferId<T> {
    pub(super) span: Span,
    contents: PhantomData<T>,
}

impl<T> BufferId<T> {
    pub(super) fn new(resource: usize, offset: u64, size: u64) -> Self {
        Self { span: Span { resource, offset, size }, contents: PhantomData }
    }

    pub fn len(&self) -> usize {
        self.span.size as usize / size_of::<T>()
    }

    pub fn slice(self, elements: Range<usize>) -> Self {
        assert!(elements.start <= elements.end && elements.end <= self.len());
        let stride = size_of::<T>() as u64;
        Self::new(self.span.resource, self.span.offset + elements.start as u64 * stride, elements.len() as u64 * stride)
    }

    /// Reinterprets the bytes as another type.
    pub fn cast<U>(self) -> BufferId<U> {
        BufferId { span: self.span, contents: PhantomData }
    }
}

/// What fills one element of a shader's binding.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Bound {
    Buffer(Span),
    Image(ImageId, vk::Sampler),
}

impl<T> From<BufferId<T>> for Bound {
    fn from(buffer: BufferId<T>) -> Self {
        Self::Buffer(buffer.span)
    }
}

impl From<Sampled> for Bound {
    fn from(Sampled { image, sampler }: Sampled) -> Self {
        Self::Image(image, sampler)
    }
}

impl From<ImageId> for Bound {
    fn from(image: ImageId) -> Self {
        Self::Image(image, vk::Sampler::null())
    }
}
