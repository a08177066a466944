//! The compute pipelines, made when first needed.
//!
//! They are made on the device directly, not through the renderer's pipeline cache, so that the same
//! code runs with no renderer and a step is never skipped while its pipeline is pending.

use bevy::platform::collections::HashMap;
use wgpu::{BindGroupLayout, ComputePipeline};

use super::buffers::{BOID_BYTES, CARRIED_BYTES};
use crate::model::{
    flock::Flock,
    motion::{Integrator, Motion},
};

const SOURCE: &str = concat!(
    include_str!("../../shaders/common.wgsl"),
    include_str!("../../shaders/index.wgsl"),
    include_str!("../../shaders/sense.wgsl"),
    include_str!("../../shaders/surroundings.wgsl"),
    include_str!("../../shaders/step.wgsl"),
    include_str!("../../shaders/react.wgsl"),
    include_str!("../../shaders/statistics.wgsl"),
);

/// Threads in a workgroup.
pub(super) const GROUP: u32 = 256;

/// The shaders' bindings, in the order of their numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binding {
    Params,
    Boids,
    Sorted,
    Starts,
    Carried,
    SortedCarried,
    Counts,
    Ranks,
    Scanned,
    BlockTotals,
    Scattered,
    Surroundings,
    Tallies,
    Reaction,
    TheirBoids,
    TheirStarts,
    Partials,
    Sample,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Count,
    SumBlocks,
    ScanBlocks,
    Scatter,
    RemoveNewest,
    React,
    StepByGrid,
    StepAllPairs,
    SumPositions,
    SumMotion,
    PickSample,
}

impl Pass {
    /// What it reads and writes for each boid and for each cell of a step. A neighbour is taken to be in cache.
    pub fn bytes_moved(self, verlet: bool) -> (u64, u64) {
        let carried = if verlet { 2 * CARRIED_BYTES } else { 0 };
        match self {
            // The boid and its rank, and its cell's count in and out.
            Self::Count => (BOID_BYTES + 4 + 8, 0),
            Self::SumBlocks => (0, 4),
            Self::ScanBlocks => (0, 8),
            // The boid in and out, its rank and its cell's start.
            Self::Scatter => (2 * BOID_BYTES + 4 + 4 + carried, 0),
            Self::React => (3 * BOID_BYTES, 0),
            Self::StepByGrid | Self::StepAllPairs => (2 * BOID_BYTES + carried, 4),
            _ => (0, 0),
        }
    }

    /// Its entry point, and what that binds.
    pub fn shader(self) -> (&'static str, &'static [Binding]) {
        use Binding::*;
        let step = &[
            Params,
            Boids,
            Sorted,
            Starts,
            Carried,
            SortedCarried,
            Surroundings,
            Tallies,
        ];
        match self {
            Self::Count => ("count_cells", &[Params, Boids, Counts, Ranks]),
            Self::ScanBlocks => ("scan_blocks", &[Scanned, BlockTotals]),
            Self::SumBlocks => ("sum_blocks", &[Scanned, BlockTotals]),
            Self::Scatter => (
                "scatter",
                &[
                    Params,
                    Boids,
                    Starts,
                    Carried,
                    SortedCarried,
                    Ranks,
                    Scattered,
                ],
            ),
            Self::RemoveNewest => ("remove_newest", &[Params, Boids]),
            Self::React => (
                "react",
                &[
                    Params,
                    Boids,
                    Sorted,
                    Starts,
                    Reaction,
                    TheirBoids,
                    TheirStarts,
                ],
            ),
            Self::StepByGrid => ("step_by_grid", step),
            Self::StepAllPairs => ("step_all_pairs", step),
            Self::SumPositions => ("sum_positions", &[Params, Boids, Partials]),
            Self::SumMotion => ("sum_motion", &[Params, Boids, Partials]),
            Self::PickSample => ("pick_sample", &[Params, Boids, Sample]),
        }
    }
}

/// The values of the shaders' `override` constants.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    is_3d: bool,
    sees_across: bool,
    falloffs: [u32; 3],
    view: bool,
    field_of_view: bool,
    layers: bool,
    nearest: u32,
    pub verlet: bool,
    spread: bool,
    wanders: bool,
    noisy: bool,
    edges: u32,
    props: bool,
    pub reacts: bool,
}

impl Variant {
    pub fn new(flock: &Flock, props: bool) -> Self {
        const RULE_OFF: u32 = 3;
        Self {
            is_3d: flock.is_3d(),
            sees_across: flock.world.period().is_some(),
            falloffs: std::array::from_fn(|rule| {
                if flock.radii()[rule] > 0.0 {
                    flock.rules()[rule].falloff
                } else {
                    RULE_OFF
                }
            }),
            view: flock.radii()[3] > 0.0,
            field_of_view: flock.field_of_view < 360.0,
            layers: flock.layers.thickness > 0.0,
            nearest: flock.nearest,
            verlet: flock.integrator == Integrator::Verlet,
            spread: Motion::new(flock, 0).is_spread(),
            wanders: flock.wander != 0.0,
            noisy: flock.noise > 0.0,
            edges: flock.world.edges as u32,
            props,
            reacts: false,
        }
    }

    /// Only what a pass depends on, so that it is not compiled again for the rest.
    fn for_pass(self, pass: Pass) -> Self {
        match pass {
            Pass::StepByGrid | Pass::StepAllPairs => self,
            Pass::Scatter => Self {
                verlet: self.verlet,
                ..Self::default()
            },
            Pass::React => Self {
                is_3d: self.is_3d,
                spread: self.spread,
                ..Self::default()
            },
            _ => Self::default(),
        }
    }

    fn constants(&self) -> [(&'static str, f64); 16] {
        [
            ("IS_3D", self.is_3d.into()),
            ("SEES_ACROSS", self.sees_across.into()),
            ("SEPARATION", self.falloffs[0].into()),
            ("ALIGNMENT", self.falloffs[1].into()),
            ("COHESION", self.falloffs[2].into()),
            ("VIEW", self.view.into()),
            ("FIELD_OF_VIEW", self.field_of_view.into()),
            ("LAYERS", self.layers.into()),
            ("NEAREST", self.nearest.into()),
            ("VERLET", self.verlet.into()),
            ("SPREAD", self.spread.into()),
            ("WANDERS", self.wanders.into()),
            ("NOISY", self.noisy.into()),
            ("EDGES", self.edges.into()),
            ("PROPS", self.props.into()),
            ("REACTS", self.reacts.into()),
        ]
    }
}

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
                source: wgpu::ShaderSource::Wgsl(SOURCE.into()),
            })
        });
        let pipeline = self.pipelines.entry((pass, variant)).or_insert_with(|| {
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
                    constants: &variant.constants(),
                    ..Default::default()
                },
                cache: None,
            })
        });
        (pipeline, layout)
    }
}

impl Binding {
    fn layout(&self) -> wgpu::BindGroupLayoutEntry {
        let ty = match self {
            Self::Params | Self::Reaction => wgpu::BufferBindingType::Uniform,
            _ => wgpu::BufferBindingType::Storage {
                read_only: matches!(
                    self,
                    Self::Sorted
                        | Self::Starts
                        | Self::Surroundings
                        | Self::TheirBoids
                        | Self::TheirStarts
                ),
            },
        };
        let ty = wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        wgpu::BindGroupLayoutEntry {
            binding: *self as u32,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty,
            count: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use bevy::render::render_resource::ShaderType;
    use wgpu::naga::{self, TypeInner};

    use super::*;
    use crate::{gpu::params, render::packed_boid::PackedBoid};

    #[test]
    fn shaders_are_valid_and_their_structs_are_laid_out_as_in_rust() {
        let module = naga::front::wgsl::parse_str(SOURCE)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(SOURCE)));
        let mut validator =
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default());
        validator
            .validate(&module)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(SOURCE)));
        let layout = |name: &str| match module
            .types
            .iter()
            .find(|(_, found)| found.name.as_deref() == Some(name))
        {
            Some((
                _,
                naga::Type {
                    inner: TypeInner::Struct { members, span },
                    ..
                },
            )) => (
                members
                    .iter()
                    .map(|member| member.offset as usize)
                    .collect::<Vec<_>>(),
                u64::from(*span),
            ),
            _ => panic!("no struct {name}"),
        };
        let boid = [
            offset_of!(PackedBoid, position),
            offset_of!(PackedBoid, id),
            offset_of!(PackedBoid, velocity),
            offset_of!(PackedBoid, extras),
        ];
        assert_eq!(
            layout("Boid"),
            (boid.to_vec(), size_of::<PackedBoid>() as u64)
        );
        assert_eq!(layout("Grid").1, params::Grid::min_size().get());
        assert_eq!(layout("Params").1, params::Params::min_size().get());
        assert_eq!(
            layout("Reaction").1,
            params::ReactionParams::min_size().get()
        );
    }
}
