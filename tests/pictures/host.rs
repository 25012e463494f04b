//! The primitive: a host records frames into its own command buffers, and says which have finished.
#![allow(unsafe_code)]

use ash::vk::{self, Handle};
use ashlar::{Gpu, HostImage, Material, Target};

use crate::support::*;

/// The host's side of a device, with one command pool.
struct Host {
    device: ash::Device,
    queue: vk::Queue,
    pool: vk::CommandPool,
    entry: ash::Entry,
}

impl Host {
    fn new(gpu: &Gpu) -> Self {
        let handles = gpu.handles();
        // SAFETY: the handles are live for as long as the test runs.
        unsafe {
            let entry = ash::Entry::load().unwrap();
            let instance = ash::Instance::load(entry.static_fn(), Handle::from_raw(handles.instance));
            let device = ash::Device::load(instance.fp_v1_0(), Handle::from_raw(handles.device));
            let info = vk::CommandPoolCreateInfo::default().queue_family_index(handles.queue_family);
            let pool = device.create_command_pool(&info, None).unwrap();
            Self { device, queue: Handle::from_raw(handles.queue), pool, entry }
        }
    }

    /// Submits what `record` records, without waiting for it.
    fn submit(&self, record: impl FnOnce(vk::CommandBuffer)) {
        let info = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
        // SAFETY: the buffer is new, and only this thread uses the queue.
        unsafe {
            let commands = self.device.allocate_command_buffers(&info).unwrap();
            self.device.begin_command_buffer(commands[0], &Default::default()).unwrap();
            record(commands[0]);
            self.device.end_command_buffer(commands[0]).unwrap();
            self.device
                .queue_submit(self.queue, &[vk::SubmitInfo::default().command_buffers(&commands)], vk::Fence::null())
                .unwrap();
        }
    }

    fn finish(self) {
        // SAFETY: nothing of the pool is in use after the wait.
        unsafe {
            self.device.queue_wait_idle(self.queue).unwrap();
            self.device.destroy_command_pool(self.pool, None);
        }
    }
}

#[test]
fn what_unfinished_frames_use_outlives_its_removal_from_the_scene() {
    with_gpu(|gpu| {
        let (mut stage, host) = (Stage::new(gpu), Host::new(gpu));
        for (color, number) in [RED, GREEN, GREY, BLUE].into_iter().zip(1..) {
            stage.scene = Stage::new(gpu).scene;
            stage.wall(Material::unlit(color));
            host.submit(|commands| {
                // SAFETY: the buffer is recording and is submitted next, and no frame is said to have finished.
                let mut frame = unsafe { stage.renderer.begin(commands.as_raw(), 0) };
                assert_eq!(frame.number(), number);
                frame.update(&stage.scene).unwrap();
                frame.draw(&stage.view, stage.canvas.target()).unwrap();
            });
        }
        Picture::new(&stage.renderer.read(&stage.canvas).unwrap()).expect([0.0; 2], BLUE);
        host.finish();
    });
}

#[test]
fn a_hosts_unorm_image_gets_srgb_and_is_left_in_its_layout() {
    with_gpu(|gpu| {
        let (mut stage, host) = (Stage::new(gpu), Host::new(gpu));
        stage.wall(Material::unlit([1.0, 0.5, 0.0]));
        let (device, format, layout) =
            (host.device.clone(), vk::Format::B8G8R8A8_UNORM, vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width: 8, height: 8, depth: 1 })
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC);
        // SAFETY: each object is made, used by one submission, and destroyed after it has finished.
        let pixel = unsafe {
            let image = device.create_image(&info, None).unwrap();
            let buffer = device
                .create_buffer(
                    &vk::BufferCreateInfo::default().size(256).usage(vk::BufferUsageFlags::TRANSFER_DST),
                    None,
                )
                .unwrap();
            let image_memory = allocate(gpu, &host, device.get_image_memory_requirements(image), Default::default());
            let readable = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
            let buffer_memory = allocate(gpu, &host, device.get_buffer_memory_requirements(buffer), readable);
            device.bind_image_memory(image, image_memory, 0).unwrap();
            device.bind_buffer_memory(buffer, buffer_memory, 0).unwrap();

            let described = HostImage {
                image: image.as_raw(),
                format: format.as_raw(),
                size: [8; 2],
                final_layout: layout.as_raw(),
            };
            host.submit(|commands| {
                let mut frame = stage.renderer.begin(commands.as_raw(), 0);
                frame.update(&stage.scene).unwrap();
                frame.draw(&stage.view, &Target::from_host(gpu, described)).unwrap();
                let layers =
                    vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
                let region = vk::BufferImageCopy::default().image_subresource(layers).image_extent(info.extent);
                device.cmd_copy_image_to_buffer(commands, image, layout, buffer, &[region]);
            });
            host.finish();
            drop(stage);

            let pixel = device.map_memory(buffer_memory, 0, 4, Default::default()).unwrap().cast::<[u8; 4]>().read();
            device.destroy_image(image, None);
            device.destroy_buffer(buffer, None);
            [image_memory, buffer_memory].into_iter().for_each(|memory| device.free_memory(memory, None));
            pixel
        };
        assert!(matches!(pixel, [0, 187 | 188, 255, 255]), "{pixel:?}");
    });
}

fn allocate(gpu: &Gpu, host: &Host, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> vk::DeviceMemory {
    // SAFETY: the handles are live, and the type is one that `needs` allows.
    unsafe {
        let instance = ash::Instance::load(host.entry.static_fn(), Handle::from_raw(gpu.handles().instance));
        let types = instance
            .get_physical_device_memory_properties(Handle::from_raw(gpu.handles().physical_device))
            .memory_types;
        let fits = |&index: &u32| {
            needs.memory_type_bits >> index & 1 == 1 && types[index as usize].property_flags.contains(flags)
        };
        let info = vk::MemoryAllocateInfo::default()
            .allocation_size(needs.size)
            .memory_type_index((0..32).find(fits).unwrap());
        host.device.allocate_memory(&info, None).unwrap()
    }
}
