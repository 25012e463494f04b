//! The harness itself: real misuse of Vulkan must fail a test. None of it is submitted to the device.
#![allow(unsafe_code)]

use ash::vk::{self, Handle};
use ashlar::Gpu;

use crate::support::with_gpu;

fn with_raw_device(test: impl FnOnce(&ash::Device, u32)) {
    // SAFETY: the system's loader is trusted.
    let entry = unsafe { ash::Entry::load() }.unwrap();
    with_gpu(|gpu: &Gpu| {
        let handles = gpu.handles();
        // SAFETY: the handles live as long as `gpu`.
        let device = unsafe {
            let instance = ash::Instance::load(entry.static_fn(), vk::Instance::from_raw(handles.instance));
            ash::Device::load(instance.fp_v1_0(), vk::Device::from_raw(handles.device))
        };
        test(&device, handles.queue_family);
    });
}

/// Records two fills of one buffer, which race unless a barrier is between them.
pub fn record_two_writes(device: &ash::Device, queue_family: u32, has_barrier: bool) {
    let (transfer, write) = (vk::PipelineStageFlags::TRANSFER, vk::AccessFlags::TRANSFER_WRITE);
    // SAFETY: the commands are never submitted, and each object is destroyed after its last use.
    unsafe {
        let info = vk::BufferCreateInfo::default().size(256).usage(vk::BufferUsageFlags::TRANSFER_DST);
        let buffer = device.create_buffer(&info, None).unwrap();
        let needs = device.get_buffer_memory_requirements(buffer);
        let info = vk::MemoryAllocateInfo::default()
            .allocation_size(needs.size)
            .memory_type_index(needs.memory_type_bits.trailing_zeros());
        let memory = device.allocate_memory(&info, None).unwrap();
        device.bind_buffer_memory(buffer, memory, 0).unwrap();
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(queue_family);
        let pool = device.create_command_pool(&info, None).unwrap();
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        let commands = device.allocate_command_buffers(&info).unwrap()[0];

        device.begin_command_buffer(commands, &Default::default()).unwrap();
        device.cmd_fill_buffer(commands, buffer, 0, 256, 1);
        if has_barrier {
            let barrier = vk::MemoryBarrier::default().src_access_mask(write).dst_access_mask(write);
            device.cmd_pipeline_barrier(commands, transfer, transfer, Default::default(), &[barrier], &[], &[]);
        }
        device.cmd_fill_buffer(commands, buffer, 0, 256, 2);
        device.end_command_buffer(commands).unwrap();

        device.destroy_command_pool(pool, None);
        device.destroy_buffer(buffer, None);
        device.free_memory(memory, None);
    }
}

#[test]
#[should_panic(expected = "SYNC-HAZARD-WRITE-AFTER-WRITE")]
fn a_missing_barrier_fails_a_test() {
    with_raw_device(|device, queue_family| record_two_writes(device, queue_family, false));
}

#[test]
fn the_same_writes_with_a_barrier_pass() {
    with_raw_device(|device, queue_family| record_two_writes(device, queue_family, true));
}

#[test]
#[should_panic(expected = "VUID-VkSamplerCreateInfo-maxLod-01973")]
fn an_invalid_parameter_fails_a_test() {
    with_raw_device(|device, _| {
        let backwards = vk::SamplerCreateInfo::default().min_lod(2.0).max_lod(1.0);
        // SAFETY: nothing samples with it.
        unsafe { device.destroy_sampler(device.create_sampler(&backwards, None).unwrap_or_default(), None) };
    });
}

#[test]
#[should_panic(expected = "VUID-vkDestroyDevice-device")]
fn an_object_that_outlives_the_device_fails_a_test() {
    // SAFETY: the fence is never used.
    with_raw_device(|device, _| _ = unsafe { device.create_fence(&Default::default(), None) }.unwrap());
}
