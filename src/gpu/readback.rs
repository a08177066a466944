//! Brings results back without waiting for them.

use std::{
    collections::VecDeque,
    ops::Range,
    sync::{Arc, OnceLock},
};

use wgpu::Buffer;

use super::device::Device;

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
    size: u64,
    /// Set once it has arrived or failed.
    is_mapped: Arc<OnceLock<bool>>,
}

/// Reads that are on their way, each with a `T` that says what it is.
pub(super) struct Readbacks<T> {
    pending: VecDeque<Readback<T>>,
    spare: Vec<Buffer>,
}

impl<T> Readbacks<T> {
    pub fn new() -> Self {
        Self {
            pending: VecDeque::new(),
            spare: Vec::new(),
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
        let is_mapped = Arc::new(OnceLock::new());
        let signal = is_mapped.clone();
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| {
            signal.get_or_init(|| result.is_ok());
        });
        device.usage.bytes_read += size;
        self.pending.push_back(Readback {
            request,
            staging,
            size,
            is_mapped,
        });
    }

    pub fn pending(&self) -> impl Iterator<Item = &T> {
        self.pending.iter().map(|readback| &readback.request)
    }

    /// Hands over what has arrived, in the order that it was asked for.
    pub fn finish(&mut self, mut read: impl FnMut(T, &[u8])) {
        let has_ended = |readback: &mut Readback<T>| readback.is_mapped.get().is_some();
        while let Some(Readback {
            request,
            staging,
            size,
            is_mapped,
        }) = self.pending.pop_front_if(has_ended)
        {
            if is_mapped.get() == Some(&true) {
                read(request, &staging.get_mapped_range(..)[..size as usize]);
                staging.unmap();
                if staging.size() == SMALL {
                    self.spare.push(staging);
                }
            }
        }
    }
}
