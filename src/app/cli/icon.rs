//! The window's icon, on Windows and under X11. Wayland and macOS take it from the package.

use bevy::{ecs::system::NonSendMarker, prelude::*, window::WindowCreated, winit::WINIT_WINDOWS};
use tiny_skia::Pixmap;
use winit::window::Icon;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, set_icon.run_if(on_message::<WindowCreated>));
}

/// The marker keeps it on the thread that has the windows.
fn set_icon(_: NonSendMarker) {
    WINIT_WINDOWS.with_borrow(|winit| {
        for window in winit.windows.values() {
            window.set_window_icon(icon());
        }
    });
}

fn icon() -> Option<Icon> {
    let picture = Pixmap::decode_png(include_bytes!("../../../assets/icon.png")).ok()?;
    let (width, height) = (picture.width(), picture.height());
    Icon::from_rgba(picture.take_demultiplied(), width, height).ok()
}
