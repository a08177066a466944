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

use crate::app::shared::{
    framing::{FIELD_OF_VIEW, Framing},
    mode::Mode,
};

pub fn plugin(app: &mut App) {
    app.add_plugins(PanOrbitCameraPlugin)
        .add_systems(Startup, spawn)
        .add_systems(
            PostUpdate,
            (hand_over_input, frame_scene)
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

/// Goes back to the first view when that has changed, unless only because the window has.
fn frame_scene(
    scene: Single<Ref<FlockScene>>,
    window: Single<&Window>,
    camera: Single<(&mut Camera, &mut Projection, &mut PanOrbitCamera)>,
    (inspector, mode, keys): (Res<Inspector>, Res<State<Mode>>, Res<ButtonInput<KeyCode>>),
    mut shown: Local<Option<(Framing, u32, Framing)>>,
) {
    let (mut camera, mut projection, mut orbit) = camera.into_inner();
    let size = window.size().max(Vec2::ONE);
    let covered = inspector.panel_width().min(size.x / 2.0);
    // The view is centred on what the panel leaves free.
    let whole = window.physical_size().max(UVec2::ONE);
    let shifted = Some(SubCameraView {
        full_size: whole,
        size: whole,
        offset: Vec2::new(-covered / 2.0 * window.scale_factor(), 0.0),
    });
    if camera.sub_camera_view != shifted {
        camera.sub_camera_view = shifted;
    }

    let (key, framing) = (
        Framing::new(&scene, 1.0),
        Framing::new(&scene, (size.x - covered) / size.y),
    );
    let is_untouched = |last: Framing| {
        (orbit.target_focus, orbit.target_radius, orbit.target_yaw)
            == (last.focus, last.distance, last.yaw)
    };
    let is_new = shown.is_none_or(|(old, opened, _)| {
        old.is_3d != key.is_3d || opened != inspector.scenes_opened()
    });
    let has_moved =
        shown.is_some_and(|(old, _, last)| old != key || (last != framing && is_untouched(last)));
    let is_asked =
        keys.just_pressed(KeyCode::KeyC) && !inspector.is_typing() && *mode == Mode::Explorer;
    if !(is_new || has_moved || is_asked || scene.is_added()) {
        return;
    }
    // For this frame, so that the jump is not taken for a zoom.
    orbit.enabled = false;
    *shown = Some((key, inspector.scenes_opened(), framing));
    let (
        Framing {
            focus,
            yaw,
            pitch,
            distance,
            is_3d,
        },
        reach,
    ) = (framing, scene.flock.world.size.length());
    *projection = if is_3d {
        PerspectiveProjection {
            fov: FIELD_OF_VIEW,
            near: reach * 1e-4,
            far: reach * 100.0,
            ..default()
        }
        .into()
    } else {
        let scaling_mode = ScalingMode::FixedVertical {
            viewport_height: 1.0,
        };
        OrthographicProjection {
            scaling_mode,
            near: 0.0,
            far: reach * 2.0,
            ..OrthographicProjection::default_3d()
        }
        .into()
    };
    (
        orbit.target_focus,
        orbit.target_yaw,
        orbit.target_pitch,
        orbit.target_radius,
    ) = (focus, yaw, pitch, distance);
    (orbit.focus, orbit.yaw, orbit.pitch, orbit.radius) =
        (focus, Some(yaw), Some(pitch), Some(distance));
    (orbit.zoom_lower_limit, orbit.zoom_upper_limit) =
        (distance * 1e-3, Some(distance.max(reach) * 8.0));
    (
        orbit.initialized,
        orbit.force_update,
        orbit.orbit_sensitivity,
    ) = (true, true, f32::from(is_3d));
    // The same for both, so that the point under the pointer stays put all through a zoom.
    (orbit.zoom_smoothness, orbit.pan_smoothness) = (0.05, 0.05);
}

/// A drag belongs to whatever it began over, and the wheel to whatever it is over now.
fn hand_over_input(
    mut orbit: Single<&mut PanOrbitCamera>,
    window: Single<&Window>,
    (inspector, mode, buttons): (
        Res<Inspector>,
        Res<State<Mode>>,
        Res<ButtonInput<MouseButton>>,
    ),
    touches: Res<Touches>,
) {
    // One finger is the left button, and two pan and pinch.
    orbit.touch_enabled = !inspector.has_left_button() || touches.iter().count() > 1;
    let one_finger_orbits = orbit.orbit_sensitivity > 0.0 || touches.iter().count() > 1;
    orbit.touch_controls = if one_finger_orbits {
        TouchControls::OneFingerOrbit
    } else {
        TouchControls::TwoFingerOrbit
    };
    if touches.iter().next().is_some() {
        orbit.enabled = *mode == Mode::Explorer
            && touches
                .iter()
                .all(|touch| !inspector.covers(touch.start_position()));
    } else if buttons
        .get_pressed()
        .all(|button| buttons.just_pressed(*button))
    {
        orbit.enabled = *mode == Mode::Explorer
            && window
                .cursor_position()
                .is_some_and(|cursor| !inspector.covers(cursor));
    }
    const NO_BUTTON: MouseButton = MouseButton::Other(u16::MAX);
    (orbit.button_orbit, orbit.button_pan) =
        match (orbit.orbit_sensitivity > 0.0, inspector.has_left_button()) {
            (true, false) => (MouseButton::Left, MouseButton::Right),
            (true, true) => (MouseButton::Right, MouseButton::Middle),
            (false, _) => (NO_BUTTON, NO_BUTTON),
        };
    if let Some(boid) = inspector.followed() {
        orbit.target_focus = boid;
    }
}

/// In 2D the point that was under the pointer stays there, through a drag and through a zoom.
fn hold_under_pointer(
    mut orbit: Single<&mut PanOrbitCamera>,
    window: Single<&Window>,
    (inspector, buttons): (Res<Inspector>, Res<ButtonInput<MouseButton>>),
    mut last: Local<(f32, Option<Vec2>)>,
) {
    let centre =
        (window.size() + Vec2::X * inspector.panel_width().min(window.width() / 2.0)) / 2.0;
    let pointer = window
        .cursor_position()
        .map(|cursor| (cursor - centre) * Vec2::new(1.0, -1.0) / window.height().max(1.0));
    let (last_height, last_pointer) = std::mem::replace(&mut *last, (orbit.target_radius, pointer));
    let Some((pointer, last_pointer)) = pointer
        .zip(last_pointer)
        .filter(|_| orbit.enabled && orbit.orbit_sensitivity == 0.0)
    else {
        return;
    };
    let pans = |button: &MouseButton| {
        !buttons.just_pressed(*button)
            && (*button != MouseButton::Left || !inspector.has_left_button())
    };
    let held = if buttons.get_pressed().any(pans) {
        last_pointer
    } else {
        pointer
    };
    let height = orbit.target_radius;
    orbit.target_focus += (held * last_height - pointer * height).extend(0.0);
}
