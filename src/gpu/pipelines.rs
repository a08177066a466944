//! The compute pipelines, made when first needed.
//!
//! They are made on the device directly, not through the renderer's pipeline cache, so that the same
//! code runs with no renderer and a step is never skipped while its pipeline is pending.

use bevy::platform::collections::HashMap;
use wgpu::{BindGroupLayout, ComputePipeline};

use super::{
    passes::{Binding, Pass},
    shader,
    variant::Variant,
};

#[derive(Default)]
pub(super) struct Pipelines {
    module: Option<wgpu::ShaderModule>,
    layouts: HashMap<Pass, BindGroupLayout>,
    pipelines: HashMap<(Pass, Variant), ComputePipeline>,
}

impl Pipelines {
    pub fn get(
        &mut self,
        device: &wgpu::Device,
        pass: Pass,
        variant: Variant,
    ) -> (&ComputePipeline, &BindGroupLayout) {
        let ((name, bindings), variant) = (pass.shader(), variant.for_pass(pass));
        let layout = self.layouts.entry(pass).or_insert_with(|| {
            let entries: Vec<_> = bindings.iter().map(Binding::layout).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some(name),
                entries: &entries,
            })
        });
        let module = self.module.get_or_insert_with(|| {
            device.create_shader_module(wgpu::ShaderModuleDescriptor {
                label: Some("flock"),
                source: wgpu::ShaderSource::Wgsl(shader::source().into()),
            })
        });
        let pipeline = self.pipelines.entry((pass, variant)).or_insert_with(|| {
            let constants = variant.constants();
            let constants: Vec<_> = constants
                .iter()
                .map(|(name, value)| (name.as_str(), *value))
                .collect();
            let bind_group_layouts = &[Some(&*layout)];
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(name),
                layout: Some(
                    &device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                        bind_group_layouts,
                        ..Default::default()
                    }),
                ),
                module,
                entry_point: Some(name),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants: &constants,
                    ..Default::default()
                },
                cache: None,
            })
        });
        (pipeline, layout)
    }
}
