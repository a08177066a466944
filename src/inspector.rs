//! The egui panel.
//!
//! [`frame`] runs once a frame. It copies the scene out of the world into the [`document`], lets
//! the keys, the pointer and the panel edit that copy, and writes it back if it changed. All that
//! lasts between frames is in the [`Inspector`] resource.

mod brush;
mod controls;
#[cfg(not(target_family = "wasm"))]
mod dialog;
mod document;
#[cfg(target_family = "wasm")]
pub(crate) mod download;
mod dropped;
#[cfg(not(target_family = "wasm"))]
mod file;
mod font_upload;
mod format;
mod frame;
mod header;
mod history;
mod keys;
mod notice;
mod overlays;
mod panel;
mod picked;
mod pointer;
mod rename;
mod resource;
mod samples;
mod status;
mod style;
mod tabs;
#[cfg(test)]
mod tests;
mod timing;
mod tools;
mod viewport;

#[cfg(not(target_family = "wasm"))]
use bevy::window::{PrimaryWindow, RawHandleWrapper};
use bevy::{camera::RenderTarget, prelude::*, window::WindowRef};
use bevy_egui::{
    EguiContext, EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass, EguiSchedule,
    PrimaryEguiContext,
};

#[cfg(target_family = "wasm")]
pub(crate) use self::download as file;
pub use self::resource::Inspector;

/// A panel that shows and changes every setting of every flock, with plots, mouse tools and
/// overlays.
///
/// It adds `EguiPlugin` if the app has none, so a game with its own adds that first.
///
/// ```no_run
/// use bevy::prelude::*;
/// use bevy_murmur::prelude::*;
///
/// App::new()
///     .add_plugins((DefaultPlugins, MurmurPlugin::default(), InspectorPlugin))
///     .add_systems(Startup, |mut commands: Commands| {
///         commands.spawn(Camera2d);
///         commands.spawn(Flock::new_2d(900.0, 700.0));
///     })
///     .run();
/// ```
#[derive(Default)]
pub struct InspectorPlugin;

impl Plugin for InspectorPlugin {
    fn build(&self, app: &mut App) {
        let owns_style = !app.is_plugin_added::<EguiPlugin>();
        if owns_style {
            app.add_plugins(EguiPlugin::default());
            let mut settings = app.world_mut().resource_mut::<EguiGlobalSettings>();
            settings.auto_create_primary_context = false;
        }
        let mut inspector = app.world_mut().get_resource_or_init::<Inspector>();
        inspector.owns_style = owns_style;
        font_upload::add(app);
        app.add_systems(Last, keep_context)
            .add_systems(EguiPrimaryContextPass, frame::inspect);
        #[cfg(not(target_family = "wasm"))]
        app.add_systems(Update, (notice_wayland, take_dropped_files));
    }

    #[cfg(not(target_family = "wasm"))]
    fn finish(&self, app: &mut App) {
        let assets = crate::geometry::load::AssetFolder::of(app);
        app.world_mut().resource_mut::<Inspector>().file.assets = assets;
    }
}

/// egui draws through one camera, and is lost with it. This moves it to the topmost camera on the
/// window.
fn keep_context(
    holders: Query<(Entity, &Camera), With<PrimaryEguiContext>>,
    cameras: Query<(Entity, &Camera, &RenderTarget)>,
    mut commands: Commands,
) {
    if holders.iter().any(|(_, camera)| camera.is_active) {
        return;
    }
    let on_window = cameras.iter().filter(|(_, camera, target)| {
        camera.is_active && matches!(target, RenderTarget::Window(WindowRef::Primary))
    });
    let Some((topmost, ..)) = on_window.max_by_key(|(_, camera, _)| camera.order) else {
        return;
    };
    for (idle, _) in &holders {
        commands
            .entity(idle)
            .remove::<(PrimaryEguiContext, EguiContext, EguiSchedule)>();
    }
    commands.entity(topmost).insert(PrimaryEguiContext);
}

/// The environment cannot tell, as a game that is built for X11 alone runs under Xwayland.
#[cfg(not(target_family = "wasm"))]
fn notice_wayland(
    window: Single<&RawHandleWrapper, (With<PrimaryWindow>, Changed<RawHandleWrapper>)>,
    mut inspector: ResMut<Inspector>,
) {
    use raw_window_handle::RawDisplayHandle;
    let is_wayland = matches!(window.get_display_handle(), RawDisplayHandle::Wayland(_));
    inspector.file.is_under_wayland = is_wayland;
}

#[cfg(not(target_family = "wasm"))]
fn take_dropped_files(mut drops: MessageReader<FileDragAndDrop>, mut inspector: ResMut<Inspector>) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop
            && inspector.enabled
        {
            inspector.file.dropped = Some(path_buf.clone());
        }
    }
}
