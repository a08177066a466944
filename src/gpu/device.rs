//! The device that flocks run on: what it allows, and a record of what is asked of it.

use std::sync::{Arc, OnceLock};

use bevy::{
    prelude::*,
    render::{
        render_resource::{
            ShaderType,
            encase::{UniformBuffer, internal::WriteInto},
        },
        renderer::{RenderAdapter, RenderDevice, RenderQueue},
    },
    tasks::block_on,
};
use wgpu::{Buffer, BufferUsages};

use super::{
    passes::{BOID_BYTES, GROUP, MOST_STORAGE_BUFFERS},
    usage::GpuUsage,
};
use crate::{flock::MOST_BOIDS, simulation::choose_engine::GpuSupport};

/// No GPU could be opened.
#[derive(Clone, Debug, thiserror::Error)]
#[error("no GPU could be opened: {0}")]
pub struct NoGpu(String);

#[derive(Clone)]
pub(super) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    adapter: wgpu::Adapter,
    /// Whether steps are timed.
    pub is_timed: bool,
    /// The first error of a device of our own. The renderer handles its own.
    pub failure: Arc<OnceLock<String>>,
}

impl Gpu {
    pub fn of_renderer(
        device: &RenderDevice,
        queue: &RenderQueue,
        adapter: &RenderAdapter,
    ) -> Self {
        Self {
            device: device.wgpu_device().clone(),
            queue: wgpu::Queue::clone(queue),
            adapter: wgpu::Adapter::clone(adapter),
            is_timed: false,
            failure: Arc::default(),
        }
    }

    /// Asks for WebGPU's default limits, but for the size of buffers.
    pub fn open() -> Result<Self, NoGpu> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let power_preference =
            wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions {
            power_preference,
            ..default()
        };
        let adapter = block_on(instance.request_adapter(&options))
            .map_err(|error| NoGpu(error.to_string()))?;
        let wgpu::Limits {
            max_buffer_size,
            max_storage_buffer_binding_size,
            ..
        } = adapter.limits();
        let required_features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        let required_limits = wgpu::Limits {
            max_buffer_size,
            max_storage_buffer_binding_size,
            ..default()
        };
        let request = adapter.request_device(&wgpu::DeviceDescriptor {
            required_features,
            required_limits,
            ..default()
        });
        let (device, queue) = block_on(request)
            .map_err(|error| NoGpu(format!("{}: {error}", adapter.get_info().name)))?;
        let failure = watch_for_failure(&device);
        Ok(Self {
            device,
            queue,
            adapter,
            is_timed: !required_features.is_empty(),
            failure,
        })
    }

    /// As many as fit in one buffer, and so does all that they can carry.
    pub fn most_boids(&self) -> u32 {
        (self.largest_buffer() / BOID_BYTES).min(MOST_BOIDS.into()) as u32
    }

    pub fn largest_buffer(&self) -> u64 {
        let limits = self.device.limits();
        limits
            .max_buffer_size
            .min(limits.max_storage_buffer_binding_size)
    }

    pub fn support(&self) -> GpuSupport {
        let info = self.adapter.get_info();
        let mebibytes = self.largest_buffer() >> 20;
        let (most_boids, limit) = match self.shortcoming() {
            Some(shortcoming) => (0, shortcoming),
            None => (
                self.most_boids(),
                format!("a storage buffer holds at most {mebibytes} MiB"),
            ),
        };
        GpuSupport {
            adapter: info.name,
            hardware: info.device_type != wgpu::DeviceType::Cpu,
            most_boids,
            limit,
        }
    }

    /// Why it cannot run the GPU engines at all, if it cannot.
    fn shortcoming(&self) -> Option<String> {
        let limits = self.device.limits();
        let abilities = self.adapter.get_downlevel_capabilities().flags;
        let computes = abilities.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS);
        let buffers = limits.max_storage_buffers_per_shader_stage;
        if !computes || limits.max_compute_invocations_per_workgroup < GROUP {
            Some(format!("it has no compute shaders of {GROUP} threads"))
        } else if buffers < MOST_STORAGE_BUFFERS {
            Some(format!(
                "a shader may bind {buffers} storage buffers and {MOST_STORAGE_BUFFERS} are needed"
            ))
        } else {
            None
        }
    }
}

fn watch_for_failure(device: &wgpu::Device) -> Arc<OnceLock<String>> {
    let failure = Arc::new(OnceLock::new());
    let on_error = failure.clone();
    device.on_uncaptured_error(Arc::new(move |error| {
        on_error.get_or_init(|| error.to_string());
    }));
    let on_loss = failure.clone();
    device.set_device_lost_callback(move |_, why| {
        on_loss.get_or_init(|| format!("it was lost: {why}"));
    });
    failure
}

pub(super) struct Uniform {
    pub buffer: Buffer,
    /// What the buffer holds. It is empty until the first write.
    held: Vec<u8>,
}

/// The device, with a record of what is asked of it.
pub(super) struct Device {
    pub gpu: Gpu,
    pub usage: GpuUsage,
}

impl Device {
    pub fn buffer(&mut self, size: u64, usage: BufferUsages) -> Buffer {
        self.usage.buffers_made += 1;
        let usage = usage | BufferUsages::COPY_DST;
        self.gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("flock"),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn storage(&mut self, size: u64) -> Buffer {
        self.buffer(
            size.max(BOID_BYTES),
            BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::VERTEX,
        )
    }

    pub fn uniform<T: ShaderType>(&mut self) -> Uniform {
        Uniform {
            buffer: self.buffer(T::min_size().get(), BufferUsages::UNIFORM),
            held: Vec::new(),
        }
    }

    /// Takes effect at the next submission, before its commands.
    pub fn write(&mut self, buffer: &Buffer, offset: u64, bytes: &[u8]) {
        self.usage.bytes_uploaded += bytes.len() as u64;
        self.gpu.queue.write_buffer(buffer, offset, bytes);
    }

    /// Sends only the span that has changed.
    pub fn write_uniform(&mut self, uniform: &mut Uniform, value: &(impl ShaderType + WriteInto)) {
        let Uniform { buffer, held } = uniform;
        let mut bytes = UniformBuffer::new([0; 2048]);
        if let Err(error) = bytes.write(value) {
            error!("a flock's parameters could not be sent to the GPU: {error}");
            return;
        }
        let bytes = &bytes.as_ref()[..buffer.size() as usize];
        let mut changed = (0..bytes.len()).filter(|at| held.get(*at) != Some(&bytes[*at]));
        if let Some(first) = changed.next() {
            // A write is whole words.
            let start = first / 4 * 4;
            let end = changed.next_back().unwrap_or(first) / 4 * 4 + 4;
            self.write(buffer, start as u64, &bytes[start..end]);
            bytes.clone_into(held);
        }
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.gpu
            .device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor {
                label: Some("flocks"),
            })
    }

    pub fn submit(&self, encoder: wgpu::CommandEncoder) {
        self.gpu.queue.submit([encoder.finish()]);
    }
}
