//! The vectorised pass over neighbours.
//!
//! Each lane is one boid of a *block* of boids that lie together, and every candidate near the block
//! is shown to all lanes at once. So there are no ragged ends and no sums across lanes, and each
//! boid adds up its neighbours in slot order whatever the width of the vectors.

use std::{cell::RefCell, ops::Range};

use bevy::prelude::*;
use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::{
    Extent, Index, Senses, Sight,
    lanes::{Lanes, angle, splat},
    senses::{Findings, NEAREST_SLACK, SAME_SPOT, turned},
};
use crate::model::{bounds::per_period, flock::MOST_NEAREST, rule::TINY};

/// One radius for all rules, and the usual falloffs.
const PLAIN: u8 = 0;
/// A radius and falloff for each rule.
const VARIED: u8 = 1;
/// Also field of view, layers and the view rule.
const PICKY: u8 = 2;

thread_local! {
    static RUNS: RefCell<Vec<Range<usize>>> = RefCell::new(Vec::with_capacity(1024));
}

pub(super) fn sense(level: Level, index: &Index, sight: &Sight, findings: &mut Findings) {
    let one_radius = sight.radii_squared[..3].iter().all(|radius| *radius == sight.reach * sight.reach);
    let detail = if sight.least_cosine.is_some() || sight.layers.is_some() || sight.radii_squared[3] > 0.0 {
        PICKY
    } else if one_radius && sight.flock.rules().map(|rule| rule.falloff) == [1, 0, 0] {
        PLAIN
    } else {
        VARIED
    };
    let sense_blocks = match (index.is_3d, detail) {
        (false, PLAIN) => dispatched::<false, PLAIN>,
        (false, VARIED) => dispatched::<false, VARIED>,
        (false, _) => dispatched::<false, PICKY>,
        (true, PLAIN) => dispatched::<true, PLAIN>,
        (true, VARIED) => dispatched::<true, VARIED>,
        (true, _) => dispatched::<true, PICKY>,
    };
    RUNS.with_borrow_mut(|runs| sense_blocks(level, index, sight, findings, runs));
}

fn dispatched<const DEEP: bool, const DETAIL: u8>(
    level: Level,
    index: &Index,
    sight: &Sight,
    findings: &mut Findings,
    runs: &mut Vec<Range<usize>>,
) {
    dispatch!(level, simd => sense_blocks::<_, DEEP, DETAIL>(simd, index, sight, findings, runs));
}

#[inline(always)]
fn sense_blocks<S: Simd, const DEEP: bool, const DETAIL: u8>(
    simd: S,
    index: &Index,
    sight: &Sight,
    findings: &mut Findings,
    runs: &mut Vec<Range<usize>>,
) {
    let (mut first, end) = (findings.first_slot, findings.first_slot + findings.crowds.len());
    let mut group_end = first;
    while first < end {
        if first == group_end {
            group_end = index.group_end(first).min(end);
        }
        let slots = first..group_end.min(first + S::f32s::LEN);
        first = slots.end;
        let mut block = Block::<S, DEEP>::new(simd, index, sight, slots);
        if sight.flock.nearest > 0 {
            block.narrow_to_nearest(runs);
        } else {
            block.find_runs(sight.reach, runs);
        }
        let (sums, whole_crowd) = block.add_up::<DETAIL>(runs);
        block.report::<DETAIL>(&sums, whole_crowd, findings);
    }
}

struct Block<'a, S: Simd, const DEEP: bool> {
    simd: S,
    index: &'a Index,
    sight: &'a Sight<'a>,
    slots: Range<usize>,
    /// The lanes that hold a boid of this block.
    used: S::mask32s,
    extent: Extent,
    position: Lanes<S, DEEP>,
    /// The squared distance below which a boid can be a neighbour.
    horizon: S::f32s,
    /// Whether offsets to the current runs must be taken round the world.
    wraps: bool,
    period: [Vec3; 2],
}

struct Sums<S: Simd, const DEEP: bool> {
    rules: [Lanes<S, DEEP>; 3],
    rotation: Lanes<S, true>,
    /// For the three rules and the view.
    counts: [S::f32s; 4],
    neighbors: S::f32s,
    /// Includes the boid itself.
    on_my_spot: S::f32s,
}

/// What only [`PICKY`] flocks need to know about each lane.
struct Outlook<S: Simd, const DEEP: bool> {
    heading: Lanes<S, DEEP>,
    moving: S::mask32s,
    layer: S::f32s,
}

impl<'a, S: Simd, const DEEP: bool> Block<'a, S, DEEP> {
    #[inline(always)]
    fn new(simd: S, index: &'a Index, sight: &'a Sight, slots: Range<usize>) -> Self {
        let position = Lanes::<S, DEEP>::load(simd, &index.position, slots.start);
        let used = S::mask32s::from_bitmask(simd, (1 << slots.len()) - 1);
        let first = Lanes::<S, DEEP>::splat(simd, index.position(slots.start));
        let [x, y, z] =
            [used.select(position.x, first.x), used.select(position.y, first.y), used.select(position.z, first.z)];
        let extent = Extent {
            low: Vec3::new(x.reduce_min(), y.reduce_min(), if DEEP { z.reduce_min() } else { 0.0 }),
            high: Vec3::new(x.reduce_max(), y.reduce_max(), if DEEP { z.reduce_max() } else { 0.0 }),
        };
        let period = index.period.unwrap_or_default();
        let (horizon, period) = (splat(simd, sight.reach * sight.reach), [period, per_period(period)]);
        Self { simd, index, sight, slots, used, extent, position: Lanes { x, y, z }, horizon, wraps: false, period }
    }

    #[inline(always)]
    fn find_runs(&mut self, radius: f32, runs: &mut Vec<Range<usize>>) {
        runs.clear();
        self.index.near(self.extent, radius, |run| runs.push(run));
        self.wraps = self.index.crosses_edge(self.extent, radius);
    }

    #[inline(always)]
    fn offset_to<const WRAPS: bool>(&self, other: Vec3) -> Lanes<S, DEEP> {
        let offset = Lanes::splat(self.simd, other).minus(self.position);
        let [period, per_period] = self.period;
        if WRAPS {
            offset.shortest(Lanes::splat(self.simd, period), Lanes::splat(self.simd, per_period))
        } else {
            offset
        }
    }

    /// Pulls each lane's horizon in to the last of its nearest boids, and leaves `runs` covering them.
    #[inline(always)]
    fn narrow_to_nearest(&mut self, runs: &mut Vec<Range<usize>>) {
        let (wanted, far) = (self.sight.flock.nearest as usize, splat(self.simd, f32::INFINITY));
        let widest = self.sight.reach.min(self.index.extent.size().length() * 1.001 + 1e-6);
        let mut radius = self.index.spacing_at(self.slots.start).min(widest);
        let nearest = &mut [far; MOST_NEAREST][..wanted];
        let mut farthest;
        loop {
            self.find_runs(radius, runs);
            nearest.fill(far);
            for slot in runs.iter().cloned().flatten() {
                let other = self.index.position(slot);
                let offset = if self.wraps { self.offset_to::<true>(other) } else { self.offset_to::<false>(other) };
                let squared = offset.dot(offset);
                let mut carried = squared.simd_gt(SAME_SPOT).select(squared, far);
                if wanted <= 8 || carried.simd_lt(nearest[wanted - 1]).any_true() {
                    for held in &mut *nearest {
                        (*held, carried) = (held.min(carried), held.max(carried));
                    }
                }
            }
            farthest = nearest[wanted - 1].reduce_max().sqrt() * NEAREST_SLACK;
            if farthest <= radius || radius >= widest {
                break;
            }
            radius = farthest.min(radius * 2.5).min(widest);
        }
        self.horizon = self.horizon.min(nearest[wanted - 1] * NEAREST_SLACK);
        if farthest < radius * 0.8 {
            self.find_runs(farthest, runs);
        }
    }

    /// The sums of each lane, and how many times larger its crowd is than the sample of it.
    #[inline(always)]
    fn add_up<const DETAIL: u8>(&mut self, runs: &[Range<usize>]) -> (Sums<S, DEEP>, S::f32s) {
        let (simd, zero) = (self.simd, splat(self.simd, 0.0));
        let (rules, rotation) = ([Lanes::splat(simd, Vec3::ZERO); 3], Lanes::splat(simd, Vec3::ZERO));
        let mut sums = Sums { rules, rotation, counts: [zero; 4], neighbors: zero, on_my_spot: zero };
        let outlook = self.outlook();
        let passes = self.sight.passes(runs.iter().map(Range::len).sum(), self.slots.start);
        let (mut looking, mut passes_made) = (self.used, zero);
        for pass in 0..passes.count {
            // Counting on from run to run keeps the spacing of the sample even.
            let mut skip = passes.skip(pass);
            for run in runs {
                skip = if self.wraps {
                    self.add_run::<DETAIL, true>(run, skip, passes.count, &outlook, &mut sums)
                } else {
                    self.add_run::<DETAIL, false>(run, skip, passes.count, &outlook, &mut sums)
                };
            }
            passes_made += looking.select(splat(simd, 1.0), zero);
            let others = sums.neighbors + (sums.on_my_spot - 1.0).max(zero);
            looking &= others.simd_le(self.sight.flock.crowd_limit as f32);
            self.horizon = looking.select(self.horizon, zero);
            if looking.all_false() {
                break;
            }
        }
        (sums, splat(simd, passes.count as f32) / passes_made.max(1.0))
    }

    #[inline(always)]
    fn outlook(&self) -> Outlook<S, DEEP> {
        let velocity = Lanes::<S, DEEP>::load(self.simd, &self.index.velocity, self.slots.start);
        let speed = velocity.dot(velocity).sqrt();
        let (axis, thickness) = self.sight.layers.unwrap_or((0, 1.0));
        Outlook {
            heading: velocity.times(splat(self.simd, 1.0) / speed.max(TINY)),
            moving: speed.simd_gt(TINY),
            layer: ([self.position.x, self.position.y, self.position.z][axis] / thickness).floor(),
        }
    }

    /// Adds every `stride`th candidate after the first `skip`, and returns what to skip in the next run.
    #[inline(always)]
    fn add_run<const DETAIL: u8, const WRAPS: bool>(
        &self,
        run: &Range<usize>,
        skip: usize,
        stride: usize,
        outlook: &Outlook<S, DEEP>,
        sums: &mut Sums<S, DEEP>,
    ) -> usize {
        let ([x, y, z], [vx, vy, vz]) = (&self.index.position, &self.index.velocity);
        let (x, y, z) = (&x[..run.end], &y[..run.end], &z[..run.end]);
        let (vx, vy, vz) = (&vx[..run.end], &vy[..run.end], &vz[..run.end]);
        let mut at = run.start + skip;
        while at < run.end {
            let (position, velocity) = (Vec3::new(x[at], y[at], z[at]), Vec3::new(vx[at], vy[at], vz[at]));
            self.add::<DETAIL, WRAPS>(position, velocity, outlook, sums);
            at += stride;
        }
        at - run.end
    }

    #[inline(always)]
    fn add<const DETAIL: u8, const WRAPS: bool>(
        &self,
        position: Vec3,
        velocity: Vec3,
        outlook: &Outlook<S, DEEP>,
        sums: &mut Sums<S, DEEP>,
    ) {
        let (zero, one) = (splat(self.simd, 0.0), splat(self.simd, 1.0));
        let offset = self.offset_to::<WRAPS>(position);
        let squared = offset.dot(offset);
        let apart = squared.simd_gt(SAME_SPOT);
        let mut seen = apart & squared.simd_lt(self.horizon);
        sums.on_my_spot = apart.select(sums.on_my_spot, sums.on_my_spot + one);
        let inverse = one / squared.sqrt();
        if DETAIL == PICKY {
            if let Some(least) = self.sight.least_cosine {
                seen &= (outlook.heading.dot(offset) * inverse).simd_ge(least) | !outlook.moving;
            }
            if let Some((axis, thickness)) = self.sight.layers {
                seen &= outlook.layer.simd_le(position[axis] / thickness);
            }
            if self.sight.radii_squared[3] > 0.0 {
                self.add_to_view(
                    seen & outlook.moving & squared.simd_lt(self.sight.radii_squared[3]),
                    offset,
                    outlook,
                    sums,
                );
            }
        }
        let counted = seen.select(one, zero);
        sums.neighbors += counted;
        let quantities = [offset, Lanes::splat(self.simd, velocity), offset];
        for (rule, quantity) in quantities.into_iter().enumerate() {
            let weight = if DETAIL == PLAIN {
                if rule == 0 { seen.select(inverse, zero) } else { counted }
            } else {
                let within = seen & squared.simd_lt(self.sight.radii_squared[rule]);
                sums.counts[rule] = within.select(sums.counts[rule] + one, sums.counts[rule]);
                let falloff = self.sight.flock.rules()[rule].falloff;
                within.select(
                    if falloff == 0 {
                        one
                    } else if falloff == 1 {
                        inverse
                    } else {
                        inverse * inverse
                    },
                    zero,
                )
            };
            sums.rules[rule].add_scaled(quantity, weight);
        }
    }

    #[inline(always)]
    fn add_to_view(
        &self,
        near: S::mask32s,
        offset: Lanes<S, DEEP>,
        outlook: &Outlook<S, DEEP>,
        sums: &mut Sums<S, DEEP>,
    ) {
        let across = outlook.heading.cross(offset);
        let sine = if DEEP { across.dot(across).sqrt() } else { across.z.abs() };
        let angle = angle(self.simd, sine, outlook.heading.dot(offset));
        let blocks = near & angle.simd_lt(self.sight.flock.view.cone);
        sums.counts[3] = blocks.select(sums.counts[3] + 1.0, sums.counts[3]);
        sums.rotation.add_scaled(across, (blocks & sine.simd_gt(TINY)).select(angle / sine, splat(self.simd, 0.0)));
    }

    #[inline(always)]
    fn report<const DETAIL: u8>(&self, sums: &Sums<S, DEEP>, whole_crowd: S::f32s, findings: &mut Findings) {
        let berths = &findings.berths[self.slots.start - findings.first_slot..][..self.slots.len()];
        let [rules @ .., view] = &mut findings.sensed;
        for (rule, column) in rules.iter_mut().enumerate().filter(|(_, column)| !column.is_empty()) {
            let count = if DETAIL == PLAIN { sums.neighbors } else { sums.counts[rule] };
            let scale = if self.sight.takes_mean(rule) { splat(self.simd, 1.0) / count.max(1.0) } else { whole_crowd };
            sums.rules[rule].times(if rule == 0 { -scale } else { scale }).scatter(berths, column);
        }
        if DETAIL == PICKY && !view.is_empty() {
            sums.rotation.times(whole_crowd * -self.sight.flock.view.gain).scatter(berths, view);
            for ((berth, slot), count) in berths.iter().zip(self.slots.clone()).zip(sums.counts[3].to_array()) {
                let velocity = Vec3::from_array(self.index.velocity.each_ref().map(|column| column[slot]));
                let sensed = &mut view[usize::from(*berth)];
                *sensed = if count > 0.0 { turned(velocity, *sensed) } else { Vec3::ZERO };
            }
        }
        let neighbors: S::u32s = (sums.neighbors * whole_crowd).to_int();
        let crowds = sums.on_my_spot.simd_gt(1.0).select(neighbors | Senses::SHARES_SPOT, neighbors);
        for (berth, crowd) in berths.iter().zip(crowds.as_slice()) {
            findings.crowds[usize::from(*berth)] = *crowd;
        }
    }
}
