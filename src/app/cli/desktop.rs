//! Opens the window on a desktop.

use std::{
    any::Any,
    panic,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use bevy::{
    prelude::*,
    render::error_handler::{ErrorType, RenderErrorHandler, RenderErrorPolicy},
};
use bevy_murmur::{FlockScene, Inspector, MurmurPlugin, task_pools};

use super::{
    failure::{Failure, Outcome},
    icon,
    launch::Launch,
};
use crate::app::{
    explorer, game,
    shared::{ecosystem, files::unused_name, stderr::tell, window},
};

/// An app with a window, or the reason that there can be none.
pub fn create(threads: Option<usize>) -> Result<App, String> {
    let has = |variable| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos"))) && !has("DISPLAY") && !has("WAYLAND_DISPLAY") {
        return Err("there is no display".into());
    }
    // Bevy reports a dead display, a missing system library or a missing graphics driver only by
    // panicking.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let started = panic::catch_unwind(|| start_bevy(threads));
    panic::set_hook(usual_hook);
    let mut app = started.map_err(|panic| {
        let why = first_line_of(&*panic).unwrap_or("no reason was given");
        format!("the display could not be used ({why})")
    })?;
    app.add_plugins((
        MurmurPlugin::default().with_threads(threads.unwrap_or(usize::MAX)),
        window::plugin,
        explorer::plugin,
        ecosystem::plugin,
        game::plugin,
        icon::plugin,
    ))
    .insert_resource(RenderErrorHandler(|error, main_world, _| {
        on_render_error(error.ty, main_world)
    }));
    Ok(app)
}

fn start_bevy(threads: Option<usize>) -> App {
    let window = Window {
        title: "Murmur".into(),
        // By this a Linux desktop finds `murmur.desktop`, and so the icon.
        name: Some("murmur".into()),
        resolution: (1280, 720).into(),
        ..default()
    };
    let mut app = App::new();
    let plugins = window::bevy_plugins(window, "").set(task_pools(threads));
    // There can be one handler, and a command that stands in for the window needs it.
    #[cfg(windows)]
    let plugins = plugins.disable::<bevy::app::TerminalCtrlCHandlerPlugin>();
    app.add_plugins(plugins);
    app
}

fn first_line_of(panic: &(dyn Any + Send)) -> Option<&str> {
    let message = match panic.downcast_ref::<String>() {
        Some(message) => message.as_str(),
        None => panic.downcast_ref::<&str>()?,
    };
    message.lines().next()
}

/// Starts again on a new device. Settings live in the main world, so none are lost.
fn on_render_error(error: ErrorType, main_world: &mut World) -> RenderErrorPolicy {
    const MOST_RECOVERIES: u32 = 5;
    static RECOVERIES: AtomicU32 = AtomicU32::new(0);
    if RECOVERIES.fetch_add(1, Relaxed) < MOST_RECOVERIES {
        main_world.resource_mut::<Inspector>().notify(Err(format!(
            "The graphics device failed ({error:?}) and was restarted. Your settings are kept."
        )));
        return RenderErrorPolicy::Recover(default());
    }
    if main_world.resource::<Messages<AppExit>>().is_empty() {
        rescue_scene(main_world);
        main_world.write_message(AppExit::error());
    }
    RenderErrorPolicy::StopRendering
}

fn rescue_scene(world: &mut World) {
    let mut scenes = world.query::<&FlockScene>();
    let Some(scene) = scenes.iter(world).next() else {
        return;
    };
    let path = unused_name("toml");
    match scene.save(&path) {
        Ok(()) => tell(format!(
            "The graphics device keeps failing. Your scene is in {}.",
            path.display()
        )),
        Err(error) => tell(format!(
            "The graphics device keeps failing, and the scene could not be saved: {error}"
        )),
    }
}

pub fn explore(mut app: App, launch: Launch) -> Outcome {
    let scene = explorer::start_with(&mut app, &launch.name, launch.file, launch.scene);
    if let Some(state) = launch.state {
        app.world_mut().entity_mut(scene).insert(state);
    }
    run(app)
}

/// Returns when the window closes.
pub fn run(mut app: App) -> Outcome {
    if app.run().is_success() {
        Ok(())
    } else {
        Err(Failure::Failed("the window closed after an error".into()))
    }
}
