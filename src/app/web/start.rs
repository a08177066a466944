//! Opens the window as the canvas of `web/index.html`, on what the address asks for.

use std::process::ExitCode;

use bevy::{
    diagnostic::FrameCount,
    prelude::*,
    render::error_handler::{RenderErrorHandler, RenderErrorPolicy},
};
use bevy_murmur::{FlockScene, Inspector, MurmurPlugin};

use super::{link, page};
use crate::app::{
    game::{self, Level},
    shared::{ecosystem::Habitat, window},
};

/// By then there is something to see.
const FIRST_FULL_FRAME: u32 = 3;

pub fn main() -> ExitCode {
    let canvas = Window {
        title: "Murmur".into(),
        canvas: Some("#murmur".into()),
        fit_canvas_to_parent: true,
        ..default()
    };
    let also_logged = if page::parameter("trace").is_some() {
        "murmur_ui=trace"
    } else {
        ""
    };
    let mut app = App::new();
    app.add_plugins((
        window::bevy_plugins(canvas, also_logged),
        MurmurPlugin::default(),
        window::plugin,
    ))
    .insert_resource(RenderErrorHandler(|_, main_world, _| {
        stop_drawing(main_world)
    }))
    .add_systems(Update, report_copy)
    .add_systems(
        Last,
        page::started.run_if(|frames: Res<FrameCount>| frames.0 == FIRST_FULL_FRAME),
    );
    if let Err(why) = open_address(&mut app) {
        app.world_mut().resource_mut::<Inspector>().notify(Err(why));
        explore_preset(&mut app, None).ok();
    }
    app.run();
    ExitCode::SUCCESS
}

fn open_address(app: &mut App) -> Result<(), String> {
    let text = page::parameter("scene")
        .map(|packed| link::unpack(&packed))
        .transpose()?;
    match (page::parameter("play"), text) {
        (Some(_), Some(text)) => {
            let mut level = Level::read(String::new(), &text).map_err(|error| error.to_string())?;
            level.key = format!("link:{}", level.plan.title);
            game::start_with(app, Some(level), None);
        }
        (Some(level), None) => {
            game::start_with(
                app,
                (!level.is_empty())
                    .then(|| Level::named(&level))
                    .transpose()?,
                None,
            );
        }
        (None, Some(text)) => {
            let scene = text
                .scene()
                .and_then(|scene| Habitat::read(&scene, &text).map(|_| scene));
            explore(
                app,
                "from a link",
                scene.map_err(|error| error.to_string())?,
            );
        }
        (None, None) => explore_preset(app, page::parameter("preset").as_deref())?,
    }
    Ok(())
}

fn explore_preset(app: &mut App, name: Option<&str>) -> Result<(), String> {
    let name = name
        .or(FlockScene::preset_names().next())
        .unwrap_or_default();
    let scene = FlockScene::preset(name).ok_or_else(|| {
        let names = FlockScene::preset_names().collect::<Vec<_>>().join(", ");
        format!("There is no preset \"{name:.40}\". The presets are {names}.")
    })?;
    explore(app, name, scene);
    Ok(())
}

fn explore(app: &mut App, name: &str, scene: FlockScene) {
    app.world_mut()
        .resource_mut::<Inspector>()
        .set_source(name, None);
    app.world_mut().spawn(scene);
}

fn put_scene_in_address(world: &mut World) -> Result<(), String> {
    let mut scenes = world.query::<&FlockScene>();
    page::put_in_address(&link::pack(
        scenes
            .iter(world)
            .next()
            .ok_or("There is no scene to link to.")?,
    )?);
    Ok(())
}

pub fn copy_link(world: &mut World) {
    match put_scene_in_address(world) {
        Ok(()) => page::copy_address(),
        Err(why) => world.resource_mut::<Inspector>().notify(Err(why)),
    }
}

fn report_copy(mut inspector: ResMut<Inspector>) {
    match page::take_copy_result() {
        Some(true) => inspector.notify(Ok("Link copied.".into())),
        Some(false) => inspector.notify(Err(
            "The browser would not copy the link. It is in the address bar.".into(),
        )),
        None => {}
    }
}

/// A canvas cannot be given a new device, so the scene goes where reloading will find it.
fn stop_drawing(world: &mut World) -> RenderErrorPolicy {
    if world.resource::<Messages<AppExit>>().is_empty() {
        let is_kept = world.resource::<Inspector>().enabled && put_scene_in_address(world).is_ok();
        let kept = if is_kept {
            " Your settings are kept in the address."
        } else {
            ""
        };
        page::stopped(&format!("The graphics device failed.{kept}"));
        world.write_message(AppExit::error());
    }
    RenderErrorPolicy::StopRendering
}
