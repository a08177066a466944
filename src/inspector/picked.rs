//! One boid up close: what it sees, what moves it, and what the game has put on it.

use bevy::{prelude::*, reflect::ReflectRef};
use bevy_egui::egui::{self, Color32, Pos2, RichText, Stroke, Ui};

use super::{Frame, controls::title, style, viewport::Viewport};
use crate::{
    flock::{motion::Motion, state::FlockState},
    model::{math::unit, speed::BoidLimits},
    rules::RuleKind,
    simulation::{
        boid::{Boid, Position, Velocity},
        clock::FlockClock,
        hash::SpatialHash,
        running::CheckedFlock,
    },
    spatial::Sight,
};

const RULES: [(&str, Color32); 4] = [
    ("Separation", style::AMBER),
    ("Alignment", style::SKY),
    ("Cohesion", style::GREEN),
    ("View", style::ORCHID),
];

/// How near a click must be to a boid, in pixels.
const CLICK_REACH: f32 = 24.0;

/// A boid as it was in the last step.
struct Portrait {
    boid: Boid,
    /// Where it is drawn.
    position: Vec3,
    velocity: Vec3,
    radii: [f32; 4],
    forces: [Vec3; 4],
    field_of_view: f32,
    /// The offsets to its neighbours.
    neighbors: Vec<Vec3>,
    /// A length that suits its flock, for arrows.
    scale: f32,
}

impl Frame<'_> {
    pub(super) fn pick(&mut self, viewport: &Viewport, pointer: Pos2) {
        let mut boids = self.world.query::<(Entity, &Boid, &Position)>();
        let mut best = (CLICK_REACH, None);
        for flock in &self.inspector.document.flocks {
            let Some(place) = self.world.get::<GlobalTransform>(*flock) else {
                continue;
            };
            let viewport = viewport.for_flock(place);
            for (entity, _, position) in boids
                .iter(self.world)
                .filter(|(_, boid, _)| boid.flock == *flock)
            {
                if let Some(distance) = viewport
                    .project(position.0)
                    .map(|at| at.distance(pointer))
                    .filter(|distance| *distance < best.0)
                {
                    best = (distance, Some((entity, *flock)));
                }
            }
        }
        self.inspector.picked = best.1.map(|(boid, _)| boid);
        if let Some(number) = best.1.and_then(|(_, flock)| {
            self.inspector
                .document
                .flocks
                .iter()
                .position(|other| *other == flock)
        }) {
            self.inspector.tabs.flock = number;
        } else if self
            .flock_entity()
            .and_then(|flock| self.world.get::<FlockState>(flock))
            .is_some_and(|state| state.engine().is_gpu())
        {
            self.inspector.notify(Ok(
                "Boids on the GPU cannot be picked. Switch the engine to grid: they stay where they are.".into(),
            ));
        }
    }

    fn portrait(&self) -> Option<Portrait> {
        let entity = self.world.get_entity(self.inspector.picked?).ok()?;
        let (boid, position, velocity) = entity
            .get_components::<(&Boid, &Position, &Velocity)>()
            .ok()?;
        let (state, hash) = (
            self.world.get::<FlockState>(boid.flock)?,
            self.world
                .resource::<SpatialHash>()
                .flocks
                .get(&boid.flock)?,
        );
        let (motion, before) = (
            Motion::new(self.world.get::<CheckedFlock>(boid.flock)?, state.step),
            *hash.before(boid.row)?,
        );
        let (flock, pace) = (
            motion.flock,
            motion.pace(boid.id, entity.get::<BoidLimits>()),
        );
        let (sight, mut neighbors) = (Sight::new(flock, state.step), Vec::new());
        if flock.nearest == 0 {
            hash.index
                .within(before.position, sight.reach, |row, offset| {
                    neighbors.push((row, offset))
                });
        } else {
            neighbors = hash
                .index
                .nearest(before.position, flock.nearest as usize, |row| {
                    row != boid.row
                });
        }
        neighbors.retain(|&(row, offset)| {
            offset != Vec3::ZERO
                && offset.length() < sight.reach
                && hash
                    .index
                    .entry(row)
                    .is_some_and(|other| sight.notices(&before, other, offset))
        });
        let blend = self
            .world
            .get_resource()
            .map_or(1.0, |time| self.world.resource::<FlockClock>().blend(time));
        Some(Portrait {
            boid: Boid { ..*boid },
            position: position.0 - flock.world.travel(before.position, position.0) * (1.0 - blend),
            velocity: velocity.0,
            radii: RuleKind::ALL.map(|kind| flock.rule(kind).reach()),
            forces: RuleKind::ALL.map(|kind| {
                flock
                    .rule(kind)
                    .force(hash.sensed(kind, boid.row), before.velocity, &pace)
            }),
            field_of_view: flock.field_of_view.to_radians(),
            neighbors: neighbors
                .into_iter()
                .map(|(_, offset)| offset)
                .take(500)
                .collect(),
            scale: sight
                .reach
                .min(flock.look.size * 8.0)
                .max(flock.look.size * 3.0),
        })
    }

    pub(super) fn draw_picked(&mut self, viewport: &Viewport) {
        let Some(it) = self.portrait() else { return };
        let Some(viewport) = self
            .world
            .get(it.boid.flock)
            .map(|place| viewport.for_flock(place))
        else {
            return;
        };
        self.inspector.followed = self
            .inspector
            .follows
            .then(|| viewport.world_from_flock.transform_point3(it.position));
        let is_light =
            self.scene.stage.sky.luminance() + self.scene.stage.horizon.luminance() > 0.45;
        let ink = if is_light {
            Color32::BLACK
        } else {
            Color32::WHITE
        };
        for offset in &it.neighbors {
            viewport.line(
                it.position,
                it.position + *offset,
                Stroke::new(1.0, ink.gamma_multiply(0.3)),
            );
        }
        if it.field_of_view < std::f32::consts::TAU - 1e-3 {
            let side = unit(viewport.facing().cross(it.velocity));
            for angle in [it.field_of_view / 2.0, -it.field_of_view / 2.0].map(Vec2::from_angle) {
                viewport.line(
                    it.position,
                    it.position + (unit(it.velocity) * angle.x + side * angle.y) * it.scale,
                    Stroke::new(1.5, ink),
                );
            }
        }
        let strongest = it
            .forces
            .iter()
            .map(|force| force.length())
            .fold(1e-12, f32::max);
        for ((radius, force), (_, color)) in it.radii.into_iter().zip(it.forces).zip(RULES) {
            viewport.circle(
                it.position,
                radius,
                Stroke::new(1.2, color.gamma_multiply(0.8)),
            );
            viewport.arrow(
                it.position,
                it.position + force / strongest * it.scale,
                Stroke::new(2.5, color),
            );
        }
        viewport.project(it.position).into_iter().for_each(|at| {
            _ = viewport
                .painter
                .circle_stroke(at, 6.0, Stroke::new(1.5, ink))
        });
    }

    pub(super) fn show_picked(&mut self, context: &egui::Context, free: egui::Rect) {
        let Some(it) = self.portrait() else { return };
        let area = egui::Area::new("murmur boid".into())
            .pivot(egui::Align2::RIGHT_TOP)
            .fixed_pos(free.right_top() + egui::vec2(-10.0, 56.0));
        let shown = area.show(context, |ui| {
            style::card(context).inner_margin(12).show(ui, |ui| {
                ui.horizontal(|ui| {
                    ui.strong(format!("Boid {}", it.boid.id));
                    self.inspector.controls.explained(
                        "follow",
                        "Keep the camera on this boid. (F)",
                        ui.checkbox(&mut self.inspector.follows, "Follow"),
                    );
                });
                egui::Grid::new("boid")
                    .min_col_width(78.0)
                    .spacing([10.0, 0.0])
                    .show(ui, |ui| {
                        fact(ui, "Speed", format!("{:.2}", it.velocity.length()));
                        fact(
                            ui,
                            "Neighbours",
                            self.world
                                .resource::<SpatialHash>()
                                .neighbor_count(&it.boid)
                                .to_string(),
                        );
                        for ((force, (name, color)), _) in it
                            .forces
                            .into_iter()
                            .zip(RULES)
                            .zip(it.radii)
                            .filter(|(_, radius)| *radius > 0.0)
                        {
                            fact(
                                ui,
                                RichText::new(name).color(color),
                                format!("{:.4}", force.length()),
                            );
                        }
                        self.show_components(ui);
                    });
            });
        });
        self.inspector.controls.track("picked", shown.response);
    }

    /// The boid's components that the game has registered for reflection.
    fn show_components(&self, ui: &mut Ui) {
        let (Some(boid), Some(registry)) = (
            self.inspector.picked,
            self.world.get_resource::<AppTypeRegistry>(),
        ) else {
            return;
        };
        let registry = registry.read();
        for kind in self
            .world
            .inspect_entity(boid)
            .into_iter()
            .flatten()
            .filter_map(|component| registry.get(component.type_id()?))
        {
            let path = kind.type_info().type_path_table();
            let value = kind
                .data::<ReflectComponent>()
                .and_then(|component| component.reflect(self.world.entity(boid)));
            let Some(value) = value.filter(|_| !path.path().starts_with("bevy_")) else {
                continue;
            };
            ui.strong(path.short_path());
            ui.end_row();
            if let ReflectRef::Struct(fields) = value.reflect_ref() {
                for (name, field) in (0..fields.field_len())
                    .filter_map(|at| fields.name_at(at).zip(fields.field_at(at)))
                {
                    let text = field
                        .try_downcast_ref::<f32>()
                        .map_or_else(|| format!("{field:?}"), |number| format!("{number:.2}"));
                    fact(ui, title(name), text.chars().take(32).collect());
                }
            }
        }
    }
}

fn fact(ui: &mut Ui, name: impl Into<RichText>, value: String) {
    ui.label(name.into());
    ui.label(value);
    ui.end_row();
}
