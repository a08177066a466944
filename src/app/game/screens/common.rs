//! What the screens share: the choices that they offer, and the keys for them.

use bevy::prelude::*;
use bevy_egui::egui::Key;

use crate::app::{
    game::{
        canvas::{Canvas, DANGER},
        menu::{Focus, pressed},
        session::{Session, start_level},
        state::Screen,
    },
    shared::mode::Mode,
};

#[derive(Clone, Copy)]
pub enum Choice {
    Show(Screen),
    /// By its place in the session's list.
    StartLevel(usize),
    Explore,
    Quit,
}

/// Carries out what the player chose, if anything.
pub fn act_on(choice: Option<Choice>, commands: &mut Commands) {
    match choice {
        Some(Choice::Show(screen)) => commands.set_state(screen),
        Some(Choice::StartLevel(index)) => {
            commands.queue(move |world: &mut World| start_level(world, index));
        }
        Some(Choice::Explore) => commands.set_state(Mode::Explorer),
        Some(Choice::Quit) => {
            commands.write_message(AppExit::Success);
        }
        None => {}
    }
}

/// The keys of every screen that shows a round: R retries, and Escape or P goes to `back`.
pub fn round_keys(canvas: &Canvas, session: &Session, back: Screen) -> Option<Choice> {
    if pressed(canvas, &[Key::R]) {
        Some(Choice::StartLevel(session.level))
    } else if pressed(canvas, &[Key::Escape, Key::P]) {
        Some(Choice::Show(back))
    } else {
        None
    }
}

/// The items that close the menus of a round.
pub fn retry_or_leave(session: &Session) -> [(&'static str, Choice); 2] {
    [
        ("Retry (R)", Choice::StartLevel(session.level)),
        ("Levels", Choice::Show(Screen::Levels)),
    ]
}

pub fn focus_first_item(mut focus: ResMut<Focus>) {
    focus.0 = 0;
}

/// Says what is wrong with the stored progress, if anything is.
pub fn draw_progress_warning(canvas: &Canvas, session: &Session) {
    draw_warning(canvas, session.progress.message.as_deref());
}

pub fn draw_warning(canvas: &Canvas, message: Option<&str>) {
    if let Some(message) = message {
        canvas.caption(&[(message, 14.0, DANGER)]);
    }
}
