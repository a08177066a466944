//! Makes obstacles solid, whatever the rules and however fast the boid.

use bevy::prelude::*;

use super::{
    nearby::{Nearby, Surroundings},
    prop::{Kind, Prop},
};
use crate::{
    flock::Flock,
    simulation::{
        boid::{Boid, Position, Velocity},
        tables::{Runs, unmarked},
    },
};

type Boids<'w, 's> = Query<'w, 's, (&'static Boid, &'static mut Position, &'static mut Velocity)>;

pub(super) fn stop_at_walls(boids: Boids, runs: Runs, surroundings: Res<Surroundings>) {
    correct(boids, &runs, &surroundings, slide);
}

pub(super) fn eject_from_walls(boids: Boids, runs: Runs, surroundings: Res<Surroundings>) {
    correct(boids, &runs, &surroundings, eject);
}

/// A boid's step.
struct Flight<'a> {
    from: Vec3,
    to: &'a mut Vec3,
    velocity: &'a mut Vec3,
    /// The gap that is kept from walls, well above rounding.
    skin: f32,
    axes: Vec3,
}

pub(crate) fn least_skin(flock: &Flock) -> f32 {
    (flock.speed.cruise * flock.dt * 0.01).max(1e-6)
}

fn correct(
    mut boids: Boids,
    runs: &Runs,
    surroundings: &Surroundings,
    correction: fn(&Nearby, Flight),
) {
    if !surroundings.values().any(|nearby| nearby.has_walls) {
        return;
    }
    for (boids, positions, velocities) in boids.contiguous_iter_mut().into_iter().flatten() {
        runs.each(
            boids,
            (unmarked(positions), unmarked(velocities)),
            |run, (positions, velocities)| {
                let Some(nearby) = surroundings
                    .get(&run.entity())
                    .filter(|nearby| nearby.has_walls)
                else {
                    return;
                };
                for ((boid, to), velocity) in run.boids.iter().zip(positions).zip(velocities) {
                    let from = run
                        .hash
                        .before(boid.row)
                        .map_or(to.0, |before| before.position);
                    if nearby.bins.is_empty_between(from, to.0) {
                        continue;
                    }
                    let skin = least_skin(run.flock).max(to.abs().max_element() * 4e-6);
                    correction(
                        nearby,
                        Flight {
                            from,
                            to,
                            velocity,
                            skin,
                            axes: run.flock.axes(),
                        },
                    );
                }
            },
        );
    }
}

fn without_approach(motion: Vec3, normal: Vec3) -> Vec3 {
    motion - normal * motion.dot(normal).min(0.0)
}

/// Follows the step, sliding along each solid that it meets.
fn slide(
    nearby: &Nearby,
    Flight {
        from,
        to,
        velocity,
        skin,
        axes,
    }: Flight,
) {
    let mut at = from;
    let mut rest = *to - from;
    for turn in 0..3 {
        let solids = nearby
            .bins
            .between(at, at + rest)
            .map(|&member| &nearby.props[member as usize]);
        let contacts = solids
            .filter(|prop| prop.kind == Kind::Solid)
            .filter_map(|prop| contact(prop, at, rest, skin));
        let Some((share, normal)) = contacts.min_by(|(a, _), (b, _)| a.total_cmp(b)) else {
            // A step that met nothing keeps its bits.
            if turn > 0 {
                *to = at + rest;
            }
            return;
        };
        at += rest * share;
        rest = without_approach(rest * (1.0 - share), normal) * axes;
        *velocity = without_approach(*velocity, normal) * axes;
    }
    *to = at;
}

/// How far along a line a solid is met, and its normal there.
///
/// Every shape is convex, so Newton's method never overshoots.
fn contact(prop: &Prop, from: Vec3, travel: Vec3, skin: f32) -> Option<(f32, Vec3)> {
    let mut share = 0.0;
    let mut normal = Vec3::ZERO;
    for _ in 0..12 {
        let room;
        (room, normal) = prop.surface(from + travel * share);
        let closing = -travel.dot(normal);
        if (room < 0.0 && share == 0.0) || closing <= skin * 0.01 {
            return None;
        }
        if room <= skin * 2.0 {
            break;
        }
        share += (room - skin) / closing;
        if share > 1.0 {
            return None;
        }
    }
    Some((share, normal))
}

/// Frees a boid that was born in a wall, wrapped into one, or was run over by one.
fn eject(
    nearby: &Nearby,
    Flight {
        from,
        to,
        velocity,
        skin,
        axes,
    }: Flight,
) {
    let breach = |point: Vec3| {
        // A holding zone is found where the boid began, as it may now be beyond the zone's bins.
        let holding = nearby
            .at(from)
            .filter(|prop| prop.kind == Kind::HoldingZone);
        let others = nearby
            .at(point)
            .filter(|prop| prop.kind != Kind::HoldingZone);
        holding
            .chain(others)
            .filter_map(|prop| prop.wall(from, point))
            .find(|(room, _)| *room < skin / 2.0)
    };
    for _ in 0..8 {
        let Some((room, normal)) = breach(*to) else {
            return;
        };
        *to += normal * (skin - room) * axes;
        *velocity = without_approach(*velocity, normal) * axes;
    }
    // Overlapping walls hand the boid back and forth, so look farther and farther for a free place.
    let reaches = (0..24).map(|doubling| skin * (1 << doubling) as f32);
    let ways = [
        Vec3::X,
        Vec3::Y,
        Vec3::Z,
        Vec3::NEG_X,
        Vec3::NEG_Y,
        Vec3::NEG_Z,
    ];
    let mut places = reaches.flat_map(|reach| ways.map(|way| *to + way * axes * reach));
    *to = places.find(|place| breach(*place).is_none()).unwrap_or(*to);
}
