//! Gives each flock its [`Appearance`], from its settings and components.

use bevy::{ecs::entity::EntityHashSet, prelude::*};

use super::{
    appearance::Appearance, choose_figure::Figures, choose_surface::Surfaces, wishes::Wishes,
};
use crate::{
    flock::state::FlockState,
    simulation::{
        boid::{Boid, Tint},
        running::CheckedFlock,
    },
    sync_transforms::SyncTransforms,
};

#[derive(Resource, Default)]
pub(super) struct Supplies {
    figures: Figures,
    surfaces: Surfaces,
}

type IsDrawn = Without<SyncTransforms>;

/// Unlit built-in shapes change only with their settings.
pub(super) fn may_change(flocks: Query<Wishes, IsDrawn>, supplies: Res<Supplies>) -> bool {
    supplies.figures.holds_assets()
        || supplies.surfaces.holds_assets()
        || flocks.iter().any(|wishes| {
            wishes.flock.is_changed()
                || wishes.so_far.is_none_or(|it| it.surface.is_some())
                || wishes.mesh.is_some()
                || wishes.image.is_some()
                || wishes.material.is_some()
        })
}

pub(super) fn choose(
    world: &mut World,
    flocks: &mut QueryState<Wishes, IsDrawn>,
    tints: &mut QueryState<(&Boid, &Tint)>,
) {
    world.resource_scope(|world, mut supplies: Mut<Supplies>| {
        let Supplies { figures, surfaces } = &mut *supplies;
        figures.forget_changed_assets(world);
        let faded = tints.iter(world).filter(|(_, tint)| tint.alpha() < 1.0);
        let faded: EntityHashSet = faded.map(|(boid, _)| boid.flock).collect();
        let mut chosen = Vec::new();
        for wishes in flocks.iter(world) {
            let (figure, problem) = figures.choose(&wishes, world);
            let Some(figure) = figure else { continue };
            let is_faded = faded.contains(&wishes.entity);
            let surface = surfaces.choose(&wishes, &figure, is_faded, world);
            chosen.push((wishes.entity, Appearance { figure, surface }, problem));
        }
        for (entity, appearance, problem) in chosen {
            report(world.entity_mut(entity).insert(appearance), problem);
        }
        figures.sweep();
        surfaces.update_assets(world);
    });
}

/// Logs a problem once, however long it lasts.
fn report(flock: &mut EntityWorldMut, problem: Option<String>) {
    if flock
        .get::<FlockState>()
        .is_none_or(|it| it.model_problem == problem)
    {
        return;
    }
    if let (Some(problem), Some(settings)) = (&problem, flock.get::<CheckedFlock>()) {
        warn!("flock \"{}\": {problem}", settings.name);
    }
    if let Some(mut state) = flock.get_mut::<FlockState>() {
        state.model_problem = problem;
    }
}
