//! Live plots, from the same statistics as `run --metrics`.

use std::collections::VecDeque;

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};
use egui_plot::{Line, Plot};

use super::Tab;
use crate::{
    flock::state::FlockState,
    inspector::{Frame, style},
    simulation::{clock::FlockClock, statistics::Statistics},
};

const SAMPLES: usize = 400;

/// A CPU flock up to this size is measured all the time, so that the plots open with a past.
const CHEAP_TO_MEASURE: u32 = 50_000;

/// A title, its explanation, and the top of its scale at the least.
const SERIES: [(&str, &str, f64, egui::Color32); 4] = [
    (
        "Polarization",
        "The length of the mean heading: 1 when all fly one way.",
        1.0,
        style::SKY,
    ),
    (
        "Rotation",
        "1 when all circle their centre the same way.",
        1.0,
        style::AMBER,
    ),
    (
        "Neighbours",
        "How many others a boid sees, on average.",
        1.0,
        style::GREEN,
    ),
    (
        "Step time, ms",
        "The CPU's time for a step of all flocks. A GPU's own time is not in it.",
        0.1,
        style::ORCHID,
    ),
];

#[derive(Default)]
pub(super) struct Plots {
    flock: Option<Entity>,
    /// The flock whose `Statistics` the panel added, and so may remove.
    measured: Option<Entity>,
    samples: VecDeque<(u64, [f32; 4])>,
}

impl Frame<'_> {
    pub(in crate::inspector) fn record_plots(&mut self) {
        let (selected, tabs) = (self.flock_entity(), &mut self.inspector.tabs);
        let is_cheap =
            |state: &FlockState| !state.engine().is_gpu() && state.boids() <= CHEAP_TO_MEASURE;
        let is_shown = self.inspector.visible && tabs.open == Tab::Plots;
        let wanted = selected.filter(|flock| {
            self.world
                .get::<FlockState>(*flock)
                .is_some_and(|state| is_shown || is_cheap(state))
        });
        let plots = &mut tabs.plots;
        if let Some(Ok(mut flock)) = plots
            .measured
            .take_if(|flock| Some(*flock) != wanted)
            .map(|flock| self.world.get_entity_mut(flock))
        {
            flock.remove::<Statistics>();
        }
        let Some(flock) = wanted else { return };
        let Some(&now) = self.world.get::<Statistics>(flock) else {
            plots.measured = Some(
                self.world
                    .entity_mut(flock)
                    .insert(Statistics::default())
                    .id(),
            );
            return;
        };
        if plots.flock.replace(flock) != Some(flock)
            || plots
                .samples
                .back()
                .is_some_and(|(step, _)| *step > now.step)
        {
            plots.samples.clear();
        }
        if now.step > plots.samples.back().map_or(0, |(step, _)| *step) {
            let step_ms = self
                .world
                .resource::<FlockClock>()
                .step_time()
                .as_secs_f32()
                * 1e3;
            plots
                .samples
                .drain(..plots.samples.len().saturating_sub(SAMPLES));
            plots.samples.push_back((
                now.step,
                [now.polarization, now.rotation, now.mean_neighbors, step_ms],
            ));
        }
    }

    pub(super) fn show_plots(&mut self, ui: &mut Ui) {
        let height = ((ui.available_height() - 8.0) / 4.0 - 28.0).clamp(60.0, 160.0);
        let samples = &self.inspector.tabs.plots.samples;
        for (at, (title, help, top, color)) in SERIES.into_iter().enumerate() {
            ui.horizontal(|ui| {
                ui.label(title);
                ui.label(
                    RichText::new(
                        samples
                            .back()
                            .map_or(String::new(), |(_, values)| format!("{:.2}", values[at])),
                    )
                    .color(color)
                    .strong(),
                );
            });
            let points: Vec<_> = samples
                .iter()
                .map(|(step, values)| [*step as f64, f64::from(values[at])])
                .collect();
            let plot = Plot::new(title)
                .height(height)
                .include_y(0.0)
                .include_y(top)
                .show_axes([false, true])
                .grid_color(ui.visuals().weak_text_color().gamma_multiply(0.5))
                .y_axis_min_width(26.0);
            let still = plot
                .allow_drag(false)
                .allow_zoom(false)
                .allow_scroll(false)
                .allow_boxed_zoom(false)
                .allow_axis_zoom_drag(false);
            let shown = still
                .show_grid([false, true])
                .grid_spacing(16.0..=120.0)
                .show(ui, |plot| {
                    plot.line(Line::new("", points).color(color).width(1.6))
                });
            self.inspector
                .controls
                .explained(&format!("plot={at}"), help, shown.response);
        }
    }
}
