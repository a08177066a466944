//! Which of the game's screens is shown.

use bevy::prelude::*;

use crate::app::shared::mode::Mode;

/// A change that is asked for takes effect in the next frame, before input is read.
#[derive(SubStates, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[source(Mode = Mode::Game)]
pub enum Screen {
    #[default]
    Title,
    Levels,
    /// The level is shown and waits for the player.
    Ready,
    Playing,
    Paused,
    Ended,
    Settings,
    /// After the finale.
    Farewell,
}

/// Whether a round is shown with no menu over it.
pub fn is_in_play(screen: Option<Res<State<Screen>>>) -> bool {
    screen.is_some_and(|screen| matches!(screen.get(), Screen::Ready | Screen::Playing))
}
