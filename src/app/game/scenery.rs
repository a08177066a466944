//! Draws the light, the roosts, the wind and the hawks' dives over the flock.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Stroke};
use bevy_murmur::{Shape, prelude::*};

use super::{
    canvas::{CREAM, Canvas, DANGER, Easel, FAINT, GOLD, SHADE, color_of, scattered},
    level::RoostPlan,
    rules::{GROUND_REACH, Hawk, LIGHT_REACH, Roost, Round},
};

pub fn draw(
    mut easel: Easel,
    round: If<Res<Round>>,
    winds: Query<(&Influence, &Transform)>,
    dangers: Query<(&Zone, &Transform), Without<Roost>>,
    hawks: Query<(&Hawk, &Position)>,
) -> Result {
    let canvas = easel.canvas()?;
    for (wind, place) in winds
        .iter()
        .filter(|(influence, _)| influence.push == Push::Wind)
    {
        draw_wind(&canvas, wind, place, round.level.scene.flock.world.size);
    }
    for (zone, place) in dangers.iter().filter(|(zone, _)| {
        zone.action == ZoneAction::Remove && zone.region.shape == Shape::Capsule
    }) {
        let spins =
            round.level.scene.zones.iter().any(|placed| {
                placed.place.spin != 0.0 && placed.place.position == place.translation
            });
        if spins {
            draw_blade(&canvas, &zone.region, place)
        } else {
            draw_fire(&canvas, &zone.region, place)
        }
    }
    for (centre, scale) in round
        .level
        .plan
        .grounds
        .iter()
        .map(|ground| canvas.place(ground.0))
    {
        let rim: Vec<_> = (0..=60)
            .map(|at| {
                centre + egui::Vec2::angled(at as f32 / 60.0 * TAU) * GROUND_REACH * 0.8 * scale
            })
            .collect();
        canvas.painter.extend(egui::Shape::dotted_line(
            &rim,
            CREAM.gamma_multiply(0.35),
            14.0,
            1.0,
        ));
    }
    round
        .level
        .plan
        .roosts
        .iter()
        .for_each(|roost| draw_roost(&canvas, &round, roost));
    for (quarry, hawk) in hawks
        .iter()
        .filter_map(|(hawk, position)| Some((hawk.quarry?, position)))
    {
        let (at, stroke) = (
            canvas.place(quarry).0,
            Stroke::new(1.3, DANGER.gamma_multiply(0.8)),
        );
        canvas.painter.circle_stroke(at, 10.0, stroke);
        canvas.painter.extend(egui::Shape::dashed_line(
            &[canvas.place(hawk.0).0, at],
            stroke,
            3.0,
            7.0,
        ));
    }
    if !round.is_over() {
        draw_light(&canvas, &round);
    }
    Ok(())
}

/// The ring that its tips sweep, and its hub.
fn draw_blade(canvas: &Canvas, rod: &Region, place: &Transform) {
    let (hub, scale) = canvas.place(place.translation);
    canvas.painter.circle_stroke(
        hub,
        (rod.length / 2.0 + rod.radius) * scale,
        Stroke::new(1.0, DANGER.gamma_multiply(0.45)),
    );
    canvas.painter.circle(
        hub,
        rod.radius * scale * 2.0,
        SHADE,
        Stroke::new(2.0, DANGER),
    );
}

fn draw_fire(canvas: &Canvas, rod: &Region, place: &Transform) {
    for flame in 0..(rod.length / 2.5).min(400.0) as u32 {
        let age =
            (canvas.seconds * (0.7 + 0.5 * scattered(flame, 3)) + scattered(flame, 2)).fract();
        let root = *place
            * Vec3::new(
                (scattered(flame, 1) - 0.5) * rod.radius * 1.5,
                (scattered(flame, 0) - 0.5) * (rod.length + rod.radius),
                0.0,
            );
        let (at, scale) = canvas.place(
            root + Vec3::new(
                (age * 6.0 + flame as f32).sin() * 3.0,
                (age - 0.3) * rod.radius * 1.4,
                0.0,
            ),
        );
        let color = GOLD
            .lerp_to_gamma(DANGER, age)
            .gamma_multiply(0.75 * (age * TAU / 2.0).sin().max(0.0));
        canvas
            .painter
            .circle_filled(at, rod.radius * scale * 0.55 * (1.0 - age * 0.85), color);
    }
}

fn draw_wind(canvas: &Canvas, wind: &Influence, place: &Transform, world: Vec3) {
    let (way, reach) = (
        place.rotation * wind.direction.normalize_or(Vec3::X),
        wind.reach.min(world.length() / 2.0),
    );
    for streak in 0..46 {
        let start = Vec2::from_angle(scattered(streak, 0) * TAU)
            * scattered(streak, 1).sqrt()
            * reach
            * 0.8;
        let age = (canvas.seconds * 0.7 + scattered(streak, 2)).fract();
        let head = place.translation + start.extend(0.0) + way * (age - 0.5) * 130.0;
        let stroke = Stroke::new(
            1.4,
            Color32::from_rgb(170, 215, 255)
                .gamma_multiply(0.85 * (age * TAU / 2.0).sin().max(0.0)),
        );
        let (tail, head) = (canvas.place(head - way * 42.0).0, canvas.place(head).0);
        canvas.painter.line(
            vec![
                tail,
                head,
                head + (tail - head) * 0.2 + (tail - head).rot90() * 0.12,
            ],
            stroke,
        );
    }
}

/// A tree in a ring of light, which fills with the birds that are home.
fn draw_roost(canvas: &Canvas, round: &Round, roost: &RoostPlan) {
    let Some(tally) = round
        .tallies
        .iter()
        .find(|tally| tally.flock == roost.flock)
    else {
        return;
    };
    let own_color = round
        .level
        .birds()
        .find(|flock| flock.name == roost.flock)
        .map(|flock| color_of(flock.look.color));
    let color = own_color
        .filter(|_| round.tallies.len() > 1)
        .unwrap_or(GOLD);
    let (centre, scale) = canvas.place(roost.position.0);
    let radius = roost.radius * scale;
    draw_drop_line(canvas, round, roost.position.0, color);
    canvas.glow(
        centre,
        radius * 2.1,
        color,
        0.62 + 0.04 * (canvas.seconds * 2.0).sin(),
    );
    let mut twigs = vec![(
        centre + egui::vec2(0.0, radius * 0.82),
        -TAU / 4.0,
        radius * 0.52,
    )];
    let mut perches = Vec::new();
    while let Some((from, angle, length)) = twigs.pop() {
        let to = from + egui::Vec2::angled(angle) * length;
        canvas.painter.line_segment(
            [from, to],
            Stroke::new((length * 0.2).max(1.0), Color32::from_rgb(24, 16, 30)),
        );
        perches.push(to);
        if length > radius * 0.11 {
            twigs.extend(
                [(-0.62, 0.72), (0.5, 0.76)]
                    .map(|(turn, shorter)| (to, angle + turn, length * shorter)),
            );
        }
    }
    for bird in 0..(tally.home as f32 / tally.total.max(1) as f32 * 90.0).ceil() as u32 {
        let beside = egui::vec2(scattered(bird, 1) - 0.5, scattered(bird, 2) - 0.5) * radius * 0.16;
        canvas.painter.circle_filled(
            perches[(scattered(bird + 1, 0) * perches.len() as f32) as usize] + beside,
            1.7,
            own_color.unwrap_or(CREAM),
        );
    }
    canvas
        .painter
        .circle_stroke(centre, radius, Stroke::new(1.3, color.gamma_multiply(0.7)));
    canvas.arc(
        centre,
        radius,
        tally.home as f32 / round.needed(tally, 0).max(1) as f32,
        Stroke::new(4.0, color),
    );
    let name = if round.tallies.len() > 1 {
        &roost.flock
    } else {
        "roost"
    };
    canvas.text(
        centre + egui::vec2(0.0, radius + 6.0),
        Align2::CENTER_TOP,
        name,
        15.0,
        color,
    );
}

/// In 3D, a line down to the floor shows where a thing is.
fn draw_drop_line(canvas: &Canvas, round: &Round, point: Vec3, color: Color32) {
    let flock = &round.level.scene.flock;
    if flock.is_3d() {
        let (foot, stroke) = (
            point.with_y(-flock.world.size.y / 2.0),
            Stroke::new(1.2, color.gamma_multiply(0.6)),
        );
        canvas.painter.extend(egui::Shape::dashed_line(
            &[canvas.place(foot).0, canvas.place(point).0],
            stroke,
            4.0,
            5.0,
        ));
        let rim = (0..24).map(|at| {
            canvas
                .place(foot + Quat::from_rotation_y(at as f32 / 24.0 * TAU) * Vec3::X * 34.0)
                .0
        });
        canvas
            .painter
            .add(egui::Shape::closed_line(rim.collect(), stroke));
    }
}

fn draw_light(canvas: &Canvas, round: &Round) {
    let (centre, scale) = canvas.place(round.light);
    let lit = canvas
        .context
        .animate_bool_with_time("light".into(), round.is_shining, 0.12);
    draw_drop_line(canvas, round, round.light, CREAM);
    canvas.glow(
        centre,
        LIGHT_REACH * scale * 1.45,
        Color32::from_rgb(255, 176, 80),
        0.72 * lit,
    );
    canvas.glow(centre, 26.0 + 16.0 * lit, GOLD, 0.55 + 0.45 * lit);
    canvas.painter.circle_stroke(
        centre,
        LIGHT_REACH * scale,
        Stroke::new(1.0, GOLD.gamma_multiply(0.4 + 0.25 * lit)),
    );
    canvas.painter.circle_filled(
        centre,
        4.0 + 2.0 * lit,
        if round.is_spent { FAINT } else { CREAM },
    );
    // The energy is here too, as this is where the player's eyes are.
    if round.energy < 1.0 {
        canvas.arc(
            centre,
            17.0,
            round.energy,
            Stroke::new(3.0, if round.is_spent { DANGER } else { GOLD }),
        );
    }
}
