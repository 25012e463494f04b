//! Descriptor pools and sets.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use ash::vk;
use parking_lot::Mutex;
use smallvec::SmallVec;

use super::error::During;
use super::owned::Owned;
use super::{BindingLayout, Buffer, Device, GpuError, Result};

const SETS_PER_POOL: u32 = 64;

/// What one element of a binding points at.
#[derive(Clone, Copy)]
pub(crate) enum Descriptor {
    Buffer(vk::DescriptorBufferInfo),
    Image(vk::DescriptorImageInfo),
}

impl Descriptor {
    pub fn buffer(buffer: &Buffer, offset: u64, range: u64) -> Self {
        Self::Buffer(vk::DescriptorBufferInfo { buffer: buffer.handle.raw, offset, range })
    }

    pub fn image(image_view: vk::ImageView, image_layout: vk::ImageLayout, sampler: vk::Sampler) -> Self {
        Self::Image(vk::DescriptorImageInfo { sampler, image_view, image_layout })
    }
}

/// A descriptor pool for a fixed number of sets of one layout, so it cannot fragment.
struct Pool {
    handle: Owned<vk::DescriptorPool>,
    /// The sets that are not in use. They are allocated together, and rewritten on each use.
    free: Mutex<Vec<vk::DescriptorSet>>,
}

impl Pool {
    fn new(device: &Arc<Device>, layout: &'static [BindingLayout]) -> Result<Self> {
        // A bindless set has thousands of descriptors, so it gets a pool to itself.
        let (set_count, flags) = if layout.iter().any(BindingLayout::is_bindless) {
            (1, vk::DescriptorPoolCreateFlags::UPDATE_AFTER_BIND)
        } else {
            (SETS_PER_POOL, vk::DescriptorPoolCreateFlags::empty())
        };
        let size = |binding: &BindingLayout| vk::DescriptorPoolSize {
            ty: binding.kind.descriptor_type(),
            descriptor_count: binding.descriptor_count(&device.capabilities) * set_count,
        };
        let name = super::program::set_name(layout);
        let sizes: Vec<_> = layout.iter().map(size).collect();
        let info = vk::DescriptorPoolCreateInfo::default().flags(flags).max_sets(set_count).pool_sizes(&sizes);
        let layouts = vec![device.set_layout(layout)?; set_count as usize];
        // SAFETY: the pool is made to hold exactly these sets.
        unsafe {
            let handle =
                Owned::new(device, &format!("pool of the {name}"), device.raw.create_descriptor_pool(&info, None))?;
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(handle.raw).set_layouts(&layouts);
            let sets = device.raw.allocate_descriptor_sets(&info).during("allocating descriptor sets")?;
            sets.iter().for_each(|&set| device.name(set, &name));
            device.descriptor_pools.fetch_add(1, Ordering::Relaxed);
            Ok(Self { handle, free: Mutex::new(sets) })
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.handle.device.descriptor_pools.fetch_sub(1, Ordering::Relaxed);
    }
}

/// A written set, which goes back to its pool when dropped.
pub(crate) struct DescriptorSet {
    pub raw: vk::DescriptorSet,
    pool: Arc<Pool>,
}

impl DescriptorSet {
    /// Gives the set a debug name for its current use, if RenderDoc is attached.
    pub fn name(&self, name: std::fmt::Arguments) {
        if self.pool.handle.device.is_captured() {
            self.pool.handle.device.name(self.raw, &name.to_string());
        }
    }
}

impl Drop for DescriptorSet {
    fn drop(&mut self) {
        self.pool.free.lock().push(self.raw);
    }
}

/// Hands out sets, from pools that grow to the peak number in use.
pub(crate) struct DescriptorPools {
    device: Arc<Device>,
    pools: Vec<(&'static [BindingLayout], Vec<Arc<Pool>>)>,
}

impl DescriptorPools {
    pub fn new(device: &Arc<Device>) -> Self {
        Self { device: device.clone(), pools: Vec::new() }
    }

    /// A set that holds `descriptors`: one for each element of each binding, in order. A runtime-sized
    /// array takes all that are left, and the rest of it stays unbound.
    pub fn write(&mut self, layout: &'static [BindingLayout], descriptors: &[Descriptor]) -> Result<DescriptorSet> {
        let set = self.take(layout)?;
        if self.device.is_dry {
            return Ok(set);
        }
        let sized: usize = layout.iter().map(|binding| binding.count as usize).sum();
        let (left, limit) = (descriptors.len().saturating_sub(sized), self.device.capabilities.max_bindless_textures);
        GpuError::check_limit("the number of bindless textures", left as u64, limit.into())?;
        let count = |binding: &BindingLayout| if binding.is_bindless() { left as u32 } else { binding.count };
        let elements = layout.iter().flat_map(|binding| (0..count(binding)).map(move |element| (binding, element)));
        assert_eq!(elements.clone().count(), descriptors.len(), "a set is written whole");
        let writes = elements.zip(descriptors).map(|((binding, element), descriptor)| {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set.raw)
                .dst_binding(binding.number)
                .dst_array_element(element)
                .descriptor_type(binding.kind.descriptor_type());
            match descriptor {
                Descriptor::Buffer(info) => write.buffer_info(std::slice::from_ref(info)),
                Descriptor::Image(info) => write.image_info(std::slice::from_ref(info)),
            }
        });
        // SAFETY: a free set is in no unfinished frame, and the writes follow its layout.
        unsafe { set.pool.handle.device.raw.update_descriptor_sets(&writes.collect::<SmallVec<[_; 16]>>(), &[]) };
        Ok(set)
    }

    fn take(&mut self, layout: &'static [BindingLayout]) -> Result<DescriptorSet> {
        let pools = match self.pools.iter().position(|(other, _)| *other == layout) {
            Some(index) => &mut self.pools[index].1,
            None => &mut self.pools.push_mut((layout, Vec::new())).1,
        };
        loop {
            if let Some((raw, pool)) = pools.iter().rev().find_map(|pool| Some((pool.free.lock().pop()?, pool))) {
                return Ok(DescriptorSet { raw, pool: pool.clone() });
            }
            pools.push(Arc::new(Pool::new(&self.device, layout)?));
        }
    }
}
