//! The size of a flock's cells. `shaders/spatial/grid.wgsl` uses them.
//!
//! Cells repeat like tiles, so any world, however vast or open, fits a grid of bounded size.

use bevy::{math::DVec3, prelude::*, render::render_resource::ShaderType};

use super::passes::SCAN_BLOCK;
use crate::flock::Flock;

/// Stands for an unlimited length or speed; its square is the shaders' `FAR`.
pub(super) const UNLIMITED: f32 = 1e18;

#[derive(Clone, Copy, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct Grid {
    size: Vec3,
    sees_across: u32,
    cells_per_unit: Vec3,
    side: f32,
    cells: UVec3,
    pub total: u32,
    /// A multiple of `cells` that makes every cell's coordinates positive.
    bias: UVec3,
    pub slots: u32,
}

/// The cells that this many boids may have. With their end they fill whole blocks of the scan.
fn most_cells(boids: u32) -> u32 {
    (boids / 4 * 3)
        .clamp(1, SCAN_BLOCK * SCAN_BLOCK)
        .next_multiple_of(SCAN_BLOCK)
        - 1
}

impl Grid {
    /// Cells at least `reach` wide; with none given, as wide as holds a few boids.
    pub fn new(flock: &Flock, boids: u32, reach: Option<f32>) -> Self {
        let size = flock.world.size.as_dvec3();
        let side = match reach {
            Some(reach) if reach > 0.0 => f64::from(reach),
            _ => mean_spacing(flock, boids).min(own_spacing(flock)),
        };
        let mut wanted = (size / side)
            .floor()
            .clamp(DVec3::ONE, DVec3::splat(f64::from(1 << 20)));
        let most = f64::from(most_cells(boids));
        // Thinner cells along x trim the ends of each run.
        wanted.x *= (most.min(boids.into()) / wanted.element_product())
            .floor()
            .clamp(1.0, 4.0);
        // The world is covered by this many copies of the grid along each axis.
        let mut tiles = DVec3::ONE;
        while (wanted / tiles).floor().element_product() > most {
            let widest = (wanted / tiles).max_position();
            tiles[widest] = (tiles[widest] * 1.1).ceil();
        }
        let cells = (wanted / tiles).floor().max(DVec3::ONE);
        let cells_per_unit =
            DVec3::select(size.cmpgt(DVec3::ZERO), cells * tiles / size, DVec3::ZERO).as_vec3();
        let cells = cells.as_uvec3();
        Self {
            size: flock.world.size,
            sees_across: flock.world.period().is_some().into(),
            cells_per_unit,
            side: side.min(UNLIMITED.into()) as f32,
            cells,
            total: cells.element_product(),
            bias: (1 << 29) / cells * cells,
            slots: 0,
        }
    }
}

/// The side of the square or cube that each boid has to itself.
fn mean_spacing(flock: &Flock, boids: u32) -> f64 {
    let size = flock.world.size.as_dvec3();
    let (volume, dimensions) = if flock.is_3d() {
        (size.element_product(), 3.0)
    } else {
        (size.x * size.y, 2.0)
    };
    (volume / f64::from(boids.max(1))).powf(1.0 / dimensions)
}

/// A flock that holds its border together is as dense as separation lets it be, in any world.
fn own_spacing(flock: &Flock) -> f64 {
    let room = flock.separation.reach();
    if flock.cohesion.weighs_border() && room > 0.0 {
        f64::from(room * 0.7).max(f64::MIN_POSITIVE)
    } else {
        f64::INFINITY
    }
}
