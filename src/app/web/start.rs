//! Opens the window as the canvas of `web/index.html`.

use std::process::ExitCode;

use bevy::{
    diagnostic::FrameCount,
    prelude::*,
    render::error_handler::{RenderErrorHandler, RenderErrorPolicy},
};
use bevy_murmur::{Inspector, MurmurPlugin};

use super::{address, page};
use crate::app::{
    explorer, game,
    shared::{ecosystem, window},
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
        explorer::plugin,
        ecosystem::plugin,
        game::plugin,
        address::plugin,
    ))
    .insert_resource(RenderErrorHandler(|_, main_world, _| {
        stop_drawing(main_world)
    }))
    .add_systems(Last, page::started.run_if(is_first_full_frame));
    address::open(&mut app);
    app.run();
    ExitCode::SUCCESS
}

fn is_first_full_frame(frames: Res<FrameCount>) -> bool {
    frames.0 == FIRST_FULL_FRAME
}

/// A canvas cannot be given a new device, so the scene goes where reloading will find it.
fn stop_drawing(world: &mut World) -> RenderErrorPolicy {
    if world.resource::<Messages<AppExit>>().is_empty() {
        let is_kept = world.resource::<Inspector>().enabled && address::put_scene(world).is_ok();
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
