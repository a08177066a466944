//! Screenshots, which leave out the panel.

use bevy::{
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured},
};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_murmur::Inspector;

use super::buttons::{CornerButton, add_button};
#[cfg(not(target_family = "wasm"))]
use crate::app::shared::files::{unused_name, write_whole};

#[derive(Resource)]
pub struct PendingScreenshot {
    /// The panel is hidden meanwhile.
    frames_to_go: i32,
    panel_was_visible: bool,
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, count_down)
        .add_systems(EguiPrimaryContextPass, read_key);
    let button = CornerButton {
        label: "Screenshot",
        help: "Saves a PNG without the panel. (P)",
        action: take,
    };
    add_button(app, button);
    let mut inspector = app.world_mut().resource_mut::<Inspector>();
    inspector
        .more_keys
        .push(("P".into(), "Save a screenshot".into()));
}

fn read_key(
    mut contexts: EguiContexts,
    inspector: Res<Inspector>,
    mut commands: Commands,
) -> Result {
    let context = contexts.ctx_mut()?;
    if inspector.enabled
        && !context.egui_wants_keyboard_input()
        && context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::P))
    {
        commands.queue(take);
    }
    Ok(())
}

fn take(world: &mut World) {
    if !world.contains_resource::<PendingScreenshot>() {
        let panel_was_visible = std::mem::take(&mut world.resource_mut::<Inspector>().visible);
        world.insert_resource(PendingScreenshot {
            frames_to_go: 3,
            panel_was_visible,
        });
    }
}

fn count_down(mut pending: If<ResMut<PendingScreenshot>>, mut commands: Commands) {
    pending.frames_to_go -= 1;
    if pending.frames_to_go == 0 {
        commands.spawn(Screenshot::primary_window()).observe(finish);
    }
}

fn finish(
    shot: On<ScreenshotCaptured>,
    pending: Res<PendingScreenshot>,
    mut inspector: ResMut<Inspector>,
    mut commands: Commands,
) {
    inspector.visible |= pending.panel_was_visible;
    inspector.notify(save(shot).map(|name| format!("Saved {name}")));
    commands.remove_resource::<PendingScreenshot>();
}

#[cfg(target_family = "wasm")]
fn save(shot: On<ScreenshotCaptured>) -> Result<String, String> {
    const NAME: &str = "murmur.png";
    bevy::render::view::screenshot::save_to_disk(NAME)(shot);
    Ok(NAME.into())
}

#[cfg(not(target_family = "wasm"))]
fn save(shot: On<ScreenshotCaptured>) -> Result<String, String> {
    let path = unused_name("png");
    match encode_png(shot.image.clone()).and_then(|png| write_whole(&path, &png)) {
        Ok(()) => Ok(path.display().to_string()),
        Err(error) => Err(format!("{}: {error}", path.display())),
    }
}

#[cfg(not(target_family = "wasm"))]
fn encode_png(image: Image) -> std::io::Result<Vec<u8>> {
    use std::io::Error;

    let mut pixels = image.try_into_dynamic().map_err(Error::other)?.to_rgba8();
    for pixel in pixels.pixels_mut() {
        pixel[3] = u8::MAX;
    }
    let picture = tiny_skia::PixmapRef::from_bytes(&pixels, pixels.width(), pixels.height())
        .ok_or(Error::other("the window has no size"))?;
    Ok(picture.encode_png()?)
}
