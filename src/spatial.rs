//! Finds neighbours. Nothing here knows about entities.

mod brute;
mod grid;
mod kernel;
mod lanes;
mod query;
mod routes;
mod sense;
mod senses;
mod tree;

use std::ops::Range;

use bevy::{math::bounding::Aabb3d, prelude::*};

pub(crate) use self::senses::{Senses, Sight};
use self::{grid::Grid, routes::Routes, tree::Tree};
use crate::{
    model::flock::{Engine, Flock},
    parallel::{CHUNK, Columns, Threads},
};

/// The widest vector, in lanes. Columns are padded by this, so that a load never runs off the end.
const PADDING: usize = 16;

/// A boid at the start of a step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub position: Vec3,
    pub velocity: Vec3,
}

/// A box, by its lowest and highest corners.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub low: Vec3,
    pub high: Vec3,
}

impl Extent {
    pub const EMPTY: Self = Self { low: Vec3::INFINITY, high: Vec3::NEG_INFINITY };

    pub fn point(point: Vec3) -> Self {
        Self { low: point, high: point }
    }

    pub fn around(points: impl Iterator<Item = Vec3>) -> Self {
        let (low, high) = points
            .map(Vec3A::from)
            .fold((Vec3A::INFINITY, Vec3A::NEG_INFINITY), |(low, high), point| (low.min(point), high.max(point)));
        Self { low: low.into(), high: high.into() }
    }

    pub fn joined(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn size(&self) -> Vec3 {
        self.high - self.low
    }

    pub fn centre(&self) -> Vec3 {
        (self.low + self.high) / 2.0
    }

    pub fn grown(self, by: f32) -> Self {
        Self { low: self.low - by, high: self.high + by }
    }

    pub fn to_aabb(self) -> Aabb3d {
        Aabb3d { min: self.low.into(), max: self.high.into() }
    }
}

#[derive(Default)]
enum Structure {
    #[default]
    None,
    Grid(Grid),
    Tree(Tree),
}

/// One flock's boids, sorted so that neighbours lie together.
///
/// A boid has a *row*, its place in `entries`, a *slot*, its place in the sorted columns,
/// and a *berth*, the place of what it sensed.
#[derive(Default)]
pub(crate) struct Index {
    /// The input, by row.
    pub entries: Vec<Entry>,
    structure: Structure,
    /// Holds every boid.
    extent: Extent,
    period: Option<Vec3>,
    is_3d: bool,
    rows: Vec<u32>,
    routes: Routes,
    position: [Vec<f32>; 3],
    velocity: [Vec<f32>; 3],
}

impl Index {
    /// Sorts `entries`, which must be finite, and inside the world if it wraps.
    pub fn rebuild(&mut self, flock: &Flock, engine: Engine, threads: Threads) {
        let count = self.entries.len();
        let threads = threads.for_boids(count);
        if self.is_3d && !flock.is_3d() {
            // A flat flock never writes its z columns, so they must start out as zeros.
            (self.position[2], self.velocity[2]) = default();
        }
        (self.period, self.is_3d) = (flock.world.period(), flock.is_3d());
        self.extent = match self.period {
            Some(size) => Extent { low: -size / 2.0, high: size / 2.0 },
            None => self.measure_extent(threads),
        };
        self.rows.resize(count, 0);
        match (engine, &self.structure) {
            (Engine::Brute, _) => self.structure = Structure::None,
            (Engine::Tree, Structure::Tree(_)) | (Engine::Grid, Structure::Grid(_)) => {}
            (Engine::Tree, _) => self.structure = Structure::Tree(default()),
            _ => self.structure = Structure::Grid(default()),
        }
        match &mut self.structure {
            Structure::None => self.rows.iter_mut().zip(0..).for_each(|(row, at)| *row = at),
            Structure::Grid(grid) => grid.rebuild(&self.entries, self.extent, flock, &mut self.rows, threads),
            Structure::Tree(tree) => tree.rebuild(&self.entries, &mut self.rows, threads),
        }
        self.fill_columns(threads);
        self.routes.rebuild(&self.rows, threads);
    }

    fn measure_extent(&self, threads: Threads) -> Extent {
        let whole = std::sync::Mutex::new(Extent::EMPTY);
        threads.each(self.entries.chunks(CHUNK), |entries| {
            let part = Extent::around(entries.iter().map(|entry| entry.position));
            let mut whole = crate::parallel::locked(&whole);
            *whole = whole.joined(part);
        });
        if self.entries.is_empty() { Extent::default() } else { *crate::parallel::locked(&whole) }
    }

    fn fill_columns(&mut self, threads: Threads) {
        let count = self.entries.len();
        self.position.iter_mut().chain(&mut self.velocity).for_each(|column| column.resize(count + PADDING, 0.0));
        let position = self.position.each_mut().map(Vec::as_mut_slice);
        let velocity = self.velocity.each_mut().map(Vec::as_mut_slice);
        let entries = &self.entries[..];
        let is_3d = self.is_3d;
        threads.each((&self.rows[..], position, velocity).pieces(count, CHUNK), |(_, piece)| {
            const BATCH: usize = 256;
            let (count, mut batch) = (piece.0.len(), [Entry::default(); BATCH]);
            for (_, (rows, position, velocity)) in piece.pieces(count, BATCH) {
                // A loop that only fetches keeps many cache misses in flight.
                batch.iter_mut().zip(rows).for_each(|(entry, row)| *entry = entries[*row as usize]);
                for (axis, (position, velocity)) in
                    position.into_iter().zip(velocity).enumerate().take(if is_3d { 3 } else { 2 })
                {
                    for ((position, velocity), entry) in position.iter_mut().zip(velocity).zip(&batch) {
                        (*position, *velocity) = (entry.position.as_ref()[axis], entry.velocity.as_ref()[axis]);
                    }
                }
            }
        });
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// By row.
    pub fn berths(&self) -> &[u32] {
        &self.routes.berths
    }

    #[inline(always)]
    pub fn berth(&self, row: u32) -> Option<usize> {
        self.routes.berths.get(row as usize).map(|berth| *berth as usize)
    }

    #[inline(always)]
    fn position(&self, slot: usize) -> Vec3 {
        Vec3::new(self.position[0][slot], self.position[1][slot], self.position[2][slot])
    }

    /// Where the run of boids that lie together, of which `slot` is one, ends.
    fn group_end(&self, slot: usize) -> usize {
        match &self.structure {
            Structure::None => self.count(),
            Structure::Grid(grid) => grid.line_end(self.position(slot)),
            Structure::Tree(tree) => tree.leaf_end(slot),
        }
    }

    /// Visits runs of slots that hold, once each, every boid within `radius` of a box.
    #[inline(always)]
    fn near(&self, around: Extent, radius: f32, mut visit: impl FnMut(Range<usize>)) {
        let radius = with_slack(around, radius);
        match &self.structure {
            _ if self.rows.is_empty() => {}
            Structure::None => visit(0..self.count()),
            Structure::Grid(grid) => grid.near(around.grown(radius), self.period.is_some(), visit),
            Structure::Tree(tree) => tree.near(around, radius, self.period, visit),
        }
    }

    /// Whether anything within `radius` of a box lies across a wrapping edge.
    fn crosses_edge(&self, around: Extent, radius: f32) -> bool {
        let reach = around.grown(with_slack(around, radius));
        let outside = reach.low.cmplt(self.extent.low) | reach.high.cmpgt(self.extent.high);
        self.period.is_some() && (outside.x || outside.y || (self.is_3d && outside.z))
    }

    /// A radius to begin looking for the nearest boids of `slot` with.
    fn spacing_at(&self, slot: usize) -> f32 {
        let local = match &self.structure {
            Structure::None => f32::INFINITY,
            Structure::Grid(grid) => grid.cell_side(),
            Structure::Tree(tree) => tree.leaf_size(slot) / 2.0,
        };
        local.max(self.extent.size().max_element() * 1e-7).max(1e-6)
    }

    /// Visits the box of every grid cell or tree leaf that holds a boid.
    pub fn occupied_boxes(&self, visit: impl FnMut(Extent)) {
        match &self.structure {
            Structure::None => {}
            Structure::Grid(grid) => grid.occupied_cells(visit),
            Structure::Tree(tree) => tree.leaf_boxes().for_each(visit),
        }
    }
}

/// Widens a search so that rounding never hides a boid right on the radius.
fn with_slack(around: Extent, radius: f32) -> f32 {
    radius * 1.0001 + Vec3A::from(around.low).abs().max(Vec3A::from(around.high).abs()).max_element() * 1e-6
}
