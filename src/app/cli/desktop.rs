//! Opens the window on a desktop.

use std::{
    panic,
    path::Path,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use bevy::{
    prelude::*,
    render::error_handler::{ErrorType, RenderErrorHandler, RenderErrorPolicy},
};
use bevy_murmur::{Inspector, MurmurPlugin, SceneText, task_pools};

use super::{
    args::Play,
    failure::{Failure, Outcome},
    launch::Launch,
};
use crate::app::shared::stderr::tell;
use crate::app::{
    explorer,
    game::{self, Level},
    shared::{ecosystem, files::unused_name, window},
};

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
        let window = Window {
            title: "Murmur".into(),
            resolution: (1280, 720).into(),
            ..default()
        };
        let mut app = App::new();
        app.add_plugins(window::bevy_plugins(window, "").set(task_pools(threads)));
        app
    });
    panic::set_hook(report);
    let mut app = app.map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        format!(
            "the display could not be used ({})",
            message
                .and_then(|message| message.lines().next())
                .unwrap_or("no reason was given")
        )
    })?;
    app.add_plugins((
        MurmurPlugin::default().with_threads(threads.unwrap_or(usize::MAX)),
        window::plugin,
        explorer::plugin,
        ecosystem::plugin,
        game::plugin,
    ))
    .insert_resource(RenderErrorHandler(|error, main_world, _| {
        on_render_error(error.ty, main_world)
    }));
    Ok(app)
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
        let scene = main_world
            .query::<&bevy_murmur::FlockScene>()
            .iter(main_world)
            .next()
            .cloned();
        let rescue = unused_name("toml");
        match scene.map(|scene| scene.save(&rescue)) {
            Some(Ok(())) => tell(format!(
                "The graphics device keeps failing. Your scene is in {}.",
                rescue.display()
            )),
            Some(Err(error)) => tell(format!(
                "The graphics device keeps failing, and the scene could not be saved: {error}"
            )),
            None => {}
        }
        main_world.write_message(AppExit::error());
    }
    RenderErrorPolicy::StopRendering
}

pub fn explore(mut app: App, launch: Launch) -> Outcome {
    let scene = explorer::start_with(&mut app, &launch.name, launch.file, launch.scene);
    if let Some(state) = launch.state {
        app.world_mut().entity_mut(scene).insert(state);
    }
    run(app)
}

fn run(mut app: App) -> Outcome {
    if app.run().is_success() {
        Ok(())
    } else {
        Err(Failure::Failed("the window closed after an error".into()))
    }
}

pub fn play(args: &Play) -> Outcome {
    let level = args.level.as_deref().map(find_level).transpose()?;
    let mut app = create(None)
        .map_err(|why| Failure::Failed(format!("the game needs a window, but {why}")))?;
    game::start_with(&mut app, level, args.seed);
    run(app)
}

/// By number, by name, or from a file.
fn find_level(name: &str) -> Outcome<Level> {
    let path = Path::new(name);
    match Level::named(name) {
        Err(_) if path.exists() || name.contains(['.', '/', '\\']) => {
            let key = format!(
                "file:{}",
                path.file_name().unwrap_or_default().to_string_lossy()
            );
            Ok(Level::read(key, &SceneText::read(path)?)?)
        }
        found => found.map_err(Failure::Misuse),
    }
}
