//! Screenshots and recordings, which leave out the panel.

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
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_murmur::Inspector;

use crate::app::{animation::Animation, game};

/// A recording is halved in size until it is no wider than this.
const WIDEST_GIF: u32 = 1000;
const SECONDS_PER_FRAME: f64 = 0.04;

#[derive(Resource, Default)]
struct Capture {
    /// Frames to go until a screenshot; the panel is hidden meanwhile.
    countdown: Option<u8>,
    recording: Option<Recording>,
    panel_was_visible: bool,
}

struct Recording {
    path: PathBuf,
    frames: SyncSender<(Image, f64)>,
    writer: JoinHandle<io::Result<()>>,
    last_frame_at: f64,
    /// Frames to let pass first, while the panel goes.
    settling: u8,
}

/// On a screenshot that is a frame of the recording: how many seconds it stands for.
#[derive(Component)]
struct FrameOf(f64);

pub fn plugin(app: &mut App) {
    app.init_resource::<Capture>()
        .add_systems(EguiPrimaryContextPass, buttons)
        .add_systems(Update, capture)
        .add_systems(Last, finish_on_exit);
    let keys = [("P", "Save a screenshot"), ("V", "Start or stop recording a GIF")];
    app.world_mut().resource_mut::<Inspector>().more_keys.extend(keys.map(|(key, action)| (key.into(), action.into())));
}

/// In the current folder.
pub fn unused_name(extension: &str) -> PathBuf {
    let name = (1..)
        .map(|number| PathBuf::from(format!("murmur-{number}.{extension}")))
        .find(|path| !path.exists())
        .unwrap_or_default();
    std::path::absolute(&name).unwrap_or(name)
}

fn buttons(
    mut contexts: EguiContexts,
    mut capture: ResMut<Capture>,
    mut inspector: ResMut<Inspector>,
    mut commands: Commands,
) -> Result {
    let context = contexts.ctx_mut()?;
    let pressed = |key| {
        !context.egui_wants_keyboard_input() && context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key))
    };
    let (mut shoot, mut record) =
        (inspector.enabled && pressed(egui::Key::P), inspector.enabled && pressed(egui::Key::V));
    record |= capture.recording.is_some() && context.input(|input| input.key_pressed(egui::Key::Escape));
    if inspector.enabled && inspector.visible && context.viewport_rect().width() > inspector.panel_width() + 300.0 {
        egui::Area::new("capture".into()).anchor(egui::Align2::RIGHT_TOP, [-10.0, 10.0]).show(context, |ui| {
            egui::Frame::window(ui.style()).inner_margin(5).corner_radius(8).show(ui, |ui| {
                ui.horizontal(|ui| {
                    shoot |= ui.button("Screenshot").on_hover_text("Saves a PNG in the current folder. (P)").clicked();
                    record |= ui
                        .button("Record GIF")
                        .on_hover_text("Hides the panel and records until you press V or Esc.")
                        .clicked();
                    if ui
                        .add(egui::Button::new("▶ Play").selected(true))
                        .on_hover_text("Lead the flock home before dark.")
                        .clicked()
                    {
                        commands.queue(game::enter);
                    }
                });
            });
        });
    }
    if let Some(recording) = capture.recording.take_if(|_| record) {
        inspector.visible = capture.panel_was_visible;
        inspector.notify(recording.finish());
    } else if (shoot || record) && capture.countdown.is_none() && capture.recording.is_none() {
        capture.panel_was_visible = std::mem::take(&mut inspector.visible);
        (capture.countdown, capture.recording) = if shoot { (Some(3), None) } else { (None, Some(Recording::start())) };
    }
    Ok(())
}

fn capture(
    mut capture: ResMut<Capture>,
    mut window: Single<&mut Window>,
    time: Res<Time<Real>>,
    mut commands: Commands,
) {
    let title = if capture.recording.is_some() { "Murmur: recording, V stops" } else { "Murmur" };
    if window.title != title {
        window.title = title.into();
    }
    capture.countdown = capture.countdown.map(|frames| frames.saturating_sub(1));
    if capture.countdown.take_if(|frames| *frames == 0).is_some() {
        commands.spawn(Screenshot::primary_window()).observe(save_screenshot);
    }
    let Some(recording) = &mut capture.recording else { return };
    let waited = time.elapsed_secs_f64() - recording.last_frame_at;
    if recording.settling > 0 || waited >= SECONDS_PER_FRAME {
        recording.last_frame_at = time.elapsed_secs_f64();
        match recording.settling.checked_sub(1) {
            Some(left) => recording.settling = left,
            None => _ = commands.spawn((Screenshot::primary_window(), FrameOf(waited))).observe(send_frame),
        }
    }
}

fn save_screenshot(shot: On<ScreenshotCaptured>, capture: Res<Capture>, mut inspector: ResMut<Inspector>) {
    let path = unused_name("png");
    let image = shot.image.clone().try_into_dynamic().map_err(|error| error.to_string());
    let saved = image.and_then(|image| image.to_rgb8().save(&path).map_err(|error| error.to_string()));
    inspector.visible = capture.panel_was_visible;
    inspector.notify(
        saved.map(|()| format!("Saved {}", path.display())).map_err(|error| format!("{}: {error}", path.display())),
    );
}

fn send_frame(shot: On<ScreenshotCaptured>, frames: Query<&FrameOf>, capture: Res<Capture>) {
    if let (Some(recording), Ok(FrameOf(seconds))) = (&capture.recording, frames.get(shot.entity)) {
        // A frame is dropped if the writer is behind, so memory stays bounded.
        recording.frames.try_send((shot.image.clone(), *seconds)).ok();
    }
}

fn finish_on_exit(mut exits: MessageReader<AppExit>, mut capture: ResMut<Capture>) {
    if let Some(recording) = capture.recording.take_if(|_| exits.read().count() > 0) {
        eprintln!("{}", recording.finish().unwrap_or_else(|error| error));
    }
}

impl Recording {
    fn start() -> Self {
        let (path, (frames, arriving)) = (unused_name("gif"), mpsc::sync_channel::<(Image, f64)>(8));
        let file = path.clone();
        let writer = thread::spawn(move || {
            let mut started: Option<(Animation, UVec2)> = None;
            for (image, seconds) in arriving {
                let whole = image.size();
                let size = started
                    .as_ref()
                    .map_or(whole / whole.x.div_ceil(WIDEST_GIF).next_power_of_two(), |(_, size)| *size)
                    .max(UVec2::ONE);
                let pixels =
                    image.try_into_dynamic().map_err(io::Error::other)?.thumbnail_exact(size.x, size.y).to_rgba8();
                let (animation, _) = match &mut started {
                    Some(started) => started,
                    None => started.insert((Animation::create(&file, size, &pixels)?, size)),
                };
                animation.add(&pixels, seconds)?;
            }
            started.ok_or(io::Error::other("it was stopped before its first frame"))?.0.finish()
        });
        Self { path, frames, writer, last_frame_at: 0.0, settling: 3 }
    }

    fn finish(self) -> Result<String, String> {
        drop(self.frames);
        let written = self.writer.join().unwrap_or_else(|_| Err(io::Error::other("its writer failed")));
        written
            .map(|()| format!("Saved {}", self.path.display()))
            .map_err(|error| format!("{} was not written: {error}", self.path.display()))
    }
}
