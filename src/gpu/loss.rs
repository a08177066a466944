//! Keeps a lost device from panicking.
//!
//! wgpu lets most calls on a lost device do nothing. These panic instead:
//!
//! | call | when | so |
//! | --- | --- | --- |
//! | `Device::poll` | The driver says that the device is lost. | A submission polls for us. |
//! | `get_mapped_range` | The loss has destroyed the buffer. | A [`Probe`] asks first. |
//! | `create_buffer_init` | It maps the new buffer. | Buffers are filled through the queue. |
//!
//! A browser tells of a loss only later, so there a probe finds nothing. But a mapping is sound at
//! the moment that it arrives, and that is when `readback.rs` copies it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use wgpu::{Buffer, BufferSize, BufferUsages, COPY_BUFFER_ALIGNMENT, Queue};

/// Asks whether a device is lost. wgpu tells that only to one callback, which the renderer has.
pub(super) struct Probe {
    queue: Queue,
    target: Buffer,
}

impl Probe {
    pub fn new(device: &wgpu::Device, queue: &Queue) -> Self {
        Self {
            queue: queue.clone(),
            target: device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("flock"),
                size: COPY_BUFFER_ALIGNMENT,
                usage: BufferUsages::COPY_DST,
                mapped_at_creation: false,
            }),
        }
    }

    /// The first bytes of a buffer that has just been mapped, unless the device is lost.
    pub fn read(&self, mapped: &Buffer, size: u64) -> Option<Vec<u8>> {
        // A lost device refuses this write.
        let word = BufferSize::new(self.target.size())?;
        self.queue.write_buffer_with(&self.target, 0, word)?;
        // Another thread may yet lose it.
        let view = catch_unwind(AssertUnwindSafe(|| mapped.get_mapped_range(..))).ok()?;
        Some(view[..size as usize].to_vec())
    }
}

/// Waits for all work, or until the device is lost, which its callback then reports.
///
/// Only `poll` can wait, so here its panic is caught. No browser can wait at all.
pub(super) fn wait_for(device: &wgpu::Device) {
    let wait = || device.poll(wgpu::PollType::wait_indefinitely());
    catch_unwind(AssertUnwindSafe(wait)).ok();
}
