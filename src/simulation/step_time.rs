//! Makes `Res<Time>` give the step inside `FlockStep`, as it does inside `FixedUpdate`.

use std::time::Duration;

use bevy::prelude::*;

#[derive(Resource, Clone, Default)]
pub(crate) struct StepTime {
    /// As of the end of the last step.
    own: Time,
    /// The game's, while the step's stands in for it.
    of_game: Option<Time>,
    /// How many calls to [`lend`] have yet to be taken back.
    loans: u32,
}

impl StepTime {
    pub fn go_back_to(&mut self, earlier: &Self) {
        self.own = earlier.own;
    }
}

pub(super) fn lend(world: &mut World, steps_per_second: f32) {
    let of_game = world.get_resource::<Time>().copied();
    let mut time = world.resource_mut::<StepTime>();
    time.loans += 1;
    if time.loans > 1 {
        return;
    }
    let seconds = (1.0 / f64::from(steps_per_second)).min(1000.0);
    let step = Duration::try_from_secs_f64(seconds).unwrap_or_default();
    time.own.advance_by(step);
    time.of_game = of_game;
    let own = time.own;
    replace(world, own);
}

pub(super) fn take_back(world: &mut World) {
    let mut time = world.resource_mut::<StepTime>();
    time.loans = time.loans.saturating_sub(1);
    if time.loans == 0
        && let Some(of_game) = time.of_game.take()
    {
        replace(world, of_game);
    }
}

fn replace(world: &mut World, with: Time) {
    if let Some(mut time) = world.get_resource_mut::<Time>() {
        *time = with;
    }
}
