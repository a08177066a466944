//! Turns the things in the world into each flock's list of props.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{
    bakes::Bakes,
    birth,
    nearby::{Nearby, Surroundings},
    path::PathNumber,
    placement::world_from,
    prop::{Kind, Prop},
    route::{Routes, plan::Brief},
    table::Table,
    target::Candidates,
    things::Things,
};
use crate::{
    flock::{Flock, state::FlockState},
    model::ground::Travel,
    settings::check::check,
    simulation::{
        running::CheckedFlock,
        site::{Site, Sites},
    },
};

pub(super) fn compile(
    mut flocks: Query<(Entity, Ref<CheckedFlock>, &mut FlockState), Allow<Disabled>>,
    things: Things,
    mut bakes: ResMut<Bakes>,
    mut routes: ResMut<Routes>,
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
    for (entity, checked, mut state) in &mut flocks {
        let flock = &checked.0;
        let nearby = surroundings.entry(entity).or_default();
        nearby.world_from_flock = world_from(&things.transforms, entity);
        let paths = paths.iter().map(|(.., path)| *path);
        let revision = nearby.revision;
        nearby.refill(flock, state.step, |nearby| {
            let place = things.placer(entity, flock);
            things.list_walls(&place, &mut bakes, nearby);
            things.list_perches(&place, &mut nearby.props);
            things.list_others(&place, paths, nearby);
            add_routes(
                &things,
                (entity, flock),
                state.step,
                &mut bakes,
                &mut routes,
                nearby,
            );
        });
        if nearby.revision != revision || checked.is_changed() {
            sites.set(entity, birth::site(nearby, flock));
        }
        report(&mut state, flock, nearby);
    }
    bakes.sweep();
    routes.sweep();
}

pub(super) fn list_targets(
    flocks: Query<(Entity, &CheckedFlock)>,
    mut candidates: Candidates,
    mut surroundings: ResMut<Surroundings>,
) {
    for (entity, flock) in &flocks {
        if let Some(nearby) = surroundings.get_mut(&entity) {
            nearby.targets.refill((entity, flock), &mut candidates);
        }
    }
}

/// Gives a flow field to each goal that asks for one, if there are walls to get round.
fn add_routes(
    things: &Things,
    (flock_entity, flock): (Entity, &Flock),
    step: u64,
    bakes: &mut Bakes,
    routes: &mut Routes,
    nearby: &mut Nearby,
) {
    if !nearby.props.iter().any(Prop::is_obstacle) {
        return;
    }
    for prop in nearby.props.iter_mut().filter(|it| it.kind == Kind::Goal) {
        let goal = prop.source.and_then(|source| things.goals.get(source).ok());
        let Some((entity, goal)) = goal.filter(|(_, goal)| goal.route) else {
            continue;
        };
        let brief = || {
            let place = things.planning_placer(flock_entity, flock);
            let goal = goal.prop(&place(entity, &goal.flocks)?).pose.centre;
            goal.is_finite().then(|| Brief {
                flock: flock.clone(),
                walls: things.walls(flock, &place, bakes),
                goal,
            })
        };
        let flow = routes.flow(
            things.worker_for(flock),
            (flock_entity, entity),
            step,
            brief,
        );
        prop.table = flow.map(Table::Route);
    }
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
        let is_unconcerned = things.solids.is_empty() && flock.ground.travel != Travel::Walk;
        if is_unconcerned || check(&mut flock.clone(), "").is_err() {
            sites.set(entity, Site::Open);
            continue;
        }
        bakes.is_behind = false;
        let nearby = things.walls(flock, &things.placer(entity, flock), &mut bakes);
        let site = if bakes.is_behind {
            Site::Pending
        } else {
            birth::site(&nearby, flock)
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
