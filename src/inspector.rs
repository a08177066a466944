//! The egui panel.

mod controls;
mod document;
#[cfg_attr(target_family = "wasm", path = "inspector/download.rs")]
mod file;
mod header;
mod keys;
mod overlays;
mod picked;
mod style;
mod tabs;
mod tools;
mod viewport;

use std::path::PathBuf;

use bevy::{camera::RenderTarget, prelude::*, window::WindowRef};
use bevy_egui::{
    EguiContext, EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass, PrimaryEguiContext, egui,
};

use self::{controls::Controls, document::Document, viewport::Viewport};
use crate::{flock::Flock, scene::FlockScene};

const PANEL_WIDTH: f32 = 348.0;

/// A panel that shows and changes every setting of every flock, with plots, mouse tools and overlays.
///
/// It adds `EguiPlugin` if the app has none, so a game with its own adds that first.
#[derive(Default)]
pub struct InspectorPlugin;

/// How a game steers the [`InspectorPlugin`], and keeps out of its way.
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
    document: Document,
    file: file::SceneFile,
    tabs: tabs::Tabs,
    tools: tools::Tools,
    overlays: overlays::Overlays,
    picked: Option<Entity>,
    follows: bool,
    followed: Option<Vec3>,
    shows_keys: bool,
    is_light: bool,
    notice: Option<Notice>,
    frame_seconds: f32,
    controls: Controls,
    context: Option<egui::Context>,
    panel_width: f32,
    /// Whether the panel is folded away behind a button. Until the user says, it is in a narrow window.
    is_folded: Option<bool>,
    owns_style: bool,
}

struct Notice {
    text: String,
    is_error: bool,
    seconds_left: f32,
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
            tabs: default(),
            tools: default(),
            overlays: default(),
            picked: None,
            follows: false,
            followed: None,
            shows_keys: false,
            is_light: false,
            notice: None,
            frame_seconds: 0.0,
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
        self.document.name = name.into();
        self.file.watch(file);
    }

    /// Goes up each time that a preset or file replaces the scene, which is the time to reset a camera.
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
        self.followed
    }

    /// Shows a message for some seconds, or an error until it is clicked or replaced.
    pub fn notify(&mut self, message: Result<String, String>) {
        let (text, is_error) = message.map_or_else(|error| (error, true), |text| (text, false));
        self.notice = Some(Notice {
            text,
            is_error,
            seconds_left: if is_error { f32::INFINITY } else { 6.0 },
        });
    }
}

impl Plugin for InspectorPlugin {
    fn build(&self, app: &mut App) {
        let owns_style = !app.is_plugin_added::<EguiPlugin>();
        if owns_style {
            app.add_plugins(EguiPlugin::default());
            app.world_mut()
                .resource_mut::<EguiGlobalSettings>()
                .auto_create_primary_context = false;
        }
        app.world_mut()
            .get_resource_or_init::<Inspector>()
            .owns_style = owns_style;
        app.add_systems(Last, keep_context)
            .add_systems(EguiPrimaryContextPass, inspect);
        #[cfg(not(target_family = "wasm"))]
        app.add_systems(Update, file::take_dropped_files);
    }
}

/// egui draws through one camera, and is lost with it. This moves it to the topmost camera on the window.
fn keep_context(
    cameras: Query<(Entity, &Camera, &RenderTarget, Has<PrimaryEguiContext>)>,
    mut commands: Commands,
) {
    if cameras
        .iter()
        .any(|(_, camera, _, has_context)| has_context && camera.is_active)
    {
        return;
    }
    let on_window = cameras.iter().filter(|(_, camera, target, _)| {
        camera.is_active && matches!(target, RenderTarget::Window(WindowRef::Primary))
    });
    if let Some((topmost, ..)) = on_window.max_by_key(|(_, camera, ..)| camera.order) {
        for (idle, ..) in cameras.iter().filter(|(.., has_context)| *has_context) {
            commands
                .entity(idle)
                .remove::<(PrimaryEguiContext, EguiContext, bevy_egui::EguiSchedule)>();
        }
        commands.entity(topmost).insert(PrimaryEguiContext);
    }
}

/// What one frame of the inspector works on.
struct Frame<'a> {
    inspector: &'a mut Inspector,
    world: &'a mut World,
    /// A copy to edit, which is written back if it changed.
    scene: FlockScene,
}

impl Frame<'_> {
    fn flock_number(&self) -> usize {
        self.inspector.tabs.flock.min(self.scene.other_flocks.len())
    }

    /// The flock that is selected in the panel.
    fn flock(&self) -> &Flock {
        self.scene
            .flocks()
            .nth(self.flock_number())
            .unwrap_or(&self.scene.flock)
    }

    fn flock_entity(&self) -> Option<Entity> {
        self.inspector
            .document
            .flocks
            .get(self.flock_number())
            .copied()
    }

    fn open(&mut self, name: String, scene: FlockScene, path: Option<PathBuf>) {
        self.scene = scene;
        self.inspector.document.open(name);
        self.inspector.file.watch(path);
        (self.inspector.tabs.flock, self.inspector.notice) = (0, None);
    }

    fn show(&mut self, context: &egui::Context) {
        let screen = context.viewport_rect();
        let is_folded = self
            .inspector
            .is_folded
            .unwrap_or(screen.width() < PANEL_WIDTH * 2.0);
        self.inspector.panel_width = if self.inspector.visible && !is_folded {
            PANEL_WIDTH.min(screen.width())
        } else {
            0.0
        };
        let free = screen.with_min_x(screen.min.x + self.inspector.panel_width);
        self.watch_file();
        self.take_keys(context);
        self.record_plots();
        if let Some(viewport) = Viewport::new(self, context, free) {
            self.use_tools(context, &viewport);
            self.draw_overlays(&viewport);
            self.draw_picked(&viewport);
        }
        if self.inspector.visible {
            if is_folded {
                self.show_unfold_button(context, screen)
            } else {
                self.show_panel(context, screen)
            }
            self.show_toolbar(context, free);
            self.show_picked(context, free);
        }
        self.show_keys(context, free);
        self.show_notice(context, free);
    }

    fn show_unfold_button(&mut self, context: &egui::Context, screen: egui::Rect) {
        egui::Area::new("murmur unfold".into())
            .fixed_pos(screen.min + egui::vec2(10.0, 10.0))
            .show(context, |ui| {
                style::card(context).inner_margin(5).show(ui, |ui| {
                    if self
                        .inspector
                        .controls
                        .track("unfold", ui.button("Settings"))
                        .clicked()
                    {
                        self.inspector.is_folded = Some(false);
                    }
                });
            });
    }

    fn show_panel(&mut self, context: &egui::Context, screen: egui::Rect) {
        // Laid out at full size and clipped, so that a tiny window squeezes nothing.
        let area = egui::Rect::from_min_size(
            screen.min,
            screen.size().max(egui::vec2(PANEL_WIDTH + 1.0, 400.0)),
        );
        let builder = egui::UiBuilder::new()
            .layer_id(egui::LayerId::background())
            .max_rect(area);
        let mut root = egui::Ui::new(context.clone(), "murmur".into(), builder);
        let frame = egui::Frame::new()
            .fill(root.visuals().panel_fill)
            .inner_margin(egui::Margin {
                left: 12,
                right: 6,
                top: 10,
                bottom: 6,
            });
        egui::Panel::left("murmur panel")
            .resizable(false)
            .exact_size(PANEL_WIDTH)
            .frame(frame)
            .show(&mut root, |ui| {
                self.show_header(ui);
                self.show_tabs(ui);
            });
    }
}

fn inspect(world: &mut World) {
    let mut contexts = world.query_filtered::<&mut EguiContext, With<PrimaryEguiContext>>();
    let Ok(context) = contexts
        .single_mut(world)
        .map(|mut context| context.get_mut().clone())
    else {
        return;
    };
    world.resource_scope(|world, mut inspector: Mut<Inspector>| {
        let inspector = &mut *inspector;
        if inspector.owns_style {
            style::apply(&context, inspector.is_light);
        }
        (inspector.context, inspector.panel_width, inspector.followed) =
            (Some(context.clone()), 0.0, None);
        inspector.controls.end_frame();
        if !inspector.enabled || !world.contains_resource::<crate::FlockClock>() {
            return inspector.tools.let_go(world);
        }
        let scene = inspector.document.read(world);
        let mut frame = Frame {
            inspector,
            world,
            scene,
        };
        frame.show(&context);
        let is_editing =
            context.input(|input| input.pointer.any_down()) || context.egui_wants_keyboard_input();
        let Frame {
            inspector,
            world,
            scene,
        } = frame;
        inspector.document.write(world, scene, is_editing);
    });
}
