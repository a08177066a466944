//! The line that says how the selected flock is doing.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use super::{
    controls::Controls,
    format,
    timing::{self, FrameRate},
};
use crate::{flock::state::FlockState, simulation::choose_engine::GpuSupport};

pub(super) fn show(
    ui: &mut Ui,
    controls: &mut Controls,
    state: &FlockState,
    frame_rate: &FrameRate,
    world: &World,
) {
    let engine = state.engine();
    let gpu = if engine.is_gpu() {
        world.get_resource::<GpuSupport>()
    } else {
        None
    };
    let running = match gpu {
        Some(gpu) if gpu.hardware => engine.to_string(),
        Some(_) => format!("{engine}, software driver"),
        None => {
            let milliseconds = timing::step_milliseconds(world);
            format!("{engine}, {milliseconds:.1} ms a step")
        }
    };
    let boids = format::grouped(state.boids().into());
    let rate = frame_rate.per_second();
    let decimals = if rate < 3.0 { 1 } else { 0 };
    let text = format!("{boids} boids · {running} · {rate:.decimals$} fps");
    let label = ui.add(egui::Label::new(RichText::new(text).small().weak()).truncate());

    let processor = gpu.map_or("the CPU", |gpu| &gpu.adapter);
    let help = format!("The {engine} engine is running on {processor}.");
    controls.explained(&format!("status={engine}"), &help, label);
    if let Some(problem) = state.problem() {
        ui.colored_label(ui.visuals().error_fg_color, problem);
    }
}
