//! Records the selected flock for the plots, from the same statistics as `run --metrics`.

use std::collections::VecDeque;

use bevy::prelude::*;

use super::timing;
use crate::{flock::state::FlockState, simulation::statistics::Statistics};

const MOST_SAMPLES: usize = 400;

/// A CPU flock up to this size is measured all the time, so that the plots open with a past.
const CHEAP_TO_MEASURE: u32 = 50_000;

pub(super) struct Sample {
    pub statistics: Statistics,
    pub step_milliseconds: f32,
}

#[derive(Default)]
pub(super) struct Samples {
    /// The oldest comes first.
    pub recent: VecDeque<Sample>,
    /// The flock that they are of.
    flock: Option<Entity>,
    /// The flock whose `Statistics` the panel added, and so may remove.
    measured: Option<Entity>,
}

impl Samples {
    pub fn record(&mut self, world: &mut World, selected: Option<Entity>, shows_plots: bool) {
        let wanted = selected.filter(|&flock| {
            let state = world.get::<FlockState>(flock);
            state.is_some_and(|state| shows_plots || is_cheap_to_measure(state))
        });
        if self.measured != wanted {
            self.stop_measuring(world);
        }
        let Some(flock) = wanted else {
            return;
        };
        if let Some(&statistics) = world.get::<Statistics>(flock) {
            let step_milliseconds = timing::step_milliseconds(world);
            self.add(
                flock,
                Sample {
                    statistics,
                    step_milliseconds,
                },
            );
        } else {
            world.entity_mut(flock).insert(Statistics::default());
            self.measured = Some(flock);
        }
    }

    fn stop_measuring(&mut self, world: &mut World) {
        if let Some(flock) = self.measured.take()
            && let Ok(mut flock) = world.get_entity_mut(flock)
        {
            flock.remove::<Statistics>();
        }
    }

    /// Keeps one sample of a step, and starts again for another flock or after a restart.
    fn add(&mut self, flock: Entity, sample: Sample) {
        let step = sample.statistics.step;
        if self.flock != Some(flock) || step < self.last_step() {
            self.flock = Some(flock);
            self.recent.clear();
        }
        if step > self.last_step() {
            let too_old = self.recent.len().saturating_sub(MOST_SAMPLES);
            self.recent.drain(..too_old);
            self.recent.push_back(sample);
        }
    }

    fn last_step(&self) -> u64 {
        self.recent.back().map_or(0, |last| last.statistics.step)
    }
}

fn is_cheap_to_measure(state: &FlockState) -> bool {
    !state.engine().is_gpu() && state.boids() <= CHEAP_TO_MEASURE
}
