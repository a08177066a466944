//! Moves the camera with the main flock, in a scene that asks for that.

use bevy::prelude::*;
use bevy_murmur::{FlockClock, FlockScene, FlockState, Inspector, SceneParts, Statistics};
use bevy_panorbit_camera::PanOrbitCamera;

use crate::app::shared::framing::{FOLLOW_SECONDS, focus_on};

/// The place that the view is moved by, which trails the flock's centre.
#[derive(Resource, Default)]
pub struct Trail {
    pub place: Vec3,
    /// When it was last moved, in the flock's steps. With none it jumps to the flock.
    moment: Option<f64>,
}

/// Only the change is applied, so whatever the user has panned by is kept.
pub fn follow_flock(
    scene: Single<(&FlockScene, &SceneParts)>,
    flocks: Query<(&FlockState, Option<&Statistics>)>,
    mut orbit: Single<&mut PanOrbitCamera>,
    mut trail: ResMut<Trail>,
    (clock, time): (Res<FlockClock>, Res<Time<Virtual>>),
    inspector: Res<Inspector>,
    mut commands: Commands,
) {
    let (scene, parts) = *scene;
    let Some(&flock) = parts.flocks().first().filter(|_| scene.stage.follow) else {
        return;
    };
    let Ok((state, statistics)) = flocks.get(flock) else {
        return;
    };
    let Some(statistics) = statistics else {
        commands.entity(flock).try_insert(Statistics::default());
        return;
    };
    // After a restart, a GPU's figures are for the old flight until new ones come.
    if statistics.boids == 0 || statistics.step > state.step() || !statistics.centre.is_finite() {
        return;
    }
    let now = state.step() as f64 + f64::from(clock.blend(&time));
    let share = match trail.moment.replace(now) {
        Some(before) if now > before - 1.0 => {
            let lag = FOLLOW_SECONDS * clock.steps_per_second;
            1.0 - ((before - now).min(0.0) as f32 / lag).exp()
        }
        _ => 1.0,
    };
    let place = trail.place.lerp(statistics.centre, share);
    let moved = focus_on(scene, place) - focus_on(scene, trail.place);
    trail.place = place;
    if inspector.followed().is_none() {
        orbit.focus += moved;
        orbit.target_focus += moved;
        orbit.force_update = true;
    }
}
