//! The compute pipelines, made when first needed.
//!
//! They are made on the device directly, not through the renderer's pipeline cache, so that the
//! same code runs with no renderer and a step is never skipped while its pipeline is pending.

use bevy::{platform::collections::HashMap, prelude::*};
use wgpu::{BindGroupLayout, ComputePipeline, Device, ShaderModule};

use super::{passes::Pass, rule::Program, shader, variant::Variant};

#[derive(Default)]
pub(super) struct Pipelines {
    /// By the key of the game's rule that each has.
    modules: HashMap<Option<u64>, ShaderModule>,
    layouts: HashMap<Pass, BindGroupLayout>,
    pipelines: HashMap<(Pass, Variant), ComputePipeline>,
}

impl Pipelines {
    /// With other shaders in place of the usual ones.
    #[cfg(test)]
    pub fn of(device: &Device, source: String) -> Self {
        Self {
            modules: [(None, make_module(device, source))].into(),
            ..default()
        }
    }

    /// Gets ready for these rules of a game's, and forgets all others.
    pub fn set_rules<'a>(
        &mut self,
        device: &Device,
        rules: impl Iterator<Item = &'a Program> + Clone,
    ) {
        let is_used =
            |key: Option<u64>| key.is_none_or(|key| rules.clone().any(|it| it.key == key));
        self.modules.retain(|key, _| is_used(*key));
        self.pipelines
            .retain(|(_, variant), _| is_used(variant.rule));
        for rule in rules.clone() {
            let module = self.modules.entry(Some(rule.key));
            module.or_insert_with(|| make_module(device, rule.source.clone()));
        }
    }

    pub fn get(
        &mut self,
        device: &Device,
        pass: Pass,
        variant: Variant,
    ) -> (&ComputePipeline, &BindGroupLayout) {
        let variant = variant.for_pass(pass);
        let module = self
            .modules
            .entry(variant.rule)
            .or_insert_with(|| make_module(device, shader::source()));
        let layout = self
            .layouts
            .entry(pass)
            .or_insert_with(|| make_layout(device, pass));
        let pipeline = self
            .pipelines
            .entry((pass, variant))
            .or_insert_with(|| make_pipeline(device, module, layout, pass, variant));
        (pipeline, layout)
    }
}

fn make_module(device: &Device, source: String) -> ShaderModule {
    device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some("flock"),
        source: wgpu::ShaderSource::Wgsl(source.into()),
    })
}

fn make_layout(device: &Device, pass: Pass) -> BindGroupLayout {
    let entries: Vec<_> = pass
        .bindings()
        .iter()
        .map(|binding| binding.layout())
        .collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some(pass.entry_point()),
        entries: &entries,
    })
}

fn make_pipeline(
    device: &Device,
    module: &ShaderModule,
    layout: &BindGroupLayout,
    pass: Pass,
    variant: Variant,
) -> ComputePipeline {
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &[Some(layout)],
        ..default()
    });
    let constants = variant.constants();
    let constants: Vec<_> = constants
        .iter()
        .map(|(name, value)| (name.as_str(), *value))
        .collect();
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(pass.entry_point()),
        layout: Some(&layout),
        module,
        entry_point: Some(pass.entry_point()),
        compilation_options: wgpu::PipelineCompilationOptions {
            constants: &constants,
            ..default()
        },
        cache: None,
    })
}
