//! How far each boid is from walls and zones, at the least, and whether any prop may steer it. Most
//! boids are far from them all, and this is all that they pay.

mod survey;

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bevy::{ecs::entity::EntityHashMap, prelude::*};
use fearless_simd::{Level, dispatch};

use self::survey::Survey;
use super::{
    collision::{least_skin, skin_at},
    nearby::Surroundings,
};
use crate::{
    flock::Flock,
    model::bounds::Edges,
    simulation::{
        boid::Position,
        tables::{Run, Runs},
    },
};

const PIECE: usize = 4096;

/// By flock.
#[derive(Resource, Default)]
pub(super) struct Leeways(EntityHashMap<Leeway>);

#[derive(Default)]
pub(super) struct Leeway {
    /// By slot, the bits of how far a boid can go and meet nothing. The sign is set if a prop may
    /// steer it.
    rooms: Vec<AtomicU32>,
}

pub(super) fn measure(mut leeways: ResMut<Leeways>, surroundings: Res<Surroundings>, runs: Runs) {
    let needed_by = |flock: &Entity| {
        let nearby = surroundings.get(flock);
        nearby.filter(|it| it.has.walls || it.has.zones || it.has.pulls)
    };
    leeways.0.retain(|flock, _| needed_by(flock).is_some());
    for flock in runs.flocks.iter().filter(|flock| flock.is_on_cpu()) {
        let hash = runs.hash.flocks.get(&flock.entity);
        let Some((nearby, hash)) = needed_by(&flock.entity).zip(hash) else {
            continue;
        };
        let count = hash.index.count();
        let leeway = leeways.0.entry(flock.entity).or_default();
        leeway.rooms.resize_with(count, default);
        let speed = flock.settings.speed;
        let survey = Survey {
            nearby,
            index: &hash.index,
            range: 1.5 * speed.max.min(3.0 * speed.cruise) * flock.settings.dt,
            rooms: &leeway.rooms,
        };
        let threads = runs.threads().for_boids(count);
        threads.each((0..count).step_by(PIECE), |first| {
            let ranks = first..count.min(first + PIECE);
            dispatch!(Level::new(), simd => survey.measure(simd, ranks));
        });
    }
}

impl Leeways {
    pub fn of(&self, run: &Run) -> Option<&Leeway> {
        self.0.get(&run.entity())
    }
}

/// The most boids that are tested at once: a bit each.
const BATCH: usize = u64::BITS as usize;

impl Leeway {
    /// A boid that is newer than the index has no room, and may be steered.
    #[inline(always)]
    fn room(&self, slot: Option<usize>) -> f32 {
        let bits = slot.and_then(|slot| self.rooms.get(slot));
        bits.map_or(-0.0, |bits| f32::from_bits(bits.load(Relaxed)))
    }

    /// The places in a run of the boids that a prop may steer.
    #[inline(always)]
    pub fn steered(&self, run: &Run) -> impl Iterator<Item = usize> {
        let batches = run.boids.chunks(BATCH).enumerate();
        batches.flat_map(move |(number, boids)| {
            let mut bits = 0;
            for (at, boid) in boids.iter().enumerate() {
                let room = self.room(run.hash.index.slot(boid.row));
                bits |= u64::from(room.is_sign_negative()) << at;
            }
            places(number * BATCH, bits)
        })
    }

    /// Calls `work` with the place and the position of each boid of a run whose step may have met
    /// a wall, a zone or the world's edge.
    #[inline(always)]
    pub fn each_unclear(
        &self,
        run: &Run,
        positions: &mut [Position],
        mut work: impl FnMut(usize, &mut Vec3),
    ) {
        let mut steps = Steps {
            from: [[0.0; BATCH]; 3],
            rooms: [0.0; BATCH],
        };
        let batches = run.boids.chunks(BATCH).zip(positions.chunks_mut(BATCH));
        for (number, (boids, ends)) in batches.enumerate() {
            // A loop of its own, so that its cache misses overlap.
            for (at, boid) in boids.iter().enumerate().take(BATCH) {
                let slot = run.hash.index.slot(boid.row);
                let before = slot.and_then(|slot| run.hash.index.entries.get(slot));
                let from = before.map_or(Vec3::ZERO, |before| before.position);
                for axis in 0..3 {
                    steps.from[axis][at] = from[axis];
                }
                steps.rooms[at] = self.room(slot);
            }
            let bits = dispatch!(Level::new(), _ => steps.unclear(run.flock, ends));
            for at in places(0, bits) {
                work(number * BATCH + at, &mut ends[at].0);
            }
        }
    }
}

/// Where a batch of boids began the step, and their rooms there.
struct Steps {
    from: [[f32; BATCH]; 3],
    rooms: [f32; BATCH],
}

impl Steps {
    #[inline(always)]
    fn unclear(&self, flock: &Flock, ends: &[Position]) -> u64 {
        let least_skin = least_skin(flock);
        let half = match flock.world.edges {
            Edges::Wrap | Edges::Bounce => {
                (flock.world.size / 2.0).max(Vec3::splat(f32::MIN_POSITIVE))
            }
            Edges::Steer | Edges::Open => Vec3::INFINITY,
        };
        let [x, y, z] = &self.from;
        let mut bits = 0;
        for (at, Position(to)) in ends.iter().enumerate().take(BATCH) {
            let length = to.distance(Vec3::new(x[at], y[at], z[at])) + skin_at(*to, least_skin);
            let is_inside = (to.x.abs() < half.x) & (to.y.abs() < half.y) & (to.z.abs() < half.z);
            let is_clear = is_inside & (self.rooms[at].abs() > length);
            bits |= u64::from(!is_clear) << at;
        }
        bits
    }
}

/// Those of the bits that are set, counted on from `first`.
#[inline(always)]
fn places(first: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| first + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
