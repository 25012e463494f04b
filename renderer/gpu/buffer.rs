use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;
use parking_lot::Mutex;

use super::error::During;
use super::owned::{Memory, Owned};
use super::{Device, Result, SyncState};

/// A buffer and its memory.
pub(crate) struct Buffer {
    pub name: String,
    pub size: u64,
    /// Its synchronisation state, as the last graph left it.
    pub state: Mutex<SyncState>,
    pub(super) handle: Owned<vk::Buffer>,
    backing: Mutex<Backing>,
}

enum Backing {
    Device(Memory),
    /// In a dry run, this stands in for mapped memory.
    Dry(Vec<u128>),
}

impl Buffer {
    /// Memory that only the device touches.
    pub fn on_device(device: &Arc<Device>, name: &str, size: u64) -> Result<Arc<Self>> {
        Self::new(device, name, size, MemoryLocation::GpuOnly)
    }

    /// Memory that the device writes and the CPU reads.
    pub fn for_read_back(device: &Arc<Device>, name: &str, size: u64) -> Result<Arc<Self>> {
        Self::new(device, name, size, MemoryLocation::GpuToCpu)
    }

    pub(super) fn new(device: &Arc<Device>, name: &str, size: u64, location: MemoryLocation) -> Result<Arc<Self>> {
        use vk::BufferUsageFlags as Usage;
        // Unlike an image's, a buffer's usage changes nothing about how it is stored.
        let usage = Usage::TRANSFER_SRC | Usage::TRANSFER_DST | Usage::UNIFORM_BUFFER | Usage::STORAGE_BUFFER;
        let usage = usage | Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::INDIRECT_BUFFER;
        let info = vk::BufferCreateInfo::default().size(size.max(1)).usage(usage);
        // SAFETY: the description is valid, and the memory is allocated to this buffer's needs.
        unsafe {
            let handle = Owned::new(device, name, device.raw.create_buffer(&info, None))?;
            let backing = if device.is_dry {
                Backing::Dry(vec![0; if location == MemoryLocation::GpuOnly { 0 } else { size.div_ceil(16) as usize }])
            } else {
                let allocation =
                    device.allocate(name, device.raw.get_buffer_memory_requirements(handle.raw), location, true)?;
                let memory = Memory { allocation, device: device.clone() };
                let bound =
                    device.raw.bind_buffer_memory(handle.raw, memory.allocation.memory(), memory.allocation.offset());
                bound.during(format_args!("binding memory to {name}"))?;
                Backing::Device(memory)
            };
            Ok(Arc::new(Self { name: name.into(), size, state: Mutex::default(), handle, backing: backing.into() }))
        }
    }

    pub fn belongs_to(&self, device: &Arc<Device>) -> bool {
        Arc::ptr_eq(&self.handle.device, device)
    }

    /// Lends the mapped bytes of a host-visible buffer. The device must not be using those that
    /// `visit` touches.
    pub fn with_bytes<R>(&self, visit: impl FnOnce(&mut [u8]) -> R) -> R {
        let mut backing = self.backing.lock();
        let bytes = match &mut *backing {
            Backing::Device(it) => it.allocation.mapped_slice_mut().expect("only host-visible buffers are mapped"),
            Backing::Dry(words) => bytemuck::cast_slice_mut(words),
        };
        visit(&mut bytes[..self.size as usize])
    }
}
