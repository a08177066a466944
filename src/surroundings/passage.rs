//! A boid's whole step among props: past walls, over the world's edge, and through zones.

use std::sync::Mutex;

use bevy::prelude::*;

use super::{
    collision::{Collision, least_skin, skin_at},
    leeway::Leeways,
    leg::Leg,
    nearby::{Nearby, Surroundings},
    zone::visit::{self, Visit, Visits},
};
use crate::{
    model::{
        bounds::Edges,
        random::Purpose,
        speed::{BoidLimits, Pace},
    },
    parallel::locked,
    simulation::{
        boid::{Boid, Piloted, Position, Velocity},
        tables::{Run, Runs, unmarked},
    },
};

type MovedBoid<'a> = (
    Entity,
    &'a Boid,
    &'a mut Position,
    &'a mut Velocity,
    Option<&'a BoidLimits>,
);

/// It also wraps or bounces the boids that it handles, as props lie on both sides of an edge.
pub(super) fn follow_steps(
    mut boids: Query<MovedBoid, Without<Piloted>>,
    runs: Runs,
    surroundings: Res<Surroundings>,
    leeways: Res<Leeways>,
    mut visits: ResMut<Visits>,
) {
    let is_needed = |nearby: &&Nearby| nearby.has.walls || nearby.has.zones;
    visits.clear();
    if !surroundings.values().any(|nearby| is_needed(&nearby)) {
        return;
    }
    let visits = Mutex::new(&mut **visits);
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (entities, boids, positions, velocities, limits) = table;
        let columns = (entities, unmarked(positions), unmarked(velocities), limits);
        runs.each(boids, columns, |run, columns| {
            let (entities, positions, velocities, limits) = columns;
            let nearby = surroundings.get(&run.entity()).filter(is_needed);
            let Some((nearby, leeway)) = nearby.zip(leeways.of(&run)) else {
                return;
            };
            for at in leeway.unclear(&run, positions) {
                let Position(to) = &mut positions[at];
                let boid = &run.boids[at];
                let before = run.hash.before(boid.row);
                let from = before.map_or(*to, |before| before.position);
                let passage = Passage {
                    run: &run,
                    nearby,
                    id: boid.id,
                    pace: run.motion.pace(boid.id, limits.map(|limits| &limits[at])),
                    skin: skin_at(*to, least_skin(run.flock)),
                };
                let trail = passage.follow(from, to, &mut velocities[at].0);
                if nearby.has.zones {
                    visit::each(nearby, trail.legs(), passage.skin, |zone, is_inside| {
                        locked(&visits).push(Visit {
                            zone,
                            member: (entities[at], run.entity()),
                            is_inside,
                        });
                    });
                }
            }
        });
    }
}

/// The way that a boid went: one leg, or one on each side of the world's edge.
enum Trail {
    Straight(Leg),
    Broken([Leg; 2]),
}

impl Trail {
    fn legs(&self) -> &[Leg] {
        match self {
            Self::Straight(leg) => std::slice::from_ref(leg),
            Self::Broken(legs) => legs,
        }
    }
}

struct Passage<'a> {
    run: &'a Run<'a>,
    nearby: &'a Nearby,
    id: u32,
    pace: Pace,
    skin: f32,
}

impl Passage<'_> {
    fn follow(&self, from: Vec3, to: &mut Vec3, velocity: &mut Vec3) -> Trail {
        let world = &self.run.flock.world;
        let unconfined = self.past_walls(from, *to, velocity, false);
        *to = unconfined;
        if !world.would_move(unconfined) {
            return Trail::Straight(Leg::whole(from, unconfined));
        }
        let share = world.share_inside(from, unconfined);
        let exit = from.lerp(unconfined, share);
        let mut entry = exit;
        if world.edges == Edges::Bounce {
            let random = || self.run.motion.random.stream(self.id, Purpose::Bounce);
            world.bounce(to, velocity, random);
            *to = self.past_walls(from, *to, velocity, true);
        } else {
            let wrapped = world.wrapped(unconfined);
            entry = world.clamped(exit + (wrapped - unconfined));
            if self.is_edge_closed(from, entry) {
                *to = self.past_walls(from, unconfined, velocity, true);
                return Trail::Straight(Leg::whole(from, *to));
            }
            *to = self.past_walls(entry, wrapped, velocity, true);
        }
        Trail::Broken([
            Leg {
                end: share,
                ..Leg::whole(from, exit)
            },
            Leg {
                begin: share,
                ..Leg::whole(entry, *to)
            },
        ])
    }

    fn past_walls(&self, from: Vec3, to: Vec3, velocity: &mut Vec3, is_boxed: bool) -> Vec3 {
        if !self.nearby.has.walls {
            return to;
        }
        let mut collision = Collision {
            nearby: self.nearby,
            world: &self.run.flock.world,
            pace: self.pace,
            dt: self.run.flock.dt,
            skin: self.skin,
            is_boxed,
        };
        collision.follow(from, to, velocity)
    }

    /// Whether wrapping would take a boid out of its pen, or into a solid.
    fn is_edge_closed(&self, from: Vec3, entry: Vec3) -> bool {
        let mut props = self.nearby.at(entry);
        self.nearby.would_escape(from, entry, 0.0) || props.any(|prop| prop.buries(entry))
    }
}
