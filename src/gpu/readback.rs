//! Brings results back without waiting for them.

use std::{
    collections::VecDeque,
    ops::Range,
    sync::{Arc, OnceLock},
};

use wgpu::Buffer;

use super::{
    device::{Device, Gpu},
    loss::Probe,
};

/// Larger staging buffers are not kept for reuse.
const SMALL: u64 = 1 << 16;

/// A part of a buffer.
pub(super) struct Span<'a> {
    pub buffer: &'a Buffer,
    pub bytes: Range<u64>,
}

impl<'a> Span<'a> {
    pub fn first(buffer: &'a Buffer, size: u64) -> Self {
        Self {
            buffer,
            bytes: 0..size,
        }
    }

    pub fn whole(buffer: &'a Buffer) -> Self {
        Self::first(buffer, buffer.size())
    }

    pub fn size(&self) -> u64 {
        self.bytes.end - self.bytes.start
    }
}

struct Readback<T> {
    request: T,
    staging: Buffer,
    /// Set once they have arrived, or to nothing once the read has failed.
    bytes: Arc<OnceLock<Option<Vec<u8>>>>,
}

/// Reads that are on their way, each with a `T` that says what it is.
pub(super) struct Readbacks<T> {
    pending: VecDeque<Readback<T>>,
    spare: Vec<Buffer>,
    probe: Arc<Probe>,
}

impl<T> Readbacks<T> {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            pending: VecDeque::new(),
            spare: Vec::new(),
            probe: Arc::new(Probe::new(&gpu.device, &gpu.queue)),
        }
    }

    /// Reads parts of buffers, one after another, as they are at this point in the commands.
    pub fn start(
        &mut self,
        device: &mut Device,
        encoder: &mut wgpu::CommandEncoder,
        request: T,
        spans: &[Span],
    ) {
        let size = spans.iter().map(Span::size).sum::<u64>();
        let reused = self.spare.pop_if(|_| size <= SMALL);
        let staging =
            reused.unwrap_or_else(|| device.buffer(size.max(SMALL), wgpu::BufferUsages::MAP_READ));
        let mut filled = 0;
        for span in spans {
            encoder.copy_buffer_to_buffer(
                span.buffer,
                span.bytes.start,
                &staging,
                filled,
                span.size(),
            );
            filled += span.size();
        }
        let bytes = Arc::new(OnceLock::new());
        let arrived = bytes.clone();
        let mapped = staging.clone();
        // Weak, or the queue would own itself through this callback.
        let probe = Arc::downgrade(&self.probe);
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| {
            arrived.get_or_init(|| {
                result.ok()?;
                let bytes = probe.upgrade()?.read(&mapped, size)?;
                mapped.unmap();
                Some(bytes)
            });
        });
        device.usage.bytes_read += size;
        self.pending.push_back(Readback {
            request,
            staging,
            bytes,
        });
    }

    pub fn pending(&self) -> impl Iterator<Item = &T> {
        self.pending.iter().map(|readback| &readback.request)
    }

    /// Hands over what has arrived, in the order that it was asked for.
    pub fn finish(&mut self, mut read: impl FnMut(T, &[u8])) {
        let has_ended = |readback: &mut Readback<T>| readback.bytes.get().is_some();
        while let Some(readback) = self.pending.pop_front_if(has_ended) {
            if let Some(Some(bytes)) = readback.bytes.get() {
                read(readback.request, bytes);
                if readback.staging.size() == SMALL {
                    self.spare.push(readback.staging);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::loss::wait_for;

    /// What a read of four bytes gives, if this happens between its start and its finish.
    fn read_across(meanwhile: impl FnOnce(&wgpu::Device)) -> Vec<u8> {
        let mut device = Device {
            gpu: Gpu::open().unwrap(),
            usage: Default::default(),
        };
        let mut readbacks = Readbacks::new(&device.gpu);
        let buffer = device.storage(4);
        device.write(&buffer, 0, &[1, 2, 3, 4]);
        let mut encoder = device.encoder();
        readbacks.start(&mut device, &mut encoder, (), &[Span::first(&buffer, 4)]);
        device.submit(encoder);
        meanwhile(&device.gpu.device);
        wait_for(&device.gpu.device);
        let mut found = Vec::new();
        readbacks.finish(|(), bytes| found.extend(bytes));
        assert_eq!(readbacks.pending().count(), 0);
        found
    }

    #[test]
    fn a_read_is_dropped_if_the_device_goes_before_it_arrives() {
        assert!(read_across(wgpu::Device::destroy).is_empty());
    }

    #[test]
    fn a_read_is_kept_if_the_device_goes_after_it_arrives() {
        let found = read_across(|device| {
            wait_for(device);
            device.destroy();
        });
        assert_eq!(found, [1, 2, 3, 4]);
    }
}
