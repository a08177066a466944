//! A game with `DefaultPlugins` for benchmarks to run in. Its render passes are left out: with a
//! software driver they would be the time of a GPU.

#[path = "../../tests/murmur/drawing/scene_types.rs"]
mod scene_types;

use std::time::{Duration, Instant};

use bevy::{
    app::{PluginGroupBuilder, TerminalCtrlCHandlerPlugin},
    asset::UnapprovedPathMode,
    camera::RenderTarget,
    log::LogPlugin,
    prelude::*,
    render::{
        Render, RenderApp, RenderPlugin, RenderSystems,
        render_resource::{PollType, TextureFormat},
        renderer::{RenderDevice, RenderQueue},
    },
    time::TimeUpdateStrategy,
    window::ExitCondition,
    winit::WinitPlugin,
};
use bevy_murmur::prelude::*;

/// With no window.
pub fn default_plugins() -> PluginGroupBuilder {
    DefaultPlugins
        .set(AssetPlugin {
            unapproved_path_mode: UnapprovedPathMode::Allow,
            ..default()
        })
        .set(WindowPlugin {
            primary_window: None,
            exit_condition: ExitCondition::DontExit,
            ..default()
        })
        .set(RenderPlugin {
            synchronous_pipeline_compilation: true,
            ..default()
        })
        .disable::<WinitPlugin>()
        .disable::<LogPlugin>()
        .disable::<TerminalCtrlCHandlerPlugin>()
}

/// A camera that sees the origin, a sun with shadows, and a paused clock with a step a frame.
pub fn game(plugins: PluginGroupBuilder) -> App {
    let mut app = App::new();
    app.add_plugins((plugins, MurmurPlugin::default()))
        .insert_resource(TimeUpdateStrategy::ManualDuration(
            Duration::from_secs(1) / 60,
        ));
    scene_types::register(&mut app);
    app.world_mut().resource_mut::<FlockClock>().paused = true;
    app.sub_app_mut(RenderApp)
        .configure_sets(Render, RenderSystems::Render.run_if(|| false));
    app.finish();
    app.cleanup();
    let world = app.world_mut();
    let picture = Image::new_target_texture(1280, 720, TextureFormat::Rgba8UnormSrgb, None);
    let target = RenderTarget::from(world.add_asset(picture));
    let view = Transform::from_xyz(0.0, 40.0, 70.0).looking_at(Vec3::ZERO, Vec3::Y);
    world.spawn((Camera3d::default(), target, view));
    let sun = DirectionalLight {
        shadow_maps_enabled: true,
        ..default()
    };
    world.spawn((sun, Transform::default().looking_to(Vec3::NEG_Y, Vec3::Z)));
    app
}

/// In milliseconds.
pub fn frame(app: &mut App) -> f64 {
    let started = Instant::now();
    app.update();
    let taken = started.elapsed();
    app.world().resource::<RenderQueue>().submit([]);
    let device = app.world().resource::<RenderDevice>();
    device
        .poll(PollType::wait_indefinitely())
        .expect("a device");
    taken.as_secs_f64() * 1e3
}

/// Prints the median and the range.
pub fn report(name: &str, figures: impl Iterator<Item = f64>) {
    let mut figures = Vec::from_iter(figures);
    figures.sort_by(f64::total_cmp);
    let [least, median, most] = [0, figures.len() / 2, figures.len() - 1].map(|at| figures[at]);
    println!("{name}: {median:.2} ({least:.2} to {most:.2})");
}
