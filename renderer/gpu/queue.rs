//! Command buffers and fences for frames that Ashlar submits itself.

use std::sync::Arc;

use ash::vk;

use super::error::During;
use super::owned::Owned;
use super::swapchain::AcquiredImage;
use super::{Access, Commands, Device, GpuError, Result};

/// The CPU may record one frame while the device draws another.
pub(super) const FRAMES_IN_FLIGHT: usize = 2;

struct Slot {
    pool: Owned<vk::CommandPool>,
    commands: vk::CommandBuffer,
    fence: Owned<vk::Fence>,
    /// The number of the frame that will signal the fence.
    pending: Option<u64>,
}

/// A ring of frames in flight.
pub(crate) struct Submitter {
    device: Arc<Device>,
    /// The next one to record into comes first.
    slots: Vec<Slot>,
    finished: u64,
}

impl Submitter {
    pub fn new(device: &Arc<Device>) -> Self {
        Self { device: device.clone(), slots: Vec::new(), finished: 0 }
    }

    /// The number of the latest frame that is known to have finished.
    pub fn finished(&self) -> u64 {
        self.finished
    }

    /// Waits until a command buffer is free, and begins it. Also returns what has finished by then.
    pub fn begin(&mut self) -> Result<(Commands<'_>, u64)> {
        if self.device.is_dry {
            // SAFETY: a dry run records nothing.
            return Ok((unsafe { Commands::new(&self.device, vk::CommandBuffer::null()) }, self.finished));
        }
        drop(self.device.queue()?);
        while self.slots.len() < FRAMES_IN_FLIGHT {
            self.slots.push(Slot::new(&self.device)?);
        }
        self.wait(0, u64::MAX)?;
        let (raw, slot) = (&self.device.raw, &self.slots[0]);
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the slot's last frame has finished, and the borrow keeps other threads out.
        unsafe {
            raw.reset_command_pool(slot.pool.raw, Default::default()).during("resetting commands")?;
            raw.begin_command_buffer(slot.commands, &info).during("beginning a frame")?;
            Ok((Commands::new(&self.device, slot.commands), self.finished))
        }
    }

    /// Submits what was recorded since `begin` as frame `number`, which may draw into `presented`.
    pub fn submit(&mut self, number: u64, presented: Option<&AcquiredImage>) -> Result<()> {
        let _span = tracing::info_span!("submit").entered();
        if self.device.is_dry {
            self.finished = number;
            return presented.map_or(Ok(()), |_| Err(nothing_is_drawn()));
        }
        let (raw, slot) = (&self.device.raw, &mut self.slots[0]);
        let at = |semaphore, stages| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stages);
        let wait = presented.map(|image| at(image.ready_to_draw, Access::PRESENT.stages));
        let signal = presented.map(|image| at(image.ready_to_present, vk::PipelineStageFlags2::ALL_COMMANDS));
        let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(slot.commands)];
        let submission = vk::SubmitInfo2::default()
            .wait_semaphore_infos(wait.as_slice())
            .command_buffer_infos(&commands)
            .signal_semaphore_infos(signal.as_slice());
        // SAFETY: the commands are complete, the fence is in no submission, and the queue is locked.
        unsafe {
            raw.end_command_buffer(slot.commands).during("ending a frame")?;
            raw.reset_fences(&[slot.fence.raw]).during("resetting a fence")?;
            raw.queue_submit2(*self.device.queue()?, &[submission], slot.fence.raw).during("submitting a frame")?;
        }
        slot.pending = Some(number);
        self.slots.rotate_left(1);
        Ok(())
    }

    /// Waits for every submitted frame.
    pub fn finish(&mut self) -> Result<()> {
        if self.finished > 0 && self.device.is_dry {
            return Err(nothing_is_drawn());
        }
        self.wait_for_all(u64::MAX)
    }

    /// Notes the frames that have finished, without waiting.
    pub fn poll(&mut self) -> Result<()> {
        self.wait_for_all(0)
    }

    fn wait_for_all(&mut self, nanoseconds: u64) -> Result<()> {
        (0..self.slots.len()).try_for_each(|slot| self.wait(slot, nanoseconds))
    }

    fn wait(&mut self, slot: usize, nanoseconds: u64) -> Result<()> {
        let slot = &mut self.slots[slot];
        if let Some(number) = slot.pending {
            let _span = tracing::info_span!("wait for the device").entered();
            // SAFETY: the fence was submitted.
            match unsafe { self.device.raw.wait_for_fences(&[slot.fence.raw], true, nanoseconds) } {
                Err(vk::Result::TIMEOUT) => return Ok(()),
                other => other.during("drawing a frame")?,
            }
            slot.pending = None;
            self.finished = self.finished.max(number);
        }
        Ok(())
    }
}

fn nothing_is_drawn() -> GpuError {
    GpuError::invalid("drawing a frame", "GpuOptions::dry_run is set, so only pipelines are built")
}

impl Drop for Submitter {
    fn drop(&mut self) {
        if let Err(error) = self.wait_for_all(u64::MAX) {
            log::error!("{error}");
        }
    }
}

impl Slot {
    fn new(device: &Arc<Device>) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(device.queue_family);
        // SAFETY: the descriptions are valid, and the pool frees its buffer with itself.
        unsafe {
            let pool = Owned::new(device, "frame commands", device.raw.create_command_pool(&info, None))?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool.raw).command_buffer_count(1);
            let commands = device.raw.allocate_command_buffers(&info).during("allocating a command buffer")?[0];
            device.name(commands, "frame");
            let fence = Owned::new(device, "frame finished", device.raw.create_fence(&Default::default(), None))?;
            Ok(Self { pool, commands, fence, pending: None })
        }
    }
}
