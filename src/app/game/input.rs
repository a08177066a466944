//! Turns the mouse, the keyboard, fingers or a gamepad into a [`PlayerInput`]. Any one will do.

mod aim;
mod fingers;
mod gamepad;

use bevy::prelude::*;
use bevy_murmur::RunFlockSteps;

use self::fingers::{Fingers, follow_fingers};
use super::{
    canvas::is_on_field,
    rules::{PlayerInput, Round},
    settings::Settings,
    state::{Screen, is_in_play},
};

pub fn plugin(app: &mut App) {
    let read = (follow_fingers, read_buttons, aim::read_aim).chain();
    app.init_resource::<Fingers>()
        .add_plugins(gamepad::plugin)
        // After the screen has changed, so that a retry is under way from its first step.
        .add_systems(
            RunFixedMainLoop,
            read.run_if(is_in_play).before(RunFlockSteps),
        )
        .add_systems(OnExit(Screen::Playing), stop_shining);
}

fn stop_shining(mut input: ResMut<PlayerInput>) {
    input.shines = false;
}

fn read_buttons(
    (keys, buttons): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>),
    (fingers, pads): (Res<Fingers>, Query<&Gamepad>),
    (window, settings): (Single<&Window>, Res<Settings>),
    screen: Res<State<Screen>>,
    mut next: ResMut<NextState<Screen>>,
    mut round: ResMut<Round>,
    mut input: ResMut<PlayerInput>,
) {
    let points_at_field = window
        .cursor_position()
        .is_some_and(|cursor| is_on_field(&window, &settings, cursor));
    input.shines = keys.pressed(KeyCode::Space)
        || (buttons.pressed(MouseButton::Left) && points_at_field)
        || fingers.carrier.is_some()
        || pads.iter().any(|pad| pad.any_pressed(gamepad::SHINE));
    input.claps |= keys.any_just_pressed([KeyCode::KeyX, KeyCode::ShiftLeft, KeyCode::ShiftRight])
        || buttons.just_pressed(MouseButton::Right)
        || fingers.tapped
        || pads.iter().any(|pad| pad.any_just_pressed(gamepad::CLAP));

    let begins_to_shine = keys.just_pressed(KeyCode::Space)
        || (buttons.just_pressed(MouseButton::Left) && points_at_field)
        || fingers.carrier.is_some()
        || pads.iter().any(|pad| pad.any_just_pressed(gamepad::SHINE));
    let begins = begins_to_shine || input.claps;
    round.has_begun = *screen == Screen::Playing || begins;
    if *screen == Screen::Ready && begins {
        next.set(Screen::Playing);
    }
}
