//! The rules of a round, which advance once in each step of the flocks and need no window.
//!
//! They read a [`PlayerInput`], keep a [`Round`], and send a [`RoundEvent`] for each thing that
//! the player should see happen.

mod bodies;
mod grounds;
mod hawks;
mod light;
mod round;
mod score;
mod setup;

use bevy::prelude::*;
use bevy_murmur::prelude::*;

pub use self::{
    bodies::Turning,
    grounds::GROUND_REACH,
    hawks::Hawk,
    light::{CLAP_COST, CLAP_REACH, LIGHT_REACH},
    round::{PlayerInput, Round, RoundEvent, Tally},
    score::Roost,
    setup::begin,
};

pub fn plugin(app: &mut App) {
    let rules = (
        grounds::settle_birds,
        grounds::rouse_grounds,
        grounds::stay_on_fields,
        bodies::turn,
        score::report_removals,
        score::keep_score,
        light::carry_light,
        hawks::hunt,
    );
    app.init_resource::<PlayerInput>()
        .init_resource::<score::LastSeen>()
        .add_message::<RoundEvent>()
        .add_observer(score::note_where_a_bird_went)
        .add_observer(hawks::report_catch)
        .add_systems(
            FlockStep,
            rules
                .chain()
                .after(FlockSystems::Sense)
                .before(FlockSystems::Steer)
                .run_if(resource_exists::<Round>),
        );
}
