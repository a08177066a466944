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
    use super::*;
    use crate::{
        ClearView, Engine, Flock, flock::boid_state::BoidState, rules::RuleKind, spatial::Entry,
    };

    /// The integration tests only ever run the best instruction set that the machine has.
    #[test]
    fn every_instruction_set_finds_the_same_neighbours() {
        let best = Level::new();
        let mut levels = vec![best, Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(
            [
                best.as_avx2().map(Level::Avx2),
                best.as_sse4_2().map(Level::Sse4_2),
            ]
            .into_iter()
            .flatten(),
        );
        let plain = Flock::new_3d(300.0, 200.0, 100.0);
        let selective = plain
            .clone()
            .with_nearest(9)
            .with_field_of_view(250.0)
            .with_view(ClearView::default().with_weight(1.0));
        let few = selective.clone().with_nearest(5);
        for flock in [plain, selective, few] {
            let sensed = |engine, level| {
                let boids = (0..2000).map(|id| BoidState::born(&flock, &flock.start, id));
                let entries = boids
                    .map(|boid| Entry {
                        position: boid.position,
                        velocity: boid.velocity,
                    })
                    .collect();
                let mut index = Index::default();
                index.entries = entries;
                let mut senses = Senses::default();
                index.rebuild(&flock, engine, Threads(1));
                index.sense_with(level, &Sight::new(&flock, 0), &mut senses, Threads(1));
                let slots = (0..2000).filter_map(|row| index.slot(row));
                slots
                    .map(|slot| {
                        (
                            senses.neighbors(slot),
                            senses.get(RuleKind::Alignment, slot),
                        )
                    })
                    .collect::<Vec<_>>()
            };
            let expected = sensed(Engine::Brute, best);
            for level in &levels {
                for (found, expected) in sensed(Engine::Grid, *level).iter().zip(&expected) {
                    assert!(
                        found.0 == expected.0 && found.1.distance(expected.1) < 1e-3,
                        "{level:?}"
                    );
                }
            }
        }
    }
}
