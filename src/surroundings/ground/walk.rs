//! Puts a boid that walks on the ground, or holds it back from where it cannot go.

use bevy::prelude::*;

use super::footing::{Footing, Land};
use crate::{
    model::{
        math::{TINY, unit},
        speed::Pace,
    },
    spatial::Entry,
};

/// The share of the ground's slope that enters a boid's pitch in a usual step.
const PITCH_SMOOTHING: f32 = 0.25;

/// A boid that is held up keeps this share of its velocity, and so its heading.
const CREEP: f32 = 1e-4;

/// Returns the normal of the ground under it.
pub(super) fn walk(
    land: &Land,
    before: &Entry,
    to: &mut Vec3,
    velocity: &mut Vec3,
    pace: &Pace,
) -> Vec3 {
    let from = before.position;
    let travel = (*to - from).with_y(0.0);
    let mut level = velocity.with_y(0.0);
    let footing = land.step(from, travel).unwrap_or_else(|away| {
        let here = land.ahead(from, Vec3::ZERO);
        if let Some(footing) = off_its_feet(land, from, travel, here) {
            return footing;
        }
        // A little away too, or it would go on scraping along the edge.
        let along = |vector: Vec3| vector - away * vector.dot(away) * 1.1;
        if let Ok(footing) = land.step(from, along(travel))
            && away.dot(unit(travel)) > -0.99
        {
            level = along(level);
            return footing;
        }
        let turns_about = pace.least > 0.0 || !land.flock.is_3d();
        level *= if turns_about { -1.0 } else { CREEP };
        here.unwrap_or(in_the_air(from))
    });
    *to = footing.place;
    let heading = level.normalize_or(Vec3::X);
    let slope = -heading.dot(footing.normal) / footing.normal.y.max(0.1);
    let pitch = before.velocity.y / before.velocity.xz().length().max(TINY);
    let pitch = pitch
        .clamp(-land.grade, land.grade)
        .lerp(slope, land.flock.smoothing(PITCH_SMOOTHING));
    let way = heading.with_y(pitch);
    *velocity = unit(way)
        * (level.length() * way.length())
            .max(pace.least)
            .min(pace.top);
    footing.normal
}

/// Where a boid goes that is not standing on gentle ground: down to it, or off a steep slope.
fn off_its_feet(land: &Land, from: Vec3, travel: Vec3, here: Option<Footing>) -> Option<Footing> {
    let Some(here) = here else {
        return Some(
            land.ahead(from, travel)
                .unwrap_or(in_the_air(from + travel)),
        );
    };
    if (here.place.y - from.y).abs() > land.rise(Vec3::ZERO) / 2.0 {
        return Some(here);
    }
    if land.is_gentle(&here) {
        return None;
    }
    let downhill = unit(here.normal.with_y(0.0)) * land.flock.axes();
    let stride = travel.length().max(land.rise(Vec3::ZERO));
    land.ahead(from, downhill * stride * here.normal.y.max(0.1))
}

fn in_the_air(place: Vec3) -> Footing {
    Footing {
        place,
        normal: Vec3::Y,
    }
}
