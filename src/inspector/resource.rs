//! The resource that a game steers the inspector by, which also holds all of its state.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui;

use super::{
    controls::Controls,
    document::{Document, NewScene},
    file::SceneFile,
    history::Direction,
    notice::Notice,
    overlays::Overlays,
    picked::Picked,
    samples::Samples,
    timing::FrameRate,
    tools::Tools,
};

/// How a game steers the [`InspectorPlugin`](crate::InspectorPlugin), and keeps out of its way.
///
/// ```
/// # use bevy::prelude::*;
/// use bevy_murmur::Inspector;
///
/// fn jump(keys: Res<ButtonInput<KeyCode>>, inspector: Res<Inspector>) {
///     if keys.just_pressed(KeyCode::KeyJ) && !inspector.is_typing() {
///         info!("jump");
///     }
/// }
/// ```
#[derive(Resource)]
pub struct Inspector {
    /// Off, nothing is drawn and no input is taken.
    pub enabled: bool,
    /// Whether the panel and toolbar are shown. The H key changes it.
    pub visible: bool,
    /// Whether single keys do things. Turn it off if they clash with the game's.
    pub hotkeys: bool,
    /// The game's own keys and what they do, for the list of keys.
    pub more_keys: Vec<(String, String)>,
    pub(super) document: Document,
    pub(super) file: SceneFile,
    pub(super) tab: Tab,
    pub(super) samples: Samples,
    pub(super) tools: Tools,
    pub(super) overlays: Overlays,
    pub(super) picked: Picked,
    pub(super) shows_keys: bool,
    pub(super) is_light: bool,
    pub(super) notice: Option<Notice>,
    pub(super) frame_rate: FrameRate,
    pub(super) controls: Controls,
    pub(super) context: Option<egui::Context>,
    pub(super) panel_width: f32,
    /// Whether the panel is folded away behind a button. Until the user says, it is in a narrow
    /// window.
    pub(super) is_folded: Option<bool>,
    /// False in a game that has egui of its own, whose style is left alone.
    pub(super) owns_style: bool,
}

/// A page of the panel. The variants' names are shown as they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tab {
    Flock,
    Look,
    World,
    Plots,
    File,
}

impl Default for Inspector {
    fn default() -> Self {
        Self {
            enabled: true,
            visible: true,
            hotkeys: true,
            more_keys: Vec::new(),
            document: default(),
            file: default(),
            tab: Tab::Flock,
            samples: default(),
            tools: default(),
            overlays: default(),
            picked: default(),
            shows_keys: false,
            is_light: false,
            notice: None,
            frame_rate: default(),
            controls: default(),
            context: None,
            panel_width: 0.0,
            is_folded: None,
            owns_style: false,
        }
    }
}

impl Inspector {
    /// Names the scene that is flying. If it came from a file, that file is watched for edits.
    pub fn set_source(&mut self, name: impl Into<String>, file: Option<PathBuf>) {
        let name = name.into();
        let source = &self.document.source;
        if source.name != name || source.path != file {
            self.document.set_source(name, file.clone());
        }
        self.file.watch(file);
    }

    /// Goes up each time that a preset or file replaces the scene, which is the time to reset a
    /// camera.
    pub fn scenes_opened(&self) -> u32 {
        self.document.opened
    }

    /// Whether a point in the window, in logical pixels, is under any egui panel or window.
    pub fn covers(&self, point: Vec2) -> bool {
        let layer = self
            .context
            .as_ref()
            .and_then(|context| context.layer_id_at(egui::pos2(point.x, point.y)));
        point.x < self.panel_width
            || layer.is_some_and(|layer| layer.order != egui::Order::Background)
    }

    /// Whether keys are going into a text field.
    pub fn is_typing(&self) -> bool {
        self.context
            .as_ref()
            .is_some_and(egui::Context::egui_wants_keyboard_input)
    }

    /// Whether a mouse tool has the left button's drags.
    pub fn has_left_button(&self) -> bool {
        self.enabled && self.tools.has_left_button()
    }

    /// How much of the window's left side the panel takes, in logical pixels.
    pub fn panel_width(&self) -> f32 {
        self.panel_width
    }

    /// Where in the world the boid is that the user wants a camera to follow.
    pub fn followed(&self) -> Option<Vec3> {
        self.picked.followed
    }

    /// Shows a message for some seconds, or an error until it is clicked or replaced.
    pub fn notify(&mut self, message: Result<String, String>) {
        self.notice = Some(Notice::new(message));
    }

    /// Replaces the scene, or says why the new one could not be read.
    pub(super) fn open(&mut self, loaded: Result<NewScene, String>) {
        match loaded {
            Ok(new) => {
                self.file.watch(new.path.clone());
                self.document.open(new);
                self.notice = None;
            }
            Err(why) => self.notify(Err(why)),
        }
    }

    pub(super) fn undo_or_redo(&mut self, direction: Direction) {
        if self.document.undo_or_redo(direction) {
            self.file.watch(self.document.source.path.clone());
        }
    }

    /// Saves the scene, and says how that went.
    pub(super) fn save(&mut self, asks_where: bool) {
        if let Some(message) = self.file.save(&mut self.document, asks_where) {
            self.notify(message);
        }
    }
}
