//! The pass over neighbours, shared out between threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use fearless_simd::Level;

use super::{
    brute,
    index::{Index, Structure},
    kernel,
    senses::{Senses, Tally},
    sight::Sight,
};
use crate::parallel::Threads;

/// Up to this many boids, waking another thread costs more than it saves.
pub(crate) const FEW: usize = 2048;

impl Index {
    /// Fills `senses` with what every boid sees.
    pub fn sense(&self, sight: &Sight, senses: &mut Senses, threads: Threads) {
        self.sense_with(Level::new(), sight, senses, threads);
    }

    fn sense_with(&self, level: Level, sight: &Sight, senses: &mut Senses, threads: Threads) {
        let count = self.count();
        senses.resize(count, self.is_3d, |kind| sight.is_on(kind));
        let neighbors = AtomicU64::new(0);
        let any_share_a_spot = AtomicBool::new(false);
        let threads = if count > FEW { threads } else { Threads(1) };
        // Many pieces, because a crowded one can cost a hundred times an empty one.
        let piece = (count / 256).clamp(512, 8192);
        threads.each((0..count).step_by(piece), |first| {
            let ranks = first..count.min(first + piece);
            let tally = match self.structure {
                Structure::None => brute::sense(self, sight, ranks, senses),
                _ => kernel::sense(level, self, sight, ranks, senses),
            };
            neighbors.fetch_add(tally.neighbors, Relaxed);
            any_share_a_spot.fetch_or(tally.any_share_a_spot, Relaxed);
        });
        senses.tally = Tally {
            neighbors: neighbors.into_inner(),
            any_share_a_spot: any_share_a_spot.into_inner(),
        };
    }
}

#[cfg(test)]
mod tests {
    use bevy::prelude::*;

    use super::*;
    use crate::{
        ClearView, Edges, Engine, Flock, Rule, Start,
        flock::boid_state::BoidState,
        model::random::{Purpose, Random},
        rules::RuleKind,
        spatial::Entry,
    };

    /// The best first. The integration tests only ever run that.
    fn levels() -> Vec<Level> {
        let best = Level::new();
        let levels = [
            Some(best),
            #[cfg(target_arch = "x86_64")]
            best.as_avx2().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            best.as_sse4_2().map(Level::Sse4_2),
            Some(Level::baseline()),
        ];
        levels.into_iter().flatten().collect()
    }

    /// For each newborn boid, its neighbours and what each rule that is on has sensed.
    fn sensed(flock: &Flock, engine: Engine, level: Level) -> Vec<(u32, Vec<Vec3>)> {
        let boids = (0..flock.boids).map(|id| BoidState::born(flock, &flock.start, id));
        let mut index = Index::default();
        let entries = boids.map(|boid| Entry::new(flock, boid.position, boid.velocity));
        index.entries.extend(entries);
        index.rebuild(flock, engine, Threads(1));
        let sight = Sight::new(flock, 0);
        let mut senses = Senses::default();
        index.sense_with(level, &sight, &mut senses, Threads(1));
        let slots = (0..flock.boids).filter_map(|row| index.slot(row));
        let of_boid = |slot| {
            let rules = RuleKind::ALL.into_iter().filter(|kind| sight.is_on(*kind));
            let by_rule = rules.map(|kind| senses.get(kind, slot));
            (senses.neighbors(slot), by_rule.collect())
        };
        slots.map(of_boid).collect()
    }

    #[test]
    fn every_instruction_set_finds_the_same_neighbours() {
        let plain = Flock::new_3d(300.0, 200.0, 100.0).with_boids(2000);
        let selective = plain
            .clone()
            .with_nearest(9)
            .with_field_of_view(250.0)
            .with_view(ClearView::default().with_weight(1.0));
        let few = selective.clone().with_nearest(5);
        for flock in [plain, selective, few] {
            for flock in [flock.clone().with_portable(true), flock] {
                let expected = sensed(&flock, Engine::Brute, Level::new());
                for level in levels() {
                    let found = sensed(&flock, Engine::Grid, level);
                    for (found, expected) in found.iter().zip(&expected) {
                        let mut rules = found.1.iter().zip(&expected.1);
                        let is_near = rules.all(|(a, b)| a.distance(*b) < 1e-3);
                        assert!(found.0 == expected.0 && is_near, "{level:?}");
                    }
                }
            }
        }
    }

    fn random_flock(seed: u64) -> Flock {
        let mut random = Random::new(seed, 0).stream(0, Purpose::Sample);
        let mut one_of = |choices: &[f32]| choices[random.bits() as usize % choices.len()];
        let size = Vec3::new(one_of(&[70.0, 300.0, 2000.0]), 200.0, one_of(&[0.0, 130.0]));
        let mut flock = Flock::new_3d(size.x, size.y, size.z)
            .with_seed(seed)
            .with_boids(one_of(&[60.0, 500.0, 2500.0]) as u32)
            .with_edges([Edges::Wrap, Edges::Open][one_of(&[0.0, 0.0, 1.0]) as usize])
            .with_start(Start::default().with_radius(one_of(&[0.0, 0.0, 30.0])))
            .with_nearest(one_of(&[0.0, 0.0, 0.0, 3.0, 7.0, 20.0]) as u32)
            .with_crowd_limit(one_of(&[0.0, 0.0, 4.0, 32.0]) as u32)
            .with_field_of_view(one_of(&[360.0, 360.0, 200.0]))
            .with_separation(Rule::new(one_of(&[15.0, 40.0]), 1.0).with_falloff(1));
        flock.cohesion.softness = one_of(&[0.0, 0.0, 0.0, 0.6]);
        flock.cohesion.border = one_of(&[0.0, 0.0, 0.0, 1.0]) > 0.0;
        flock.view.radius = 40.0;
        flock.view.weight = one_of(&[0.0, 1.0]);
        flock.view.cone = one_of(&[1.0, 2.0]);
        flock
    }

    #[test]
    fn a_portable_flock_senses_the_same_bits_with_every_instruction_set() {
        for seed in 0..200 {
            let flock = random_flock(seed).with_portable(true);
            for engine in [Engine::Grid, Engine::Tree] {
                let expected = sensed(&flock, engine, Level::new());
                for level in levels().into_iter().skip(1) {
                    let is_same = sensed(&flock, engine, level) == expected;
                    assert!(is_same, "seed {seed} on {engine} with {level:?}");
                }
            }
        }
    }
}
