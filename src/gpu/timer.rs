//! Times each stage of a step, on a device that can.

use wgpu::BufferUsages;

use super::{
    context::{Context, Request},
    device::Device,
    passes::Stage,
    readback::Span,
};

/// One at each end of each stage.
const TIMESTAMPS: u32 = Stage::ALL.len() as u32 * 2;

pub(super) struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
}

impl Timer {
    pub fn new(device: &mut Device) -> Self {
        let queries = device
            .gpu
            .device
            .create_query_set(&wgpu::QuerySetDescriptor {
                label: Some("flock"),
                ty: wgpu::QueryType::Timestamp,
                count: TIMESTAMPS,
            });
        let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
        Self {
            queries,
            resolved: device.buffer(u64::from(TIMESTAMPS) * 8, usage),
        }
    }

    pub fn timestamps(&self, stage: Stage) -> wgpu::ComputePassTimestampWrites<'_> {
        wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(stage as u32 * 2),
            end_of_pass_write_index: Some(stage as u32 * 2 + 1),
        }
    }

    pub fn read(&self, context: &mut Context, encoder: &mut wgpu::CommandEncoder) {
        encoder.resolve_query_set(&self.queries, 0..TIMESTAMPS, &self.resolved, 0);
        let spans = [Span::whole(&self.resolved)];
        context
            .readbacks
            .start(&mut context.device, encoder, Request::Timestamps, &spans);
    }
}
