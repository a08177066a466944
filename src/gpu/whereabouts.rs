//! A box that holds a flock's boids, so that a view which misses it needs no draw.
//!
//! It grows with each step by as far as a boid can fly, and is measured again now and then.

use crate::{
    flock::{Flock, boid_state::BoidState},
    model::{bounds::Edges, ground::Travel, integrator::Integrator, math::sane},
    spatial::Extent,
};

const STEPS_BETWEEN_MEASUREMENTS: u32 = 16;

/// Room for rounding, and for the nudge that parts boids on one spot.
const SPARE: f32 = 1.1;

/// How far one step can take a boid.
#[derive(Clone, Copy, Default)]
pub(super) struct StepLimit {
    /// Infinite if a boid can jump, or has no top speed.
    speed: f32,
    dt: f32,
    has_walls: bool,
}

impl StepLimit {
    pub fn new(flock: &Flock, has_walls: bool, props_have_changed: bool) -> Self {
        let can_jump = matches!(flock.world.edges, Edges::Wrap | Edges::Bounce)
            || flock.integrator == Integrator::Verlet
            || flock.body > 0.0
            || flock.ground.travel == Travel::Walk
            || (has_walls && props_have_changed);
        let top_speed = flock.speed.max * (1.0 + flock.speed.spread);
        Self {
            speed: if can_jump { f32::INFINITY } else { top_speed },
            dt: flock.dt,
            has_walls,
        }
    }
}

/// Where boids were, and how far they can have gone since.
#[derive(Clone, Copy)]
struct Estimate {
    start: Extent,
    travel: f32,
}

impl Estimate {
    const EMPTY: Self = Self {
        start: Extent::EMPTY,
        travel: 0.0,
    };
}

pub(super) struct Whereabouts {
    known: Estimate,
    /// What the measurement that is on its way leaves out.
    unmeasured: Estimate,
    /// No boid is faster.
    speed: f32,
    has_new_boids: bool,
    /// In a row and since the last measurement, of those that had a limit.
    steps: u32,
}

impl Whereabouts {
    pub const NO_BOIDS: Self = Self {
        known: Estimate::EMPTY,
        unmeasured: Estimate::EMPTY,
        speed: 0.0,
        has_new_boids: false,
        steps: 0,
    };

    pub fn add(&mut self, boids: &[BoidState]) {
        let extent = Extent::around(boids.iter().map(|boid| sane(boid.position)));
        for estimate in [&mut self.known, &mut self.unmeasured] {
            estimate.start = estimate.start.joined(extent);
        }
        let speeds = boids.iter().map(|boid| sane(boid.velocity).length());
        self.speed = speeds.fold(self.speed, f32::max);
        self.has_new_boids = true;
    }

    pub fn shift(&mut self, distance: f32) {
        self.known.travel += distance;
        self.unmeasured.travel += distance;
    }

    pub fn speed_up(&mut self, by: f32) {
        self.speed += by;
    }

    pub fn step(&mut self, limit: StepLimit) {
        // A boid that starts inside a solid jumps out of it.
        let travel = if limit.has_walls && self.has_new_boids {
            f32::INFINITY
        } else {
            self.speed.max(limit.speed) * limit.dt * SPARE
        };
        self.known.travel += travel;
        self.unmeasured.travel += travel;
        self.speed = limit.speed;
        self.has_new_boids = false;
        self.steps = if travel.is_finite() {
            self.steps.saturating_add(1)
        } else {
            0
        };
    }

    pub fn needs_measuring(&self) -> bool {
        self.steps >= STEPS_BETWEEN_MEASUREMENTS
    }

    pub fn start_measuring(&mut self) {
        self.unmeasured = Estimate::EMPTY;
        self.steps = 0;
    }

    pub fn finish_measuring(&mut self, measured: Extent) {
        self.known = Estimate {
            start: self.unmeasured.start.joined(measured),
            ..self.unmeasured
        };
    }

    /// The box and the boids' top speed, if those are known.
    pub fn now(&self) -> Option<(Extent, f32)> {
        let extent = self.known.start.grown(self.known.travel);
        extent.size().is_finite().then_some((extent, self.speed))
    }
}
