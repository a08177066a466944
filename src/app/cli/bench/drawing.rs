//! Times what it takes to get boids from their entities to the device.

use std::time::{Duration, Instant};

use bevy::{
    app::TerminalCtrlCHandlerPlugin,
    diagnostic::FrameCountPlugin,
    log::LogPlugin,
    prelude::*,
    render::{RenderApp, pipelined_rendering::PipelinedRenderingPlugin},
    time::TimePlugin,
    window::ExitCondition,
    winit::WinitPlugin,
};

use crate::app::shared::window;

/// How long the last frame's extraction took, which is where boids are gathered and uploaded.
#[derive(Resource)]
pub struct UploadTime(pub Duration);

/// Adds Bevy's renderer to a headless app. It has no camera, so nothing is rasterised.
pub fn add_renderer(app: &mut App) {
    app.add_plugins(
        window::without_devices(DefaultPlugins.build())
            .set(window::assets())
            .set(WindowPlugin {
                primary_window: None,
                exit_condition: ExitCondition::DontExit,
                ..default()
            })
            .disable::<TaskPoolPlugin>()
            .disable::<TimePlugin>()
            .disable::<FrameCountPlugin>()
            .disable::<LogPlugin>()
            .disable::<WinitPlugin>()
            .disable::<TerminalCtrlCHandlerPlugin>()
            .disable::<PipelinedRenderingPlugin>(),
    );
    let Some(renderer) = app.get_sub_app_mut(RenderApp) else {
        return;
    };
    let Some(mut extract) = renderer.take_extract() else {
        return;
    };
    renderer.set_extract(move |main_world, render_world| {
        let started = Instant::now();
        extract(main_world, render_world);
        main_world.insert_resource(UploadTime(started.elapsed()));
    });
}
