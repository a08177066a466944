//! Turns the things in the world into each flock's list of props.

use bevy::{
    ecs::{entity_disabling::Disabled, system::SystemParam},
    math::Affine3A,
    prelude::*,
    transform::helper::TransformHelper,
};

use super::{
    bakes::{Bakes, Lack, Supply},
    birth,
    goal::Goal,
    history::EarlierTransform,
    influence::Influence,
    leader::{Leader, LeaderTrack},
    nearby::{Nearby, Surroundings},
    obstacle::Obstacle,
    path::{FlightPath, PathNumber},
    placement::{Placement, touches, world_from},
    solid_model::SolidModel,
    terrain::{HeightMap, Terrain},
    zone::Zone,
};
use crate::{
    background::Worker,
    flock::{Flock, state::FlockState},
    settings::check::check,
    simulation::{
        running::CheckedFlock,
        site::{Site, Sites},
    },
};

type AnySolid = (
    Entity,
    AnyOf<(&'static SolidModel, &'static Terrain)>,
    Option<&'static HeightMap>,
    &'static Supply,
);

#[derive(SystemParam)]
pub(super) struct Things<'w, 's> {
    obstacles: Query<'w, 's, (Entity, &'static Obstacle)>,
    solids: Query<'w, 's, AnySolid>,
    influences: Query<'w, 's, (Entity, &'static Influence)>,
    goals: Query<'w, 's, (Entity, &'static Goal)>,
    leaders: Query<'w, 's, (Entity, &'static Leader, &'static LeaderTrack)>,
    paths: Query<'w, 's, (Entity, &'static FlightPath, Option<&'static PathNumber>)>,
    zones: Query<'w, 's, (Entity, &'static Zone)>,
    transforms: TransformHelper<'w, 's>,
    earlier: Query<'w, 's, &'static EarlierTransform>,
    parents: Query<'w, 's, &'static ChildOf>,
    locals: Query<'w, 's, &'static Transform>,
    worker: Res<'w, Worker>,
}

pub(super) fn compile(
    mut flocks: Query<(Entity, &CheckedFlock, &mut FlockState), Allow<Disabled>>,
    things: Things,
    mut bakes: ResMut<Bakes>,
    mut sites: ResMut<Sites>,
    mut surroundings: ResMut<Surroundings>,
    mut paths: Local<Vec<(Option<PathNumber>, u32, Entity)>>,
) {
    // Progress counts corners through all paths, so their order must be the same in every run.
    paths.clear();
    let numbered = things.paths.iter();
    paths.extend(numbered.map(|(path, _, number)| (number.copied(), path.index_u32(), path)));
    paths.sort_unstable();
    surroundings.retain(|flock, _| flocks.contains(*flock));
    for (entity, flock, mut state) in &mut flocks {
        let nearby = surroundings.entry(entity).or_default();
        nearby.world_from_flock = world_from(&things.transforms, entity);
        let paths = paths.iter().map(|(.., path)| *path);
        let revision = nearby.revision;
        nearby.refill(flock, state.step, |nearby| {
            let place = things.placer(entity, flock);
            things.list_walls(&place, &mut bakes, nearby);
            things.list_others(&place, paths, nearby);
            keep_sound(flock, nearby);
        });
        if nearby.revision != revision {
            sites.set(entity, birth::site(nearby));
        }
        report(&mut state, flock, nearby);
    }
    bakes.sweep();
}

/// Tells the flocks that are about to start where their boids cannot be born, or to wait.
pub(super) fn prepare_starts(
    mut flocks: Query<(Entity, &Flock, &mut FlockState, Has<CheckedFlock>)>,
    things: Things,
    mut bakes: ResMut<Bakes>,
    mut sites: ResMut<Sites>,
) {
    sites.retain(|flock| flocks.contains(flock));
    for (entity, flock, mut state, has_started) in &mut flocks {
        if has_started && !state.wants_restart {
            continue;
        }
        if things.solids.is_empty() || check(&mut flock.clone(), "").is_err() {
            sites.set(entity, Site::Open);
            continue;
        }
        let mut nearby = Nearby::default();
        bakes.is_behind = false;
        nearby.refill(flock, 0, |nearby| {
            things.list_walls(&things.placer(entity, flock), &mut bakes, nearby);
            keep_sound(flock, nearby);
        });
        let site = if bakes.is_behind {
            Site::Pending
        } else {
            birth::site(&nearby)
        };
        sites.set(entity, site);
        report(&mut state, flock, &nearby);
    }
}

/// Logs a problem once, however long it lasts.
fn report(state: &mut Mut<FlockState>, flock: &Flock, nearby: &Nearby) {
    if state.solid_problem != nearby.problem {
        if let Some(problem) = &nearby.problem {
            warn!("flock \"{}\": {problem}", flock.name);
        }
        state.solid_problem.clone_from(&nearby.problem);
    }
}

fn keep_sound(flock: &Flock, nearby: &mut Nearby) {
    nearby.props.retain(|prop| {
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

/// Places a thing that has a `flocks` filter, unless it does not touch the flock.
trait Placer<'a>: Fn(Entity, &[String]) -> Option<Placement<'a>> {}

impl<'a, F: Fn(Entity, &[String]) -> Option<Placement<'a>>> Placer<'a> for F {}

impl Things<'_, '_> {
    /// As `world_from` gave it in the last step, to the bit.
    fn world_from_earlier(&self, entity: Entity) -> Option<Affine3A> {
        let mut global = GlobalTransform::from(self.earlier.get(entity).ok()?.0);
        for ancestor in self.parents.iter_ancestors(entity) {
            global = *self.locals.get(ancestor).ok()? * global;
        }
        Some(global.affine())
    }

    fn placer<'a>(&'a self, flock_entity: Entity, flock: &'a Flock) -> impl Placer<'a> {
        let flock_from_world = world_from(&self.transforms, flock_entity).inverse();
        move |entity: Entity, filter: &[String]| {
            touches(filter, flock).then(|| Placement {
                flock,
                flock_entity,
                entity,
                flock_from_world,
                flock_from_entity: flock_from_world * world_from(&self.transforms, entity),
                flock_from_earlier: self
                    .world_from_earlier(entity)
                    .map(|earlier| flock_from_world * earlier),
            })
        }
    }

    fn list_walls<'a>(&self, place: &impl Placer<'a>, bakes: &mut Bakes, nearby: &mut Nearby) {
        for (entity, obstacle) in &self.obstacles {
            let prop = place(entity, &obstacle.flocks).map(|at| obstacle.prop(&at));
            nearby.props.extend(prop);
        }
        for (entity, (model, terrain), map, supply) in &self.solids {
            let Some(mut solid) = terrain
                .map(|it| it.solid(map))
                .or(model.map(SolidModel::solid))
            else {
                continue;
            };
            let Some(at) = place(entity, solid.flocks) else {
                continue;
            };
            if terrain.is_some() && !at.flock.is_3d() {
                solid.scale.z = solid.scale.x;
            }
            match bakes.prop(*self.worker, &solid, supply, &at) {
                Ok(prop) => nearby.props.push(prop),
                Err(Lack::Pending) => bakes.is_behind = true,
                Err(Lack::Failed(why)) => nearby.problem = Some(why),
                Err(Lack::Empty) => {}
            }
        }
    }

    fn list_others<'a>(
        &self,
        place: &impl Placer<'a>,
        paths: impl Iterator<Item = Entity>,
        nearby: &mut Nearby,
    ) {
        let Nearby {
            props,
            corners,
            zones,
            ..
        } = nearby;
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
    }
}
