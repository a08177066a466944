//! Tells the finger that carries the light from the others.

use bevy::{input::touch::Touch, prelude::*};

use crate::app::game::{canvas::is_on_field, settings::Settings};

/// In pixels.
const LONGEST_TAP: f32 = 16.0;

/// What fingers did in this frame.
#[derive(Resource, Default)]
pub struct Fingers {
    /// The one that carries the light.
    pub carrier: Option<Touch>,
    pub tapped: bool,
    /// In pixels.
    pub risen: f32,
}

/// The first finger on the field carries the light. Another taps to clap, or slides to change
/// the height.
pub fn follow_fingers(
    touches: Res<Touches>,
    window: Single<&Window>,
    settings: Res<Settings>,
    mut fingers: ResMut<Fingers>,
) {
    let carrier = fingers.carrier.map(|touch| touch.id());
    let is_other = |touch: &&Touch| carrier.is_some_and(|id| id != touch.id());
    let mut lifted = touches.iter_just_released().filter(is_other);
    fingers.tapped = lifted.any(|touch| touch.distance().length() < LONGEST_TAP);
    let sliding = touches.iter().filter(is_other);
    fingers.risen = sliding.map(|touch| -touch.delta().y).sum();
    let held = carrier.and_then(|id| touches.get_pressed(id));
    let new = touches
        .iter_just_pressed()
        .find(|touch| is_on_field(&window, &settings, touch.position()));
    fingers.carrier = held.or(new).copied();
}
