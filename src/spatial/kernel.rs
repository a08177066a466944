//! The vectorised pass over neighbours.
//!
//! Each lane is one boid of a *block* of boids that lie together, and every candidate near the block
//! is shown to all lanes at once. So there are no ragged ends and no sums across lanes, and each
//! boid adds up its neighbours in rank order whatever the width of the vectors.

mod nearest;
mod sums;
mod view;

use std::{cell::RefCell, ops::Range};

use bevy::prelude::*;
use fearless_simd::{Level, Simd, dispatch, prelude::*};

use self::sums::Sums;
use super::{Extent, Index, Senses, Sight, senses::Tally};
use crate::{
    model::{
        bounds::per_period,
        lanes::{Lanes, splat},
    },
    rules::rule::TINY,
};

// The kernel is compiled in grades, and a flock runs the first that covers its settings.

/// One radius for all rules, and the usual falloffs.
const PLAIN: u8 = 0;
/// Also the view rule, with that radius and a narrow cone.
const PLAIN_WITH_VIEW: u8 = 1;
/// A radius and falloff for each rule, and no view rule.
const VARIED: u8 = 2;
/// Everything.
const PICKY: u8 = 3;

type Runs = Vec<Range<usize>>;

thread_local! {
    static RUNS: RefCell<Runs> = RefCell::new(Vec::with_capacity(1024));
}

pub(super) fn sense(
    level: Level,
    index: &Index,
    sight: &Sight,
    ranks: Range<usize>,
    senses: &Senses,
) -> Tally {
    let one_radius = sight
        .radii_squared
        .iter()
        .all(|radius| [0.0, sight.reach * sight.reach].contains(radius));
    let is_plain = one_radius && sight.flock.rules().map(|rule| rule.falloff) == [1, 0, 0];
    let grade = match (is_plain, sight.radii_squared[3] > 0.0) {
        _ if sight.least_cosine.is_some() || sight.layers.is_some() => PICKY,
        (true, false) => PLAIN,
        (true, true) if view::is_narrow(sight) => PLAIN_WITH_VIEW,
        (false, false) => VARIED,
        _ => PICKY,
    };
    let sense_blocks = match (index.is_3d, grade) {
        (false, PLAIN) => dispatched::<false, PLAIN>,
        (false, PLAIN_WITH_VIEW) => dispatched::<false, PLAIN_WITH_VIEW>,
        (false, VARIED) => dispatched::<false, VARIED>,
        (false, _) => dispatched::<false, PICKY>,
        (true, PLAIN) => dispatched::<true, PLAIN>,
        (true, PLAIN_WITH_VIEW) => dispatched::<true, PLAIN_WITH_VIEW>,
        (true, VARIED) => dispatched::<true, VARIED>,
        (true, _) => dispatched::<true, PICKY>,
    };
    RUNS.with_borrow_mut(|runs| sense_blocks(level, index, sight, ranks, senses, runs))
}

fn dispatched<const IS_3D: bool, const GRADE: u8>(
    level: Level,
    index: &Index,
    sight: &Sight,
    ranks: Range<usize>,
    senses: &Senses,
    runs: &mut Runs,
) -> Tally {
    dispatch!(level, simd => sense_blocks::<_, IS_3D, GRADE>(simd, index, sight, ranks, senses, runs))
}

#[inline(always)]
fn sense_blocks<S: Simd, const IS_3D: bool, const GRADE: u8>(
    simd: S,
    index: &Index,
    sight: &Sight,
    ranks: Range<usize>,
    senses: &Senses,
    runs: &mut Runs,
) -> Tally {
    let (mut first, mut group_end, mut tally) = (ranks.start, ranks.start, Tally::default());
    let period = index.period.unwrap_or_default();
    let period = [period, per_period(period)];
    let mut likely_radius = if sight.flock.nearest > 0 {
        index.spacing_at(first)
    } else {
        0.0
    };
    while first < ranks.end {
        if first == group_end {
            group_end = index.group_end(first).min(ranks.end);
        }
        let mut block = Block::<S, IS_3D>::new(
            simd,
            index,
            sight,
            first..group_end.min(first + S::f32s::LEN),
            period,
        );
        first = block.ranks.end;
        if sight.flock.nearest > 0 {
            likely_radius = block.narrow_to_nearest(likely_radius, runs);
        } else {
            block.find_runs(sight.reach, runs);
        }
        let (sums, whole_crowd) = block.add_up::<GRADE>(runs);
        block.report::<GRADE>(&sums, whole_crowd, senses, &mut tally);
    }
    tally
}

struct Block<'a, S: Simd, const IS_3D: bool> {
    simd: S,
    index: &'a Index,
    sight: &'a Sight<'a>,
    ranks: Range<usize>,
    /// The lanes that hold a boid of this block.
    used: S::mask32s,
    extent: Extent,
    position: Lanes<S, IS_3D>,
    /// The squared distance below which a boid can be a neighbour.
    horizon: S::f32s,
    /// Whether offsets to the current runs must be taken round the world.
    wraps: bool,
    /// The number of ranks in the current runs.
    candidates: usize,
    /// The size of a wrapping world, and one over that.
    period: [Vec3; 2],
}

/// What only some grades need to know about each lane.
struct Outlook<S: Simd, const IS_3D: bool> {
    heading: Lanes<S, IS_3D>,
    moving: S::mask32s,
    layer: S::f32s,
    cone: view::Cone,
}

impl<'a, S: Simd, const IS_3D: bool> Block<'a, S, IS_3D> {
    #[inline(always)]
    fn new(
        simd: S,
        index: &'a Index,
        sight: &'a Sight,
        ranks: Range<usize>,
        period: [Vec3; 2],
    ) -> Self {
        let position = Lanes::<S, IS_3D>::load(simd, &index.sorted.position, ranks.start);
        let used = S::mask32s::from_bitmask(simd, (1 << ranks.len()) - 1);
        let first = Lanes::<S, IS_3D>::splat(simd, index.sorted.position(ranks.start));
        let [x, y, z] = [
            used.select(position.x, first.x),
            used.select(position.y, first.y),
            used.select(position.z, first.z),
        ];
        let extent = Extent {
            low: Vec3::new(
                x.reduce_min(),
                y.reduce_min(),
                if IS_3D { z.reduce_min() } else { 0.0 },
            ),
            high: Vec3::new(
                x.reduce_max(),
                y.reduce_max(),
                if IS_3D { z.reduce_max() } else { 0.0 },
            ),
        };
        let (position, horizon) = (Lanes { x, y, z }, splat(simd, sight.reach * sight.reach));
        Self {
            simd,
            index,
            sight,
            ranks,
            used,
            extent,
            position,
            horizon,
            wraps: false,
            candidates: 0,
            period,
        }
    }

    #[inline(always)]
    fn find_runs(&mut self, radius: f32, runs: &mut Runs) {
        runs.clear();
        self.wraps = self.index.near(self.extent, radius, |run| runs.push(run));
        self.candidates = runs.iter().map(|run| run.end - run.start).sum();
    }

    #[inline(always)]
    fn offset_to<const WRAPS: bool>(&self, other: Vec3) -> Lanes<S, IS_3D> {
        let offset = Lanes::splat(self.simd, other).minus(self.position);
        let [period, per_period] = self.period;
        if WRAPS {
            offset.shortest(
                Lanes::splat(self.simd, period),
                Lanes::splat(self.simd, per_period),
            )
        } else {
            offset
        }
    }

    /// The sums of each lane, and how many times larger its crowd is than the sample of it.
    #[inline(always)]
    fn add_up<const GRADE: u8>(&mut self, runs: &[Range<usize>]) -> (Sums<S, IS_3D>, S::f32s) {
        let (simd, zero) = (self.simd, splat(self.simd, 0.0));
        let (mut sums, outlook) = (Sums::new(simd), self.outlook());
        let passes = self.sight.passes(self.candidates, self.ranks.start);
        let (mut looking, mut passes_made) = (self.used, zero);
        let most_passes = match passes.count {
            1 => 1,
            count => count.min(self.sight.most_candidates() / self.candidates.div_ceil(count)),
        };
        for pass in 0..most_passes {
            if self.wraps {
                self.add_runs::<GRADE, true>(
                    runs,
                    passes.skip(pass),
                    passes.count,
                    &outlook,
                    &mut sums,
                );
            } else {
                self.add_runs::<GRADE, false>(
                    runs,
                    passes.skip(pass),
                    passes.count,
                    &outlook,
                    &mut sums,
                );
            }
            if passes.count == 1 {
                return (sums, splat(simd, 1.0));
            }
            passes_made += looking.select(splat(simd, 1.0), zero);
            let others = sums.neighbors + (sums.on_my_spot - 1.0).max(zero);
            looking &= others.simd_le(self.sight.flock.crowd_limit as f32);
            self.horizon = looking.select(self.horizon, zero);
            if looking.all_false() {
                break;
            }
        }
        (
            sums,
            splat(simd, passes.count as f32) / passes_made.max(1.0),
        )
    }

    #[inline(always)]
    fn velocity(&self) -> Lanes<S, IS_3D> {
        Lanes::load(self.simd, &self.index.sorted.velocity, self.ranks.start)
    }

    #[inline(always)]
    fn outlook(&self) -> Outlook<S, IS_3D> {
        let speed = self.velocity().dot(self.velocity()).sqrt();
        let (axis, thickness) = self.sight.layers.unwrap_or((0, 1.0));
        let along = if axis == 0 {
            self.position.x
        } else if axis == 1 {
            self.position.y
        } else {
            self.position.z
        };
        Outlook {
            heading: self
                .velocity()
                .times(splat(self.simd, 1.0) / speed.max(TINY)),
            moving: speed.simd_gt(TINY),
            layer: (along / thickness).floor(),
            cone: view::Cone::of(self.sight),
        }
    }

    /// Adds every `stride`th candidate after the first `skip`. Counting on from run to run keeps a sample even.
    #[inline(always)]
    fn add_runs<const GRADE: u8, const WRAPS: bool>(
        &self,
        runs: &[Range<usize>],
        mut skip: usize,
        stride: usize,
        outlook: &Outlook<S, IS_3D>,
        sums: &mut Sums<S, IS_3D>,
    ) {
        let ([x, y, z], [vx, vy, vz]) = (&self.index.sorted.position, &self.index.sorted.velocity);
        let (z, vz) = if IS_3D { (z, vz) } else { (x, vx) };
        for run in runs {
            let (x, y, z) = (&x[..run.end], &y[..run.end], &z[..run.end]);
            let (vx, vy, vz) = (&vx[..run.end], &vy[..run.end], &vz[..run.end]);
            let mut at = run.start + skip;
            while at < run.end {
                let position = Vec3::new(x[at], y[at], if IS_3D { z[at] } else { 0.0 });
                self.add::<GRADE, WRAPS>(
                    position,
                    Vec3::new(vx[at], vy[at], vz[at]),
                    outlook,
                    sums,
                );
                at += stride;
            }
            skip = at - run.end;
        }
    }
}
