//! One boid up close: what it sees, what moves it, and what the game has put on it.

mod components;
pub(super) mod on_gpu;
mod portrait;

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, RichText, Stroke, Ui};

use self::{on_gpu::Watch, portrait::Portrait};
use super::{
    controls::Controls,
    format::title,
    style::{self, fact},
    viewport::Viewport,
};
use crate::{model::math::unit, scene::Stage};

/// The rules take these in turn.
const RULE_COLORS: [Color32; 4] = [style::AMBER, style::SKY, style::GREEN, style::ORCHID];

/// The boid that the user has clicked.
#[derive(Default)]
pub(super) struct Picked {
    /// The boid, or a [`Watch`] of one on the GPU.
    pub boid: Option<Entity>,
    /// Whether the user wants a camera to follow it.
    pub follows: bool,
    /// Where it is in the world, while it is followed.
    pub followed: Option<Vec3>,
}

impl Picked {
    fn portrait(&self, world: &World) -> Option<Portrait> {
        match world.get::<Watch>(self.boid?) {
            Some(watch) => Portrait::from_gpu(watch.last?, world),
            None => Portrait::of(self.boid?, world),
        }
    }

    /// Keeps sight of a boid on the GPU, and lets go of any that is no longer picked.
    pub fn keep_watch(&self, world: &mut World) {
        let mut watches = world.query_filtered::<Entity, With<Watch>>();
        for watch in Vec::from_iter(watches.iter(world)) {
            if self.boid == Some(watch) {
                on_gpu::look_again(watch, world);
            } else {
                world.despawn(watch);
            }
        }
    }

    /// Marks the boid in the scene, with its neighbours, its sight and the forces on it.
    pub fn draw(&mut self, viewport: &Viewport, stage: &Stage, world: &World) {
        let Some(boid) = self.portrait(world) else {
            return;
        };
        let Some(place) = world.get::<GlobalTransform>(boid.flock) else {
            return;
        };
        let viewport = viewport.for_flock(place);
        if self.follows {
            self.followed = Some(viewport.world_from_flock.transform_point3(boid.position));
        }
        let is_light = stage.sky.luminance() + stage.horizon.luminance() > 0.45;
        let ink = if is_light {
            Color32::BLACK
        } else {
            Color32::WHITE
        };
        let faint = Stroke::new(1.0, ink.gamma_multiply(0.3));
        let bold = Stroke::new(1.5, ink);
        for &offset in &boid.neighbors {
            viewport.line(boid.position, boid.position + offset, faint);
        }
        draw_field_of_view(&viewport, &boid, bold);
        draw_rules(&viewport, &boid);
        if let Some(centre) = viewport.project(boid.position) {
            viewport.painter.circle_stroke(centre, 6.0, bold);
        }
    }

    /// The card with the boid's numbers.
    pub fn show_card(
        &mut self,
        context: &egui::Context,
        free: egui::Rect,
        controls: &mut Controls,
        world: &World,
    ) {
        let Some(boid) = self.portrait(world) else {
            return;
        };
        let area = egui::Area::new("murmur boid".into())
            .pivot(egui::Align2::RIGHT_TOP)
            .fixed_pos(free.right_top() + egui::vec2(-10.0, 56.0));
        let shown = area.show(context, |ui| {
            style::card(context).inner_margin(12).show(ui, |ui| {
                ui.horizontal(|ui| {
                    ui.strong(format!("Boid {}", boid.id));
                    let follow = ui.checkbox(&mut self.follows, "Follow");
                    controls.explained("follow", "Keep the camera on this boid. (F)", follow);
                });
                let grid = egui::Grid::new("boid")
                    .min_col_width(78.0)
                    .spacing([10.0, 0.0]);
                grid.show(ui, |ui| {
                    show_facts(ui, &boid);
                    if let Some(entity) = boid.entity {
                        components::show(ui, entity, world);
                    }
                });
            });
        });
        controls.track("picked", shown.response);
    }
}

/// The two edges of what it sees, unless it sees all around.
fn draw_field_of_view(viewport: &Viewport, boid: &Portrait, stroke: Stroke) {
    if boid.field_of_view >= TAU - 1e-3 {
        return;
    }
    let ahead = unit(boid.velocity);
    let side = unit(viewport.facing().cross(boid.velocity));
    for angle in [boid.field_of_view / 2.0, -boid.field_of_view / 2.0] {
        let turn = Vec2::from_angle(angle);
        let edge = (ahead * turn.x + side * turn.y) * boid.arrow_length;
        viewport.line(boid.position, boid.position + edge, stroke);
    }
}

/// Each rule's radius as a circle, and its force as an arrow.
fn draw_rules(viewport: &Viewport, boid: &Portrait) {
    let lengths = boid.rules.iter().map(|rule| rule.force.length());
    let strongest = lengths.fold(1e-12, f32::max);
    for (rule, color) in boid.rules.iter().zip(RULE_COLORS.into_iter().cycle()) {
        let thin = Stroke::new(1.2, color.gamma_multiply(0.8));
        viewport.circle(boid.position, rule.radius, thin);
        let tip = boid.position + rule.force / strongest * boid.arrow_length;
        viewport.arrow(boid.position, tip, Stroke::new(2.5, color));
    }
}

fn show_facts(ui: &mut Ui, boid: &Portrait) {
    fact(ui, "Speed", format!("{:.2}", boid.velocity.length()));
    if boid.entity.is_none() {
        return;
    }
    fact(ui, "Neighbours", boid.neighbor_count.to_string());
    for (rule, color) in boid.rules.iter().zip(RULE_COLORS.into_iter().cycle()) {
        if rule.radius > 0.0 {
            let name = RichText::new(title(rule.kind.name())).color(color);
            fact(ui, name, format!("{:.4}", rule.force.length()));
        }
    }
}
