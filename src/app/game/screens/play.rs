//! The prompt and the buttons over a round that is ready or being played.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Align2, Key, vec2},
};

use super::common::{Choice, act_on, round_keys};
use crate::app::game::{
    canvas::{CREAM, Canvas, CanvasSource, GOLD, Layer},
    coach::{Coach, Prompt, Situation},
    device::Device,
    hud::pause_button_rect,
    menu,
    rules::{Hawk, PlayerInput, Round},
    session::Session,
    sighting::Sighting,
    state::{Screen, is_in_play},
};

pub fn plugin(app: &mut App) {
    let draw = (draw_buttons, draw_prompt).chain();
    app.add_systems(
        EguiPrimaryContextPass,
        draw.in_set(Layer::Menu).run_if(is_in_play),
    );
}

fn draw_buttons(
    mut source: CanvasSource,
    session: Res<Session>,
    round: Res<Round>,
    mut input: ResMut<PlayerInput>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let pause = menu::button(&canvas, pause_button_rect(&canvas), "Pause", false);
    if round.stars() > 0 {
        input.finishes |= offer_to_finish(&canvas, round.stars());
    }
    let clicked = pause.clicked().then_some(Choice::Show(Screen::Paused));
    let choice = round_keys(&canvas, &session, Screen::Paused).or(clicked);
    act_on(choice, &mut commands);
    Ok(())
}

/// It lies along the bottom, which in a flat level is under the ground.
fn draw_prompt(
    mut source: CanvasSource,
    session: Res<Session>,
    round: Res<Round>,
    sighting: Res<Sighting>,
    hawks: Query<&Hawk>,
    mut coach: Local<Coach>,
) -> Result {
    let canvas = source.canvas()?;
    let situation = Situation {
        round: &round,
        sighting: &sighting,
        has_diving_hawk: hawks.iter().any(|hawk| hawk.is_diving),
        is_learning: round.level.number() == Some(1) || session.progress.is_empty(),
    };
    let prompt = coach.advance(&situation, canvas.delta);
    // The offer to finish has its place.
    let Some(prompt) = prompt.filter(|_| round.stars() == 0) else {
        return Ok(());
    };
    let size = if canvas.screen.height() < 500.0 {
        15.0
    } else {
        19.0
    };
    let words = prompt.words(&round, canvas.device);
    if prompt == Prompt::Hint && !round.has_begun {
        let begin = canvas.device.to_begin(&round.level);
        canvas.caption(&[(&words, size, CREAM), (&begin, size.min(16.0), GOLD)]);
    } else {
        canvas.caption(&[(&words, size, CREAM)]);
    }
    Ok(())
}

/// Returns whether the player has asked to end the round.
fn offer_to_finish(canvas: &Canvas, stars: u8) -> bool {
    const OFFER: &str = "Enough are home. Finish now (Enter)";
    let bottom = canvas.screen.center_bottom() - vec2(0.0, 7.0);
    let rect = Align2::CENTER_BOTTOM.anchor_size(bottom, vec2(380.0, 38.0));
    let button = menu::card(canvas, rect, OFFER, true);
    let finish = match canvas.device {
        Device::Desk => "finish (Enter)",
        Device::Touch => "tap here to finish",
        Device::Gamepad => "finish (Y)",
    };
    let words = match stars {
        3 => format!("Three stars! Now {finish}"),
        _ => format!("Won! Play on for stars, or {finish}"),
    };
    canvas.centred_text(rect.center(), &words, 17.0, GOLD);
    button.clicked() || menu::pressed(canvas, &[Key::Enter])
}
