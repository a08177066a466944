//! Draws the light, the roosts, the wind and the hawks' dives over the flock.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{self, Align2, Color32, Pos2, Stroke, vec2},
};
use bevy_murmur::{Shape, prelude::*};

use crate::app::game::{
    canvas::{
        CREAM, Canvas, CanvasSource, DANGER, FAINT, GOLD, Layer, SHADE, color_of, quasi_random,
        turned,
    },
    level::RoostPlan,
    rules::{GROUND_REACH, Hawk, LIGHT_REACH, Roost, Round},
};

const WIND: Color32 = Color32::from_rgb(170, 215, 255);
const BARK: Color32 = Color32::from_rgb(24, 16, 30);
const LAMPLIGHT: Color32 = Color32::from_rgb(255, 176, 80);

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, draw.in_set(Layer::Scenery));
}

fn draw(
    mut source: CanvasSource,
    round: If<Res<Round>>,
    influences: Query<(&Influence, &Transform)>,
    zones: Query<(&Zone, &Transform), Without<Roost>>,
    hawks: Query<(&Hawk, &Position)>,
) -> Result {
    let canvas = source.canvas()?;
    let scene = &round.level.scene;
    for (influence, transform) in &influences {
        if influence.push == Push::Wind {
            draw_wind(&canvas, influence, transform, scene.flock.world.size);
        }
    }
    for (zone, transform) in &zones {
        if zone.action != ZoneAction::Remove || zone.region.shape != Shape::Capsule {
            continue;
        }
        if has_spinning_zone(scene, transform.translation) {
            draw_blade(&canvas, &zone.region, transform.translation);
        } else {
            draw_fire(&canvas, &zone.region, transform);
        }
    }
    for ground in &round.level.plan.grounds {
        draw_ground(&canvas, ground.0);
    }
    for roost in &round.level.plan.roosts {
        draw_roost(&canvas, &round, roost);
    }
    for (hawk, position) in &hawks {
        if let Some(quarry) = hawk.quarry {
            draw_dive(&canvas, position.0, quarry);
        }
    }
    if !round.is_over() {
        draw_light(&canvas, &round);
    }
    Ok(())
}

fn has_spinning_zone(scene: &FlockScene, position: Vec3) -> bool {
    let mut places = scene.zones.iter().map(|zone| zone.place);
    places.any(|place| place.spin != 0.0 && place.position == position)
}

/// Rises from 0 to 1 and falls back, as `age` goes from 0 to 1.
fn swell(age: f32) -> f32 {
    (age * TAU / 2.0).sin().max(0.0)
}

/// The ring that its tips sweep, and its hub.
fn draw_blade(canvas: &Canvas, rod: &Region, position: Vec3) {
    let hub = canvas.project(position);
    let scale = canvas.scale_at(position);
    let sweep = (rod.length / 2.0 + rod.radius) * scale;
    let faint = Stroke::new(1.0, DANGER.gamma_multiply(0.45));
    canvas.painter.circle_stroke(hub, sweep, faint);
    let rim = Stroke::new(2.0, DANGER);
    canvas
        .painter
        .circle(hub, rod.radius * scale * 2.0, SHADE, rim);
}

fn draw_fire(canvas: &Canvas, rod: &Region, transform: &Transform) {
    let flames = (rod.length / 2.5).min(400.0) as u32;
    for flame in 0..flames {
        let pace = 0.7 + 0.5 * quasi_random(flame, 3);
        let age = (canvas.seconds * pace + quasi_random(flame, 2)).fract();
        let across = (quasi_random(flame, 1) - 0.5) * rod.radius * 1.5;
        let along = (quasi_random(flame, 0) - 0.5) * (rod.length + rod.radius);
        let flicker = (age * 6.0 + flame as f32).sin() * 3.0;
        let rise = (age - 0.3) * rod.radius * 1.4;
        let point = *transform * Vec3::new(across, along, 0.0) + Vec3::new(flicker, rise, 0.0);
        let radius = rod.radius * canvas.scale_at(point) * 0.55 * (1.0 - age * 0.85);
        let color = GOLD
            .lerp_to_gamma(DANGER, age)
            .gamma_multiply(0.75 * swell(age));
        canvas
            .painter
            .circle_filled(canvas.project(point), radius, color);
    }
}

fn draw_wind(canvas: &Canvas, wind: &Influence, transform: &Transform, world: Vec3) {
    let direction = transform.rotation * wind.direction.normalize_or(Vec3::X);
    let reach = wind.reach.min(world.length() / 2.0);
    for streak in 0..46 {
        let bearing = Vec2::from_angle(quasi_random(streak, 0) * TAU);
        let start = bearing * quasi_random(streak, 1).sqrt() * reach * 0.8;
        let age = (canvas.seconds * 0.7 + quasi_random(streak, 2)).fract();
        let point = transform.translation + start.extend(0.0) + direction * (age - 0.5) * 130.0;
        let head = canvas.project(point);
        let tail = canvas.project(point - direction * 42.0);
        let barb = head + (tail - head) * 0.2 + (tail - head).rot90() * 0.12;
        let stroke = Stroke::new(1.4, WIND.gamma_multiply(0.85 * swell(age)));
        canvas.painter.line(vec![tail, head, barb], stroke);
    }
}

fn draw_ground(canvas: &Canvas, position: Vec3) {
    let centre = canvas.project(position);
    let scale = canvas.scale_at(position);
    let rim: Vec<_> = (0..=60)
        .map(|index| centre + turned(index as f32 / 60.0) * GROUND_REACH * 0.8 * scale)
        .collect();
    let dots = egui::Shape::dotted_line(&rim, CREAM.gamma_multiply(0.35), 14.0, 1.0);
    canvas.painter.extend(dots);
}

fn draw_dive(canvas: &Canvas, hawk: Vec3, quarry: Vec3) {
    let target = canvas.project(quarry);
    let stroke = Stroke::new(1.3, DANGER.gamma_multiply(0.8));
    canvas.painter.circle_stroke(target, 10.0, stroke);
    let dashes = egui::Shape::dashed_line(&[canvas.project(hawk), target], stroke, 3.0, 7.0);
    canvas.painter.extend(dashes);
}

/// A tree in a ring of light, which fills with the birds that are home.
fn draw_roost(canvas: &Canvas, round: &Round, roost: &RoostPlan) {
    let Some(tally) = round.tally(&roost.flock) else {
        return;
    };
    let Some(flock) = round.level.birds().find(|flock| flock.name == roost.flock) else {
        return;
    };
    let bird_color = color_of(flock.look.color);
    let is_only_flock = round.tallies.len() == 1;
    let color = if is_only_flock { GOLD } else { bird_color };
    let position = roost.position.0;
    let centre = canvas.project(position);
    let radius = roost.radius * canvas.scale_at(position);
    draw_drop_line(canvas, round, position, color);
    let pulse = 0.62 + 0.04 * (canvas.seconds * 2.0).sin();
    canvas.glow(centre, radius * 2.1, color, pulse);

    let perches = draw_tree(canvas, centre, radius);
    let perched = (tally.home as f32 / tally.total.max(1) as f32 * 90.0).ceil() as u32;
    for bird in 0..perched {
        let perch = perches[(quasi_random(bird + 1, 0) * perches.len() as f32) as usize];
        let beside = vec2(quasi_random(bird, 1) - 0.5, quasi_random(bird, 2) - 0.5) * radius * 0.16;
        canvas
            .painter
            .circle_filled(perch + beside, 1.7, bird_color);
    }

    let ring = Stroke::new(1.3, color.gamma_multiply(0.7));
    canvas.painter.circle_stroke(centre, radius, ring);
    let share_of_win = tally.home as f32 / round.needed(tally, 0).max(1) as f32;
    canvas.arc(centre, radius, share_of_win, Stroke::new(4.0, color));
    let name = if is_only_flock { "roost" } else { &roost.flock };
    let below = centre + vec2(0.0, radius + 6.0);
    canvas.text(below, Align2::CENTER_TOP, name, 15.0, color);
}

struct Branch {
    root: Pos2,
    angle: f32,
    length: f32,
}

/// Returns the tips of its branches.
fn draw_tree(canvas: &Canvas, centre: Pos2, radius: f32) -> Vec<Pos2> {
    let trunk = Branch {
        root: centre + vec2(0.0, radius * 0.82),
        angle: -TAU / 4.0,
        length: radius * 0.52,
    };
    let mut branches = vec![trunk];
    let mut tips = Vec::new();
    while let Some(Branch {
        root,
        angle,
        length,
    }) = branches.pop()
    {
        let tip = root + egui::Vec2::angled(angle) * length;
        let stroke = Stroke::new((length * 0.2).max(1.0), BARK);
        canvas.painter.line_segment([root, tip], stroke);
        tips.push(tip);
        if length > radius * 0.11 {
            let fork = |turn: f32, shorter: f32| Branch {
                root: tip,
                angle: angle + turn,
                length: length * shorter,
            };
            branches.push(fork(-0.62, 0.72));
            branches.push(fork(0.5, 0.76));
        }
    }
    tips
}

/// In 3D, a line down to the floor shows where a thing is.
fn draw_drop_line(canvas: &Canvas, round: &Round, point: Vec3, color: Color32) {
    let flock = &round.level.scene.flock;
    if !flock.is_3d() {
        return;
    }
    let foot = point.with_y(-flock.world.size.y / 2.0);
    let stroke = Stroke::new(1.2, color.gamma_multiply(0.6));
    let ends = [canvas.project(foot), canvas.project(point)];
    canvas
        .painter
        .extend(egui::Shape::dashed_line(&ends, stroke, 4.0, 5.0));
    let rim = (0..24).map(|index| {
        let direction = Quat::from_rotation_y(index as f32 / 24.0 * TAU) * Vec3::X;
        canvas.project(foot + direction * 34.0)
    });
    canvas.polygon(rim, stroke);
}

fn draw_light(canvas: &Canvas, round: &Round) {
    let centre = canvas.project(round.light);
    let reach = LIGHT_REACH * canvas.scale_at(round.light);
    let lit = canvas
        .context
        .animate_bool_with_time("light".into(), round.is_shining, 0.12);
    draw_drop_line(canvas, round, round.light, CREAM);
    canvas.glow(centre, reach * 1.45, LAMPLIGHT, 0.72 * lit);
    canvas.glow(centre, 26.0 + 16.0 * lit, GOLD, 0.55 + 0.45 * lit);
    let ring = Stroke::new(1.0, GOLD.gamma_multiply(0.4 + 0.25 * lit));
    canvas.painter.circle_stroke(centre, reach, ring);
    let core = if round.is_spent { FAINT } else { CREAM };
    canvas.painter.circle_filled(centre, 4.0 + 2.0 * lit, core);
    // The energy is here too, as this is where the player's eyes are.
    if round.energy < 1.0 {
        let color = if round.is_spent { DANGER } else { GOLD };
        canvas.arc(centre, 17.0, round.energy, Stroke::new(3.0, color));
    }
}
