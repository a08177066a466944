//! The hints and buttons over a round that is ready or being played.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Key, Rect, pos2, vec2},
};

use super::common::{Choice, act_on, round_keys};
use crate::app::game::{
    canvas::{CREAM, Canvas, CanvasSource, FAINT, HUD_HEIGHT, Layer},
    hud::pause_button_rect,
    menu,
    rules::{PlayerInput, Round},
    session::Session,
    state::{Screen, is_in_play},
};

const HINT_SECONDS: f32 = 12.0;

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(is_in_play);
    app.add_systems(EguiPrimaryContextPass, draw);
}

fn draw(
    mut source: CanvasSource,
    session: Res<Session>,
    round: Res<Round>,
    mut input: ResMut<PlayerInput>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let pause = menu::button(&canvas, pause_button_rect(&canvas), "Pause", false);
    draw_hints(&canvas, &round, session.uses_touch);
    if round.stars() > 0 {
        input.finishes |= offer_to_finish(&canvas);
    }
    let clicked = pause.clicked().then_some(Choice::Show(Screen::Paused));
    let choice = round_keys(&canvas, &session, Screen::Paused).or(clicked);
    act_on(choice, &mut commands);
    Ok(())
}

fn draw_hints(canvas: &Canvas, round: &Round, uses_touch: bool) {
    let plan = &round.level.plan;
    let mut bottom = canvas.screen.center_bottom() - vec2(0.0, 12.0);
    if !round.has_begun {
        let controls = describe_controls(uses_touch, round.level.scene.flock.is_3d());
        bottom.y = canvas.caption(bottom, &controls, 15.0, FAINT).top() - 6.0;
    }
    if round.seconds() < HINT_SECONDS && !plan.hint.is_empty() {
        canvas.caption(bottom, &plan.hint, 20.0, CREAM);
    } else if round.are_wary() && !plan.bold.is_empty() {
        let words = "The timid birds are ignoring your light.";
        canvas.caption(bottom, words, 16.0, FAINT);
    }
}

fn describe_controls(uses_touch: bool, is_3d: bool) -> String {
    let mut controls = if uses_touch {
        vec![
            "Shine to begin: hold a finger down",
            "Clap: tap with a second finger",
        ]
    } else {
        vec![
            "Shine to begin: hold left button or Space",
            "Move: mouse or arrows",
            "Clap: right button or X",
        ]
    };
    if is_3d && uses_touch {
        controls.push("Height: slide a second finger");
    } else if is_3d {
        controls.push("Height: wheel, or E and Q");
    }
    controls.join("   ·   ")
}

/// Returns whether the player has asked to end the round.
fn offer_to_finish(canvas: &Canvas) -> bool {
    let centre = pos2(canvas.screen.center().x, HUD_HEIGHT + 28.0);
    let rect = Rect::from_center_size(centre, vec2(400.0, 36.0));
    let button = menu::button(canvas, rect, "Enough are home. Finish now (Enter)", true);
    button.clicked() || menu::pressed(canvas, &[Key::Enter])
}
