//! What a step is to a flock.
//!
//! A flock in ticks counts some things in steps, so they depend on how long a step is. A flock in
//! seconds must fly alike at any rate. Its settings are in seconds, and what the model itself
//! counts in steps, such as how far a boid looks ahead, is counted in *usual steps* of 1/60 s.

use super::Flock;

pub(crate) const USUAL_RATE: f32 = 60.0;

impl Flock {
    /// The rate of the [`FlockClock`](crate::FlockClock) that its settings are written for: one
    /// over `dt` for a flock in [`seconds`](field@Self::seconds) whose `dt` is below 1, or else 60.
    pub fn steps_per_second(&self) -> f32 {
        if self.seconds && self.dt < 1.0 && !is_step_of(self.dt, USUAL_RATE) {
            1.0 / self.dt
        } else {
            USUAL_RATE
        }
    }

    /// The `dt` that keeps it in time with a clock, if that is not the one that it has.
    pub(crate) fn dt_for(&self, steps_per_second: f32) -> Option<f32> {
        let is_running = steps_per_second > 0.0 && steps_per_second.is_finite();
        let dt = (1.0 / steps_per_second).clamp(1e-6, 1000.0);
        let differs = !is_step_of(self.dt, steps_per_second) && dt != self.dt;
        (self.seconds && is_running && differs).then_some(dt)
    }

    /// The time of a usual step. It grows for very long steps, or boids would not look past one.
    #[inline]
    pub(crate) fn usual_dt(&self) -> f32 {
        if self.seconds {
            (1.0 / USUAL_RATE).max(self.dt / 2.0)
        } else {
            self.dt
        }
    }

    /// How many usual steps a step is.
    #[inline]
    pub(crate) fn usual_steps(&self) -> f32 {
        if self.seconds {
            self.dt * USUAL_RATE
        } else {
            1.0
        }
    }

    /// What a step adds to the time of a setting that is in steps or seconds.
    pub(crate) fn step_length(&self) -> f32 {
        if self.seconds { self.dt } else { 1.0 }
    }

    /// The share of the way that a smoothed number goes in a step, given that for a usual step.
    #[inline]
    pub(crate) fn smoothing(&self, usual_share: f32) -> f32 {
        let steps = self.usual_steps();
        if steps == 1.0 {
            usual_share
        } else {
            1.0 - libm::powf(1.0 - usual_share, steps)
        }
    }

    pub(crate) fn inertia_in_step(&self) -> f32 {
        if self.seconds {
            libm::powf(self.inertia, self.dt)
        } else {
            self.inertia
        }
    }

    /// Random turns add up by their squares.
    pub(crate) fn noise_in_step(&self) -> f32 {
        self.noise * self.step_length().sqrt()
    }

    /// Steps from one whim of a wandering boid to the next.
    pub(crate) fn whim_steps(&self) -> u32 {
        const WHIM_TICKS: f32 = 48.0;
        let steps = if self.seconds {
            (WHIM_TICKS / self.usual_steps()).round()
        } else {
            WHIM_TICKS / self.dt
        };
        (steps as u32).max(2)
    }

    /// In ticks, after this many steps.
    pub(crate) fn time(&self, step: u64) -> f64 {
        step as f64 * f64::from(self.dt)
    }
}

/// Allows for rounding, so that a `dt` keeps its bits on the way to a rate and back.
fn is_step_of(dt: f32, steps_per_second: f32) -> bool {
    (dt * steps_per_second - 1.0).abs() < 1e-6
}
