//! The camera: pan and zoom in 2D, orbit in 3D.
//!
//! One 3D camera serves both, so nothing that is attached to it is ever lost.

use bevy::{
    camera::{ScalingMode, SubCameraView},
    core_pipeline::tonemapping::Tonemapping,
    light::cluster::ClusterConfig,
    prelude::*,
};
use bevy_murmur::{FlockScene, Inspector};
use bevy_panorbit_camera::{
    PanOrbitCamera, PanOrbitCameraPlugin, PanOrbitCameraSystemSet, TouchControls,
};

use super::follow::{Trail, follow_flock};
use crate::app::shared::{
    framing::{FIELD_OF_VIEW, Framing},
    mode::Mode,
};

pub fn plugin(app: &mut App) {
    app.add_plugins(PanOrbitCameraPlugin)
        .init_resource::<Trail>()
        .add_systems(Startup, spawn)
        .add_systems(
            PostUpdate,
            (hand_over_input, avoid_panel, frame_scene, follow_flock)
                .chain()
                .before(PanOrbitCameraSystemSet),
        )
        .add_systems(
            PostUpdate,
            hold_under_pointer.after(PanOrbitCameraSystemSet),
        );
    let keys = [
        ("Drag, right drag", "Orbit and pan; in 2D both pan"),
        ("Wheel", "Zoom"),
        ("C", "Reset the view"),
    ];
    app.world_mut()
        .resource_mut::<Inspector>()
        .more_keys
        .extend(keys.map(|(key, action)| (key.into(), action.into())));
}

fn spawn(mut commands: Commands) {
    // There are no point lights to sort into clusters.
    commands.spawn((
        Camera3d::default(),
        Tonemapping::None,
        ClusterConfig::Single,
        PanOrbitCamera::default(),
    ));
}

/// How much of the window's left side counts as lost to the panel.
fn covered_width(inspector: &Inspector, window_width: f32) -> f32 {
    inspector.panel_width().min(window_width / 2.0)
}

/// In 2D the camera is kept from orbiting.
fn is_3d(orbit: &PanOrbitCamera) -> bool {
    orbit.orbit_sensitivity > 0.0
}

/// Centres the view on what the panel leaves free.
fn avoid_panel(
    mut camera: Single<&mut Camera, With<PanOrbitCamera>>,
    window: Single<&Window>,
    inspector: Res<Inspector>,
) {
    let covered = covered_width(&inspector, window.width().max(1.0));
    let size = window.physical_size().max(UVec2::ONE);
    let shifted = Some(SubCameraView {
        full_size: size,
        size,
        offset: Vec2::new(-covered / 2.0 * window.scale_factor(), 0.0),
    });
    if camera.sub_camera_view != shifted {
        camera.sub_camera_view = shifted;
    }
}

/// A scene's first view.
#[derive(Clone, Copy)]
struct FirstView {
    /// For the window as it is.
    fitted: Framing,
    /// For a square window, so that it changes only with the scene.
    square: Framing,
    follows: bool,
    scenes_opened: u32,
}

impl FirstView {
    /// A change to the window alone does not undo what the user has done with the camera.
    fn replaces(&self, last: &Self, orbit: &PanOrbitCamera, trail: &Trail) -> bool {
        let panned = orbit.target_focus.distance(last.fitted.focus + trail.place);
        let is_untouched = panned <= last.fitted.distance * 1e-3
            && orbit.target_radius == last.fitted.distance
            && orbit.target_yaw == last.fitted.yaw;
        self.scenes_opened != last.scenes_opened
            || self.square != last.square
            || self.follows != last.follows
            || (self.fitted != last.fitted && is_untouched)
    }
}

/// Goes back to the first view when that has changed, or when the user asks.
fn frame_scene(
    scene: Single<Ref<FlockScene>>,
    window: Single<&Window>,
    camera: Single<(&mut Projection, &mut PanOrbitCamera)>,
    inspector: Res<Inspector>,
    (mode, keys): (Res<State<Mode>>, Res<ButtonInput<KeyCode>>),
    mut trail: ResMut<Trail>,
    mut last: Local<Option<FirstView>>,
) {
    let (mut projection, mut orbit) = camera.into_inner();
    let size = window.size().max(Vec2::ONE);
    let free_width = size.x - covered_width(&inspector, size.x);
    let view = FirstView {
        fitted: Framing::new(&scene, free_width / size.y),
        square: Framing::new(&scene, 1.0),
        follows: scene.stage.follow,
        scenes_opened: inspector.scenes_opened(),
    };
    let has_changed =
        scene.is_added() || last.is_none_or(|last| view.replaces(&last, &orbit, &trail));
    let is_asked =
        keys.just_pressed(KeyCode::KeyC) && !inspector.is_typing() && *mode == Mode::Explorer;
    if has_changed || is_asked {
        *last = Some(view);
        *trail = Trail::default();
        let diagonal = scene.flock.world.size.length();
        *projection = projection_for(view.fitted, diagonal);
        jump_to(&mut orbit, view.fitted, diagonal);
    }
}

fn projection_for(framing: Framing, world_diagonal: f32) -> Projection {
    if framing.is_3d {
        Projection::Perspective(PerspectiveProjection {
            fov: FIELD_OF_VIEW,
            near: world_diagonal * 1e-4,
            far: world_diagonal * 100.0,
            ..default()
        })
    } else {
        Projection::Orthographic(OrthographicProjection {
            scaling_mode: ScalingMode::FixedVertical {
                viewport_height: 1.0,
            },
            near: 0.0,
            far: world_diagonal * 2.0,
            ..OrthographicProjection::default_3d()
        })
    }
}

fn jump_to(orbit: &mut PanOrbitCamera, framing: Framing, world_diagonal: f32) {
    // For this frame, so that the jump is not taken for a zoom.
    orbit.enabled = false;
    orbit.initialized = true;
    orbit.force_update = true;

    orbit.focus = framing.focus;
    orbit.target_focus = framing.focus;
    orbit.yaw = Some(framing.yaw);
    orbit.target_yaw = framing.yaw;
    orbit.pitch = Some(framing.pitch);
    orbit.target_pitch = framing.pitch;
    orbit.radius = Some(framing.distance);
    orbit.target_radius = framing.distance;

    orbit.zoom_lower_limit = framing.distance * 1e-3;
    orbit.zoom_upper_limit = Some(framing.distance.max(world_diagonal) * 8.0);
    orbit.orbit_sensitivity = if framing.is_3d { 1.0 } else { 0.0 };
    // The same for both, so that the point under the pointer stays put all through a zoom.
    orbit.zoom_smoothness = 0.05;
    orbit.pan_smoothness = 0.05;
}

/// A drag belongs to whatever it began over, and the wheel to whatever it is over now. In the
/// game the camera stays on the first view.
fn hand_over_input(
    mut orbit: Single<&mut PanOrbitCamera>,
    window: Single<&Window>,
    inspector: Res<Inspector>,
    mode: Res<State<Mode>>,
    buttons: Res<ButtonInput<MouseButton>>,
    touches: Res<Touches>,
) {
    let is_ours = |point: Vec2| *mode == Mode::Explorer && !inspector.covers(point);
    let fingers = touches.iter().count();
    let is_dragging = buttons
        .get_pressed()
        .any(|button| !buttons.just_pressed(*button));
    if fingers > 0 {
        orbit.enabled = touches.iter().all(|touch| is_ours(touch.start_position()));
    } else if !is_dragging {
        orbit.enabled = window.cursor_position().is_some_and(is_ours);
    }

    // One finger is the left button, and two pan and pinch.
    orbit.touch_enabled = !inspector.has_left_button() || fingers > 1;
    orbit.touch_controls = if is_3d(&orbit) || fingers > 1 {
        TouchControls::OneFingerOrbit
    } else {
        TouchControls::TwoFingerOrbit
    };
    if !is_3d(&orbit) {
        // `hold_under_pointer` does the panning.
        const NO_BUTTON: MouseButton = MouseButton::Other(u16::MAX);
        orbit.button_orbit = NO_BUTTON;
        orbit.button_pan = NO_BUTTON;
    } else if inspector.has_left_button() {
        orbit.button_orbit = MouseButton::Right;
        orbit.button_pan = MouseButton::Middle;
    } else {
        orbit.button_orbit = MouseButton::Left;
        orbit.button_pan = MouseButton::Right;
    }
    if let Some(boid) = inspector.followed() {
        orbit.target_focus = boid;
    }
}

#[derive(Clone, Copy, Default)]
struct FlatView {
    /// In the world's units.
    height: f32,
    /// From the centre of the view, as a share of its height.
    pointer: Option<Vec2>,
}

/// In 2D the point that was under the pointer stays there, through a drag and through a zoom.
fn hold_under_pointer(
    mut orbit: Single<&mut PanOrbitCamera>,
    window: Single<&Window>,
    inspector: Res<Inspector>,
    buttons: Res<ButtonInput<MouseButton>>,
    mut last: Local<FlatView>,
) {
    let centre = (window.size() + Vec2::X * covered_width(&inspector, window.width())) / 2.0;
    let from_centre =
        |cursor: Vec2| (cursor - centre) * Vec2::new(1.0, -1.0) / window.height().max(1.0);
    let now = FlatView {
        height: orbit.target_radius,
        pointer: window.cursor_position().map(from_centre),
    };
    let before = std::mem::replace(&mut *last, now);
    if !orbit.enabled || is_3d(&orbit) {
        return;
    }
    let (Some(pointer), Some(pointer_before)) = (now.pointer, before.pointer) else {
        return;
    };
    let pans = |button: &MouseButton| {
        let is_taken = *button == MouseButton::Left && inspector.has_left_button();
        !is_taken && !buttons.just_pressed(*button)
    };
    let held = if buttons.get_pressed().any(pans) {
        pointer_before
    } else {
        pointer
    };
    orbit.target_focus += (held * before.height - pointer * now.height).extend(0.0);
}
