//! Boids by slot, a column for each coordinate.

use bevy::prelude::*;

use super::{Entry, permutation::Filing};
use crate::parallel::Columns;

/// The widest vector, in lanes. Columns are padded by this, so that a load never runs off the end.
const PADDING: usize = 16;

/// A flat flock has no z columns.
#[derive(Default)]
pub(super) struct Sorted {
    pub berths: Vec<u32>,
    pub position: [Vec<f32>; 3],
    pub velocity: [Vec<f32>; 3],
}

/// Some slots of [`Sorted`], to be filled by one job.
pub(super) struct Slots<'a> {
    pub berths: &'a mut [u32],
    position: [&'a mut [f32]; 3],
    velocity: [&'a mut [f32]; 3],
}

/// What slots are filled from.
#[derive(Clone, Copy)]
pub(super) struct Filed<'a> {
    pub entries: &'a [Entry],
    pub filing: &'a Filing,
    /// By row, unless each boid's row is its id.
    pub ids: Option<&'a [u32]>,
}

impl Sorted {
    pub fn resize(&mut self, count: usize, is_3d: bool) {
        self.berths.resize(count, 0);
        for (axis, column) in self
            .position
            .iter_mut()
            .enumerate()
            .chain(self.velocity.iter_mut().enumerate())
        {
            column.resize(
                if is_3d || axis < 2 {
                    count + PADDING
                } else {
                    0
                },
                0.0,
            );
        }
    }

    pub fn slots(&mut self) -> Slots<'_> {
        let position = self.position.each_mut().map(Vec::as_mut_slice);
        Slots {
            berths: &mut self.berths,
            position,
            velocity: self.velocity.each_mut().map(Vec::as_mut_slice),
        }
    }

    #[inline(always)]
    pub fn position(&self, slot: usize) -> Vec3 {
        let [x, y, z] = &self.position;
        Vec3::new(x[slot], y[slot], z.get(slot).copied().unwrap_or(0.0))
    }
}

impl Columns for Slots<'_> {
    fn take_front(&mut self, count: usize) -> Self {
        let (position, velocity) = (
            self.position.take_front(count),
            self.velocity.take_front(count),
        );
        Self {
            berths: self.berths.take_front(count),
            position,
            velocity,
        }
    }
}

impl Slots<'_> {
    /// Fills the other columns from the berths.
    pub fn fill(self, entries: &[Entry]) {
        let ([x, y, z], [vx, vy, vz], count) = (self.position, self.velocity, self.berths.len());
        let (x, y, vx, vy) = (
            &mut x[..count],
            &mut y[..count],
            &mut vx[..count],
            &mut vy[..count],
        );
        for (slot, berth) in self.berths.iter().enumerate() {
            let Entry { position, velocity } = &entries[*berth as usize];
            (x[slot], y[slot], vx[slot], vy[slot]) =
                (position.x, position.y, velocity.x, velocity.y);
            if let (Some(z), Some(vz)) = (z.get_mut(slot), vz.get_mut(slot)) {
                (*z, *vz) = (position.z, velocity.z);
            }
        }
    }
}

impl Filed<'_> {
    /// Puts the boids of a cell or leaf, which are in order of row, oldest first. Sums are then the same however
    /// entities have moved in their tables, so a run that is resumed matches one that was not.
    #[inline]
    pub fn order_by_id(&self, berths: &mut [u32]) {
        if let Some(ids) = self.ids.filter(|_| berths.len() > 1) {
            berths.sort_unstable_by_key(|berth| ids[self.filing.row(*berth) as usize]);
        }
    }
}
