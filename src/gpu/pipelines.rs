//! The compute pipelines, each made when it is first asked for.
//!
//! They are made on the device directly, not through the renderer's pipeline cache, so that the
//! same code runs with no renderer.

use std::{
    borrow::Cow,
    sync::{Arc, Mutex},
};

use bevy::{platform::collections::HashMap, prelude::*};
use wgpu::{BindGroupLayout, ComputePipeline, Device, ShaderModule};

use super::{passes::Pass, rule::Program, shader, specialize::specialize, variant::Variant};
use crate::{
    background::{Job, Worker},
    parallel::locked,
};

pub(super) struct Pipelines {
    device: Device,
    worker: Worker,
    /// By the key of the game's rule that each has.
    shaders: HashMap<Option<u64>, Arc<Shaders>>,
    layouts: HashMap<Pass, BindGroupLayout>,
    pipelines: HashMap<(Pass, Variant), Job<ComputePipeline>>,
}

impl Pipelines {
    pub fn new(device: &Device, worker: Worker) -> Self {
        Self::of(device, worker, shader::source())
    }

    /// `source` is for the flocks that have no rule of the game's own.
    pub fn of(device: &Device, worker: Worker, source: String) -> Self {
        Self {
            device: device.clone(),
            worker,
            shaders: [(None, Shaders::new(source))].into(),
            layouts: default(),
            pipelines: default(),
        }
    }

    /// Gets ready for these rules of a game's, and forgets all others.
    pub fn set_rules<'a>(&mut self, rules: impl Iterator<Item = &'a Program> + Clone) {
        let is_used =
            |key: Option<u64>| key.is_none_or(|key| rules.clone().any(|it| it.key == key));
        self.shaders.retain(|key, _| is_used(*key));
        self.pipelines
            .retain(|(_, variant), _| is_used(variant.rule));
        for rule in rules.clone() {
            let shaders = self.shaders.entry(Some(rule.key));
            shaders.or_insert_with(|| Shaders::new(rule.source.clone()));
        }
    }

    /// Nothing while the worker is making it.
    pub fn get(
        &mut self,
        pass: Pass,
        variant: Variant,
    ) -> Option<(&ComputePipeline, &BindGroupLayout)> {
        let variant = variant.for_pass(pass);
        let shaders = self.shaders.get(&variant.rule)?;
        let layout = self
            .layouts
            .entry(pass)
            .or_insert_with(|| make_layout(&self.device, pass));
        let pipeline = self.pipelines.entry((pass, variant)).or_insert_with(|| {
            let device = self.device.clone();
            let shaders = shaders.clone();
            let layout = layout.clone();
            self.worker.start(move |_| async move {
                let whole = shaders.module(variant);
                let own = specialize(&whole, pass.entry_point(), &variant.constants());
                let module = make_module(&device, own, variant.rule.is_some());
                make_pipeline(&device, &module, &layout, pass)
            })
        });
        Some((pipeline.result()?, layout))
    }

    /// Asks for those that read or change boids between steps, so that none of them holds the
    /// flocks up later. A worker that is waited for gains nothing by that.
    pub fn is_ready_between_steps(&mut self) -> bool {
        if matches!(self.worker, Worker::Waiting(_)) {
            return true;
        }
        let are_ready = Pass::BETWEEN_STEPS.map(|pass| self.get(pass, default()).is_some());
        !are_ready.contains(&false)
    }
}

/// One source, and what has been made of it.
struct Shaders {
    source: String,
    /// By their room for nearest boids.
    modules: Mutex<HashMap<u32, Arc<naga::Module>>>,
}

impl Shaders {
    fn new(source: String) -> Arc<Self> {
        Arc::new(Self {
            source,
            modules: default(),
        })
    }

    fn module(&self, variant: Variant) -> Arc<naga::Module> {
        let room = shader::room_for_nearest(variant.nearest);
        let parse = || {
            let module = naga::front::wgsl::parse_str(&shader::sized(&self.source, room));
            let module = module.inspect_err(|error| error!("a flock's shader is wrong: {error}"));
            Arc::new(module.unwrap_or_default())
        };
        let mut modules = locked(&self.modules);
        modules.entry(room).or_insert_with(parse).clone()
    }
}

/// wgpu puts a 64-bit counter in each loop, in case it never ends. On real GPUs that has made
/// compute shaders up to a hundred times slower: <https://github.com/gfx-rs/wgpu/issues/7698>.
#[expect(unsafe_code, reason = "the only way to leave the counters out")]
fn make_module(device: &Device, module: naga::Module, has_games_rule: bool) -> ShaderModule {
    let descriptor = wgpu::ShaderModuleDescriptor {
        label: Some("flock"),
        source: wgpu::ShaderSource::Naga(Cow::Owned(module)),
    };
    let checks = wgpu::ShaderRuntimeChecks {
        force_loop_bounding: has_games_rule,
        ..wgpu::ShaderRuntimeChecks::checked()
    };
    // SAFETY: Every loop in `shaders/` ends, and all other checks stay on.
    unsafe { device.create_shader_module_trusted(descriptor, checks) }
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
) -> ComputePipeline {
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &[Some(layout)],
        ..default()
    });
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(pass.entry_point()),
        layout: Some(&layout),
        module,
        entry_point: Some(pass.entry_point()),
        compilation_options: default(),
        cache: None,
    })
}
