//! The boid entities of one flock.
//!
//! A boid's `row` is its place here, so joining and leaving take constant time. The Index stage
//! lists the members anew in each step, in the order of their tables. Between steps the hooks of
//! `Boid` keep the list, and `mend_members` makes up for what they could not see.

use bevy::{ecs::entity::EntityHashSet, prelude::*};

/// Added to the row of a boid that is not in the index, so that no lookup there finds it.
const UNINDEXED: u32 = 1 << 31;

/// The row of a boid that is in no list.
pub(super) const UNLISTED: u32 = u32::MAX;

/// Room for this many newcomers is kept from step to step.
const USUAL_NEWCOMERS: usize = 8192;

/// Both lists have a placeholder where a boid has gone.
#[derive(Default)]
pub(crate) struct Members {
    /// Those in the index, by row.
    pub(super) indexed: Vec<Entity>,
    /// Those that are newer than the index, or take no part in steps.
    unindexed: Vec<Entity>,
    placeholders: usize,
}

impl Members {
    /// All of them, disabled ones too.
    pub fn iter(&self) -> impl Iterator<Item = Entity> {
        let all = self.indexed.iter().chain(&self.unindexed);
        all.copied().filter(|boid| *boid != Entity::PLACEHOLDER)
    }

    pub fn count(&self) -> usize {
        self.indexed.len() + self.unindexed.len() - self.placeholders
    }

    /// The boid that has this row in the index.
    pub fn in_index(&self, row: u32) -> Option<Entity> {
        let boid = *self.indexed.get(row as usize)?;
        (boid != Entity::PLACEHOLDER).then_some(boid)
    }

    fn at_row(&mut self, row: u32) -> Option<&mut Entity> {
        match row.checked_sub(UNINDEXED) {
            Some(place) => self.unindexed.get_mut(place as usize),
            None => self.indexed.get_mut(row as usize),
        }
    }

    /// Adds a boid, unless it is there at this row. Returns its row.
    pub(super) fn add(&mut self, boid: Entity, row: u32) -> u32 {
        if self.at_row(row).is_some_and(|member| *member == boid) {
            return row;
        }
        self.unindexed.push(boid);
        UNINDEXED + self.unindexed.len() as u32 - 1
    }

    pub(super) fn remove(&mut self, boid: Entity, row: u32) {
        if let Some(member) = self.at_row(row)
            && *member == boid
        {
            *member = Entity::PLACEHOLDER;
            self.placeholders += 1;
        }
        // A paused flock is never listed anew, so its list must not only grow.
        while self
            .unindexed
            .pop_if(|last| *last == Entity::PLACEHOLDER)
            .is_some()
        {
            self.placeholders -= 1;
        }
    }

    /// Removes those that fail a test, which gets each with its row.
    pub(super) fn retain(&mut self, belongs: impl Fn(Entity, u32) -> bool) {
        let indexed = self.indexed.iter_mut().zip(0..);
        for (member, row) in indexed.chain(self.unindexed.iter_mut().zip(UNINDEXED..)) {
            if *member != Entity::PLACEHOLDER && !belongs(*member, row) {
                *member = Entity::PLACEHOLDER;
                self.placeholders += 1;
            }
        }
    }

    /// Puts these in the index, as far as they are members, and all others outside it.
    pub(super) fn list_by_row(&mut self, rows: impl Iterator<Item = Entity>) {
        let mut others: EntityHashSet = self.iter().collect();
        let if_member = |boid| others.take(&boid).unwrap_or(Entity::PLACEHOLDER);
        self.indexed = rows.map(if_member).collect();
        self.unindexed = others.into_iter().collect();
        self.placeholders = self.indexed.len() + self.unindexed.len() - self.iter().count();
    }

    /// Each with its row.
    pub(super) fn rows(&self) -> impl Iterator<Item = (Entity, u32)> {
        let indexed = self.indexed.iter().copied().zip(0..);
        indexed.chain(self.unindexed.iter().copied().zip(UNINDEXED..))
    }

    /// Before the Index stage writes over `indexed`, and adds the rest again.
    pub(super) fn begin_anew(&mut self) {
        self.unindexed.clear();
        self.unindexed.shrink_to(USUAL_NEWCOMERS);
        self.placeholders = 0;
    }
}
