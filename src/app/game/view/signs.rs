//! Shows which birds are following the light, and where the roosts and the other birds are.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{self, Align2, Color32, FontId, Pos2, Rect, Stroke, vec2},
};
use bevy_murmur::prelude::*;

use crate::app::game::{
    canvas::{Canvas, CanvasSource, GOLD, Layer, SHADE, color_of},
    hud::hud_bottom,
    level::RoostPlan,
    rules::Round,
    sighting::{Sighting, is_resting},
};

const EMBER: Color32 = Color32::from_rgb(240, 96, 16);
const MOST_SPARKS: u32 = 70;

/// Birds out of sight are pointed to if they are this share of those that are out.
const WORTH_FETCHING: f32 = 0.12;

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, draw.in_set(Layer::Effects));
}

fn draw(
    mut source: CanvasSource,
    round: If<Res<Round>>,
    sighting: Res<Sighting>,
    flocks: Query<&Flock>,
    positions: Query<&Position>,
) -> Result {
    let canvas = source.canvas()?;
    if round.is_over() {
        return Ok(());
    }
    let follows = |flock: Entity| flocks.get(flock).is_ok_and(|it| round.draws(&it.name));
    // More would hide the birds. A power of two keeps the sparks on the same ones.
    let stride = (sighting.in_reach.len() as u32 / MOST_SPARKS).next_power_of_two();
    for bird in &sighting.in_reach {
        if bird.id % stride == 0 && follows(bird.flock) && !is_resting(bird) {
            let now = bird.entity.and_then(|entity| positions.get(entity).ok());
            draw_spark(&canvas, now.map_or(bird.position, |it| it.0), bird.velocity);
        }
    }
    let field = canvas.screen.with_min_y(hud_bottom(&canvas, &round));
    point_to_birds(&canvas, field, &round, &sighting);
    for roost in &round.level.plan.roosts {
        name_roost(&canvas, field, &round, roost);
    }
    Ok(())
}

/// A bird that follows has caught the light, and trails it.
fn draw_spark(canvas: &Canvas, position: Vec3, velocity: Vec3) {
    let head = canvas.project(position);
    let tail = canvas.project(position - velocity.normalize_or_zero() * 13.0);
    let trail = Stroke::new(1.5, EMBER);
    canvas.painter.line_segment([head, tail], trail);
    canvas
        .painter
        .circle_filled(head, 1.8, Color32::from_rgb(255, 250, 214));
}

fn point_to_birds(canvas: &Canvas, field: Rect, round: &Round, sighting: &Sighting) {
    let places = sighting.sample.iter().map(|it| it.bird.position);
    let mut unseen: Vec<_> = places
        .filter(|place| !canvas.screen.contains(canvas.project(*place)))
        .collect();
    if (unseen.len() as f32) <= sighting.sample.len() as f32 * WORTH_FETCHING {
        return;
    }
    // Not the very nearest, which may be a stray.
    unseen.sort_by(|a, b| a.distance(round.light).total_cmp(&b.distance(round.light)));
    point_from_edge(canvas, field, unseen[unseen.len() / 5], "More birds");
}

fn name_roost(canvas: &Canvas, field: Rect, round: &Round, roost: &RoostPlan) {
    let Some(flock) = round.level.birds().find(|flock| flock.name == roost.flock) else {
        return;
    };
    let is_only_flock = round.tallies.len() == 1;
    let name = if is_only_flock {
        "Roost".into()
    } else {
        format!("Roost for {}", roost.flock)
    };
    let position = roost.position.0;
    if !field.contains(canvas.project(position)) {
        point_from_edge(canvas, field, position, &name);
        return;
    }
    let top = canvas.project(position + Vec3::Y * roost.radius * 1.05) - vec2(0.0, 6.0);
    let plate = draw_plate(canvas, field, top - vec2(0.0, 20.0), &name);
    draw_arrow(
        canvas,
        egui::pos2(top.x, plate.bottom() - 1.0),
        egui::Vec2::DOWN,
    );
    if !is_only_flock {
        canvas.badge(
            plate.center_top() - vec2(0.0, 12.0),
            12.0,
            color_of(flock.look.color),
        );
    }
}

fn point_from_edge(canvas: &Canvas, field: Rect, point: Vec3, name: &str) {
    // Clear of the prompt.
    let inside = field.shrink(18.0).with_max_y(field.bottom() - 84.0);
    let bearing = canvas.bearing(point);
    let reach = (inside.size() / 2.0 / bearing.abs().max(egui::Vec2::splat(1e-4))).min_elem();
    let plate = draw_plate(canvas, inside, inside.center() + bearing * reach, name);
    let rim = (plate.size() / 2.0 / bearing.abs().max(egui::Vec2::splat(1e-4))).min_elem();
    draw_arrow(canvas, plate.center() + bearing * (rim + 1.0), bearing);
}

/// As near to this centre as keeps it inside the bounds.
fn draw_plate(canvas: &Canvas, bounds: Rect, centre: Pos2, name: &str) -> Rect {
    let font = FontId::proportional(15.0);
    let text = canvas.painter.layout_no_wrap(name.into(), font, GOLD);
    let size = text.size() + vec2(18.0, 7.0);
    let room = bounds.shrink2(size / 2.0);
    let plate = Rect::from_center_size(centre.min(room.max).max(room.min), size);
    canvas.painter.rect_filled(plate, 8.0, SHADE);
    let corner = Align2::CENTER_CENTER
        .anchor_size(plate.center(), text.size())
        .min;
    canvas.painter.galley(corner, text, GOLD);
    plate
}

fn draw_arrow(canvas: &Canvas, base: Pos2, direction: egui::Vec2) {
    let side = direction.rot90() * 7.0;
    let corners = vec![base - side, base + direction * 11.0, base + side];
    let rim = Stroke::new(1.2, SHADE);
    canvas
        .painter
        .add(egui::Shape::convex_polygon(corners, GOLD, rim));
}
