//! Copies what drawing needs from the main world.

use bevy::{
    camera::visibility::RenderLayers,
    ecs::query::QueryData,
    light::{NotShadowCaster, NotShadowReceiver, TransmittedShadowReceiver},
    pbr::MeshFlags,
    prelude::*,
    render::Extract,
};

use super::{
    appearance::Appearance,
    drawn::{DrawnFlock, DrawnFlocks, Reach, SMALL_FLOCK},
    inputs::Abilities,
    look_uniform::{LookUniform, Moment},
};
use crate::{
    flock::{Flock, state::FlockState},
    model::{bounds::Edges, look::ColorBy},
    simulation::{clock::FlockClock, residence::Residence, running::CheckedFlock},
    spatial::Extent,
    sync_transforms::SyncTransforms,
};

#[derive(QueryData)]
pub(super) struct Drawable {
    entity: Entity,
    settings: Ref<'static, CheckedFlock>,
    appearance: &'static Appearance,
    state: Ref<'static, FlockState>,
    residence: &'static Residence,
    transform: &'static GlobalTransform,
    visibility: &'static InheritedVisibility,
    layers: Option<&'static RenderLayers>,
    /// The markers below are then about that mesh, as on a fish tank.
    has_own_mesh: Has<Mesh3d>,
    casts_no_shadows: Has<NotShadowCaster>,
    takes_no_shadows: Has<NotShadowReceiver>,
    takes_transmitted_shadows: Has<TransmittedShadowReceiver>,
}

pub(super) fn flocks(
    mut drawn: ResMut<DrawnFlocks>,
    flocks: Extract<Query<Drawable, Without<SyncTransforms>>>,
    clock: Extract<Res<FlockClock>>,
    time: Extract<Res<Time<Virtual>>>,
    abilities: Option<Res<Abilities>>,
) {
    let blend = clock.blend(&time);
    let has_lists = abilities.is_none_or(|it| it.has_lists);
    drawn.0.retain(|entity, _| {
        flocks
            .get(*entity)
            .is_ok_and(|drawable| drawable.visibility.get())
    });
    for drawable in flocks.iter().filter(|drawable| drawable.visibility.get()) {
        let before = drawn.0.remove(&drawable.entity);
        let flock = copy_flock(&drawable, before, blend, clock.steps_per_second, has_lists);
        drawn.0.insert(drawable.entity, flock);
    }
}

fn copy_flock(
    drawable: &DrawableItem,
    before: Option<DrawnFlock>,
    blend: f32,
    steps_per_second: f32,
    has_lists: bool,
) -> DrawnFlock {
    let DrawableItem {
        state, appearance, ..
    } = drawable;
    let flock: &Flock = &drawable.settings;
    let is_waiting = *drawable.residence == Residence::Returning;
    let moment = Moment {
        transform: *drawable.transform,
        hopped: state.hopped,
        step: state.step,
        blend: if is_waiting { 1.0 } else { blend },
    };
    let moments = [before.as_ref().map_or(moment, |it| it.moment), moment];
    let finest_level = if has_lists {
        0
    } else {
        affordable_level(appearance, state.boids)
    };
    let mut look = LookUniform::new(flock, appearance, moments, steps_per_second, finest_level);
    look.has_tints = (!state.engine.is_gpu()).into();
    look.mesh_flags = mesh_flags(drawable).bits();

    let plays_clips = appearance.figure.plays_clips();
    let needs_other_buffers = before
        .as_ref()
        .is_none_or(|it| it.appearance.figure.plays_clips() != plays_clips);
    let has_changed = state.is_changed() || drawable.settings.is_changed();
    DrawnFlock {
        appearance: (*appearance).clone(),
        look,
        moment,
        reach: reach(flock, appearance),
        finest_level,
        is_3d: flock.is_3d(),
        is_lit: appearance
            .surface
            .as_ref()
            .map_or(flock.look.lit, |it| it.is_lit),
        has_trails: flock.look.trail > 0.0,
        casts_shadows: drawable.has_own_mesh || !drawable.casts_no_shadows,
        layers: drawable.layers.cloned().unwrap_or_default(),
        is_outdated: needs_other_buffers || has_changed || state.boids <= SMALL_FLOCK,
        shows_neighbors: flock.look.color_by == ColorBy::Neighbors,
        resident: None,
        prepared: before.map(|it| it.prepared).unwrap_or_default(),
    }
}

/// With no lists, each level goes through the vertex shader for every boid.
fn affordable_level(appearance: &Appearance, boids: u32) -> usize {
    const MOST_INDICES: u64 = 20_000_000;
    let levels = &appearance.figure.geometry.levels;
    let indices = levels
        .iter()
        .map(|it| it.indices().len() as u64 * u64::from(boids));
    indices
        .take(levels.len() - 1)
        .take_while(|it| *it > MOST_INDICES)
        .count()
}

fn mesh_flags(drawable: &DrawableItem) -> MeshFlags {
    let mut flags = MeshFlags::SIGN_DETERMINANT_MODEL_3X3;
    flags.set(
        MeshFlags::SHADOW_RECEIVER,
        drawable.has_own_mesh || !drawable.takes_no_shadows,
    );
    flags.set(
        MeshFlags::TRANSMITTED_SHADOW_RECEIVER,
        !drawable.has_own_mesh && drawable.takes_transmitted_shadows,
    );
    flags
}

fn reach(flock: &Flock, appearance: &Appearance) -> Reach {
    let Flock {
        world, speed, look, ..
    } = flock;
    let corners = [-world.size / 2.0, world.size / 2.0];
    Reach {
        world: (world.edges != Edges::Open).then(|| Extent::around(corners.into_iter())),
        has_hard_edges: matches!(world.edges, Edges::Wrap | Edges::Bounce),
        top_speed: flock.speed_colors().1 * (1.0 + speed.spread),
        ticks_behind: flock.dt * (1.0 + look.trail / flock.step_length()),
        length: appearance.figure.length(look),
    }
}
