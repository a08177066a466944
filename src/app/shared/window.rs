//! The window, on a desktop or in a page, as the explorer and the game both have it.

mod backdrop;
mod camera;
mod follow;
mod props;

use bevy::{
    app::PluginGroupBuilder,
    asset::{AssetMetaCheck, UnapprovedPathMode},
    log::LogPlugin,
    prelude::*,
};
use bevy_murmur::{FlockClock, FlockScene, InspectorPlugin, MurmurGpuPlugin};

pub use self::{
    backdrop::{Nightfall, UsualSky},
    props::NoMesh,
};
use super::mode::Mode;

const LOG_FILTER: &str = "warn,wgpu=error,naga=error,bevy_render=error,winit=error,\
                          bevy_winit=error,bevy_pbr=error,bevy_core_pipeline=error,bevy_egui=error,\
                          sctk_adwaita=off";

pub fn bevy_plugins(window: Window, also_logged: &str) -> PluginGroupBuilder {
    DefaultPlugins
        .set(assets())
        .set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        })
        .set(LogPlugin {
            filter: format!("{LOG_FILTER},{also_logged}"),
            #[cfg(not(target_family = "wasm"))]
            fmt_layer: |_| Some(super::console::log()),
            ..default()
        })
}

/// For an app with no player, which should not open the sound card or look for gamepads.
#[cfg(not(target_family = "wasm"))]
pub fn without_devices(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    #[cfg(feature = "devices")]
    let plugins = plugins
        .disable::<bevy::audio::AudioPlugin>()
        .disable::<bevy::gilrs::GilrsPlugin>();
    plugins
}

/// All is compiled in but the user's models, whose paths start at the working folder or the page.
pub fn assets() -> AssetPlugin {
    // With no folder before it, a browser could take a path for the address of another host.
    let folder = std::env::current_dir().unwrap_or(".".into());
    AssetPlugin {
        file_path: folder.display().to_string(),
        watch_for_changes_override: Some(false),
        meta_check: AssetMetaCheck::Never,
        // A link must not make the page fetch from elsewhere.
        unapproved_path_mode: if cfg!(target_family = "wasm") {
            UnapprovedPathMode::Forbid
        } else {
            UnapprovedPathMode::Allow
        },
        ..default()
    }
}

pub fn plugin(app: &mut App) {
    app.init_state::<Mode>()
        .add_plugins((MurmurGpuPlugin::default(), InspectorPlugin))
        .add_plugins((backdrop::plugin, camera::plugin, props::plugin))
        .add_systems(PreUpdate, set_clock);
}

fn set_clock(scene: Single<&FlockScene>, mut clock: ResMut<FlockClock>) {
    clock.steps_per_second = scene.flock.steps_per_second();
}
