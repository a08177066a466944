//! Records the window as a GIF, without the panel.

use std::{
    io,
    path::PathBuf,
    sync::mpsc::{self, SyncSender},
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
    frames: SyncSender<(Image, f64)>,
    writer: JoinHandle<io::Result<()>>,
    last_frame_at: f64,
    /// Frames to let pass first, while the panel goes.
    settling: u8,
    panel_was_visible: bool,
}

/// On a screenshot that is a frame of the recording: how many seconds it stands for.
#[derive(Component)]
struct FrameOf(f64);

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (take_keys, record).chain())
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

fn take_keys(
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

fn record(
    recording: Option<ResMut<Recording>>,
    mut window: Single<&mut Window>,
    time: Res<Time<Real>>,
    mut commands: Commands,
) {
    let title = if recording.is_some() {
        "Murmur: recording, V stops"
    } else {
        "Murmur"
    };
    if window.title != title {
        window.title = title.into();
    }
    let Some(mut recording) = recording else {
        return;
    };
    let waited = time.elapsed_secs_f64() - recording.last_frame_at;
    if recording.settling > 0 || waited >= SECONDS_PER_FRAME {
        recording.last_frame_at = time.elapsed_secs_f64();
        match recording.settling.checked_sub(1) {
            Some(left) => recording.settling = left,
            None => {
                _ = commands
                    .spawn((Screenshot::primary_window(), FrameOf(waited)))
                    .observe(send_frame)
            }
        }
    }
}

fn send_frame(
    shot: On<ScreenshotCaptured>,
    frames: Query<&FrameOf>,
    recording: Option<Res<Recording>>,
) {
    if let (Some(recording), Ok(FrameOf(seconds))) = (recording, frames.get(shot.entity)) {
        // A frame is dropped if the writer is behind, so memory stays bounded.
        recording
            .frames
            .try_send((shot.image.clone(), *seconds))
            .ok();
    }
}

fn finish_on_exit(world: &mut World) {
    if !world.resource::<Messages<AppExit>>().is_empty()
        && let Some(recording) = world.remove_resource::<Recording>()
    {
        tell(recording.finish().unwrap_or_else(|error| error));
    }
}

impl Recording {
    fn start(panel_was_visible: bool) -> Self {
        let (path, (frames, arriving)) =
            (unused_name("gif"), mpsc::sync_channel::<(Image, f64)>(8));
        let file = path.clone();
        let writer = thread::spawn(move || {
            let mut started: Option<(Animation, UVec2)> = None;
            for (image, seconds) in arriving {
                let whole = image.size();
                let size = started
                    .as_ref()
                    .map_or(
                        whole / whole.x.div_ceil(WIDEST_GIF).next_power_of_two(),
                        |(_, size)| *size,
                    )
                    .max(UVec2::ONE);
                let pixels = image
                    .try_into_dynamic()
                    .map_err(io::Error::other)?
                    .thumbnail_exact(size.x, size.y)
                    .to_rgba8();
                let (animation, _) = match &mut started {
                    Some(started) => started,
                    None => started.insert((Animation::create(&file, size, &pixels)?, size)),
                };
                animation.add(&pixels, seconds)?;
            }
            started
                .ok_or(io::Error::other("it was stopped before its first frame"))?
                .0
                .finish()?
                .finish()
        });
        Self {
            path,
            frames,
            writer,
            last_frame_at: 0.0,
            settling: 3,
            panel_was_visible,
        }
    }

    fn finish(self) -> Result<String, String> {
        drop(self.frames);
        let written = self
            .writer
            .join()
            .unwrap_or_else(|_| Err(io::Error::other("its writer failed")));
        written
            .map(|()| format!("Saved {}", self.path.display()))
            .map_err(|error| format!("{} was not written: {error}", self.path.display()))
    }
}
