//! When flocks step.

use std::time::Duration;

use bevy::{platform::time::Instant, prelude::*};

use super::{AfterSteps, FlockStep, FlockSystems, SettleFlocks};

/// With no frame budget, a wild speed would otherwise never let the frame end.
const MOST_STEPS_OWED: f64 = 10_000.0;

/// The flocks' own clock: a fixed timestep that can be paused and scaled apart from the game's.
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Default)]
pub struct FlockClock {
    /// Steps in a second of game time, at speed 1.
    pub steps_per_second: f32,
    /// How fast the flocks' time runs against the game's.
    pub speed: f32,
    /// Stops the flocks. Their settings still take effect.
    pub paused: bool,
    /// Once a frame's steps have taken this long, the rest that are due are dropped: the flocks
    /// slow down and the game stays responsive. `None` never drops a step, as a server wants.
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
    marks: Option<(Instant, Instant)>,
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
            marks: None,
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

    /// Makes this step the frame's last, if frames have a budget.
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
        self.show_end = !self.spent_this_frame.is_zero()
            && self
                .frame_budget
                .is_some_and(|most| self.spent_this_frame >= most);
        self.owed = if self.show_end { 0.0 } else { self.owed - 1.0 };
        !self.show_end
    }
}

pub(super) fn start_frame(mut clock: ResMut<FlockClock>) {
    clock.spent_this_frame = Duration::ZERO;
}

pub(super) fn run_due_steps(world: &mut World) {
    let (delta, elapsed) = world
        .get_resource::<Time>()
        .map_or(default(), |time| (time.delta(), time.elapsed()));
    let mut clock = world.resource_mut::<FlockClock>();
    clock.owed += delta.as_secs_f64() * clock.rate();
    if clock.owed > MOST_STEPS_OWED
        || !(0.0..f32::INFINITY).contains(&(clock.steps_per_second * clock.speed))
    {
        warn_once!(
            "FlockClock: steps_per_second times speed must be 0 or more, and give at most {MOST_STEPS_OWED} steps a frame"
        );
        clock.owed = clock.owed.min(MOST_STEPS_OWED);
    }
    clock.counted_until = elapsed;
    world.run_schedule(SettleFlocks);
    while world.resource_mut::<FlockClock>().take_due_step() {
        let started = Instant::now();
        world.run_schedule(FlockStep);
        world.resource_mut::<FlockClock>().spent_this_frame += started.elapsed();
    }
    world.run_schedule(AfterSteps);
}

pub(super) fn start_step(mut clock: ResMut<FlockClock>) {
    let now = Instant::now();
    clock.marks = Some((now, now));
}

pub(super) fn end_stage<const STAGE: usize>(mut clock: ResMut<FlockClock>) {
    if let Some((step_started, stage_started)) = clock.marks {
        let now = Instant::now();
        clock.stages[STAGE] = now - stage_started;
        clock.marks = Some((step_started, now));
    }
}

pub(super) fn end_step(mut clock: ResMut<FlockClock>) {
    clock.step_time = clock
        .marks
        .map_or(Duration::ZERO, |(started, _)| started.elapsed());
    clock.steps += 1;
}
