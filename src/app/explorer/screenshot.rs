//! Screenshots, which leave out the panel.

use bevy::{
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured},
};
use bevy_murmur::Inspector;

#[derive(Resource)]
pub struct PendingScreenshot {
    /// The panel is hidden meanwhile.
    frames_to_go: i32,
    panel_was_visible: bool,
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, count_down);
    app.world_mut()
        .resource_mut::<Inspector>()
        .more_keys
        .push(("P".into(), "Save a screenshot".into()));
}

pub fn take(world: &mut World) {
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
        commands.spawn(Screenshot::primary_window()).observe(arrive);
    }
}

fn arrive(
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
    use std::io::{Error, Write};

    use bevy_murmur::WholeFile;

    use crate::app::cli::desktop::unused_name;

    let path = unused_name("png");
    let write = || {
        let mut pixels = shot
            .image
            .clone()
            .try_into_dynamic()
            .map_err(Error::other)?
            .to_rgba8();
        pixels.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX);
        let picture = tiny_skia::PixmapRef::from_bytes(&pixels, pixels.width(), pixels.height());
        let mut file = WholeFile::create(&path)?;
        file.write_all(
            &picture
                .ok_or(Error::other("the window has no size"))?
                .encode_png()?,
        )?;
        file.finish()
    };
    write()
        .map(|()| path.display().to_string())
        .map_err(|error| format!("{}: {error}", path.display()))
}
