//! Takes up a flock's changed settings: checks them, picks its engine, and adjusts its boids.
//!
//! A game's observers run while boids come and go, and may despawn the flock itself. So each step
//! here looks the flock up anew, and `None` means that there is no more to do for it.

use bevy::{ecs::query::QueryData, prelude::*};

use super::{
    boid::{Boid, EveryBoid, Position, Velocity, mend_members},
    choose_engine::{GpuSupport, auto_engine, choose_engine},
    handover,
    hash::SpatialHash,
    population::{self, lack_of_room},
    residence::{Orders, Residence},
    running::{Census, CheckedFlock},
    site::{Site, Sites},
    spawn,
    starting_boids::{Resumed, StartingBoids},
};
use crate::{
    flock::{Flock, MOST_BOIDS, boid_state::BoidState, state::FlockState},
    model::engine::Engine,
    settings::check::check,
};

#[derive(QueryData)]
pub(super) struct AnyFlock {
    entity: Entity,
    asked: &'static Flock,
    state: &'static FlockState,
    running: Option<(&'static CheckedFlock, &'static Residence, &'static Census)>,
}

impl AnyFlockItem<'_, '_> {
    fn is_unsettled(&self, gpu: Option<&GpuSupport>, gpu_changed: bool) -> bool {
        let Some((checked, residence, census)) = self.running else {
            return true;
        };
        let FlockState { engine, boids, .. } = *self.state;
        let was_reset = engine == Engine::Auto;
        let suits_other_engine = checked.engine == Engine::Auto
            && auto_engine(checked, boids, Some(engine), gpu) != engine;
        let is_waiting = was_reset
            || suits_other_engine
            || self.state.wants_restart
            || self.state.problem.is_some()
            || census.needs_engine;
        *residence != Residence::Returning
            && (is_waiting || gpu_changed || checked.0 != *self.asked)
    }
}

pub(super) fn settle_flocks(world: &mut World, flocks: &mut QueryState<AnyFlock>) {
    let gpu_changed = world.is_resource_changed::<GpuSupport>();
    let unsettled: Vec<_> = flocks
        .iter(world)
        .filter(|flock| flock.is_unsettled(world.get_resource(), gpu_changed))
        .map(|flock| (flock.entity, flock.asked.clone()))
        .collect();
    for (entity, asked) in unsettled {
        settle(world, entity, asked);
    }
}

/// From one set of valid settings to the next.
struct Change {
    /// Absent for a flock that has not started.
    before: Option<Flock>,
    flock: Flock,
    restarts: bool,
}

impl Change {
    /// Whether the flock begins with new boids.
    fn starts(&self) -> bool {
        self.restarts || self.before.is_none()
    }

    fn resizes(&self) -> bool {
        self.before
            .as_ref()
            .is_some_and(|before| before.boids != self.flock.boids)
    }

    /// Whether it goes from 2D to 3D, or back.
    fn reshapes(&self) -> bool {
        self.before
            .as_ref()
            .is_some_and(|before| before.is_3d() != self.flock.is_3d())
    }

    /// Whether [`Engine::Auto`] has chosen for this flock, and no setting calls for a new choice.
    fn keeps_choice(&self) -> bool {
        let was_auto = |before: &Flock| before.engine == Engine::Auto;
        self.before.as_ref().is_some_and(was_auto)
            && !(self.restarts || self.resizes() || self.reshapes())
    }

    fn given_boids<'w>(&self, world: &'w World, entity: Entity) -> Option<&'w [BoidState]> {
        let given = world.get::<StartingBoids>(entity)?;
        self.starts().then_some(&given.0)
    }

    /// How many boids the flock is to have, unless it keeps those that it has.
    fn new_count(&self, world: &World, entity: Entity) -> Option<usize> {
        let asked = (self.starts() || self.resizes()).then_some(self.flock.boids as usize);
        self.given_boids(world, entity).map(<[_]>::len).or(asked)
    }
}

fn settle(world: &mut World, entity: Entity, asked: Flock) -> Option<()> {
    if let Some(mut census) = world.get_mut::<Census>(entity) {
        census.needs_engine = false;
    }
    reconcile(world, entity, &asked)?;
    let (change, fault) = checked_change(world, entity, asked)?;
    if change.starts() && matches!(world.resource::<Sites>().of(entity), Site::Pending) {
        return None;
    }
    warn_of_blind_rule(&change);

    let state = world.get::<FlockState>(entity)?;
    let count = change
        .new_count(world, entity)
        .map_or(state.boids, |count| count as u32);
    let keeps_choice = change.keeps_choice() && !world.is_resource_changed::<GpuSupport>();
    let so_far = keeps_choice.then_some(state.engine);
    let (engine, refusal) = choose_engine(&change.flock, count, so_far, world.get_resource());
    let mut state = world.get_mut::<FlockState>(entity)?;
    state.set_problem(&change.flock.name, fault.or(refusal));
    state.wants_restart = false;

    let was_on_gpu = state.engine.is_gpu();
    if change.restarts {
        population::clear(world, entity)?;
    } else if was_on_gpu && (!engine.is_gpu() || needs_entities(world, entity, &change)?) {
        // The rest waits until the boids are back.
        return handover::ask_back(world, entity);
    } else if change.reshapes() {
        reshape(world, entity, &change.flock);
    }
    let mut kept = 0;
    if change.resizes() && !change.starts() {
        kept = population::trim(world, entity, change.flock.boids)?;
    }

    if change.before.as_ref() != Some(&change.flock) {
        world
            .get_entity_mut(entity)
            .ok()?
            .insert(CheckedFlock(change.flock.clone()));
    }
    world.get_mut::<FlockState>(entity)?.engine = engine;
    if engine.is_gpu() && *world.get::<Residence>(entity)? == Residence::Entities {
        handover::hand_over(world, entity)?;
    }
    add_missing_boids(world, entity, &change, kept)
}

/// A game can name `FlockState` but not the components beside it, so it may replace the one, or
/// strip or fail to restore the others, as a loaded scene does. Either way the flock must not get
/// its boids twice.
fn reconcile(world: &mut World, entity: Entity, asked: &Flock) -> Option<()> {
    let has_members = world
        .resource::<SpatialHash>()
        .members(entity)
        .next()
        .is_some();
    let has_settings = world.get::<CheckedFlock>(entity).is_some();
    let mut state = world.get_mut::<FlockState>(entity)?;
    let has_run = state.engine != Engine::Auto;
    if has_run == has_settings {
        return Some(());
    }
    let has_lost_boids = state.engine.is_gpu() || (state.boids > 0 && !has_members);
    if !has_run || has_lost_boids || check(&mut asked.clone(), "").is_err() {
        state.restart();
        return Some(());
    }
    let members = world.resource::<SpatialHash>().members(entity);
    let newest = members
        .filter_map(|boid| world.get::<Boid>(boid)?.id())
        .max();
    let counted = world.get::<Census>(entity).map_or(0, |it| it.next_id);
    let census = Census {
        next_id: newest.map_or(0, |id| id + 1).max(counted),
        ..default()
    };
    world
        .entity_mut(entity)
        .insert((CheckedFlock(asked.clone()), census));
    Some(())
}

/// The change to the settings that were asked for, or else to the last good ones, with the reason.
///
/// Nothing if there are no good ones.
fn checked_change(
    world: &mut World,
    entity: Entity,
    asked: Flock,
) -> Option<(Change, Option<String>)> {
    let state = world.get::<FlockState>(entity)?;
    let mut change = Change {
        before: world
            .get::<CheckedFlock>(entity)
            .map(|checked| checked.0.clone()),
        flock: asked,
        restarts: state.wants_restart,
    };
    let wanted = change.new_count(world, entity).unwrap_or(0);
    let fault = match check(&mut change.flock, "") {
        Ok(()) => lack_of_room(wanted, state.boids as usize),
        Err(fault) => Some(fault.message),
    };
    if fault.is_some() {
        let Some(good) = &change.before else {
            world
                .get_mut::<FlockState>(entity)?
                .set_problem(&change.flock.name, fault);
            return None;
        };
        change.flock = good.clone();
        change.restarts &= wanted <= MOST_BOIDS as usize;
    }
    // More boids could not join a flock that has flown from its start, nor fewer fill its place.
    let is_sized = change.flock.sized_for > 0 && world.get::<StartingBoids>(entity).is_none();
    change.restarts |= is_sized && change.resizes();
    Some((change, fault))
}

fn warn_of_blind_rule(Change { before, flock, .. }: &Change) {
    let known = before.as_ref().and_then(Flock::blind_rule);
    if let Some(rule) = flock.blind_rule()
        && known != Some(rule)
    {
        let rule = rule.name();
        warn!(
            "flock \"{}\": {rule}.radius is 0, so that rule does nothing",
            flock.name
        );
    }
}

/// Whether a flock that stays on the GPU must come back for this change.
fn needs_entities(world: &World, entity: Entity, change: &Change) -> Option<bool> {
    let present = world.get::<FlockState>(entity)?.boids;
    let shrinks = change.resizes() && change.flock.boids < present;
    // The GPU can drop its newest boids only while it knows which they are.
    let has_gaps = present != world.get::<Census>(entity)?.next_id
        || *world.get::<Residence>(entity)? != Residence::FRESH_ON_GPU;
    Some(change.reshapes() || (shrinks && has_gaps))
}

/// Flattens a flock that has become 2D, and gives depth to one that has become 3D.
fn reshape(world: &mut World, entity: Entity, flock: &Flock) {
    let members: Vec<_> = world.resource::<SpatialHash>().members(entity).collect();
    let mut boids = world.query::<(&Boid, &mut Position, &mut Velocity)>();
    let mut boids = boids.iter_many_mut(world, members);
    while let Some((boid, mut position, mut velocity)) = boids.fetch_next() {
        if boid.flock == entity {
            position.z = BoidState::born(flock, &flock.sized_start(), boid.id)
                .position
                .z;
            velocity.z = 0.0;
        }
    }
}

fn add_missing_boids(world: &mut World, entity: Entity, change: &Change, kept: u32) -> Option<()> {
    let given = change.given_boids(world, entity).map(<[_]>::to_vec);
    let resumed = world.get_entity_mut(entity).ok()?.take::<Resumed>();
    match (given, resumed) {
        (Some(given), Some(resumed)) => {
            world.get_mut::<FlockState>(entity)?.step = resumed.step;
            world.get_mut::<Census>(entity)?.next_id = resumed.next_id;
            population::add_with_ids(world, entity, given.into_iter())
        }
        (Some(given), None) => population::add(world, entity, given.into_iter()),
        (None, _) if change.starts() || change.resizes() => {
            let missing = change.flock.boids.saturating_sub(kept);
            population::add_newborn(world, entity, &change.flock.sized_start(), missing)
        }
        (None, _) => Some(()),
    }
}

pub(super) fn stop_removed_flock(removed: On<Remove, Flock>, mut commands: Commands) {
    let flock = removed.entity;
    commands.queue(move |world: &mut World| {
        let mut boids = EveryBoid::new(world);
        mend_members(world, &mut boids);
        spawn::despawn_all(world, flock);
        if let Ok(mut flock) = world.get_entity_mut(flock) {
            flock.remove::<(CheckedFlock, Residence, Census, Orders)>();
            if let Some(mut state) = flock.get_mut::<FlockState>() {
                *state = default();
            }
        }
    });
}
