//! The window: the explorer, and the game.

mod backdrop;
mod camera;
mod capture;
mod props;

use std::{
    panic,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use bevy::{
    log::LogPlugin,
    prelude::*,
    render::error_handler::{ErrorType, RenderErrorHandler, RenderErrorPolicy},
};
use bevy_murmur::{Inspector, InspectorPlugin, MurmurGpuPlugin, MurmurPlugin, StartingBoids, task_pools};

pub use self::{backdrop::Nightfall, camera::ViewMode};
use super::{Failure, Outcome, launch::Launch};

/// An app with a window, or the reason that there can be none.
pub fn create(threads: Option<usize>) -> Result<App, String> {
    let has = |variable| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos"))) && !has("DISPLAY") && !has("WAYLAND_DISPLAY") {
        return Err("there is no display".into());
    }
    // Bevy reports a dead display, a missing system library or a missing graphics driver only by panicking.
    let report = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let app = panic::catch_unwind(|| {
        let window = Window { title: "Murmur".into(), resolution: (1280, 720).into(), ..default() };
        let plugins = DefaultPlugins
            .set(task_pools(threads))
// Everything is compiled in, so there is no asset folder to watch.
.set(AssetPlugin { watch_for_changes_override: Some(false), ..default() })
            .set(WindowPlugin { primary_window: Some(window), ..default() })
            .set(LogPlugin { filter: "warn,wgpu=error,naga=error,bevy_render=error,winit=error,bevy_winit=error,bevy_pbr=error,bevy_egui=error".into(), ..default() });
        let mut app = App::new();
        app.add_plugins(plugins);
        app
    });
    panic::set_hook(report);
    let mut app = app.map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!(
            "the display could not be used ({})",
            message.and_then(|message| message.lines().next()).unwrap_or("no reason was given")
        )
    })?;
    app.add_plugins((
        MurmurPlugin::default().with_threads(threads.unwrap_or(usize::MAX)),
        MurmurGpuPlugin::default(),
        InspectorPlugin,
    ))
    .add_plugins((
        backdrop::plugin,
        camera::plugin,
        capture::plugin,
        props::plugin,
        super::ecosystem::plugin,
        super::game::plugin,
    ))
    .insert_resource(RenderErrorHandler(|error, main_world, _| on_render_error(error.ty, main_world)));
    Ok(app)
}

/// Starts again on a new device. Settings live in the main world, so none are lost.
fn on_render_error(error: ErrorType, main_world: &mut World) -> RenderErrorPolicy {
    const MOST_RECOVERIES: u32 = 5;
    static RECOVERIES: AtomicU32 = AtomicU32::new(0);
    if RECOVERIES.fetch_add(1, Relaxed) < MOST_RECOVERIES {
        main_world
            .resource_mut::<Inspector>()
            .notify(Err(format!("The graphics device failed ({error:?}) and was restarted. Your settings are kept.")));
        return RenderErrorPolicy::Recover(default());
    }
    if main_world.resource::<Messages<AppExit>>().is_empty() {
        let scene = main_world.query::<&bevy_murmur::FlockScene>().iter(main_world).next().cloned();
        let rescue = capture::unused_name("toml");
        match scene.map(|scene| scene.save(&rescue)) {
            Some(Ok(())) => eprintln!("The graphics device keeps failing. Your scene is in {}.", rescue.display()),
            Some(Err(error)) => {
                eprintln!("The graphics device keeps failing, and the scene could not be saved: {error}")
            }
            None => {}
        }
        main_world.write_message(AppExit::error());
    }
    RenderErrorPolicy::StopRendering
}

pub fn explore(mut app: App, launch: Launch) -> Outcome {
    app.world_mut().resource_mut::<Inspector>().set_source(launch.name, launch.file);
    let mut scene = app.world_mut().spawn(launch.scene);
    launch.boids.into_iter().for_each(|boids| _ = scene.insert(StartingBoids(boids)));
    run(app)
}

pub fn run(mut app: App) -> Outcome {
    if app.run().is_success() { Ok(()) } else { Err(Failure::Failed("the window closed after an error".into())) }
}
