//! Finds leeways in the order of the index. Boids that lie together share one look into the bins,
//! one sample of a surface serves several, and a vector of them steers clear of solids at once.

use std::ops::Range;

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};
use smallvec::SmallVec;

use super::findings::{Findings, Leeway};
use crate::{
    flock::motion::Motion,
    model::{
        bounds::per_period,
        lanes::{Lanes, boids_at_once, splat},
    },
    spatial::{Extent, Index},
    surroundings::{
        avoidance::together::{Fliers, MOST_SOLIDS, Solid, is_plain_solid},
        collision::{SKIN_SHARE, least_skin},
        nearby::Nearby,
        prop::{Change, Kind, Prop},
    },
};

/// The most boids that share a look into the bins.
const GROUP: usize = 32;

/// Boids that lie among more props than this are so far apart that each had better look for itself.
const MOST_PROPS: usize = 64;

/// Far more than the rounding of a distance, as a share of it.
const SLACK: f32 = 1e-5;

pub(super) struct Survey<'a> {
    pub nearby: &'a Nearby,
    pub index: &'a Index,
    pub motion: Motion<'a>,
    /// Whether to work out forces too, where that is quick.
    pub steers: bool,
    pub leeway: &'a Leeway,
}

/// The props around a group.
struct Around<'a> {
    props: SmallVec<[&'a Prop; MOST_PROPS]>,
    /// No boid there looks farther from where it is: ahead, and then along a wall.
    sight: f32,
}

impl<'a> Survey<'a> {
    #[inline(always)]
    pub fn measure<S: Simd>(&self, simd: S, ranks: Range<usize>) {
        let mut around = Around {
            props: SmallVec::new(),
            sight: 0.0,
        };
        let mut first = ranks.start;
        while first < ranks.end {
            let line_end = self.index.group_end(first).min(ranks.end);
            for start in (first..line_end).step_by(GROUP) {
                self.measure_group(simd, start..line_end.min(start + GROUP), &mut around);
            }
            first = line_end;
        }
    }

    #[inline(always)]
    fn measure_group<S: Simd>(&self, simd: S, ranks: Range<usize>, around: &mut Around<'a>) {
        let are_few = self.list_props(self.index.extent_of(simd, ranks.clone()), around);
        if around.props.is_empty() {
            return;
        }
        // A block's boids share their samples of a surface.
        let block_size = boids_at_once::<S>(self.motion.flock.portable);
        for first in ranks.clone().step_by(block_size) {
            let block = first..ranks.end.min(first + block_size);
            let mut findings = Findings::unknown(simd);
            if are_few {
                self.survey(simd, block.clone(), around, &mut findings);
            }
            self.leeway.store(self.index.slots_at(block), &findings);
        }
    }

    /// Returns false if there are too many.
    #[inline(always)]
    fn list_props(&self, boids: Extent, around: &mut Around<'a>) -> bool {
        around.props.clear();
        around.sight = 0.0;
        let Extent { low, high } = boids.grown(self.leeway.range);
        let centre = boids.centre();
        let radius = boids.size().length() / 2.0 + self.leeway.range;
        self.nearby.between(low, high).all(|prop| {
            let distance = (radius + prop.reach) * (1.0 + 100.0 * SLACK);
            if prop.is_pull() || prop.kind != Kind::Perch && prop.may_come_within(distance, centre)
            {
                around.props.push(prop);
                around.sight = around.sight.max(2.0 * prop.reach);
            }
            around.props.len() < MOST_PROPS
        })
    }

    #[inline(always)]
    fn survey<S: Simd>(
        &self,
        simd: S,
        ranks: Range<usize>,
        around: &Around,
        findings: &mut Findings<S>,
    ) {
        let boids = self.index.positions_at(simd, ranks.clone());
        let range = self.leeway.range;
        let mut least = splat(simd, range);
        let mut is_steered = S::mask32s::splat(simd, false);
        // Whether a boid has more around it than plain solids.
        let mut has_more = S::mask32s::splat(simd, !self.steers);
        let mut solids = SmallVec::<[Solid<S>; MOST_SOLIDS]>::new();
        for &prop in &around.props {
            if prop.is_pull() {
                is_steered = S::mask32s::splat(simd, true);
                has_more = is_steered;
                continue;
            }
            let (outer, is_across) = room_to_bound(simd, prop, boids, around.sight);
            let room = sampled_room(simd, prop, boids, outer, prop.reach.max(range));
            // Only its bound is known to hold it throughout the step.
            least = least.min(if prop.change == Change::Moved {
                outer
            } else {
                room
            });
            let is_seen = outer.simd_le(prop.reach);
            if !prop.can_be_wall() || is_seen.all_false() {
                continue;
            }
            is_steered |= room.simd_le(prop.reach);
            if is_plain_solid(prop) && solids.len() < MOST_SOLIDS {
                solids.push((prop, is_seen));
                has_more |= is_seen & is_across;
            } else {
                has_more |= is_seen & room.simd_le(around.sight);
            }
        }
        findings.room = least.simd_gt(0.0).select(least, splat(simd, 0.0));
        findings.needs_steering = is_steered;
        if (is_steered & !has_more).any_true() {
            let (push, is_doubtful) = self.fliers(simd, ranks, boids).avoid(&solids);
            findings.push = push;
            findings.is_pushed = is_steered & !has_more & !is_doubtful;
            findings.needs_steering &= !findings.is_pushed;
        }
    }

    #[inline(always)]
    fn fliers<S: Simd>(&self, simd: S, ranks: Range<usize>, position: Lanes<S, true>) -> Fliers<S> {
        let flock = self.motion.flock;
        let pace = self.motion.shared_pace();
        let farthest = position.x.abs().max(position.y.abs()).max(position.z.abs());
        let mut fliers = Fliers {
            simd,
            position,
            velocity: self.index.velocities_at(simd, ranks.start),
            cruise: splat(simd, pace.cruise),
            force: splat(simd, pace.force),
            dt: flock.dt,
            least_upward: flock.ground.least_upward(),
            skin: (farthest * SKIN_SHARE).max(least_skin(flock)),
        };
        if self.motion.is_spread() {
            for (lane, slot) in self.index.slots_at(ranks).iter().enumerate() {
                let id = self.index.id(self.index.row_at(*slot as usize));
                let pace = self.motion.pace(id, None);
                fliers.cruise[lane] = pace.cruise;
                fliers.force[lane] = pace.force;
            }
        }
        fliers
    }
}

/// How far each boid is from the ball that holds a prop, and whether within `sight` the way there
/// may lead across the world's edge.
#[inline(always)]
fn room_to_bound<S: Simd>(
    simd: S,
    prop: &Prop,
    boids: Lanes<S, true>,
    sight: f32,
) -> (S::f32s, S::mask32s) {
    let mut offset = boids.minus(Lanes::splat(simd, prop.pose.centre));
    let mut bound = prop.bound;
    let mut is_across = S::mask32s::splat(simd, false);
    if prop.period != Vec3::ZERO {
        let repeats = prop.period.cmpgt(Vec3::ZERO);
        let shortest_side = Vec3::select(repeats, prop.period, Vec3::INFINITY).min_element();
        let inner = Vec3::select(repeats, prop.period / 2.0 - 2.0 * sight, Vec3::INFINITY);
        let is_inland = boids.x.abs().simd_lt(inner.x)
            & boids.y.abs().simd_lt(inner.y)
            & boids.z.abs().simd_lt(inner.z);
        let is_close = (offset.length() + bound + sight).simd_lt(shortest_side / 2.0);
        is_across = !(is_inland | is_close);
        let inverse = Lanes::splat(simd, per_period(prop.period));
        offset = offset.shortest(Lanes::splat(simd, prop.period), inverse);
        bound += prop.period.max_element() * SLACK;
    }
    (offset.length() * (1.0 - SLACK) - bound, is_across)
}

/// Raises each boid's least `room` to a prop, until it is more than `enough` or has been sampled.
#[inline(always)]
fn sampled_room<S: Simd>(
    simd: S,
    prop: &Prop,
    boids: Lanes<S, true>,
    mut room: S::f32s,
    enough: f32,
) -> S::f32s {
    // A ball is its own bound, and a sample does not see far across the world's edge.
    if prop.pose.form.is_ball() && prop.kind != Kind::Container || prop.period != Vec3::ZERO {
        return room;
    }
    let mut unsure = room.simd_le(enough).to_bitmask();
    while unsure != 0 {
        let point = boids.get(unsure.trailing_zeros() as usize);
        let offset = boids.minus(Lanes::splat(simd, point));
        let distance = offset.length() * (1.0 + SLACK);
        room = room.max(splat(simd, room_at(prop, point)) - distance);
        unsure &= (unsure - 1) & room.simd_le(enough).to_bitmask();
    }
    room
}

/// Negative for a boid that is on the wrong side of an obstacle, or in a zone.
fn room_at(prop: &Prop, point: Vec3) -> f32 {
    if prop.is_zone() {
        prop.surface(point).room
    } else {
        prop.clearance(point) - prop.pose.form.padding()
    }
}
