//! How far the player's light is lit. It eases, so that tapping does not flash.

use bevy::prelude::*;

use crate::app::game::{rules::Round, settings::Settings};

/// From 0 to 1.
#[derive(Resource, Default)]
pub struct Lit(pub f32);

pub fn plugin(app: &mut App) {
    app.init_resource::<Lit>().add_systems(Update, ease);
}

fn ease(
    round: Option<Res<Round>>,
    settings: Res<Settings>,
    time: Res<Time<Real>>,
    mut lit: ResMut<Lit>,
) {
    let seconds = if settings.reduced_motion { 0.8 } else { 0.2 };
    let is_shining = round.is_some_and(|round| round.is_shining);
    let change = time.delta_secs() / if is_shining { seconds } else { -seconds };
    lit.0 = (lit.0 + change).clamp(0.0, 1.0);
}
