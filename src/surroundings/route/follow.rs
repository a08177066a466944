//! How a boid follows a route: by the nearest node that it can see.

use bevy::prelude::*;

use super::flow::{Flow, MOST_TOLL, NO_WAY};
use crate::{
    flock::Flock,
    model::ground::Travel,
    surroundings::{
        aim::{Aim, Flier},
        collision::{least_skin, skin_at},
        detour::Detour,
        nearby::Nearby,
    },
};

/// Within this many nodes of its goal, a boid that sees it flies straight there.
const HOME_STRETCH: f32 = 8.0;

/// Nothing if the boid needs no route, or there is none from here.
pub(in crate::surroundings) fn find(
    flow: &Flow,
    nearby: &Nearby,
    flock: &Flock,
    boid: &Flier,
    aim: &Aim,
) -> Option<Detour> {
    let grid = &flow.grid;
    let is_herd = flock.ground.travel != Travel::Free;
    let skin = skin_at(boid.position, least_skin(flock));
    let clearance = nearby.clearance(boid.position, grid.spacing, |_| true);
    let level = |offset: Vec3| if is_herd { offset.with_y(0.0) } else { offset };
    let sees = |offset: Vec3| {
        // A herd looks over whatever it could walk up.
        let rise = if is_herd {
            offset.length() * flock.ground.grade()
        } else {
            0.0
        };
        offset.length() < clearance
            || nearby
                .cast(boid.position, offset + Vec3::Y * rise, skin, |_| true)
                .is_none()
    };
    let nearest = grid.nearest(boid.position);
    let sides = (boid.position - grid.place(nearest)).signum().as_ivec3();
    let (cell, to_node) = (0..8).find_map(|corner| {
        let node = nearest + sides * (IVec3::new(corner, corner >> 1, corner >> 2) & 1);
        let cell = flow.nodes[grid.number(node)?];
        let to_node = level(grid.place(node) - boid.position);
        (cell.distance < NO_WAY && sees(to_node)).then_some((cell, to_node))
    })?;
    let straight = aim.offset.length();
    if straight.min(cell.distance) < HOME_STRETCH * grid.spacing && sees(level(aim.offset)) {
        return None;
    }
    let narrowness = cell.tag() as f32 / 3.0;
    let is_outside = to_node.length() > 2.0 * grid.spacing;
    let ahead = (2.0 * grid.spacing).max(4.0 * boid.pace.cruise * boid.usual_dt);
    Some(Detour {
        offset: cell.direction() * ahead + to_node * if is_outside { 1.0 } else { narrowness },
        remaining: straight.max(cell.distance / MOST_TOLL),
        normal: Vec3::ZERO,
        narrowness,
    })
}
