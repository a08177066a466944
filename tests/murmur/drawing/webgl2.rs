//! A device with only the limits and features of WebGL2.

use std::{env, process::Command, thread};

use bevy::{
    prelude::*,
    render::{
        RenderPlugin,
        settings::{WgpuLimits, WgpuSettings, WgpuSettingsPriority},
    },
};

pub fn as_in_webgl2(plugins: bevy::app::PluginGroupBuilder) -> bevy::app::PluginGroupBuilder {
    let settings = WgpuSettings {
        priority: WgpuSettingsPriority::WebGL2,
        limits: WgpuLimits {
            // As browsers have. Bevy needs it for morph targets.
            max_texture_dimension_3d: 2048,
            ..WgpuLimits::downlevel_webgl2_defaults()
        },
        features: default(),
        ..default()
    };
    plugins.set(RenderPlugin {
        render_creation: settings.into(),
        synchronous_pipeline_compilation: true,
        ..default()
    })
}

/// Runs the calling test in a process of its own, as Bevy keeps some of its first device's limits.
pub fn alone(test: impl FnOnce()) {
    const IS_ALONE: &str = "MURMUR_TEST_IS_ALONE";
    if env::var_os(IS_ALONE).is_some() {
        return test();
    }
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", thread::current().name().unwrap()])
        .env(IS_ALONE, "1")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("ok. 1 passed"), "{report}");
}
