//! The boid entities of one flock.
//!
//! A boid's `row` is its place here, so joining and leaving take constant time. The Index stage
//! lists the members anew in each step, in the order of their tables.

use bevy::prelude::*;

/// Added to the row of a boid that is not in the index, so that no lookup there finds it.
const UNINDEXED: u32 = 1 << 31;

/// Room for this many newcomers is kept from step to step.
const USUAL_NEWCOMERS: usize = 8192;

/// Both lists have a placeholder where a boid has gone.
#[derive(Default)]
pub(crate) struct Members {
    /// Those in the index, by row.
    pub(super) indexed: Vec<Entity>,
    /// Those that are newer than the index, or disabled.
    unindexed: Vec<Entity>,
}

impl Members {
    /// All of them, disabled ones too.
    pub fn iter(&self) -> impl Iterator<Item = Entity> {
        present(&self.indexed).chain(self.unindexed())
    }

    pub fn unindexed(&self) -> impl Iterator<Item = Entity> {
        present(&self.unindexed)
    }

    pub fn is_empty(&self) -> bool {
        // This list never ends with a placeholder.
        self.unindexed.is_empty() && present(&self.indexed).next().is_none()
    }

    pub fn at_row(&self, row: u32) -> Option<Entity> {
        self.indexed
            .get(row as usize)
            .copied()
            .filter(|boid| *boid != Entity::PLACEHOLDER)
    }

    /// Returns its row.
    pub(super) fn add(&mut self, boid: Entity) -> u32 {
        let row = UNINDEXED + self.unindexed.len() as u32;
        self.unindexed.push(boid);
        row
    }

    pub(super) fn remove(&mut self, row: u32, boid: Entity) {
        let (list, place) = match row.checked_sub(UNINDEXED) {
            Some(place) => (&mut self.unindexed, place),
            None => (&mut self.indexed, row),
        };
        if let Some(member) = list.get_mut(place as usize)
            && *member == boid
        {
            *member = Entity::PLACEHOLDER;
        }
        // A paused flock is never listed anew, so its list must not only grow.
        while self.unindexed.last() == Some(&Entity::PLACEHOLDER) {
            self.unindexed.pop();
        }
    }

    pub(super) fn forget_unindexed(&mut self) {
        self.unindexed.clear();
        self.unindexed.shrink_to(USUAL_NEWCOMERS);
    }
}

fn present(list: &[Entity]) -> impl Iterator<Item = Entity> {
    list.iter()
        .copied()
        .filter(|boid| *boid != Entity::PLACEHOLDER)
}
