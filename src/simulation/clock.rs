//! When flocks step.

use std::time::Duration;

use bevy::{platform::time::Instant, prelude::*};

use super::{
    schedule::{AfterSteps, FlockStep, FlockSystems, SettleFlocks},
    step_time,
};
use crate::flock::Flock;

/// With no frame budget, a wild speed would otherwise never let the frame end.
const MOST_STEPS_OWED: f64 = 10_000.0;

/// The flocks' own clock: a fixed timestep that can be paused and scaled apart from the game's.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn slow_motion(mut clock: ResMut<FlockClock>) {
///     clock.speed = 0.25;
/// }
/// ```
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Default)]
pub struct FlockClock {
    /// Steps in a second of game time, at speed 1. It sets the `dt` of each flock that is in
    /// [`seconds`](field@Flock::seconds).
    pub steps_per_second: f32,
    /// How fast the flocks' time runs against the game's.
    pub speed: f32,
    /// Stops the flocks. Their settings still take effect.
    pub paused: bool,
    /// Once a frame's steps have taken this long, the rest that are due are dropped: the flocks
    /// slow down and the game stays responsive. So are those that fall due while a shader for the
    /// GPU engines is compiled. `None` never drops a step, as a server wants.
    pub frame_budget: Option<Duration>,
    single_steps: u32,
    /// Steps that are due, and the part of one.
    owed: f64,
    /// The game time that `owed` is counted up to.
    counted_until: Duration,
    steps: u64,
    spent_this_frame: Duration,
    /// Whether the last step should be shown as it ended, with no interpolation.
    show_end: bool,
    stages: [Duration; 5],
    step_time: Duration,
    #[reflect(ignore)]
    step_started: Option<Instant>,
    #[reflect(ignore)]
    stage_started: Option<Instant>,
}

impl Default for FlockClock {
    fn default() -> Self {
        Self {
            steps_per_second: 60.0,
            speed: 1.0,
            paused: false,
            frame_budget: Some(Duration::from_millis(12)),
            single_steps: 0,
            owed: 0.0,
            counted_until: Duration::ZERO,
            steps: 0,
            spent_this_frame: Duration::ZERO,
            show_end: true,
            stages: default(),
            step_time: Duration::ZERO,
            step_started: None,
            stage_started: None,
        }
    }
}

impl FlockClock {
    /// Takes one step in the next frame, also while paused.
    pub fn step_once(&mut self) {
        self.single_steps += 1;
    }

    /// Steps taken since the app started.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How long the last step took on the CPU.
    pub fn step_time(&self) -> Duration {
        self.step_time
    }

    /// How long each stage of the last step took on the CPU.
    pub fn stage_times(&self) -> impl Iterator<Item = (FlockSystems, Duration)> + use<> {
        FlockSystems::ALL.into_iter().zip(self.stages)
    }

    /// How far through the last step boids are drawn, from 0 to 1.
    pub fn blend(&self, time: &Time<Virtual>) -> f32 {
        // In `FixedUpdate` the count lags the frame, by the host's own overstep.
        let uncounted = time
            .elapsed()
            .saturating_sub(self.counted_until)
            .as_secs_f64()
            * self.rate();
        if self.show_end {
            1.0
        } else {
            (self.owed + uncounted).min(1.0) as f32
        }
    }

    /// Drops the steps that are still due in this frame, if frames have a budget.
    #[cfg(feature = "gpu")]
    pub(crate) fn use_up_frame(&mut self) {
        self.spent_this_frame += self.frame_budget.unwrap_or_default();
    }

    fn rate(&self) -> f64 {
        let rate = f64::from(self.steps_per_second) * f64::from(self.speed);
        if self.paused || !rate.is_finite() {
            0.0
        } else {
            rate.max(0.0)
        }
    }

    fn take_due_step(&mut self) -> bool {
        if self.single_steps > 0 {
            self.single_steps -= 1;
            self.show_end = true;
            return true;
        }
        // Frame times are whole nanoseconds, so sixty sixtieths can fall just short of a second.
        if self.owed < 1.0 - 1e-4 {
            return false;
        }
        let spent = self.spent_this_frame;
        let is_over_budget =
            !spent.is_zero() && self.frame_budget.is_some_and(|most| spent >= most);
        self.show_end = is_over_budget;
        self.owed = if is_over_budget { 0.0 } else { self.owed - 1.0 };
        !is_over_budget
    }

    /// Adds the steps that have fallen due in the game's time.
    fn advance(&mut self, time: &Time) {
        self.owed += time.delta().as_secs_f64() * self.rate();
        self.counted_until = time.elapsed();
        let is_sound = (0.0..f32::INFINITY).contains(&(self.steps_per_second * self.speed));
        if self.owed > MOST_STEPS_OWED || !is_sound {
            warn_once!(
                "FlockClock: steps_per_second times speed must be 0 or more, and give at most \
                 {MOST_STEPS_OWED} steps a frame"
            );
            self.owed = self.owed.min(MOST_STEPS_OWED);
        }
    }
}

pub(super) fn start_frame(mut clock: ResMut<FlockClock>) {
    clock.spent_this_frame = Duration::ZERO;
}

pub(super) fn run_due_steps(world: &mut World) {
    let time = world.get_resource::<Time>().copied().unwrap_or_default();
    world.resource_mut::<FlockClock>().advance(&time);
    world.run_schedule(SettleFlocks);
    while world.resource_mut::<FlockClock>().take_due_step() {
        let started = Instant::now();
        let rate = world.resource::<FlockClock>().steps_per_second;
        step_time::lend(world, rate);
        world.run_schedule(FlockStep);
        step_time::take_back(world);
        world.resource_mut::<FlockClock>().spent_this_frame += started.elapsed();
    }
    world.run_schedule(AfterSteps);
}

pub(crate) fn keep_flocks_in_time(mut flocks: Query<&mut Flock>, clock: Res<FlockClock>) {
    for mut flock in &mut flocks {
        if let Some(dt) = flock.dt_for(clock.steps_per_second) {
            flock.dt = dt;
        }
    }
}

/// A game may run the schedule by hand, so this lends the step's time too.
pub(super) fn start_step(world: &mut World) {
    let mut clock = world.resource_mut::<FlockClock>();
    clock.step_started = Some(Instant::now());
    clock.stage_started = clock.step_started;
    let rate = clock.steps_per_second;
    step_time::lend(world, rate);
}

/// The system that notes how long a stage took.
pub(super) fn end_stage(stage: FlockSystems) -> impl Fn(ResMut<FlockClock>) {
    move |mut clock| {
        let now = Instant::now();
        if let Some(started) = clock.stage_started.replace(now) {
            clock.stages[stage as usize] = now - started;
        }
    }
}

pub(super) fn end_step(mut clock: ResMut<FlockClock>) {
    clock.step_time = clock
        .step_started
        .map_or(Duration::ZERO, |started| started.elapsed());
    clock.steps += 1;
}
