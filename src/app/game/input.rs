//! Turns the mouse, the keyboard or fingers into a [`PlayerInput`]. Each is enough alone.

use bevy::{
    ecs::system::SystemParam,
    input::{
        mouse::{AccumulatedMouseScroll, MouseScrollUnit},
        touch::Touch,
    },
    prelude::*,
};
use bevy_murmur::RunFlockSteps;

use super::{
    canvas::{HUD_HEIGHT, zoom_for},
    rules::{PlayerInput, Round},
    session::Session,
    state::{Screen, is_in_play},
};
use crate::app::shared::mode::Mode;

/// Units a second. A key starts near a bird's pace, for leading, and speeds up when it is held.
const FIRST_KEY_SPEED: f32 = 170.0;
const FULL_KEY_SPEED: f32 = 560.0;
const SECONDS_TO_FULL_SPEED: f32 = 0.7;
const HEIGHT_PER_NOTCH: f32 = 45.0;
const PIXELS_PER_NOTCH: f32 = 40.0;
/// In pixels.
const LONGEST_TAP: f32 = 16.0;

pub fn plugin(app: &mut App) {
    let read = (follow_fingers, read_buttons, read_aim).chain();
    app.init_resource::<Fingers>()
        .add_systems(Update, notice_touch.run_if(in_state(Mode::Game)))
        // After the screen has changed, so that a retry is under way from its first step.
        .add_systems(
            RunFixedMainLoop,
            read.run_if(is_in_play).before(RunFlockSteps),
        )
        .add_systems(OnExit(Screen::Playing), stop_shining);
}

fn notice_touch(touches: Res<Touches>, mut session: ResMut<Session>) {
    session.uses_touch |= touches.any_just_pressed();
}

fn stop_shining(mut input: ResMut<PlayerInput>) {
    input.shines = false;
}

fn is_on_field(window: &Window, point: Vec2) -> bool {
    point.y > HUD_HEIGHT * zoom_for(window)
}

/// What fingers did in this frame.
#[derive(Resource, Default)]
struct Fingers {
    /// The one that carries the light.
    carrier: Option<Touch>,
    tapped: bool,
    /// In pixels.
    risen: f32,
}

/// The first finger on the field carries the light. Another taps to clap, or slides to change
/// the height.
fn follow_fingers(touches: Res<Touches>, window: Single<&Window>, mut fingers: ResMut<Fingers>) {
    let carrier = fingers.carrier.map(|touch| touch.id());
    let is_other = |touch: &&Touch| carrier.is_some_and(|id| id != touch.id());
    let mut lifted = touches.iter_just_released().filter(is_other);
    fingers.tapped = lifted.any(|touch| touch.distance().length() < LONGEST_TAP);
    let sliding = touches.iter().filter(is_other);
    fingers.risen = sliding.map(|touch| -touch.delta().y).sum();
    let held = carrier.and_then(|id| touches.get_pressed(id));
    let new = touches
        .iter_just_pressed()
        .find(|touch| is_on_field(&window, touch.position()));
    fingers.carrier = held.or(new).copied();
}

#[derive(SystemParam)]
struct Devices<'w, 's> {
    keys: Res<'w, ButtonInput<KeyCode>>,
    buttons: Res<'w, ButtonInput<MouseButton>>,
    wheel: Res<'w, AccumulatedMouseScroll>,
    fingers: Res<'w, Fingers>,
    window: Single<'w, 's, &'static Window>,
}

impl Devices<'_, '_> {
    /// Right, forward and up, each from -1 to 1.
    fn key_axes(&self) -> Vec3 {
        use KeyCode::*;
        let axis = |less: [KeyCode; 2], more: [KeyCode; 2]| {
            f32::from(self.keys.any_pressed(more)) - f32::from(self.keys.any_pressed(less))
        };
        Vec3::new(
            axis([KeyA, ArrowLeft], [KeyD, ArrowRight]),
            axis([KeyS, ArrowDown], [KeyW, ArrowUp]),
            axis([KeyQ, PageDown], [KeyE, PageUp]),
        )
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

fn read_buttons(
    devices: Devices,
    screen: Res<State<Screen>>,
    mut next: ResMut<NextState<Screen>>,
    mut round: ResMut<Round>,
    mut input: ResMut<PlayerInput>,
) {
    let Devices {
        keys,
        buttons,
        fingers,
        window,
        ..
    } = &devices;
    let points_at_field = window
        .cursor_position()
        .is_some_and(|cursor| is_on_field(window, cursor));
    input.shines = keys.pressed(KeyCode::Space)
        || (buttons.pressed(MouseButton::Left) && points_at_field)
        || fingers.carrier.is_some();
    input.claps |= keys.any_just_pressed([KeyCode::KeyX, KeyCode::ShiftLeft, KeyCode::ShiftRight])
        || buttons.just_pressed(MouseButton::Right)
        || fingers.tapped;

    let begins_to_shine = keys.just_pressed(KeyCode::Space)
        || (buttons.just_pressed(MouseButton::Left) && points_at_field)
        || fingers.carrier.is_some();
    round.has_begun = *screen == Screen::Playing || begins_to_shine;
    if *screen == Screen::Ready && begins_to_shine {
        next.set(Screen::Playing);
    }
}

/// What aiming remembers from frame to frame.
#[derive(Default)]
struct Aiming {
    cursor: Option<Vec2>,
    /// The mouse steers from when it moves until a key does.
    uses_mouse: bool,
    seconds_held: f32,
}

impl Aiming {
    /// How far the keys move the aim in this frame.
    fn key_travel(&mut self, direction: Vec3, seconds: f32) -> Vec3 {
        if direction == Vec3::ZERO {
            self.seconds_held = 0.0;
        } else {
            self.seconds_held += seconds;
        }
        let ramp = (self.seconds_held / SECONDS_TO_FULL_SPEED).min(1.0).powi(2);
        direction * FIRST_KEY_SPEED.lerp(FULL_KEY_SPEED, ramp) * seconds.min(0.25)
    }

    /// Where the mouse is, if it steers.
    fn mouse(&mut self, cursor: Option<Vec2>, keys_steer: bool) -> Option<Vec2> {
        self.uses_mouse = (self.uses_mouse || cursor != self.cursor) && !keys_steer;
        self.cursor = cursor;
        if self.uses_mouse { cursor } else { None }
    }
}

fn read_aim(
    devices: Devices,
    camera: Single<(&Camera, &GlobalTransform)>,
    time: Res<Time<Real>>,
    round: Res<Round>,
    mut input: ResMut<PlayerInput>,
    mut aiming: Local<Aiming>,
) {
    let flock = &round.level.scene.flock;
    let half = flock.world.size / 2.0;
    let [right, forward, up] = devices.key_axes().to_array();
    let direction = if flock.is_3d() {
        Vec3::new(right, up, -forward)
    } else {
        Vec3::new(right, forward, 0.0)
    };
    let mut aim = input.aim.unwrap_or(round.light);
    aim += aiming.key_travel(direction.normalize_or_zero(), time.delta_secs());
    if flock.is_3d() {
        aim.y += devices.notches() * HEIGHT_PER_NOTCH;
    }
    aim = aim.clamp(-half, half);

    let keys_steer = right != 0.0 || forward != 0.0;
    let mouse = aiming.mouse(devices.window.cursor_position(), keys_steer);
    let finger = devices.fingers.carrier.map(|touch| touch.position());
    // In 3D the pointer moves the light on a level plane, at the height that the wheel sets.
    let plane = InfinitePlane3d::new(if flock.is_3d() { Vec3::Y } else { Vec3::Z });
    let (camera, camera_transform) = *camera;
    if let Some(pointer) = finger.or(mouse)
        && let Ok(ray) = camera.viewport_to_world(camera_transform, pointer)
        && let Some(distance) = ray.intersect_plane(aim, plane)
    {
        aim = ray.get_point(distance).clamp(-half, half);
    }
    input.aim = Some(aim);
}
