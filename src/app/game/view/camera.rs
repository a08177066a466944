//! Frames a level that has land. The camera never turns, so that up on a stick is always one way.
//!
//! It looks at a point between the light and the birds nearest to that. A flat level is shown
//! whole, but in an upright window only until the day begins.

use bevy::{
    camera::{CameraUpdateSystems, ScalingMode},
    prelude::*,
};
use bevy_panorbit_camera::PanOrbitCameraSystemSet;

use crate::app::game::{
    canvas::{HUD_HEIGHT, zoom_for},
    land::Land,
    rules::Round,
    settings::Settings,
    sighting::Sighting,
};

/// The focus lies this share of the way from the light to the birds, and no farther than this.
const TOWARDS_BIRDS: f32 = 0.65;
const FARTHEST_FROM_LIGHT: f32 = 430.0;

/// Radians. The focus is seen below the middle of the view, which leaves room for the sky.
const ELEVATION: f32 = 0.44;
const STEEPEST: f32 = 1.05;
const BELOW_MIDDLE: f32 = 0.17;
const FIELD_OF_VIEW: f32 = 1.0;
/// From side to side, in a tall window.
const NARROWEST_FIELD: f32 = 0.8;

const NEAREST: f32 = 520.0;

/// Under a flat level, for the prompt, in the interface's units.
const FOOTROOM: f32 = 36.0;
/// The width of a flat level's shot once the day has begun.
const NARROW_VIEW: f32 = 860.0;

/// What the camera is looking at.
#[derive(Resource, Clone, Copy)]
pub struct Shot {
    focus: Vec3,
    /// In a valley.
    distance: f32,
    elevation: f32,
    /// How much of a flat level an upright window shows.
    width: f32,
    /// The round that it is of.
    scene: Entity,
}

impl Shot {
    /// In a valley, a pointer takes the light no farther than this from the focus. If it could,
    /// the camera would run after it without end.
    pub fn within_reach(&self, point: Vec3) -> Vec3 {
        let offset = (point - self.focus).with_y(0.0);
        self.focus.with_y(point.y) + offset.clamp_length_max(FARTHEST_FROM_LIGHT * 0.97)
    }
}

pub fn plugin(app: &mut App) {
    let frame = frame
        .run_if(resource_exists::<Round>)
        .after(PanOrbitCameraSystemSet)
        .before(CameraUpdateSystems)
        .before(TransformSystems::Propagate);
    app.insert_resource(Shot {
        focus: Vec3::ZERO,
        distance: NEAREST,
        elevation: ELEVATION,
        width: NARROW_VIEW,
        scene: Entity::PLACEHOLDER,
    })
    .add_systems(PostUpdate, frame);
}

fn frame(
    round: Res<Round>,
    (sighting, settings): (Res<Sighting>, Res<Settings>),
    window: Single<&Window>,
    camera: Single<(&mut Transform, &mut Projection), With<Camera3d>>,
    time: Res<Time<Real>>,
    mut shot: ResMut<Shot>,
) {
    let Some(land) = round.level.land() else {
        return;
    };
    let wanted = wanted_shot(&round, land, &sighting, settings.reduced_motion);
    if shot.scene == wanted.scene {
        let rate = if settings.reduced_motion { 0.9 } else { 1.5 };
        let seconds = time.delta_secs();
        let shot = &mut *shot;
        shot.focus.smooth_nudge(&wanted.focus, rate, seconds);
        for (now, wanted, rate) in [
            (&mut shot.distance, wanted.distance, rate / 2.0),
            (&mut shot.elevation, wanted.elevation, rate),
            (&mut shot.width, wanted.width, rate * 2.0),
        ] {
            now.smooth_nudge(&wanted, rate, seconds);
        }
    } else {
        *shot = wanted;
    }
    let aspect = window.width().max(1.0) / window.height().max(1.0);
    let (mut transform, mut projection) = camera.into_inner();
    (*transform, *projection) = if land.is_valley() {
        over_valley(&shot, land, aspect)
    } else {
        let point = zoom_for(&window, &settings) / window.height().max(1.0);
        from_side(&shot, land, aspect, point)
    };
}

fn wanted_shot(round: &Round, land: &Land, sighting: &Sighting, is_steady: bool) -> Shot {
    let roost = round
        .level
        .plan
        .roosts
        .first()
        .filter(|_| round.stars() > 0);
    let light = match roost {
        Some(roost) if round.is_over() => roost.position.0,
        _ => round.light,
    };
    let birds = sighting.gathering(light).filter(|_| !round.is_over());
    let apart = birds.unwrap_or(light) - light;
    let focus = light + (apart * TOWARDS_BIRDS).clamp_length_max(FARTHEST_FROM_LIGHT);
    // A great flock needs more room.
    let least = NEAREST * if round.total() > 2000 { 1.3 } else { 1.0 };
    let extra = if is_steady { 400.0 } else { apart.length() };
    let shows_all = !round.has_begun && !is_steady;
    let widest = if shows_all { f32::MAX } else { NARROW_VIEW };
    let mut shot = Shot {
        focus,
        distance: least + (extra * 0.6).min(420.0),
        elevation: ELEVATION,
        width: land.world.x.min(widest),
        scene: round.scene,
    };
    if !land.is_valley() {
        return shot;
    }
    // It rises until no cliff hides the birds or the light.
    let is_hidden = |shot: &Shot| {
        let seen = focus.with_y(focus.y.max(land.height(focus.xz()) + 30.0));
        [-1.0, 0.0, 1.0].into_iter().any(|side| {
            let eye = shot.eye() + Vec3::new(side * 150.0, -70.0, 0.0);
            land.hides(eye, seen) || land.hides(eye, light)
        })
    };
    while shot.elevation < STEEPEST && is_hidden(&shot) {
        shot.elevation += 0.03;
    }
    shot
}

impl Shot {
    fn eye(&self) -> Vec3 {
        self.focus + Quat::from_rotation_x(-self.elevation) * Vec3::Z * self.distance
    }
}

fn over_valley(shot: &Shot, land: &Land, aspect: f32) -> (Transform, Projection) {
    let mut eye = shot.eye();
    eye.y = eye.y.max(land.height(eye.xz()) + 60.0);
    let down = (eye.y - shot.focus.y).atan2(eye.z - shot.focus.z);
    let upright = 2.0 * ((NARROWEST_FIELD / 2.0).tan() / aspect).atan();
    let projection = PerspectiveProjection {
        fov: upright.clamp(FIELD_OF_VIEW, 1.6),
        near: 10.0,
        far: 30_000.0,
        aspect_ratio: aspect,
        ..default()
    };
    let rotation = Quat::from_rotation_x(BELOW_MIDDLE - down);
    (
        Transform::from_translation(eye).with_rotation(rotation),
        Projection::Perspective(projection),
    )
}

/// `point` is the share of the window's height that a unit of the interface takes.
fn from_side(shot: &Shot, land: &Land, aspect: f32, point: f32) -> (Transform, Projection) {
    let [above, below] = [HUD_HEIGHT, FOOTROOM].map(|room| (room * point).min(0.25));
    let least = land.world.y / (1.0 - above - below);
    let widest = if aspect > 1.2 {
        land.world.x
    } else {
        shot.width
    };
    let height = least.max(widest / aspect);
    let leeway = (land.world.x - height * aspect).max(0.0) / 2.0;
    // Most of what is to spare goes to the sky.
    let y = (height - least) * 0.15 + least * (above - below) / 2.0;
    let eye = Vec3::new(shot.focus.x.clamp(-leeway, leeway), y, 500.0);
    let projection = OrthographicProjection {
        scaling_mode: ScalingMode::FixedVertical {
            viewport_height: height,
        },
        near: 0.0,
        far: 2000.0,
        ..OrthographicProjection::default_3d()
    };
    (
        Transform::from_translation(eye),
        Projection::Orthographic(projection),
    )
}
