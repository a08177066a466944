//! Draws the light, the wind and the hawks' dives over the flock, and the dangers of a level that
//! has only bare zones for them.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{self, Color32, Stroke},
};
use bevy_murmur::{Shape, prelude::*};

use super::lantern::Lit;
use crate::app::{
    game::{
        canvas::{
            CREAM, Canvas, CanvasSource, DANGER, FAINT, GOLD, Layer, SHADE, quasi_random, turned,
        },
        rules::{GROUND_REACH, Hawk, LIGHT_REACH, Round},
    },
    shared::window::NoMesh,
};

const WIND: Color32 = Color32::from_rgb(244, 250, 255);
const LAMPLIGHT: Color32 = Color32::from_rgb(255, 176, 80);
const EMBER: Color32 = Color32::from_rgb(226, 110, 20);
const ALARM: Color32 = Color32::from_rgb(214, 36, 24);

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, draw.in_set(Layer::Scenery));
}

fn draw(
    mut source: CanvasSource,
    round: If<Res<Round>>,
    lit: Res<Lit>,
    influences: Query<(&Influence, &Transform)>,
    zones: Query<(&Zone, &Transform), Without<NoMesh>>,
    hawks: Query<(&Hawk, &Position)>,
) -> Result {
    let canvas = source.canvas()?;
    let scene = &round.level.scene;
    for (influence, transform) in &influences {
        if influence.push == Push::Wind {
            draw_wind(&canvas, &round, influence, transform);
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
    if round.level.land().is_none() {
        for ground in &round.level.plan.grounds {
            draw_ground(&canvas, ground.0);
        }
        for roost in &round.level.plan.roosts {
            draw_drop_line(&canvas, &round, roost.position.0);
        }
    }
    if !round.is_over() {
        for (hawk, position) in &hawks {
            draw_hawk(&canvas, hawk, position.0);
        }
        draw_light(&canvas, &round, lit.0);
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

fn draw_wind(canvas: &Canvas, round: &Round, wind: &Influence, transform: &Transform) {
    let level = &round.level;
    let direction = transform.rotation * wind.direction.normalize_or(Vec3::X);
    let reach = wind.reach.min(level.scene.flock.world.size.length() / 2.0);
    for streak in 0..if level.valley().is_some() { 11 } else { 26 } {
        let bearing = Vec2::from_angle(quasi_random(streak, 0) * TAU);
        let mut start = (bearing * quasi_random(streak, 1).sqrt() * reach * 0.8).extend(0.0);
        if level.valley().is_some() {
            start = start.xzy().with_y((quasi_random(streak, 3) - 0.3) * 130.0);
        }
        let age = (canvas.seconds * 0.6 + quasi_random(streak, 2)).fract();
        let point = transform.translation + start + direction * (age - 0.5) * 150.0;
        if level
            .land()
            .is_some_and(|land| land.height(point.xz()) > point.y)
        {
            continue;
        }
        let head = canvas.project(point);
        let back = canvas.project(point - direction * 60.0) - head;
        let stroke = Stroke::new(2.0 * swell(age), WIND);
        let wave = |along: u32| {
            let share = along as f32 / 8.0;
            head + back * share + back.rot90() * 0.07 * share * (share * TAU).sin()
        };
        canvas.painter.line((0..=8).map(wave).collect(), stroke);
        let barb = |side: f32| head + back * 0.16 + back.rot90() * 0.1 * side;
        canvas
            .painter
            .line(vec![barb(-1.0), head, barb(1.0)], stroke);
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

/// A ring, which is bold while it dives.
fn draw_hawk(canvas: &Canvas, hawk: &Hawk, position: Vec3) {
    let centre = canvas.project(position);
    let stroke = if hawk.is_diving {
        Stroke::new(2.6, ALARM)
    } else {
        Stroke::new(1.3, ALARM)
    };
    let radius = (34.0 * canvas.scale_at(position)).max(17.0);
    canvas.painter.circle_stroke(centre, radius, stroke);
    if let Some(quarry) = hawk.quarry {
        let target = canvas.project(quarry);
        let stroke = Stroke::new(1.4, ALARM);
        canvas.painter.circle_stroke(target, 9.0, stroke);
        let dashes = egui::Shape::dashed_line(&[centre, target], stroke, 3.0, 7.0);
        canvas.painter.extend(dashes);
    }
}

/// In 3D, a line down to the ground shows where a thing is.
fn draw_drop_line(canvas: &Canvas, round: &Round, point: Vec3) {
    let flock = &round.level.scene.flock;
    if !flock.is_3d() {
        return;
    }
    let foot = match round.level.land() {
        Some(land) => land.above(point.xz(), 0.0),
        None => point.with_y(-flock.world.size.y / 2.0),
    };
    let stroke = Stroke::new(1.2, CREAM);
    canvas.line([foot, point], stroke);
    canvas.ring(foot, 16.0, true, stroke);
}

fn draw_light(canvas: &Canvas, round: &Round, lit: f32) {
    let level = &round.level;
    let centre = canvas.project(round.light);
    let reach = LIGHT_REACH * canvas.scale_at(round.light);
    draw_drop_line(canvas, round, round.light);
    // Land has a glow of its own, behind the birds.
    if level.land().is_none() {
        canvas.glow(centre, reach * 1.45, LAMPLIGHT, 0.72 * lit);
    }
    canvas.glow(centre, 24.0 + 26.0 * lit, GOLD, 0.55 + 0.45 * lit);
    let is_level = level.valley().is_some();
    // Dark under bright, so that it shows on any sky or field.
    let dark = Stroke::new(3.6, SHADE.gamma_multiply(0.55));
    canvas.ring(round.light, LIGHT_REACH, is_level, dark);
    let ring = Stroke::new(1.6 + 0.6 * lit, CREAM);
    canvas.ring(round.light, LIGHT_REACH, is_level, ring);
    let core = if round.is_spent {
        FAINT
    } else {
        Color32::WHITE
    };
    let rim = Stroke::new(2.0, EMBER);
    canvas.painter.circle(centre, 5.5 + 2.0 * lit, core, rim);
    // The energy is here too, as this is where the player's eyes are.
    if round.energy < 1.0 {
        let color = if round.is_spent { DANGER } else { GOLD };
        let track = Stroke::new(5.5, SHADE.gamma_multiply(0.85));
        canvas.painter.circle_stroke(centre, 15.0, track);
        canvas.arc(centre, 17.5, round.energy, Stroke::new(3.2, color));
    }
}
