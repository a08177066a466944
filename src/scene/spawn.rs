//! Keeps a scene's children in step with its component.
//!
//! Each of the scene's lists has a list of entities in [`SceneParts`], matched to it by index.
//! Entities are changed in place where they can be, so that editing a scene leaves its boids
//! flying.

use bevy::{ecs::component::Mutable, prelude::*};

use super::{
    flock_scene::FlockScene,
    parts::SceneParts,
    place::{Place, Placed},
    resume::{resume, step_length},
    saved_state::SavedState,
};
use crate::{
    flock::{Flock, state::FlockState},
    simulation::{
        schedule::{Bookkeeping, FlockStep, SettleFlocks},
        starting_boids::StartingBoids,
    },
    surroundings::{
        bakes::Supply, history::EarlierTransform, obstacle::Obstacle, path::PathNumber,
        perch::Perch, route::planning_step, zone::Zone,
    },
};

/// The place of a thing that swings or spins.
#[derive(Component, PartialEq)]
#[require(EarlierTransform)]
struct Moving(Place);

pub(crate) fn add(app: &mut App) {
    app.add_systems(SettleFlocks, follow_scenes.before(Bookkeeping::Prepare))
        .add_systems(
            FlockStep,
            move_props
                .after(Bookkeeping::Settle)
                .before(Bookkeeping::Prepare),
        );
}

type ChangedScenes =
    QueryState<(Entity, &'static FlockScene), Or<(Changed<FlockScene>, With<SavedState>)>>;

/// Brings the parts of each changed scene up to date, and resumes any saved state beside it.
pub(crate) fn follow_scenes(world: &mut World, changed: &mut ChangedScenes) {
    let scenes: Vec<(Entity, FlockScene)> = changed
        .iter(world)
        .map(|(root, scene)| (root, scene.clone()))
        .collect();
    for (root, scene) in scenes {
        follow_scene(world, root, &scene, None);
    }
}

/// Makes the parts of `root` match a scene. Flocks that are not its own can be given to stand
/// for the scene's.
pub(crate) fn follow_scene(
    world: &mut World,
    root: Entity,
    scene: &FlockScene,
    flocks: Option<Vec<Entity>>,
) {
    let Some(mut parts) = world.get::<SceneParts>(root).cloned() else {
        return;
    };
    let mut wanted: Vec<_> = scene.flocks().cloned().collect();
    if let Some(flocks) = flocks {
        parts.flocks = flocks;
    } else if scene.flocks().any(|flock| flock.portable) {
        // They may steer by each other, and they are saved as one.
        for flock in &mut wanted {
            flock.portable = true;
        }
    }
    let wanted: Vec<_> = wanted.iter().collect();
    follow_list(world, root, &mut parts.flocks, &wanted, |a, b| {
        a.name == b.name
    });
    let main_flock = parts.flocks[0];
    if let Some(boids) = world.entity_mut(root).take::<StartingBoids>() {
        world.entity_mut(main_flock).insert(boids);
    }
    let step = world
        .get::<FlockState>(main_flock)
        .map_or(0, FlockState::step);
    let time = step as f64 * step_length(world, &scene.flock);
    let saved = world.entity_mut(root).take::<SavedState>();
    let [
        obstacles,
        influences,
        goals,
        leaders,
        paths,
        zones,
        emitters,
    ] = &mut parts.props;
    follow_placed(world, root, time, obstacles, &scene.obstacles);
    follow_placed(world, root, time, influences, &scene.influences);
    follow_placed(world, root, time, goals, &scene.goals);
    follow_placed(world, root, time, leaders, &scene.leaders);
    follow_placed(world, root, time, paths, &scene.paths);
    follow_placed(world, root, time, zones, &scene.zones);
    follow_placed(world, root, time, emitters, &scene.emitters);
    let [models, terrains, perches] = &mut parts.more_props;
    follow_placed(world, root, time, models, &scene.models);
    follow_placed(world, root, time, terrains, &scene.terrains);
    follow_placed(world, root, time, perches, &scene.perches);
    follow_placed(world, root, time, &mut parts.creatures, &scene.creatures);
    for (number, path) in paths.iter().enumerate() {
        world.entity_mut(*path).insert(PathNumber(number));
    }
    if let Some(saved) = saved {
        resume(
            world,
            saved,
            scene,
            &parts.flocks,
            [leaders, &parts.creatures],
        );
    }
    world.entity_mut(root).insert(parts);
}

/// Makes `entities` a list with a child of `root` for each wanted component.
///
/// When the list has shrunk, `is_same` tells which of the entities are to go.
fn follow_list<T>(
    world: &mut World,
    root: Entity,
    entities: &mut Vec<Entity>,
    wanted: &[&T],
    is_same: fn(&T, &T) -> bool,
) where
    T: Component<Mutability = Mutable> + Clone + PartialEq,
{
    while entities.len() > wanted.len() {
        let first_mismatch = entities.iter().zip(wanted).position(|(entity, wanted)| {
            let present = world.get::<T>(*entity);
            present.is_none_or(|present| !is_same(present, wanted))
        });
        let removed = entities.remove(first_mismatch.unwrap_or(wanted.len()));
        // The game may have despawned it already.
        world.try_despawn(removed).ok();
    }
    entities.resize(wanted.len(), Entity::PLACEHOLDER);
    for (entity, &wanted) in entities.iter_mut().zip(wanted) {
        if let Some(mut present) = world.get_mut::<T>(*entity) {
            present.set_if_neq(wanted.clone());
        } else {
            *entity = world.spawn((wanted.clone(), ChildOf(root))).id();
        }
    }
}

/// The same for placed things, which are also put where they are at this time.
fn follow_placed<T>(
    world: &mut World,
    root: Entity,
    time: f64,
    entities: &mut Vec<Entity>,
    wanted: &[Placed<T>],
) where
    T: Component<Mutability = Mutable> + Clone + PartialEq,
{
    let items: Vec<&T> = wanted.iter().map(|placed| &placed.item).collect();
    follow_list(world, root, entities, &items, T::eq);
    for (entity, Placed { place, .. }) in entities.iter().zip(wanted) {
        let mut entity = world.entity_mut(*entity);
        entity.insert(place.transform_at(time));
        if place.moves() {
            entity.insert(Moving(*place));
        } else {
            entity.remove::<(Moving, EarlierTransform)>();
        }
    }
}

type MovingProp<'a> = (
    Entity,
    &'a Moving,
    &'a ChildOf,
    &'a mut Transform,
    &'a mut EarlierTransform,
);

type IsSwept = Or<(With<Obstacle>, With<Zone>, With<Supply>, With<Perch>)>;

fn move_props(
    mut props: Query<MovingProp>,
    swept: Query<(), IsSwept>,
    scenes: Query<&SceneParts>,
    flocks: Query<(&FlockState, &Flock)>,
) {
    let step_of = |scene: Entity| {
        let main_flock = *scenes.get(scene).ok()?.flocks.first()?;
        let (state, flock) = flocks.get(main_flock).ok()?;
        Some((state.step, f64::from(flock.step_length())))
    };
    for (entity, Moving(place), child_of, mut transform, mut earlier) in &mut props {
        let (step, length) = step_of(child_of.parent()).unwrap_or_default();
        let after = |step: u64| place.transform_at(step as f64 * length);
        earlier.step_start = after(step);
        earlier.planning = after(planning_step(step));
        // A force acts from where it is when the step begins. A wall or a zone moves with the
        // boids, to where it is when the step ends.
        *transform = after(step + u64::from(swept.contains(entity)));
    }
}
