//! Shows each arrival, loss, catch and clap as it happens.

use std::collections::VecDeque;

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{self, Pos2, Stroke, vec2},
};

use crate::app::game::{
    canvas::{CREAM, Canvas, CanvasSource, DANGER, GOLD, Layer, quasi_random, turned},
    rules::{CLAP_REACH, Round, RoundEvent},
};

/// When a great flock pours in, the oldest effects make way.
const MOST_EFFECTS: usize = 240;

#[derive(Default)]
struct Effects {
    /// The round that they are of.
    scene: Option<Entity>,
    shown: VecDeque<Effect>,
    count: u32,
}

struct Effect {
    event: RoundEvent,
    /// Makes its pieces fly differently from those of the others.
    number: u32,
    seconds: f32,
}

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, draw.in_set(Layer::Effects));
}

fn draw(
    mut source: CanvasSource,
    round: If<Res<Round>>,
    mut effects: Local<Effects>,
    mut events: MessageReader<RoundEvent>,
) -> Result {
    let canvas = source.canvas()?;
    let Effects {
        scene,
        shown,
        count,
    } = &mut *effects;
    if scene.replace(round.scene) != Some(round.scene) {
        shown.clear();
    }
    for &event in events.read() {
        *count = count.wrapping_add(1);
        shown.push_back(Effect {
            event,
            number: *count,
            seconds: 0.0,
        });
    }
    shown.drain(..shown.len().saturating_sub(MOST_EFFECTS));
    for effect in shown.iter_mut() {
        effect.seconds += canvas.delta;
    }
    shown.retain(|effect| effect.progress() < 1.0);
    for effect in shown {
        effect.draw(&canvas, round.level.valley().is_some());
    }
    Ok(())
}

impl Effect {
    /// From 0 to 1 over its life.
    fn progress(&self) -> f32 {
        let lifetime = match self.event {
            RoundEvent::Clapped(_) => 0.45,
            _ => 1.2,
        };
        self.seconds / lifetime
    }

    /// From 1 to 0.
    fn fade(&self) -> f32 {
        1.0 - self.progress()
    }

    /// From 0 to 1, fast at first.
    fn burst(&self) -> f32 {
        1.0 - self.fade().powi(3)
    }

    /// Which way a piece flies, and how hard.
    fn throw(&self, piece: u32) -> egui::Vec2 {
        let turn = quasi_random(self.number.wrapping_mul(7).wrapping_add(piece), 0);
        let strength = 0.5 + quasi_random(self.number.wrapping_add(piece), 1);
        turned(turn) * strength
    }

    fn draw(&self, canvas: &Canvas, is_valley: bool) {
        match self.event {
            RoundEvent::Dived(_) => {}
            RoundEvent::Arrived(_) if canvas.settings.reduced_motion => {}
            RoundEvent::Arrived(point) => self.draw_spark(canvas, canvas.project(point)),
            RoundEvent::Lost(point) => self.draw_feathers(canvas, canvas.project(point), 3, 11.0),
            RoundEvent::Caught(point) => self.draw_feathers(canvas, canvas.project(point), 7, 26.0),
            RoundEvent::Clapped(point) => self.draw_clap(canvas, point, is_valley),
        }
    }

    fn draw_spark(&self, canvas: &Canvas, at: Pos2) {
        let fade = self.fade();
        let spark = at + self.throw(0) * 16.0 * self.burst() - vec2(0.0, 30.0 * self.progress());
        let halo = GOLD.gamma_multiply(0.3 * fade).additive();
        canvas.painter.circle_filled(spark, 5.0 * fade, halo);
        canvas.painter.circle_filled(spark, 2.0 * fade, CREAM);
    }

    /// Feathers that fall from a ring, which grows by `growth` pixels.
    fn draw_feathers(&self, canvas: &Canvas, at: Pos2, feathers: u32, growth: f32) {
        let progress = self.progress();
        let fade = self.fade();
        let ring = Stroke::new(2.0 * fade, DANGER.gamma_multiply(fade));
        canvas
            .painter
            .circle_stroke(at, 4.0 + self.burst() * growth, ring);
        let fall = vec2(0.0, 26.0 * progress * progress);
        let stroke = Stroke::new(1.8, CREAM.gamma_multiply(fade));
        for feather in 0..if canvas.settings.reduced_motion {
            0
        } else {
            feathers
        } {
            let centre = at + self.throw(feather) * 20.0 * self.burst() + fall;
            let half = egui::Vec2::angled(feather as f32 + progress * 5.0) * 3.0;
            canvas
                .painter
                .line_segment([centre - half, centre + half], stroke);
        }
    }

    fn draw_clap(&self, canvas: &Canvas, point: Vec3, is_valley: bool) {
        let radius = CLAP_REACH
            * if canvas.settings.reduced_motion {
                1.0
            } else {
                self.burst()
            };
        let fade = self.fade();
        for share in [1.0, 0.72] {
            let stroke = Stroke::new(6.0 * fade * share, CREAM);
            canvas.ring(point, radius * share, is_valley, stroke);
        }
    }
}
