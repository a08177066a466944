//! The pass over neighbours, shared out between threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use bevy::prelude::*;
use fearless_simd::Level;

use super::{Index, Senses, Sight, Structure, brute, kernel, senses::Findings};
use crate::parallel::{Columns, Threads};

/// Up to this many boids, waking another thread costs more than it saves.
const FEW: usize = 1024;

impl Index {
    /// Fills `senses` with what every boid sees.
    pub fn sense(&self, sight: &Sight, senses: &mut Senses, threads: Threads) {
        self.sense_with(Level::new(), sight, senses, threads);
    }

    fn sense_with(&self, level: Level, sight: &Sight, senses: &mut Senses, threads: Threads) {
        let count = self.count();
        senses.crowds.resize(count, 0);
        for (column, radius) in senses.sensed.iter_mut().zip(sight.radii_squared) {
            column.resize(if radius > 0.0 { count } else { 0 }, Vec3::ZERO);
        }
        let (total, shared) = (AtomicU64::new(0), AtomicBool::new(false));
        let columns =
            (senses.sensed.each_mut().map(Vec::as_mut_slice), &mut senses.crowds[..], &self.routes.berth_in_piece[..]);
        let threads = if count > FEW { threads } else { Threads(1) };
        threads.each(columns.pieces(count, self.routes.piece), |(first_slot, (sensed, crowds, berths))| {
            let mut findings = Findings { first_slot, berths, sensed, crowds };
            match self.structure {
                Structure::None => brute::sense(self, sight, &mut findings),
                _ => kernel::sense(level, self, sight, &mut findings),
            }
            let crowds = findings.crowds.iter();
            total.fetch_add(crowds.clone().map(|crowd| u64::from(crowd & !Senses::SHARES_SPOT)).sum(), Relaxed);
            if crowds.fold(0, |any, crowd| any | crowd) & Senses::SHARES_SPOT != 0 {
                shared.store(true, Relaxed);
            }
        });
        (senses.total_neighbors, senses.any_share_a_spot) = (total.into_inner(), shared.into_inner());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ClearView, Engine, Flock, spatial::Entry};

    /// The integration tests only ever run the best instruction set that the machine has.
    #[test]
    fn every_instruction_set_finds_the_same_neighbours() {
        let best = Level::new();
        let mut levels = vec![best, Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend([best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2)].into_iter().flatten());
        let plain = Flock::new_3d(300.0, 200.0, 100.0);
        let picky =
            plain.clone().with_nearest(9).with_field_of_view(250.0).with_view(ClearView::default().with_weight(1.0));
        for flock in [plain, picky] {
            let sensed = |engine, level| {
                let boids = (0..2000).map(|id| flock.start.boid(&flock, id));
                let entries = boids.map(|boid| Entry { position: boid.position, velocity: boid.velocity }).collect();
                let (mut index, mut senses) = (Index { entries, ..default() }, Senses::default());
                index.rebuild(&flock, engine, Threads(1));
                index.sense_with(level, &Sight::new(&flock, 0), &mut senses, Threads(1));
                let berths = (0..2000).filter_map(|row| index.berth(row));
                berths.map(|berth| (senses.neighbors(berth), senses.sensed[1][berth])).collect::<Vec<_>>()
            };
            let expected = sensed(Engine::Brute, best);
            for level in &levels {
                for (found, expected) in sensed(Engine::Grid, *level).iter().zip(&expected) {
                    assert!(found.0 == expected.0 && found.1.distance(expected.1) < 1e-3, "{level:?}");
                }
            }
        }
    }
}
