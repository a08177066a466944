//! Turns the things in the world into each flock's list of props.

use bevy::{
    ecs::{entity_disabling::Disabled, system::SystemParam},
    math::Affine3A,
    prelude::*,
    transform::helper::TransformHelper,
};

use super::{
    goal::Goal,
    history::EarlierTransform,
    influence::Influence,
    leader::{Leader, LeaderTrack},
    nearby::{Nearby, Surroundings},
    obstacle::Obstacle,
    path::{FlightPath, PathNumber},
    placement::{Placement, touches, world_from},
    zone::Zone,
};
use crate::{
    flock::{Flock, state::FlockState},
    simulation::running::CheckedFlock,
};

#[derive(SystemParam)]
pub(super) struct Things<'w, 's> {
    obstacles: Query<'w, 's, (Entity, &'static Obstacle)>,
    influences: Query<'w, 's, (Entity, &'static Influence)>,
    goals: Query<'w, 's, (Entity, &'static Goal)>,
    leaders: Query<'w, 's, (Entity, &'static Leader, &'static LeaderTrack)>,
    paths: Query<'w, 's, (Entity, &'static FlightPath, Option<&'static PathNumber>)>,
    zones: Query<'w, 's, (Entity, &'static Zone)>,
    transforms: TransformHelper<'w, 's>,
    earlier: Query<'w, 's, &'static EarlierTransform>,
    parents: Query<'w, 's, &'static ChildOf>,
    locals: Query<'w, 's, &'static Transform>,
}

pub(super) fn compile(
    flocks: Query<(Entity, &CheckedFlock, &FlockState), Allow<Disabled>>,
    things: Things,
    mut surroundings: ResMut<Surroundings>,
    mut paths: Local<Vec<(Option<PathNumber>, u32, Entity)>>,
) {
    // Progress counts corners through all paths, so their order must be the same in every run.
    paths.clear();
    let numbered = things.paths.iter();
    paths.extend(numbered.map(|(path, _, number)| (number.copied(), path.index_u32(), path)));
    paths.sort_unstable();
    surroundings.retain(|flock, _| flocks.contains(*flock));
    for (entity, flock, state) in &flocks {
        let nearby = surroundings.entry(entity).or_default();
        nearby.world_from_flock = world_from(&things.transforms, entity);
        let paths = paths.iter().map(|(.., path)| *path);
        nearby.refill(flock, state.step, |nearby| {
            things.list(flock, paths, nearby);
        });
    }
}

impl Things<'_, '_> {
    /// As `world_from` gave it in the last step, to the bit.
    fn world_from_earlier(&self, entity: Entity) -> Option<Affine3A> {
        let mut global = GlobalTransform::from(self.earlier.get(entity).ok()?.0);
        for ancestor in self.parents.iter_ancestors(entity) {
            global = *self.locals.get(ancestor).ok()? * global;
        }
        Some(global.affine())
    }

    fn list(&self, flock: &Flock, paths: impl Iterator<Item = Entity>, nearby: &mut Nearby) {
        let flock_from_world = nearby.world_from_flock.inverse();
        // Nothing for a thing that does not touch this flock.
        let place = |entity: Entity, filter: &[String]| {
            touches(filter, flock).then(|| Placement {
                flock,
                entity,
                flock_from_world,
                flock_from_entity: flock_from_world * world_from(&self.transforms, entity),
                flock_from_earlier: self
                    .world_from_earlier(entity)
                    .map(|earlier| flock_from_world * earlier),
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
        for (entity, path, _) in self.paths.iter_many(paths) {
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
