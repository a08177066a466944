//! The device that flocks run on, and what it allows.

use std::sync::{Arc, OnceLock};

use bevy::render::renderer::{RenderAdapter, RenderDevice, RenderQueue};

use crate::{
    model::flock::MOST_BOIDS, render::packed_boid::PackedBoid, simulation::residence::GpuSupport,
};

/// No GPU could be opened.
#[derive(Clone, Debug, thiserror::Error)]
#[error("no GPU could be opened: {0}")]
pub struct NoGpu(String);

/// What the step's pass binds, which is also WebGPU's default limit.
const STORAGE_BUFFERS: u32 = 8;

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
        let (device, queue, adapter) = (
            device.wgpu_device().clone(),
            wgpu::Queue::clone(queue),
            wgpu::Adapter::clone(adapter),
        );
        Self {
            device,
            queue,
            adapter,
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
            ..Default::default()
        };
        let adapter = bevy::tasks::block_on(instance.request_adapter(&options))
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
            ..Default::default()
        };
        let request = adapter.request_device(&wgpu::DeviceDescriptor {
            required_features,
            required_limits,
            ..Default::default()
        });
        let (device, queue) = bevy::tasks::block_on(request)
            .map_err(|error| NoGpu(format!("{}: {error}", adapter.get_info().name)))?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error| _ = on_error.set(error.to_string())));
        device
            .set_device_lost_callback(move |_, why| _ = on_loss.set(format!("it was lost: {why}")));
        Ok(Self {
            device,
            queue,
            adapter,
            is_timed: !required_features.is_empty(),
            failure,
        })
    }

    pub fn most_boids(&self) -> u32 {
        (self.largest_buffer() / size_of::<PackedBoid>() as u64).min(MOST_BOIDS.into()) as u32
    }

    fn largest_buffer(&self) -> u64 {
        let limits = self.device.limits();
        limits
            .max_buffer_size
            .min(limits.max_storage_buffer_binding_size)
    }

    pub fn support(&self) -> GpuSupport {
        let (info, limits) = (self.adapter.get_info(), self.device.limits());
        let computes = self
            .adapter
            .get_downlevel_capabilities()
            .flags
            .contains(wgpu::DownlevelFlags::COMPUTE_SHADERS);
        let (most_boids, limit) = if !computes
            || limits.max_compute_invocations_per_workgroup < super::pipelines::GROUP
        {
            (0, "it has no compute shaders of 256 threads".into())
        } else if limits.max_storage_buffers_per_shader_stage < STORAGE_BUFFERS {
            (
                0,
                format!(
                    "a shader may bind {} storage buffers and {STORAGE_BUFFERS} are needed",
                    limits.max_storage_buffers_per_shader_stage
                ),
            )
        } else {
            (
                self.most_boids(),
                format!(
                    "a storage buffer holds at most {} MiB",
                    self.largest_buffer() >> 20
                ),
            )
        };
        GpuSupport {
            adapter: info.name,
            hardware: info.device_type != wgpu::DeviceType::Cpu,
            most_boids,
            limit,
        }
    }
}
