//! How far each boid is from meshes and terrain, at the least. Most boids are far from them, and
//! this is all that they pay.
//!
//! It is found in the order of the index, where one sample of a field serves a few boids.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bevy::{ecs::entity::EntityHashMap, prelude::*};
use smallvec::SmallVec;

use super::{
    nearby::{Nearby, Surroundings},
    prop::{Change, Kind, Prop},
};
use crate::simulation::tables::{Run, Runs};

/// Among more solids than this, the bins are quicker.
const MOST_SOLIDS: usize = 8;

const PIECE: usize = 4096;

/// By flock.
#[derive(Resource, Default)]
pub(super) struct Leeways(EntityHashMap<Leeway>);

#[derive(Default)]
pub(super) struct Leeway {
    /// By slot; empty if they are not known.
    rooms: Vec<AtomicU32>,
    /// The widest of the solids' margins.
    margin: f32,
    is_any_moving: bool,
    /// Whether there is nothing else that steers or stops a boid.
    are_all: bool,
}

pub(super) fn measure(mut leeways: ResMut<Leeways>, surroundings: Res<Surroundings>, runs: Runs) {
    leeways
        .0
        .retain(|flock, _| surroundings.contains_key(flock));
    for flock in runs.flocks.iter().filter(|flock| flock.is_on_cpu()) {
        let nearby = surroundings
            .get(&flock.entity)
            .filter(|it| !it.props.is_empty());
        let Some((nearby, hash)) = nearby.zip(runs.hash.flocks.get(&flock.entity)) else {
            continue;
        };
        let leeway = leeways.0.entry(flock.entity).or_default();
        let solids = nearby.props.iter().filter(|prop| prop.baked().is_some());
        let solids: SmallVec<[&Prop; MOST_SOLIDS + 1]> = solids.take(MOST_SOLIDS + 1).collect();
        if !(1..=MOST_SOLIDS).contains(&solids.len()) {
            *leeway = default();
            continue;
        }
        let count = hash.index.count();
        leeway.rooms.resize_with(count, default);
        leeway.margin = solids
            .iter()
            .fold(0.0, |widest, solid| solid.reach.max(widest));
        leeway.is_any_moving = solids.iter().any(|solid| solid.change == Change::Moved);
        leeway.are_all = nearby
            .props
            .iter()
            .all(|it| it.baked().is_some() || it.kind == Kind::Perch);
        let Leeway { rooms, margin, .. } = &*leeway;
        runs.threads()
            .for_boids(count)
            .each((0..count).step_by(PIECE), |first| {
                let mut sampled = (Vec3::ZERO, 0.0);
                for (slot, position) in hash.index.ranked(first..count.min(first + PIECE)) {
                    let mut room = sampled.1 - position.distance(sampled.0);
                    if room < *margin {
                        let rooms = solids
                            .iter()
                            .map(|it| it.clearance(position) - it.pose.form.padding());
                        room = rooms.fold(f32::INFINITY, f32::min);
                        sampled = (position, room);
                    }
                    rooms[slot].store(room.to_bits(), Relaxed);
                }
            });
    }
}

impl Leeways {
    pub fn of(&self, run: &Run) -> Option<&Leeway> {
        self.0.get(&run.entity())
    }
}

impl Leeway {
    #[inline(always)]
    fn room(&self, run: &Run, row: u32) -> Option<f32> {
        if self.rooms.is_empty() {
            return None;
        }
        let bits = self.rooms.get(run.hash.index.slot(row)?)?;
        Some(f32::from_bits(bits.load(Relaxed)))
    }

    /// A quick test that no prop steers a boid. It may say no when it is yes.
    #[inline(always)]
    pub fn is_quiet(&self, run: &Run, nearby: &Nearby, row: u32, position: Vec3) -> bool {
        let is_far = self.room(run, row).is_some_and(|room| room >= self.margin);
        let is_idle = |prop: &Prop| prop.kind == Kind::Perch || (is_far && prop.baked().is_some());
        (is_far && self.are_all) || nearby.at(position).all(is_idle)
    }

    /// The same that a step meets no wall and no zone.
    #[inline(always)]
    pub fn is_clear(
        &self,
        run: &Run,
        nearby: &Nearby,
        row: u32,
        [from, to]: [Vec3; 2],
        skin: f32,
    ) -> bool {
        let is_far = !self.is_any_moving
            && self
                .room(run, row)
                .is_some_and(|room| room > from.distance(to) + skin);
        let is_idle = |member: &u32| {
            let prop = &nearby.props[*member as usize];
            (is_far && prop.baked().is_some()) || (!prop.is_obstacle() && !prop.is_zone())
        };
        (is_far && self.are_all)
            || nearby
                .bins
                .around(from, to)
                .is_some_and(|it| it.iter().all(is_idle))
    }
}
