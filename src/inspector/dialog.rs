//! The system's file dialog. The flocks fly on while it is open.

use std::{
    env,
    path::{Path, PathBuf},
    time::Duration,
};

use bevy::platform::time::Instant;

use crate::background::{Job, Worker};

/// A dialog that fails says nothing but "cancelled". Nobody cancels one this soon.
const TOO_SOON: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Open,
    Save,
}

pub(super) enum Outcome {
    Chosen(Purpose, PathBuf),
    Cancelled,
    Failed,
}

/// What was chosen, and how long that took.
type Answer = (Option<PathBuf>, Duration);

pub(super) struct Dialog {
    pub exists: bool,
    open: Option<(Purpose, Job<Answer>)>,
}

impl Default for Dialog {
    fn default() -> Self {
        Self {
            exists: cfg!(any(windows, target_os = "macos")) || has_portal() || has_zenity(),
            open: None,
        }
    }
}

impl Dialog {
    /// Starts at a file. Does nothing while one is open.
    pub fn show(&mut self, purpose: Purpose, file: &Path) {
        if self.open.is_some() {
            return;
        }
        let file = std::path::absolute(file).unwrap_or_default();
        let job = Worker::Background.start(move |_| async move {
            let started = Instant::now();
            (ask(purpose, file).await, started.elapsed())
        });
        self.open = Some((purpose, job));
    }

    /// Once, when it has closed.
    pub fn take_outcome(&mut self) -> Option<Outcome> {
        let (purpose, job) = self.open.take_if(|(_, job)| job.result().is_some())?;
        Some(match job.result()? {
            (Some(path), _) => Outcome::Chosen(purpose, path.clone()),
            (None, took) if *took >= TOO_SOON => Outcome::Cancelled,
            (None, _) => {
                self.exists = false;
                Outcome::Failed
            }
        })
    }
}

#[cfg(any(windows, target_os = "macos", target_os = "linux"))]
async fn ask(purpose: Purpose, file: PathBuf) -> Option<PathBuf> {
    let mut dialog = rfd::AsyncFileDialog::new().add_filter("Murmur scene", &["toml"]);
    if let Some(folder) = file.parent().filter(|it| it.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let chosen = match purpose {
        Purpose::Open => dialog.pick_file().await,
        Purpose::Save => dialog.set_file_name(name).save_file().await,
    };
    chosen.map(PathBuf::from)
}

#[cfg(not(any(windows, target_os = "macos", target_os = "linux")))]
async fn ask(_: Purpose, _: PathBuf) -> Option<PathBuf> {
    None
}

fn folders_in(variable: &str, otherwise: &str) -> Vec<PathBuf> {
    env::split_paths(&env::var_os(variable).unwrap_or(otherwise.into())).collect()
}

fn has_portal() -> bool {
    const SERVICE: &str = "dbus-1/services/org.freedesktop.portal.Desktop.service";
    let has_bus = env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some();
    let folders = folders_in("XDG_DATA_DIRS", "/usr/local/share:/usr/share");
    let is_installed = folders.iter().any(|it| it.join(SERVICE).exists());
    has_bus && (is_installed || Path::new("/.flatpak-info").exists())
}

/// What `rfd` falls back on.
fn has_zenity() -> bool {
    folders_in("PATH", "")
        .iter()
        .any(|it| it.join("zenity").is_file())
}
