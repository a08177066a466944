//! The shaders' entry points, what each binds, and the stages of a step.

use crate::render::packed_boid::PackedBoid;

/// Threads in a workgroup.
pub(super) const GROUP: u32 = 256;

/// The scan takes blocks of this many cells, and as many blocks.
pub(super) const SCAN_BLOCK: u32 = 4096;

pub(super) const BOID_BYTES: u64 = size_of::<PackedBoid>() as u64;

/// The storage buffers that WebGPU lets one pass bind.
pub(super) const MOST_STORAGE_BUFFERS: u32 = 8;

/// Each runs for every flock before the next begins, as flocks read each other's sorted boids.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// Counts the boids of each cell, and finds the centre of a flock that regroups.
    Count,
    /// Turns the counts into the first slot of each cell.
    Scan,
    /// Copies boids into cell order.
    Scatter,
    /// Adds up each boid's reactions to other flocks, and then settles whether it perches.
    React,
    /// Senses, steers, moves and confines each boid, and removes those that are caught.
    Step,
}

impl Stage {
    pub const ALL: [Self; 5] = [
        Self::Count,
        Self::Scan,
        Self::Scatter,
        Self::React,
        Self::Step,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::Scan => "scan",
            Self::Scatter => "scatter",
            Self::React => "react",
            Self::Step => "step",
        }
    }
}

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
    Centre,
    FoundCentre,
    Probe,
    OwnUniform,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Count,
    SumBlocks,
    ScanBlocks,
    Scatter,
    RemoveNewest,
    Shift,
    React,
    ChooseStay,
    StepByGrid,
    StepAllPairs,
    BeCaught,
    SumPositions,
    FindCentre,
    SumMotion,
    FindExtent,
    PickSample,
    FindNearest,
    Touch,
}

impl Pass {
    /// Those of orders and of reads. They are the same for every flock.
    pub const BETWEEN_STEPS: [Self; 8] = [
        Self::PickSample,
        Self::FindExtent,
        Self::SumPositions,
        Self::SumMotion,
        Self::Shift,
        Self::RemoveNewest,
        Self::FindNearest,
        Self::Touch,
    ];

    pub fn entry_point(self) -> &'static str {
        match self {
            Self::Count => "count_cells",
            Self::SumBlocks => "sum_blocks",
            Self::ScanBlocks => "scan_blocks",
            Self::Scatter => "scatter",
            Self::RemoveNewest => "remove_newest",
            Self::Shift => "shift_boids",
            Self::React => "react",
            Self::ChooseStay => "choose_stay",
            Self::StepByGrid => "step_by_grid",
            Self::StepAllPairs => "step_all_pairs",
            Self::BeCaught => "be_caught",
            Self::SumPositions => "sum_positions",
            Self::FindCentre => "find_centre",
            Self::SumMotion => "sum_motion",
            Self::FindExtent => "find_extent",
            Self::PickSample => "pick_sample",
            Self::FindNearest => "find_nearest",
            Self::Touch => "touch_boids",
        }
    }

    pub fn bindings(self) -> &'static [Binding] {
        use Binding::*;
        match self {
            Self::Count => &[Params, Boids, Counts, Ranks],
            Self::SumBlocks | Self::ScanBlocks => &[Scanned, BlockTotals],
            Self::Scatter => &[
                Params,
                Boids,
                Starts,
                Carried,
                SortedCarried,
                Ranks,
                Scattered,
            ],
            Self::RemoveNewest | Self::Shift => &[Params, Boids],
            Self::React => &[
                Params,
                Boids,
                Sorted,
                Starts,
                Surroundings,
                Reaction,
                TheirBoids,
                TheirStarts,
            ],
            Self::BeCaught => &[
                Params,
                Boids,
                Sorted,
                Starts,
                Surroundings,
                Tallies,
                Reaction,
                TheirBoids,
                TheirStarts,
            ],
            Self::ChooseStay => &[Params, Boids, Sorted, Starts, SortedCarried, Surroundings],
            Self::StepByGrid | Self::StepAllPairs => &[
                Params,
                Boids,
                Sorted,
                Starts,
                SortedCarried,
                Surroundings,
                Tallies,
                Centre,
                OwnUniform,
            ],
            Self::FindCentre => &[Partials, FoundCentre],
            Self::SumPositions | Self::SumMotion | Self::FindExtent => &[Params, Boids, Partials],
            Self::PickSample => &[Params, Boids, Sample],
            Self::FindNearest | Self::Touch => &[Params, Boids, Tallies, Probe],
        }
    }

    /// What it reads and writes in a step. A neighbour is taken to be in cache.
    pub fn bytes_moved(self, boids: u32, cells: u32, carried_bytes: u64) -> u64 {
        let (per_boid, per_cell) = match self {
            // The boid and its rank, and its cell's count in and out.
            Self::Count => (BOID_BYTES + 4 + 8, 0),
            Self::SumPositions => (BOID_BYTES, 0),
            Self::SumBlocks => (0, 4),
            Self::ScanBlocks => (0, 8),
            // The boid in and out, its rank and its cell's start.
            Self::Scatter => (2 * (BOID_BYTES + carried_bytes) + 4 + 4, 0),
            Self::ChooseStay => (2 * BOID_BYTES + 8, 0),
            Self::BeCaught => (2 * BOID_BYTES, 0),
            Self::React => (3 * BOID_BYTES, 0),
            Self::StepByGrid | Self::StepAllPairs => (2 * (BOID_BYTES + carried_bytes), 4),
            _ => (0, 0),
        };
        per_boid * u64::from(boids) + per_cell * u64::from(cells)
    }
}

impl Binding {
    fn buffer_type(self) -> wgpu::BufferBindingType {
        use Binding::*;
        match self {
            Params | Reaction | Centre | Probe | OwnUniform => wgpu::BufferBindingType::Uniform,
            Sorted | Starts | Surroundings | TheirBoids | TheirStarts => {
                wgpu::BufferBindingType::Storage { read_only: true }
            }
            _ => wgpu::BufferBindingType::Storage { read_only: false },
        }
    }

    pub fn layout(self) -> wgpu::BindGroupLayoutEntry {
        wgpu::BindGroupLayoutEntry {
            binding: self as u32,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: self.buffer_type(),
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_leaves_room_for_two_more_storage_buffers() {
        let is_storage =
            |binding: &&Binding| binding.buffer_type() != wgpu::BufferBindingType::Uniform;
        let bound = Pass::StepByGrid
            .bindings()
            .iter()
            .filter(is_storage)
            .count() as u32;
        assert!(bound + 2 <= wgpu::Limits::default().max_storage_buffers_per_shader_stage);
    }
}
