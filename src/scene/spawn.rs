//! Keeps a scene's children in step with its component.

use bevy::{ecs::component::Mutable, prelude::*};

use super::{
    flock_scene::FlockScene,
    parts::SceneParts,
    place::{Place, Placed},
    resume::resume,
    saved_state::SavedState,
};
use crate::simulation::{
    Bookkeeping, FlockStep, SettleFlocks,
    state::{FlockState, StartingBoids},
};

#[derive(Component, PartialEq)]
struct Moving(Place);

pub(crate) fn add(app: &mut App) {
    app.add_systems(SettleFlocks, follow_scenes.before(Bookkeeping::Settle))
        .add_systems(
            FlockStep,
            move_props
                .after(Bookkeeping::Settle)
                .before(Bookkeeping::Prepare),
        );
}

type ChangedScenes =
    QueryState<(Entity, &'static FlockScene), Or<(Changed<FlockScene>, With<SavedState>)>>;

pub(crate) fn follow_scenes(world: &mut World, changed: &mut ChangedScenes) {
    for (root, scene) in changed
        .iter(world)
        .map(|(root, scene)| (root, scene.clone()))
        .collect::<Vec<_>>()
    {
        follow_scene(world, root, &scene, None);
    }
}

/// Makes the parts of `root` match a scene. Flocks that are not its own can be given to stand for the scene's.
pub(crate) fn follow_scene(
    world: &mut World,
    root: Entity,
    scene: &FlockScene,
    flocks: Option<Vec<Entity>>,
) {
    let Some(mut parts) = world.get::<SceneParts>(root).cloned() else {
        return;
    };
    parts.flocks = flocks.unwrap_or(parts.flocks);
    follow(
        world,
        root,
        &mut parts.flocks,
        &scene.flocks().collect::<Vec<_>>(),
        |a, b| a.name == b.name,
    );
    if let Some(given) = world.entity_mut(root).take::<StartingBoids>() {
        world.entity_mut(parts.flocks[0]).insert(given);
    }
    let step = world
        .get::<FlockState>(parts.flocks[0])
        .map_or(0, FlockState::step);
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
    follow_placed(world, root, step, obstacles, &scene.obstacles);
    follow_placed(world, root, step, influences, &scene.influences);
    follow_placed(world, root, step, goals, &scene.goals);
    follow_placed(world, root, step, leaders, &scene.leaders);
    follow_placed(world, root, step, paths, &scene.paths);
    follow_placed(world, root, step, zones, &scene.zones);
    follow_placed(world, root, step, emitters, &scene.emitters);
    if let Some(saved) = saved {
        resume(world, saved, scene, &parts.flocks, leaders);
    }
    world.entity_mut(root).insert(parts);
}

/// Changes entities in place where it can, so that editing a scene leaves its boids flying.
fn follow<T>(
    world: &mut World,
    root: Entity,
    entities: &mut Vec<Entity>,
    wanted: &[&T],
    is_same: fn(&T, &T) -> bool,
) where
    T: Component<Mutability = Mutable> + Clone + PartialEq,
{
    while entities.len() > wanted.len() {
        let first_odd = entities.iter().zip(wanted).position(|(entity, wanted)| {
            !world
                .get(*entity)
                .is_some_and(|present| is_same(present, wanted))
        });
        world
            .try_despawn(entities.remove(first_odd.unwrap_or(wanted.len())))
            .ok();
    }
    entities.resize(wanted.len(), Entity::PLACEHOLDER);
    for (entity, &wanted) in entities.iter_mut().zip(wanted) {
        match world.get_mut::<T>(*entity) {
            Some(mut present) => _ = present.set_if_neq(wanted.clone()),
            None => *entity = world.spawn((wanted.clone(), ChildOf(root))).id(),
        }
    }
}

fn follow_placed<T>(
    world: &mut World,
    root: Entity,
    step: u64,
    entities: &mut Vec<Entity>,
    wanted: &[Placed<T>],
) where
    T: Component<Mutability = Mutable> + Clone + PartialEq,
{
    follow(
        world,
        root,
        entities,
        &wanted.iter().map(|placed| &placed.item).collect::<Vec<_>>(),
        T::eq,
    );
    for (entity, Placed { place, .. }) in entities.iter().zip(wanted) {
        let mut entity = world.entity_mut(*entity);
        entity.insert(place.transform(step));
        if place.spin != 0.0 || place.sway != Vec3::ZERO {
            entity.insert(Moving(*place));
        } else {
            entity.remove::<Moving>();
        }
    }
}

fn move_props(
    mut props: Query<(&Moving, &ChildOf, &mut Transform)>,
    scenes: Query<&SceneParts>,
    flocks: Query<&FlockState>,
) {
    for (moving, child_of, mut transform) in &mut props {
        let main_flock = scenes
            .get(child_of.parent())
            .ok()
            .and_then(|parts| flocks.get(*parts.flocks.first()?).ok());
        *transform = moving.0.transform(main_flock.map_or(0, FlockState::step));
    }
}
