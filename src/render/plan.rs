//! The draws of one frame, and the lists of boids that they need.
//!
//! A draw is one range of a flock's indices, for the boids that have some length in pixels. Its
//! vertex shader drops any others, so a list only saves work.

use std::ops::Range;

use bevy::{prelude::*, render::sync_world::MainEntity};

use super::{
    drawn::{DrawnFlock, SMALL_FLOCK},
    inputs::{Abilities, Inputs},
    look_uniform::{SPECK_FADE, SPECK_PIXELS},
    sight::{Sight, overlap},
};
use crate::geometry::levels::{Level, SPECK, TRAIL};

/// Listing costs more than it saves for a flock with fewer indices than this in all.
const FEW_INDICES: u64 = 100_000;

#[derive(Resource, Default)]
pub(super) struct Plan {
    pub draws: Vec<Draw>,
    pub culls: Vec<Cull>,
}

pub(super) struct Draw {
    pub flock: Entity,
    pub indices: Range<u32>,
    /// The part of the geometry, for a draw in a material.
    pub part: Option<usize>,
    pub boids: Boids,
}

/// Which boids a draw takes, and how.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Boids {
    /// From vertex buffers.
    Unlisted,
    /// From a list of all slots in order.
    All,
    Culled {
        cull: usize,
        list: usize,
        draw: usize,
    },
}

/// One pass over a flock's boids, for one view.
pub(super) struct Cull {
    pub flock: Entity,
    pub sight: Sight,
    /// The lengths in pixels that go into each list.
    pub lists: Vec<Range<f32>>,
    /// The list and the indices of each draw.
    pub draws: Vec<(usize, Range<u32>)>,
}

/// Phases know their items by entity. A draw has none, so it gets a number that no entity reaches.
const FIRST_ID: u32 = u32::MAX - 16;

impl Plan {
    pub fn get(&self, id: MainEntity) -> Option<&Draw> {
        self.draws
            .get(FIRST_ID.checked_sub(id.index_u32())? as usize)
    }

    pub fn clear(&mut self) {
        self.draws.clear();
        self.culls.clear();
    }
}

/// One flock as one camera or light sees it.
pub(super) struct Seen<'a> {
    entity: Entity,
    pub flock: &'a DrawnFlock,
    sight: Sight,
    /// The lengths that its boids can have.
    pixels: Range<f32>,
    can_list: bool,
    cull: Option<usize>,
}

/// What a draw is of.
#[derive(Clone)]
pub(super) struct Piece {
    pub indices: Range<u32>,
    pub pixels: Range<f32>,
}

impl<'a> Seen<'a> {
    /// Nothing for a flock that is out of view.
    pub fn new(
        entity: Entity,
        flock: &'a DrawnFlock,
        sight: Sight,
        abilities: &Abilities,
    ) -> Option<Self> {
        Some(Self {
            entity,
            flock,
            sight,
            pixels: sight.pixels_in(flock.bounds())?,
            can_list: abilities.can_list(flock),
            cull: None,
        })
    }

    pub fn inputs(&self, wants_list: bool) -> Inputs {
        Inputs {
            is_listed: wants_list && self.can_list,
            has_clips: self.flock.appearance.figure.plays_clips(),
        }
    }

    /// The levels that any boid may have, of those at least this long, each with its lengths.
    pub fn levels(&self, least: f32) -> Vec<(&'a Level, Range<f32>)> {
        let geometry = &self.flock.appearance.figure.geometry;
        let lengths = geometry.lengths(self.flock.finest_level);
        let levels = geometry
            .levels
            .iter()
            .zip(lengths.map(|it| it.start.max(least)..it.end));
        levels
            .filter(|(_, pixels)| !pixels.is_empty() && overlap(&self.pixels, pixels))
            .collect()
    }

    /// Whether any boid that is inside its world has one of these lengths.
    pub fn is_likely(&self, pixels: &Range<f32>) -> bool {
        let bounds = self.flock.bounds().or(self.flock.reach.world);
        self.sight
            .pixels_in(bounds)
            .is_some_and(|it| overlap(&it, pixels))
    }

    /// Its specks and trails, if any can be seen.
    pub fn specks_and_trails(&self, has_meshes: bool) -> Option<Piece> {
        let fade = if has_meshes { SPECK_FADE } else { 0.0 };
        let specks = 0.0..SPECK_PIXELS + fade;
        if self.flock.has_trails && self.is_likely(&(SPECK_PIXELS..f32::INFINITY)) {
            Some(Piece {
                indices: TRAIL.start..SPECK.end,
                pixels: 0.0..f32::INFINITY,
            })
        } else {
            overlap(&self.pixels, &specks).then_some(Piece {
                indices: SPECK,
                pixels: specks,
            })
        }
    }

    /// Adds a draw. `is_blended` says that its boids must keep their order.
    pub fn draw(
        &mut self,
        plan: &mut Plan,
        piece: Piece,
        part: Option<usize>,
        inputs: Inputs,
        is_blended: bool,
    ) -> MainEntity {
        let count = self.flock.count();
        let indices = self.flock.appearance.figure.geometry.indices.len() as u64;
        let is_light = u64::from(count) * indices <= FEW_INDICES;
        let boids = if !inputs.is_listed {
            Boids::Unlisted
        } else if count <= SMALL_FLOCK && (is_light || is_blended) {
            Boids::All
        } else {
            self.culled(plan, &piece)
        };
        let id = Entity::from_raw_u32(FIRST_ID - plan.draws.len() as u32);
        plan.draws.push(Draw {
            flock: self.entity,
            indices: piece.indices,
            part,
            boids,
        });
        id.unwrap_or(Entity::PLACEHOLDER).into()
    }

    fn culled(&mut self, plan: &mut Plan, piece: &Piece) -> Boids {
        let cull = *self.cull.get_or_insert_with(|| {
            plan.culls.push(Cull {
                flock: self.entity,
                sight: self.sight,
                lists: Vec::new(),
                draws: Vec::new(),
            });
            plan.culls.len() - 1
        });
        let Cull { lists, draws, .. } = &mut plan.culls[cull];
        let list = lists.iter().take_while(|it| **it != piece.pixels).count();
        if list == lists.len() {
            lists.push(piece.pixels.clone());
        }
        draws.push((list, piece.indices.clone()));
        Boids::Culled {
            cull,
            list,
            draw: draws.len() - 1,
        }
    }
}
