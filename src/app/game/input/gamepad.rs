//! A gamepad's buttons. To the menus it is a keyboard, so that none needs to know of it.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{Event, Key, Modifiers},
};

use crate::app::{
    game::{
        canvas::Layer,
        state::{Screen, is_in_play},
    },
    shared::mode::Mode,
};

pub const SHINE: [GamepadButton; 3] = [
    GamepadButton::South,
    GamepadButton::RightTrigger,
    GamepadButton::RightTrigger2,
];
pub const CLAP: [GamepadButton; 4] = [
    GamepadButton::West,
    GamepadButton::East,
    GamepadButton::LeftTrigger,
    GamepadButton::LeftTrigger2,
];

const IN_PLAY: [(GamepadButton, Key); 2] = [
    (GamepadButton::Start, Key::Escape),
    (GamepadButton::North, Key::Enter),
];
const IN_MENUS: [(GamepadButton, Key); 3] = [
    (GamepadButton::Start, Key::Escape),
    (GamepadButton::East, Key::Escape),
    (GamepadButton::South, Key::Enter),
];

/// Seconds until a held direction first repeats, and between repeats.
const FIRST_REPEAT: f32 = 0.45;
const REPEAT: f32 = 0.14;

/// A round can end between two taps of a button, and the second must not dismiss the result.
const DEAF_SECONDS: f32 = 0.6;

pub fn plugin(app: &mut App) {
    let press_keys = press_keys.run_if(in_state(Mode::Game));
    app.add_systems(EguiPrimaryContextPass, press_keys.before(Layer::Scenery))
        .add_systems(Update, enter_game.run_if(in_state(Mode::Explorer)))
        .add_observer(pause_when_unplugged.run_if(is_in_play));
}

#[derive(Default)]
struct Held {
    arrow: Option<Key>,
    until_repeat: f32,
    seconds_ended: f32,
}

fn press_keys(
    mut contexts: EguiContexts,
    pads: Query<&Gamepad>,
    screen: Res<State<Screen>>,
    time: Res<Time<Real>>,
    mut held: Local<Held>,
) -> Result {
    let seconds = time.delta_secs();
    let arrow = held.repeat(pads.iter().find_map(arrow_of), seconds);
    held.seconds_ended = match screen.get() {
        Screen::Ended => held.seconds_ended + seconds,
        _ => 0.0,
    };
    let (buttons, arrow): (&[_], _) = match screen.get() {
        Screen::Ready | Screen::Playing => (&IN_PLAY, None),
        Screen::Ended if held.seconds_ended < DEAF_SECONDS => (&[], None),
        _ => (&IN_MENUS, arrow),
    };
    let is_pressed = |(button, _): &&(_, Key)| pads.iter().any(|pad| pad.just_pressed(*button));
    let keys = buttons.iter().filter(is_pressed).map(|(_, key)| *key);
    let events = keys.chain(arrow).map(|key| Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    });
    contexts
        .ctx_mut()?
        .input_mut(|input| input.events.extend(events));
    Ok(())
}

fn arrow_of(pad: &Gamepad) -> Option<Key> {
    let push = pad.dpad() + pad.left_stick();
    let arrow = match (push.x.abs() > push.y.abs(), push.x > 0.0, push.y > 0.0) {
        (true, true, _) => Key::ArrowRight,
        (true, false, _) => Key::ArrowLeft,
        (false, _, true) => Key::ArrowUp,
        (false, _, false) => Key::ArrowDown,
    };
    (push.length() > 0.6).then_some(arrow)
}

impl Held {
    /// The arrow, if it is new or due to repeat.
    fn repeat(&mut self, arrow: Option<Key>, seconds: f32) -> Option<Key> {
        self.until_repeat -= seconds;
        if std::mem::replace(&mut self.arrow, arrow) != arrow {
            self.until_repeat = FIRST_REPEAT;
        } else if self.until_repeat < 0.0 {
            self.until_repeat = REPEAT;
        } else {
            return None;
        }
        arrow
    }
}

/// The explorer needs a pointer, so a gamepad must have a way back from it.
fn enter_game(pads: Query<&Gamepad>, mut mode: ResMut<NextState<Mode>>) {
    if pads
        .iter()
        .any(|pad| pad.just_pressed(GamepadButton::Start))
    {
        mode.set(Mode::Game);
    }
}

fn pause_when_unplugged(_: On<Remove, Gamepad>, mut screen: ResMut<NextState<Screen>>) {
    screen.set(Screen::Paused);
}
