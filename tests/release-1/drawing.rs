//! The plugins beside Bevy's renderer, assets and windows.

use std::path::PathBuf;

use bevy::{
    app::TerminalCtrlCHandlerPlugin, log::LogPlugin, prelude::*,
    render::pipelined_rendering::PipelinedRenderingPlugin, winit::WinitPlugin,
};
use bevy_murmur::{GpuSupport, Inspector, SceneParts, prelude::*};

use crate::support::{Folder, finish, get, small, spawn, step, update_until};

#[test]
fn a_game_with_a_renderer_loads_a_scene_and_flies_on_its_device() {
    let folder = Folder::new("assets");
    folder.write("gulls.flock.toml", "name = \"gulls\"\nboids = 7");
    let plugins = DefaultPlugins
        .set(AssetPlugin {
            file_path: folder.0.to_str().unwrap().into(),
            ..default()
        })
        .disable::<WinitPlugin>()
        .disable::<LogPlugin>()
        .disable::<PipelinedRenderingPlugin>()
        .disable::<TerminalCtrlCHandlerPlugin>();
    let mut app = App::new();
    app.add_plugins((
        plugins,
        MurmurPlugin::default(),
        MurmurGpuPlugin::default(),
        InspectorPlugin,
    ));
    finish(&mut app);
    assert!(app.world().resource::<Inspector>().enabled);

    let file = FlockSceneFile(
        app.world()
            .resource::<AssetServer>()
            .load("gulls.flock.toml"),
    );
    let root = spawn(&mut app, file);
    update_until(&mut app, |app| {
        app.world()
            .get::<SceneParts>(root)
            .is_some_and(|parts| !parts.flocks().is_empty())
    });
    assert_eq!(get::<FlockScene>(&app, root).flock.name, "gulls");
    let gulls = get::<SceneParts>(&app, root).flocks()[0];

    update_until(&mut app, |app| {
        app.world().contains_resource::<GpuSupport>()
    });
    let mesh = BoidMesh(
        app.world()
            .resource::<AssetServer>()
            .add(Mesh::from(Cuboid::default())),
    );
    let image = BoidImage(app.world().resource::<AssetServer>().add(Image::default()));
    let crates = spawn(&mut app, (small(20).with_engine(Engine::Gpu), mesh, image));
    app.world_mut()
        .entity_mut(crates)
        .insert(Statistics::default());
    step(&mut app, 2);
    update_until(&mut app, |app| get::<Statistics>(app, crates).boids == 20);
    assert_eq!(get::<FlockState>(&app, crates).engine(), Engine::Gpu);
    assert_eq!(get::<FlockState>(&app, gulls).boids(), 7);
}

#[test]
fn a_game_steers_the_inspector_and_asks_what_it_holds() {
    let mut inspector = Inspector::default();
    assert!(inspector.enabled && inspector.visible && inspector.hotkeys);
    inspector.enabled = false;
    inspector.visible = false;
    inspector.hotkeys = false;
    inspector
        .more_keys
        .push((String::from("F"), String::from("Feed the gulls")));
    inspector.set_source("gulls", None::<PathBuf>);
    inspector.notify(Ok(String::from("Saved")));
    inspector.notify(Err(String::from("Not saved")));

    assert!(!inspector.covers(Vec2::splat(500.0)));
    assert!(!inspector.is_typing() && !inspector.has_left_button());
    assert_eq!(inspector.scenes_opened(), 0_u32);
    assert_eq!(inspector.panel_width(), 0.0_f32);
    assert_eq!(inspector.followed(), None::<Vec3>);
}
