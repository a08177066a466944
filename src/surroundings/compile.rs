//! Turns the things in the world into each flock's list of props.

use bevy::{
    ecs::{entity_disabling::Disabled, system::SystemParam},
    prelude::*,
    transform::helper::TransformHelper,
};

use super::{
    goal::Goal,
    influence::Influence,
    leader::{Leader, LeaderTrack},
    nearby::{Nearby, Surroundings},
    obstacle::Obstacle,
    path::FlightPath,
    placement::{Placement, touches, world_from},
    zone::Zone,
};
use crate::{flock::Flock, simulation::running::CheckedFlock};

#[derive(SystemParam)]
pub(super) struct Things<'w, 's> {
    obstacles: Query<'w, 's, (Entity, &'static Obstacle)>,
    influences: Query<'w, 's, (Entity, &'static Influence)>,
    goals: Query<'w, 's, (Entity, &'static Goal)>,
    leaders: Query<'w, 's, (Entity, &'static Leader, &'static LeaderTrack)>,
    paths: Query<'w, 's, (Entity, &'static FlightPath)>,
    zones: Query<'w, 's, (Entity, &'static Zone)>,
    transforms: TransformHelper<'w, 's>,
}

pub(super) fn compile(
    flocks: Query<(Entity, &CheckedFlock), Allow<Disabled>>,
    things: Things,
    mut surroundings: ResMut<Surroundings>,
) {
    surroundings.retain(|flock, _| flocks.contains(*flock));
    for (entity, flock) in &flocks {
        let nearby = surroundings.entry(entity).or_default();
        nearby.world_from_flock = world_from(&things.transforms, entity);
        nearby.refill(flock.is_3d(), |nearby| things.list(flock, nearby));
    }
}

impl Things<'_, '_> {
    fn list(&self, flock: &Flock, nearby: &mut Nearby) {
        let flock_from_world = nearby.world_from_flock.inverse();
        // Nothing for a thing that does not touch this flock.
        let place = |entity: Entity, filter: &[String]| {
            touches(filter, flock).then(|| Placement {
                flock,
                entity,
                flock_from_world,
                flock_from_entity: flock_from_world * world_from(&self.transforms, entity),
            })
        };
        let Nearby {
            props,
            corners,
            zones,
            ..
        } = nearby;
        for (entity, obstacle) in &self.obstacles {
            props.extend(place(entity, &obstacle.flocks).map(|at| obstacle.prop(&at)));
        }
        for (entity, zone) in &self.zones {
            if let Some(at) = place(entity, &zone.flocks) {
                props.push(zone.prop(&at, zones.len()));
                zones.push(entity);
            }
        }
        for (entity, influence) in &self.influences {
            props.extend(place(entity, &influence.flocks).map(|at| influence.prop(&at)));
        }
        for (entity, goal) in &self.goals {
            props.extend(place(entity, &goal.flocks).map(|at| goal.prop(&at)));
        }
        for (entity, leader, track) in &self.leaders {
            props.extend(place(entity, &leader.flocks).map(|at| leader.prop(track, &at)));
        }
        for (entity, path) in &self.paths {
            props.extend(place(entity, &path.flocks).and_then(|at| path.prop(&at, corners)));
        }
        props.retain(|prop| {
            if !prop.is_sound() {
                warn_once!(
                    "flock \"{}\" ignores a {:?} whose transform or settings are not finite",
                    flock.name,
                    prop.kind
                );
            }
            prop.is_sound()
        });
    }
}
