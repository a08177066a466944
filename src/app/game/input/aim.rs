//! Where the player wants the light.

use bevy::{
    ecs::system::SystemParam,
    input::mouse::{AccumulatedMouseScroll, MouseScrollUnit},
    prelude::*,
};

use super::fingers::Fingers;
use crate::app::game::{
    land::Land,
    level::{LIGHT_HEIGHT, Level},
    rules::{PlayerInput, Round},
    view::Shot,
};

/// Units a second. A key starts near a bird's pace, for leading, and speeds up when it is held.
const FIRST_KEY_SPEED: f32 = 170.0;
const FULL_SPEED: f32 = 560.0;
const SECONDS_TO_FULL_SPEED: f32 = 0.7;
/// A worn stick rests this far from its centre.
const SLACK: f32 = 0.12;
const HEIGHT_PER_NOTCH: f32 = 45.0;
const PIXELS_PER_NOTCH: f32 = 40.0;

#[derive(SystemParam)]
pub struct Devices<'w, 's> {
    keys: Res<'w, ButtonInput<KeyCode>>,
    wheel: Res<'w, AccumulatedMouseScroll>,
    fingers: Res<'w, Fingers>,
    pads: Query<'w, 's, &'static Gamepad>,
    window: Single<'w, 's, &'static Window>,
}

impl Devices<'_, '_> {
    /// Right, forward and up, each from -1 to 1. A gamepad's cross counts as keys.
    fn key_axes(&self) -> Vec3 {
        use KeyCode::*;
        let axis = |less: [KeyCode; 2], more: [KeyCode; 2]| {
            f32::from(self.keys.any_pressed(more)) - f32::from(self.keys.any_pressed(less))
        };
        let cross: Vec2 = self.pads.iter().map(Gamepad::dpad).sum();
        Vec3::new(
            axis([KeyA, ArrowLeft], [KeyD, ArrowRight]) + cross.x,
            axis([KeyS, ArrowDown], [KeyW, ArrowUp]) + cross.y,
            axis([KeyQ, PageDown], [KeyE, PageUp]),
        )
    }

    /// The same of sticks. Half of a stick's travel is spent below a quarter of full speed.
    fn stick_axes(&self) -> Vec3 {
        let eased = |stick: Vec2| {
            let push = ((stick.length() - SLACK) / (1.0 - SLACK)).clamp(0.0, 1.0);
            stick.normalize_or_zero() * push * push
        };
        let axes = |pad: &Gamepad| eased(pad.left_stick()).extend(eased(pad.right_stick()).y);
        self.pads.iter().map(axes).sum()
    }

    /// How far the wheel has turned, or a second finger has slid.
    fn notches(&self) -> f32 {
        let pixels = match self.wheel.unit {
            MouseScrollUnit::Pixel => self.wheel.delta.y,
            MouseScrollUnit::Line => self.wheel.delta.y * PIXELS_PER_NOTCH,
        };
        (pixels + self.fingers.risen) / PIXELS_PER_NOTCH
    }
}

/// What aiming remembers from frame to frame.
#[derive(Default)]
pub struct Aiming {
    /// The round that it is for.
    scene: Option<Entity>,
    cursor: Option<Vec2>,
    /// The mouse steers from when it moves until a key or a stick does.
    uses_mouse: bool,
    seconds_held: f32,
}

impl Aiming {
    fn key_velocity(&mut self, direction: Vec3, seconds: f32) -> Vec3 {
        if direction == Vec3::ZERO {
            self.seconds_held = 0.0;
        } else {
            self.seconds_held += seconds;
        }
        let ramp = (self.seconds_held / SECONDS_TO_FULL_SPEED).min(1.0).powi(2);
        direction * FIRST_KEY_SPEED.lerp(FULL_SPEED, ramp)
    }

    /// Where the mouse is, if it steers. A round's light stays by its birds until the mouse moves.
    fn mouse(&mut self, scene: Entity, cursor: Option<Vec2>, others_steer: bool) -> Option<Vec2> {
        let is_new_round = self.scene.replace(scene) != Some(scene);
        self.uses_mouse |= cursor != self.cursor;
        self.uses_mouse &= !others_steer && !is_new_round;
        self.cursor = cursor;
        if self.uses_mouse { cursor } else { None }
    }
}

pub fn read_aim(
    devices: Devices,
    camera: Single<(&Camera, &GlobalTransform)>,
    time: Res<Time<Real>>,
    (round, shot): (Res<Round>, Res<Shot>),
    mut input: ResMut<PlayerInput>,
    mut aiming: Local<Aiming>,
) {
    let level = &round.level;
    let is_3d = level.scene.flock.is_3d();
    let seconds = time.delta_secs();
    let keys = aiming.key_velocity(devices.key_axes().normalize_or_zero(), seconds);
    let travel = (keys + devices.stick_axes() * FULL_SPEED) * seconds.min(0.25);
    let mut aim = input.aim.unwrap_or(round.light);
    if is_3d {
        let rise = travel.z + devices.notches() * HEIGHT_PER_NOTCH;
        aim += Vec3::new(travel.x, rise, -travel.y);
    } else {
        aim += travel.with_z(0.0);
    }
    aim = level.hold_light(aim);

    let cursor = devices.window.cursor_position();
    let mouse = aiming.mouse(round.scene, cursor, travel.xy() != Vec2::ZERO);
    let finger = devices.fingers.carrier.map(|touch| touch.position());
    let (camera, camera_transform) = *camera;
    if let Some(pointer) = finger.or(mouse)
        && let Ok(ray) = camera.viewport_to_world(camera_transform, pointer)
        && let Some(point) = pointed_at(level, &shot, ray, aim)
    {
        aim = level.hold_light(point);
    }
    input.aim = Some(aim);
}

fn pointed_at(level: &Level, shot: &Shot, ray: Ray3d, aim: Vec3) -> Option<Vec3> {
    if let Some(land) = level.valley() {
        return Some(shot.within_reach(over_ground(land, ray)));
    }
    // In 3D with no land, the light moves on a level plane at the height that the wheel sets.
    let normal = if level.scene.flock.is_3d() {
        Vec3::Y
    } else {
        Vec3::Z
    };
    let distance = ray.intersect_plane(aim, InfinitePlane3d::new(normal))?;
    Some(ray.get_point(distance))
}

/// Where a ray first comes down to the light's height over the ground, or else far along it.
fn over_ground(land: &Land, ray: Ray3d) -> Vec3 {
    let mut distance = 200.0;
    while distance < 2500.0 {
        let point = ray.get_point(distance);
        let above = point.y - land.height(point.xz()) - LIGHT_HEIGHT;
        if above < 0.1 {
            break;
        }
        distance += (above * 0.6).clamp(0.3, 25.0);
    }
    ray.get_point(distance)
}
