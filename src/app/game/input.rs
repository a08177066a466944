//! Turns the mouse, the keyboard or fingers into a [`PlayerInput`]. Each is enough alone.

use bevy::{
    input::{
        mouse::{AccumulatedMouseScroll, MouseScrollUnit},
        touch::Touch,
    },
    prelude::*,
};

use super::{
    Game, Screen,
    rules::{PlayerInput, Round},
};

/// Units a second. A key starts near a bird's pace, for leading, and speeds up when it is held.
const KEY_SPEEDS: (f32, f32) = (170.0, 560.0);
const SECONDS_TO_FULL_SPEED: f32 = 0.7;
const HEIGHT_PER_NOTCH: f32 = 45.0;
const PIXELS_PER_NOTCH: f32 = 40.0;
/// In pixels.
const LONGEST_TAP: f32 = 16.0;

#[derive(Default)]
pub struct Memory {
    cursor: Option<Vec2>,
    /// The mouse steers from when it moves until a key does.
    uses_mouse: bool,
    seconds_held: f32,
    /// The finger that carries the light.
    finger: Option<u64>,
}

/// What fingers did in this frame.
struct Fingers {
    light: Option<Vec2>,
    tapped: bool,
    /// In pixels.
    risen: f32,
}

impl Memory {
    /// The first finger on the field carries the light. Another taps to clap, or slides to change the height.
    fn follow_fingers(&mut self, touches: &Touches, is_on_field: impl Fn(Vec2) -> bool) -> Fingers {
        let is_other = |touch: &&Touch| self.finger.is_some_and(|finger| finger != touch.id());
        let tapped = touches
            .iter_just_released()
            .filter(is_other)
            .any(|touch| touch.distance().length() < LONGEST_TAP);
        let risen = touches
            .iter()
            .filter(is_other)
            .map(|touch| -touch.delta().y)
            .sum();
        let held = self.finger.and_then(|finger| touches.get_pressed(finger));
        let light = held.or_else(|| {
            touches
                .iter_just_pressed()
                .find(|touch| is_on_field(touch.position()))
        });
        self.finger = light.map(Touch::id);
        Fingers {
            light: light.map(Touch::position),
            tapped,
            risen,
        }
    }
}

pub fn read(
    (mut game, round, mut hand): (ResMut<Game>, Option<ResMut<Round>>, ResMut<PlayerInput>),
    (keys, buttons, wheel): (
        Res<ButtonInput<KeyCode>>,
        Res<ButtonInput<MouseButton>>,
        Res<AccumulatedMouseScroll>,
    ),
    (window, camera): (Single<&Window>, Single<(&Camera, &GlobalTransform)>),
    (touches, time): (Res<Touches>, Res<Time<Real>>),
    mut memory: Local<Memory>,
) {
    use KeyCode::*;
    game.uses_touch |= touches.any_just_pressed();
    let Some(mut round) = round.filter(|_| matches!(game.screen, Screen::Ready | Screen::Playing))
    else {
        return hand.shines = false;
    };
    let is_on_field = |point: Vec2| point.y > super::hud::HEIGHT * super::canvas::zoom_for(&window);
    let fingers = memory.follow_fingers(&touches, is_on_field);
    let points_at_field = window.cursor_position().is_some_and(is_on_field);
    hand.shines = keys.pressed(Space)
        || (buttons.pressed(MouseButton::Left) && points_at_field)
        || fingers.light.is_some();
    hand.claps |= keys.any_just_pressed([KeyX, ShiftLeft, ShiftRight])
        || buttons.just_pressed(MouseButton::Right)
        || fingers.tapped;
    if game.screen == Screen::Ready
        && (keys.just_pressed(Space)
            || (buttons.just_pressed(MouseButton::Left) && points_at_field)
            || fingers.light.is_some())
    {
        game.show(Screen::Playing);
    }
    round.has_begun = game.screen == Screen::Playing;

    let axis = |less: [KeyCode; 2], more: [KeyCode; 2]| {
        f32::from(keys.any_pressed(more)) - f32::from(keys.any_pressed(less))
    };
    let (across, along, rise) = (
        axis([KeyA, ArrowLeft], [KeyD, ArrowRight]),
        axis([KeyS, ArrowDown], [KeyW, ArrowUp]),
        axis([KeyQ, PageDown], [KeyE, PageUp]),
    );
    let (is_3d, half) = (
        round.level.scene.flock.is_3d(),
        round.level.scene.flock.world.size / 2.0,
    );
    let way = if is_3d {
        Vec3::new(across, rise, -along)
    } else {
        Vec3::new(across, along, 0.0)
    }
    .normalize_or_zero();
    let has_moved =
        std::mem::replace(&mut memory.cursor, window.cursor_position()) != window.cursor_position();
    memory.uses_mouse = (memory.uses_mouse || has_moved) && across == 0.0 && along == 0.0;
    memory.seconds_held = if way == Vec3::ZERO {
        0.0
    } else {
        memory.seconds_held + time.delta_secs()
    };

    let speed = KEY_SPEEDS.0.lerp(
        KEY_SPEEDS.1,
        (memory.seconds_held / SECONDS_TO_FULL_SPEED)
            .min(1.0)
            .powi(2),
    );
    let scrolled = wheel.delta.y
        * if wheel.unit == MouseScrollUnit::Pixel {
            1.0
        } else {
            PIXELS_PER_NOTCH
        };
    let notches = (scrolled + fingers.risen) / PIXELS_PER_NOTCH * f32::from(is_3d);
    let mut aim = (hand.aim.unwrap_or(round.light)
        + way * speed * time.delta_secs().min(0.25)
        + Vec3::Y * notches * HEIGHT_PER_NOTCH)
        .clamp(-half, half);
    // In 3D the pointer moves the light on a level plane, at the height that the wheel sets.
    let ray = fingers
        .light
        .or(memory.cursor.filter(|_| memory.uses_mouse))
        .and_then(|cursor| camera.0.viewport_to_world(camera.1, cursor).ok());
    let plane = InfinitePlane3d::new(if is_3d { Vec3::Y } else { Vec3::Z });
    if let Some(point) = ray.and_then(|ray| {
        ray.intersect_plane(aim, plane)
            .map(|distance| ray.get_point(distance))
    }) {
        aim = point.clamp(-half, half);
    }
    hand.aim = Some(aim);
}
