//! Turns the things in the world into each flock's list of props.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{
    bakes::Bakes,
    birth,
    nearby::{Nearby, Surroundings},
    path::PathNumber,
    placement::world_from,
    things::Things,
};
use crate::{
    flock::{Flock, state::FlockState},
    settings::check::check,
    simulation::{
        running::CheckedFlock,
        site::{Site, Sites},
    },
};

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
