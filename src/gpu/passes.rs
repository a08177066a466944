//! The shaders' entry points, and what each binds.

use super::buffers::{BOID_BYTES, CARRIED_BYTES};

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

impl Binding {
    pub fn layout(&self) -> wgpu::BindGroupLayoutEntry {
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
