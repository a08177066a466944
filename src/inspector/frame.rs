//! One frame of the inspector, in order.

use bevy::prelude::*;
use bevy_egui::{EguiContext, PrimaryEguiContext, egui};

use super::{
    dropped::{self, Dropped},
    keys, notice, panel, pointer,
    resource::{Inspector, Tab},
    style, timing,
    viewport::Viewport,
};
use crate::simulation::clock::FlockClock;

pub(super) fn inspect(world: &mut World) {
    let mut contexts = world.query_filtered::<&mut EguiContext, With<PrimaryEguiContext>>();
    let Ok(mut context) = contexts.single_mut(world) else {
        return;
    };
    let context = context.get_mut().clone();
    world.resource_scope(|world, mut inspector: Mut<Inspector>| {
        begin(&context, &mut inspector);
        if !inspector.enabled || !world.contains_resource::<FlockClock>() {
            inspector.tools.let_go(world);
            return;
        }
        inspector.document.read(world);
        show(&context, &mut inspector, world);
        let is_dragging = context.input(|input| input.pointer.any_down());
        let is_editing = is_dragging || context.egui_wants_keyboard_input();
        inspector.document.write(world, is_editing);
    });
}

/// Forgets the last frame. This is done also while the inspector is off.
fn begin(context: &egui::Context, inspector: &mut Inspector) {
    if inspector.owns_style {
        style::apply(context, inspector.is_light);
    }
    inspector.context = Some(context.clone());
    inspector.panel_width = 0.0;
    inspector.picked.followed = None;
    inspector.controls.end_frame();
}

fn show(context: &egui::Context, inspector: &mut Inspector, world: &mut World) {
    let screen = context.viewport_rect();
    let is_narrow = screen.width() < panel::WIDTH * 2.0;
    let is_folded = inspector.is_folded.unwrap_or(is_narrow);
    if inspector.visible && !is_folded {
        inspector.panel_width = panel::WIDTH.min(screen.width());
    }
    // The part of the window that the panel leaves for the scene.
    let free = screen.with_min_x(screen.min.x + inspector.panel_width);

    watch_file(inspector, world);
    keys::take(context, inspector, world);
    let shows_plots = inspector.visible && inspector.tab == Tab::Plots;
    let flock = inspector.document.flock_entity();
    inspector.samples.record(world, flock, shows_plots);

    inspector.picked.keep_watch(world);
    if let Some(viewport) = Viewport::new(context, free, &inspector.document, world) {
        pointer::use_tool(context, &viewport, inspector, world);
        inspector
            .overlays
            .draw(&viewport, &inspector.document, world);
        inspector
            .picked
            .draw(&viewport, &inspector.document.scene.stage, world);
    }
    if inspector.visible {
        if is_folded {
            panel::show_unfold_button(context, screen, inspector);
        } else {
            panel::show(context, screen, inspector, world);
        }
        let controls = &mut inspector.controls;
        inspector.tools.show_toolbar(context, free, controls);
        inspector.picked.show_card(context, free, controls, world);
    }
    if inspector.shows_keys {
        keys::show_list(context, free, &mut inspector.controls, &inspector.more_keys);
    }
    notice::age(&mut inspector.notice, timing::frame_seconds(world));
    if let Some(notice) = &mut inspector.notice {
        notice.show(context, free, &mut inspector.controls);
    }
}

/// Opens a dropped file, and takes up edits to the open one. The boids fly on through an edit.
fn watch_file(inspector: &mut Inspector, world: &World) {
    if let Some(message) = inspector.file.finish_dialog(&mut inspector.document) {
        inspector.notify(message);
    }
    match inspector.file.take_dropped(world) {
        Some(Dropped::Scene(loaded)) => inspector.open(*loaded),
        Some(Dropped::Model(file)) => {
            let advice = dropped::use_model(&mut inspector.document, &file);
            inspector.notify(Ok(advice));
        }
        None => {}
    }
    if let Some(message) = inspector
        .file
        .reload_if_edited(&mut inspector.document.scene)
    {
        inspector.notify(message);
    }
}
