//! The page of live plots.

use bevy_egui::egui::{Color32, Response, RichText, Ui};
use egui_plot::{Line, Plot};

use crate::inspector::{
    controls::Controls,
    samples::{Sample, Samples},
    style,
};

/// What one plot shows.
struct Series {
    title: &'static str,
    help: &'static str,
    /// The top of its scale, at the least.
    top: f64,
    color: Color32,
    value: fn(&Sample) -> f32,
}

const SERIES: [Series; 4] = [
    Series {
        title: "Polarization",
        help: "The length of the mean heading: 1 when all fly one way.",
        top: 1.0,
        color: style::SKY,
        value: |sample| sample.statistics.polarization,
    },
    Series {
        title: "Rotation",
        help: "1 when all circle their centre the same way.",
        top: 1.0,
        color: style::AMBER,
        value: |sample| sample.statistics.rotation,
    },
    Series {
        title: "Neighbours",
        help: "How many others a boid sees, on average.",
        top: 1.0,
        color: style::GREEN,
        value: |sample| sample.statistics.mean_neighbors,
    },
    Series {
        title: "Step time, ms",
        help: "The CPU's time for a step of all flocks. A GPU's own time is not in it.",
        top: 0.1,
        color: style::ORCHID,
        value: |sample| sample.step_milliseconds,
    },
];

pub(super) fn show(ui: &mut Ui, controls: &mut Controls, samples: &Samples) {
    let share = (ui.available_height() - 8.0) / SERIES.len() as f32;
    let height = (share - 28.0).clamp(60.0, 160.0);
    for (at, series) in SERIES.iter().enumerate() {
        ui.horizontal(|ui| show_title(ui, series, samples));
        let plot = show_plot(ui, series, samples, height);
        controls.explained(&format!("plot={at}"), series.help, plot);
    }
}

/// With the latest value.
fn show_title(ui: &mut Ui, series: &Series, samples: &Samples) {
    let latest = samples.recent.back().map(series.value);
    let text = latest.map_or(String::new(), |value| format!("{value:.2}"));
    ui.label(series.title);
    ui.label(RichText::new(text).color(series.color).strong());
}

fn show_plot(ui: &mut Ui, series: &Series, samples: &Samples, height: f32) -> Response {
    let point = |sample: &Sample| [sample.statistics.step as f64, (series.value)(sample).into()];
    let points: Vec<[f64; 2]> = samples.recent.iter().map(point).collect();
    let line = Line::new("", points).color(series.color).width(1.6);
    let plot = Plot::new(series.title)
        .height(height)
        .include_y(0.0)
        .include_y(series.top)
        .show_axes([false, true])
        .y_axis_min_width(26.0)
        .show_grid([false, true])
        .grid_color(ui.visuals().weak_text_color().gamma_multiply(0.5))
        .grid_spacing(16.0..=120.0)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false);
    plot.show(ui, |plot| plot.line(line)).response
}
