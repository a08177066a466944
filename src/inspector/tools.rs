//! What the left mouse button does to the flock.

use bevy::prelude::*;
use bevy_egui::egui::{self, Pos2, Stroke};

use super::{Frame, style, viewport::Viewport};
use crate::{
    scene::place::Placed,
    surroundings::{
        emitter::Emitter,
        influence::{Influence, Push},
        obstacle::Obstacle,
        region::Region,
    },
};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Tool {
    #[default]
    Look,
    Lure,
    Scare,
    Stir,
    Add,
    Wall,
    Erase,
}

pub(super) const TOOLS: [(Tool, &str); 7] = [
    (
        Tool::Look,
        "Drag to move the view, and click a boid to inspect it.",
    ),
    (Tool::Lure, "Hold to draw boids to the pointer."),
    (Tool::Scare, "Hold to drive boids away."),
    (Tool::Stir, "Hold to whirl boids around the pointer."),
    (Tool::Add, "Hold to add boids."),
    (Tool::Wall, "Click or drag to draw obstacles."),
    (Tool::Erase, "Drag over obstacles to remove them."),
];

/// A flock larger than this gets a crowd limit before it is herded, or steps would take seconds.
const SAFE_TO_HERD: u32 = 20_000;
const HERDING_CROWD_LIMIT: u32 = 128;

pub(super) struct Tools {
    pub tool: Tool,
    /// The brush's radius in pixels.
    brush: f32,
    /// Whether the button went down over the scene, not the panel.
    is_held: bool,
    /// The influence or emitter at the pointer.
    hand: Option<Entity>,
    wall_end: Option<Vec3>,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            tool: default(),
            brush: 110.0,
            is_held: false,
            hand: None,
            wall_end: None,
        }
    }
}

impl Tools {
    pub fn has_left_button(&self) -> bool {
        self.tool != Tool::Look
    }

    pub fn let_go(&mut self, world: &mut World) {
        self.hand
            .take()
            .into_iter()
            .for_each(|hand| _ = world.try_despawn(hand));
        (self.wall_end, self.is_held) = (None, false);
    }

    fn reach(&self) -> f32 {
        self.brush
            * if matches!(self.tool, Tool::Wall) {
                0.1
            } else if matches!(self.tool, Tool::Add | Tool::Erase) {
                0.25
            } else {
                1.0
            }
    }
}

impl Frame<'_> {
    pub(super) fn show_toolbar(&mut self, context: &egui::Context, free: egui::Rect) {
        if free.width() < 360.0 {
            return;
        }
        let (tools, controls) = (&mut self.inspector.tools, &mut self.inspector.controls);
        let area = egui::Area::new("murmur tools".into())
            .pivot(egui::Align2::CENTER_BOTTOM)
            .fixed_pos(free.center_bottom() - egui::vec2(0.0, 10.0));
        area.show(context, |ui| {
            style::card(context).inner_margin(5).show(ui, |ui| {
                ui.horizontal(|ui| {
                    for ((tool, help), key) in TOOLS.into_iter().zip(1..) {
                        let button =
                            ui.selectable_value(&mut tools.tool, tool, format!("{tool:?}"));
                        controls.explained(
                            &format!("tool={tool:?}").to_lowercase(),
                            &format!("{help} ({key})"),
                            button,
                        );
                    }
                    if free.width() < 500.0 {
                        return;
                    }
                    ui.spacing_mut().slider_width = 70.0;
                    let size = ui.add_enabled(
                        tools.has_left_button(),
                        egui::Slider::new(&mut tools.brush, 30.0..=400.0).show_value(false),
                    );
                    controls.explained("brush", "The size of the tool.", size);
                });
            });
        });
    }

    pub(super) fn use_tools(&mut self, context: &egui::Context, viewport: &Viewport) {
        let (pointer, pressed, down, clicked) = context.input(|input| {
            let pointer = &input.pointer;
            (
                pointer.latest_pos(),
                pointer.primary_pressed(),
                pointer.primary_down(),
                pointer.primary_clicked(),
            )
        });
        let over_scene = pointer.filter(|at| !self.inspector.covers(Vec2::new(at.x, at.y)));
        self.inspector.tools.is_held |= pressed && over_scene.is_some();
        if self.inspector.tools.tool == Tool::Look {
            over_scene
                .filter(|_| clicked && self.inspector.tools.is_held)
                .into_iter()
                .for_each(|at| self.pick(viewport, at));
        } else if let Some(at) = over_scene {
            viewport.painter.circle_stroke(
                at,
                self.inspector.tools.reach(),
                Stroke::new(
                    1.2,
                    style::AMBER.gamma_multiply(if down { 1.0 } else { 0.5 }),
                ),
            );
            if self.inspector.tools.is_held {
                self.apply_tool(viewport, at);
            }
        }
        if !down {
            self.inspector.tools.let_go(self.world);
        }
    }

    fn apply_tool(&mut self, viewport: &Viewport, pointer: Pos2) {
        let (tool, pixels) = (self.inspector.tools.tool, self.inspector.tools.reach());
        let anchor = self.scene.stage.focus * self.flock().axes();
        let points = viewport
            .unproject(pointer, anchor)
            .zip(viewport.unproject(pointer + egui::vec2(pixels, 0.0), anchor));
        let Some((point, reach)) = points.map(|(point, rim)| (point, point.distance(rim))) else {
            return;
        };
        let flock = self.flock().clone();
        let strength = (flock.speed.cruise * 0.2 / flock.dt)
            .max(flock.max_force * 4.0)
            .max(flock.speed.cruise * (1.0 - flock.inertia));
        // A ball at one depth would miss most of what the circle seems to hold.
        let field = Influence::new(
            Push::Attract,
            strength,
            reach * if viewport.is_3d { 2.2 } else { 1.4 },
        )
        .with_falloff(0.5);
        let place = Transform::from_matrix(
            (viewport.world_from_flock * bevy::math::Affine3A::from_translation(point)).into(),
        );
        match tool {
            Tool::Lure => self.hold((place, field.with_calm(reach * 0.15))),
            Tool::Scare => self.hold((
                place,
                field.with_push(Push::Repel).with_strength(strength * 2.0),
            )),
            Tool::Stir => self.hold((
                place,
                field
                    .with_push(Push::Vortex)
                    .with_direction(viewport.facing()),
            )),
            Tool::Add => {
                let emitter = Emitter::default()
                    .with_rate((flock.boids as f32 / 600.0).max(0.3))
                    .with_radius(reach)
                    .with_most(u32::MAX);
                self.hold((place, emitter.with_flocks(vec![flock.name])));
            }
            Tool::Wall => self.draw_wall(point, reach, viewport),
            Tool::Erase => self.scene.obstacles.retain(|obstacle| {
                // Judged at the obstacle's own depth, so that whatever is under the brush goes.
                let (local, under) = (
                    obstacle.place.transform(0).compute_affine().inverse(),
                    viewport.unproject(pointer, obstacle.place.position * flock.axes()),
                );
                let distance = under.map_or(f32::INFINITY, |under| {
                    obstacle.item.region.distance(local.transform_point3(under))
                });
                (if obstacle.item.containing {
                    distance.abs()
                } else {
                    distance
                }) > reach
            }),
            Tool::Look => {}
        }
        for flock in self.scene.flocks_mut().filter(|flock| {
            tool == Tool::Lure && flock.crowd_limit == 0 && flock.boids > SAFE_TO_HERD
        }) {
            flock.crowd_limit = HERDING_CROWD_LIMIT;
            self.inspector.notify(Ok(format!(
                "Crowd limit set to {HERDING_CROWD_LIMIT}, so that a herded flock stays fast."
            )));
        }
    }

    fn hold(&mut self, what: impl Bundle) {
        let hand = self
            .inspector
            .tools
            .hand
            .filter(|hand| self.world.get_entity(*hand).is_ok());
        let hand = hand.unwrap_or_else(|| self.world.spawn_empty().id());
        self.world
            .entity_mut(hand)
            .remove::<(Influence, Emitter)>()
            .insert(what);
        self.inspector.tools.hand = Some(hand);
    }

    /// A click makes a ball, and a drag a chain of rods.
    fn draw_wall(&mut self, point: Vec3, radius: f32, viewport: &Viewport) {
        // Obstacles belong to the scene, or for loose flocks to the game's world.
        let root = self
            .inspector
            .document
            .target
            .and_then(|root| self.world.get::<GlobalTransform>(root));
        let point = (root.map_or(default(), |root| root.affine().inverse())
            * viewport.world_from_flock)
            .transform_point3(point);
        let placed = match self.inspector.tools.wall_end {
            None => Placed::at(point, Obstacle::solid(Region::sphere(radius))),
            Some(end) if end.distance(point) > radius * 2.5 => {
                let mut rod = Placed::at(
                    end.midpoint(point),
                    Obstacle::solid(Region::capsule(radius, end.distance(point))),
                );
                let (axis, angle) =
                    Quat::from_rotation_arc_colinear(Vec3::Y, (point - end).normalize())
                        .to_axis_angle();
                (rod.place.axis, rod.place.angle) = (axis, angle.to_degrees());
                rod
            }
            Some(_) => return,
        };
        self.inspector.tools.wall_end = Some(point);
        self.scene.obstacles.push(placed);
        if let Some((key, why)) = self.scene.excess() {
            self.scene.obstacles.pop();
            self.inspector.notify(Err(format!("{key} {why}")));
        }
    }
}
