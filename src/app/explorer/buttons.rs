//! The buttons in the explorer's top right corner.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_murmur::Inspector;

use crate::app::shared::{control_log::log_control, mode::Mode};

/// With less than this beside the panel, the buttons are left out.
const ROOM_NEEDED: f32 = 300.0;

pub struct CornerButton {
    pub label: &'static str,
    pub help: &'static str,
    pub action: fn(&mut World),
}

const PLAY: CornerButton = CornerButton {
    label: "▶ Play",
    help: "Lead the flock home before dark.",
    action: |world| world.resource_mut::<NextState<Mode>>().set(Mode::Game),
};

/// From left to right. [`PLAY`] follows them.
#[derive(Resource, Default)]
struct CornerButtons(Vec<CornerButton>);

pub fn plugin(app: &mut App) {
    app.init_resource::<CornerButtons>()
        .add_systems(EguiPrimaryContextPass, draw);
}

pub fn add_button(app: &mut App, button: CornerButton) {
    app.world_mut()
        .resource_mut::<CornerButtons>()
        .0
        .push(button);
}

fn draw(
    mut contexts: EguiContexts,
    inspector: Res<Inspector>,
    buttons: Res<CornerButtons>,
    mut commands: Commands,
) -> Result {
    let context = contexts.ctx_mut()?;
    let has_room = context.viewport_rect().width() > inspector.panel_width() + ROOM_NEEDED;
    if !(inspector.enabled && inspector.visible && has_room) {
        return Ok(());
    }
    let row = |ui: &mut egui::Ui| {
        for button in &buttons.0 {
            button.show(ui, false, &mut commands);
        }
        PLAY.show(ui, true, &mut commands);
    };
    egui::Area::new("corner".into())
        .anchor(egui::Align2::RIGHT_TOP, [-10.0, 10.0])
        .show(context, |ui| {
            egui::Frame::window(ui.style())
                .inner_margin(5)
                .corner_radius(8)
                .show(ui, |ui| ui.horizontal(row));
        });
    Ok(())
}

impl CornerButton {
    fn show(&self, ui: &mut egui::Ui, stands_out: bool, commands: &mut Commands) {
        let button = egui::Button::new(self.label).selected(stands_out);
        let response = ui.add(button).on_hover_text(self.help);
        log_control(self.label, response.rect, 1.0);
        if response.clicked() {
            commands.queue(self.action);
        }
    }
}
