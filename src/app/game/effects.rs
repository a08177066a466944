//! Shows each arrival, loss, catch and clap as it happens.

use std::{collections::VecDeque, f32::consts::TAU};

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Stroke};

use super::{
    canvas::{CREAM, Canvas, DANGER, Easel, GOLD, scattered},
    rules::{CLAP_REACH, RoundEvent},
};

/// When a great flock pours in, the oldest effects make way.
const MOST_EFFECTS: usize = 240;

#[derive(Resource, Default)]
pub struct Effects {
    /// Each with its number and its age in seconds.
    shown: VecDeque<(RoundEvent, u32, f32)>,
    count: u32,
}

pub fn draw(
    mut easel: Easel,
    mut effects: ResMut<Effects>,
    mut events: MessageReader<RoundEvent>,
) -> Result {
    let (canvas, Effects { shown, count }) = (easel.canvas()?, &mut *effects);
    for event in events.read() {
        *count = count.wrapping_add(1);
        shown.push_back((*event, *count, 0.0));
    }
    shown.drain(..shown.len().saturating_sub(MOST_EFFECTS));
    shown.retain_mut(|(event, number, age)| {
        *age += canvas.delta;
        let through = *age
            / if matches!(event, RoundEvent::Clapped(_)) {
                0.45
            } else {
                1.2
            };
        if through < 1.0 {
            show(&canvas, *event, *number, through);
        }
        through < 1.0
    });
    Ok(())
}

fn show(canvas: &Canvas, event: RoundEvent, number: u32, through: f32) {
    let (left, burst) = (1.0 - through, 1.0 - (1.0 - through).powi(3));
    let thrown = |piece: u32| {
        egui::Vec2::angled(scattered(number.wrapping_mul(7).wrapping_add(piece), 0) * TAU)
            * (0.5 + scattered(number.wrapping_add(piece), 1))
    };
    match event {
        RoundEvent::Arrived(place) => {
            let spark =
                canvas.place(place).0 + thrown(0) * 16.0 * burst - egui::vec2(0.0, 30.0 * through);
            canvas.painter.circle_filled(
                spark,
                5.0 * left,
                GOLD.gamma_multiply(0.3 * left).additive(),
            );
            canvas.painter.circle_filled(spark, 2.0 * left, CREAM);
        }
        RoundEvent::Lost(place) | RoundEvent::Caught(place) => {
            let (at, is_catch) = (
                canvas.place(place).0,
                matches!(event, RoundEvent::Caught(_)),
            );
            canvas.painter.circle_stroke(
                at,
                4.0 + burst * if is_catch { 26.0 } else { 11.0 },
                Stroke::new(2.0 * left, DANGER.gamma_multiply(left)),
            );
            for piece in 0..if is_catch { 7 } else { 3 } {
                let feather =
                    at + thrown(piece) * 20.0 * burst + egui::vec2(0.0, 26.0 * through * through);
                let half = egui::Vec2::angled(piece as f32 + through * 5.0) * 3.0;
                canvas.painter.line_segment(
                    [feather - half, feather + half],
                    Stroke::new(1.8, CREAM.gamma_multiply(left)),
                );
            }
            if is_catch {
                canvas.text(
                    at - egui::vec2(0.0, 18.0 + 20.0 * through),
                    Align2::CENTER_BOTTOM,
                    "taken",
                    15.0,
                    DANGER.gamma_multiply(left.sqrt()),
                );
            }
        }
        RoundEvent::Clapped(place) => {
            let (at, scale) = canvas.place(place);
            for share in [1.0, 0.72] {
                canvas.painter.circle_stroke(
                    at,
                    CLAP_REACH * scale * burst * share,
                    Stroke::new(5.0 * left * share, CREAM.gamma_multiply(left)),
                );
            }
        }
    }
}
