//! Records the window as a GIF, without the panel.

use std::{
    io,
    path::{Path, PathBuf},
    sync::mpsc::{self, Receiver, SyncSender},
    thread::{self, JoinHandle},
};

use bevy::{
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured},
};
use bevy_murmur::Inspector;

use super::{
    buttons::{CornerButton, add_button},
    screenshot::PendingScreenshot,
};
use crate::app::shared::{animation::Animation, files::unused_name, stderr::tell};

/// A recording is halved in size until it is no wider than this.
const WIDEST_GIF: u32 = 1000;
const SECONDS_PER_FRAME: f64 = 0.04;

#[derive(Resource)]
struct Recording {
    path: PathBuf,
    frames: SyncSender<Frame>,
    writer: JoinHandle<io::Result<()>>,
    last_frame_at: f64,
    /// Frames to let pass first, while the panel goes.
    frames_to_skip: u8,
    panel_was_visible: bool,
}

struct Frame {
    image: Image,
    /// How long it is shown.
    seconds: f64,
}

/// On a screenshot that will be a frame of the recording.
#[derive(Component)]
struct PendingFrame {
    seconds: f64,
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (read_keys, show_in_title, record).chain())
        .add_systems(Last, finish_on_exit);
    let button = CornerButton {
        label: "Record GIF",
        help: "Hides the panel and records until you press V or Esc.",
        action: start_or_stop,
    };
    add_button(app, button);
    let mut inspector = app.world_mut().resource_mut::<Inspector>();
    inspector
        .more_keys
        .push(("V".into(), "Start or stop recording a GIF".into()));
}

fn start_or_stop(world: &mut World) {
    if let Some(recording) = world.remove_resource::<Recording>() {
        let mut inspector = world.resource_mut::<Inspector>();
        inspector.visible = recording.panel_was_visible;
        inspector.notify(recording.finish());
    } else if !world.contains_resource::<PendingScreenshot>() {
        let panel_was_visible = std::mem::take(&mut world.resource_mut::<Inspector>().visible);
        world.insert_resource(Recording::start(panel_was_visible));
    }
}

fn read_keys(
    keys: Res<ButtonInput<KeyCode>>,
    inspector: Res<Inspector>,
    recording: Option<Res<Recording>>,
    mut commands: Commands,
) {
    let is_pasting = keys.any_pressed([KeyCode::ControlLeft, KeyCode::ControlRight]);
    let is_asked = keys.just_pressed(KeyCode::KeyV)
        && inspector.enabled
        && !inspector.is_typing()
        && !is_pasting;
    if is_asked || (recording.is_some() && keys.just_pressed(KeyCode::Escape)) {
        commands.queue(start_or_stop);
    }
}

fn show_in_title(recording: Option<Res<Recording>>, mut window: Single<&mut Window>) {
    let title = if recording.is_some() {
        "Murmur: recording, V stops"
    } else {
        "Murmur"
    };
    if window.title != title {
        window.title = title.into();
    }
}

fn record(mut recording: If<ResMut<Recording>>, time: Res<Time<Real>>, mut commands: Commands) {
    let now = time.elapsed_secs_f64();
    let seconds = now - recording.last_frame_at;
    if recording.frames_to_skip > 0 {
        recording.frames_to_skip -= 1;
        recording.last_frame_at = now;
    } else if seconds >= SECONDS_PER_FRAME {
        recording.last_frame_at = now;
        commands
            .spawn((Screenshot::primary_window(), PendingFrame { seconds }))
            .observe(send_frame);
    }
}

fn send_frame(
    shot: On<ScreenshotCaptured>,
    pending: Query<&PendingFrame>,
    recording: Option<Res<Recording>>,
) {
    if let Some(recording) = recording
        && let Ok(&PendingFrame { seconds }) = pending.get(shot.entity)
    {
        let image = shot.image.clone();
        // A frame is dropped if the writer is behind, so memory stays bounded.
        recording.frames.try_send(Frame { image, seconds }).ok();
    }
}

fn finish_on_exit(world: &mut World) {
    if !world.resource::<Messages<AppExit>>().is_empty()
        && let Some(recording) = world.remove_resource::<Recording>()
    {
        let (Ok(message) | Err(message)) = recording.finish();
        tell(message);
    }
}

impl Recording {
    fn start(panel_was_visible: bool) -> Self {
        let path = unused_name("gif");
        let (sender, receiver) = mpsc::sync_channel(8);
        Self {
            path: path.clone(),
            frames: sender,
            writer: thread::spawn(move || write_gif(&path, receiver)),
            last_frame_at: 0.0,
            frames_to_skip: 3,
            panel_was_visible,
        }
    }

    /// Either way, it returns what to tell the user.
    fn finish(self) -> Result<String, String> {
        drop(self.frames);
        let path = self.path.display();
        match self.writer.join() {
            Ok(Ok(())) => Ok(format!("Saved {path}")),
            Ok(Err(error)) => Err(format!("{path} was not written: {error}")),
            Err(_) => Err(format!("{path} was not written: its writer failed")),
        }
    }
}

/// The first frame sets the size and the palette.
fn write_gif(path: &Path, frames: Receiver<Frame>) -> io::Result<()> {
    let Ok(first) = frames.recv() else {
        return Err(io::Error::other("it was stopped before its first frame"));
    };
    let shrink = first.image.width().div_ceil(WIDEST_GIF).next_power_of_two();
    let size = (first.image.size() / shrink).max(UVec2::ONE);
    let pixels = resize(first.image, size)?;
    let mut animation = Animation::create(path, size, &pixels)?;
    animation.add(&pixels, first.seconds)?;
    for frame in frames {
        animation.add(&resize(frame.image, size)?, frame.seconds)?;
    }
    animation.finish()?.finish()
}

/// Returns RGBA pixels.
fn resize(image: Image, size: UVec2) -> io::Result<Vec<u8>> {
    let image = image.try_into_dynamic().map_err(io::Error::other)?;
    Ok(image.thumbnail_exact(size.x, size.y).to_rgba8().into_raw())
}
