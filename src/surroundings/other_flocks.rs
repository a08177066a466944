//! Finds the nearest boid of another flock, for a boid to react to as `rules/reaction.rs` says.

use bevy::{math::Affine3A, prelude::*};

use super::{hiding::Hiding, nearby::Surroundings};
use crate::{
    flock::Flock,
    model::speed::Pace,
    rules::{Reaction, hunt::Round},
    simulation::{
        steer::{SteeredBoids, steer},
        tables::{Run, Runs},
    },
    spatial::{Extent, Index, Screens},
};

pub(super) fn react(boids: SteeredBoids, runs: Runs, surroundings: Res<Surroundings>) {
    let applies = |flock: &Flock| !flock.reactions.is_empty();
    steer(boids, &runs, applies, |run, boids| {
        for watch in watches(&run, &runs, &surroundings) {
            for (at, position) in boids.positions.iter().enumerate() {
                if watch.may_reach(position.0) {
                    let id = run.boids[at].id;
                    let pace = boids.pace(&run, at);
                    let force = watch.force_in_reach(id, position.0, boids.velocities[at].0, &pace);
                    boids.accelerations[at].0 += force.unwrap_or_default();
                }
            }
        }
    });
}

/// One reaction of a flock, to one other flock or to its creatures.
pub(super) struct Watch<'a> {
    reaction: &'a Reaction,
    round: Round,
    /// The reaction's, in the other flock's space.
    radius: f32,
    hiding: Hiding<'a>,
    /// That of the other flock, and in its space.
    index: &'a Index,
    theirs_from_ours: Affine3A,
    ours_from_theirs: Affine3A,
    /// In our space, it holds every boid that one of theirs may be in reach of.
    reach: Extent,
}

pub(super) fn watches<'a>(
    run: &Run<'a>,
    runs: &'a Runs,
    surroundings: &'a Surroundings,
) -> impl Iterator<Item = Watch<'a>> {
    let flock = run.flock;
    let round = flock.hunt.round(flock.time(run.step));
    let nearby = surroundings.get(&run.entity());
    let targets = nearby.into_iter().flat_map(|nearby| &nearby.targets.list);
    targets.filter_map(move |target| {
        let nearby = nearby?;
        let reaction = flock.reactions.get(target.reaction)?;
        let mut watch = Watch {
            reaction,
            round,
            radius: reaction.radius,
            hiding: Hiding { nearby, flock },
            index: &nearby.targets.creatures[target.reaction].index,
            theirs_from_ours: Affine3A::IDENTITY,
            ours_from_theirs: Affine3A::IDENTITY,
            reach: Extent::EMPTY,
        };
        if let Some(other) = target.flock {
            let theirs = surroundings.get(&other)?;
            watch.index = &runs.hash.flocks.get(&other)?.index;
            watch.theirs_from_ours = nearby.to_space_of(theirs);
            watch.ours_from_theirs = theirs.to_space_of(nearby);
            watch.radius *= watch.theirs_from_ours.x_axis.length();
        }
        let reach = watch.index.reach(watch.radius);
        watch.reach = reach.transformed(watch.ours_from_theirs);
        Some(watch)
    })
}

impl Watch<'_> {
    /// Nothing if a boid sees none of them.
    #[inline(always)]
    pub fn force(&self, id: u32, position: Vec3, velocity: Vec3, pace: &Pace) -> Option<Vec3> {
        if !self.may_reach(position) {
            return None;
        }
        self.force_in_reach(id, position, velocity, pace)
    }

    /// This is all that most boids pay.
    #[inline(always)]
    fn may_reach(&self, position: Vec3) -> bool {
        let Extent { low, high } = &self.reach;
        let is_beyond = |axis: usize| (position[axis] < low[axis]) | (position[axis] > high[axis]);
        !(is_beyond(0) | is_beyond(1) | is_beyond(2))
    }

    #[inline(never)]
    fn force_in_reach(&self, id: u32, position: Vec3, velocity: Vec3, pace: &Pace) -> Option<Vec3> {
        let Hiding { nearby, flock } = self.hiding;
        let in_our_space = |vector| self.ours_from_theirs.transform_vector3(vector) * flock.axes();
        let point = self.theirs_from_ours.transform_point3(position);
        self.index.in_reach(point, self.radius)?;
        let is_seen =
            |_, offset| !nearby.has.screens || !self.hiding.hides(position, in_our_space(offset));
        let (row, offset) =
            self.index
                .closest(point, self.radius, flock.crowd_limit == 0, is_seen)?;
        let theirs = self
            .index
            .entry(row)
            .map_or(Vec3::ZERO, |other| other.velocity);
        let [offset, theirs] = [offset, theirs].map(in_our_space);
        let tactic = self.round.tactic(id);
        Some(self.reaction.force(offset, theirs, velocity, pace, tactic))
    }
}
