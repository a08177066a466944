//! The window, on a desktop or in a page, as the explorer and the game both have it.

mod backdrop;
mod camera;
mod props;

use bevy::{app::PluginGroupBuilder, log::LogPlugin, prelude::*};
use bevy_murmur::{InspectorPlugin, MurmurGpuPlugin};

pub use self::{backdrop::Nightfall, props::NoMesh};
use super::mode::Mode;

const LOG_FILTER: &str = "warn,wgpu=error,naga=error,bevy_render=error,winit=error,\
                          bevy_winit=error,bevy_pbr=error,bevy_core_pipeline=error,bevy_egui=error";

pub fn bevy_plugins(window: Window, also_logged: &str) -> PluginGroupBuilder {
    DefaultPlugins
        // Everything is compiled in, so there is no asset folder to watch.
        .set(AssetPlugin {
            watch_for_changes_override: Some(false),
            ..default()
        })
        .set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        })
        .set(LogPlugin {
            filter: format!("{LOG_FILTER},{also_logged}"),
            ..default()
        })
}

pub fn plugin(app: &mut App) {
    app.init_state::<Mode>()
        .add_plugins((MurmurGpuPlugin::default(), InspectorPlugin))
        .add_plugins((backdrop::plugin, camera::plugin, props::plugin));
}
