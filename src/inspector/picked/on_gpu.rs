//! Picks and follows a boid on the GPU, by touches. Each answer is a few frames old, so the boid is
//! drawn where it would be had it flown straight on.

use bevy::prelude::*;
use bevy_egui::egui::{self, Pos2};

use crate::{
    flock::state::FlockState,
    inspector::viewport::Viewport,
    search::{FoundBoid, Search, Touch, Touched},
};

/// A boid as it was after a step.
#[derive(Clone, Copy)]
pub(in crate::inspector) struct Sighting {
    pub boid: FoundBoid,
    pub step: u64,
}

/// On the entity that the answers go to. Those for an earlier pick find it gone.
#[derive(Component, Default)]
pub(in crate::inspector) struct Watch {
    pub last: Option<Sighting>,
}

/// Asks a flock for the boid that is nearest to the pointer, within `reach` pixels.
pub(in crate::inspector) fn pick(
    viewport: &Viewport,
    (pointer, reach): (Pos2, f32),
    flock: Entity,
    world: &mut World,
) -> Option<Entity> {
    let [centre, rim] = [pointer, pointer + egui::vec2(reach, 0.0)].map(|at| viewport.ray(at));
    let (centre, rim) = centre.zip(rim)?;
    let spread = centre.direction.distance(*rim.direction);
    let search = if !viewport.is_3d {
        let at = |pointer| viewport.unproject(pointer, Vec3::ZERO);
        let [centre, rim] = [at(pointer)?, at(pointer + egui::vec2(reach, 0.0))?]
            .map(|point| viewport.world_from_flock.transform_point3(point));
        Search::ball(centre, centre.distance(rim)).nearest(1)
    } else if spread < 1e-5 {
        let radius = centre.origin.distance(rim.origin);
        Search::ray(centre.origin, centre.direction, f32::INFINITY, radius)
    } else {
        let degrees = 2.0 * spread.to_degrees();
        Search::cone(centre.origin, centre.direction, f32::INFINITY, degrees)
    };
    let in_world = viewport.for_flock(&GlobalTransform::IDENTITY);
    let distance = move |boid: &FoundBoid| Some(in_world.project(boid.position)?.distance(pointer));
    let watch = world.spawn(Watch::default()).id();
    ask(
        world,
        Touch::find(search.in_flock(flock)),
        flock,
        watch,
        distance,
    );
    Some(watch)
}

/// Once a frame.
pub(super) fn look_again(watch: Entity, world: &mut World) {
    if let Some(Sighting { boid, .. }) = world.get::<Watch>(watch).and_then(|it| it.last) {
        ask(world, Touch::find_again(&boid), boid.flock, watch, |_| {
            Some(0.0)
        });
    }
}

/// The watch gets the boid that is least distant, and ends if there is none.
fn ask(
    world: &mut World,
    touch: Touch,
    flock: Entity,
    watch: Entity,
    distance: impl Fn(&FoundBoid) -> Option<f32> + Send + Sync + 'static,
) {
    let step = world.get::<FlockState>(flock).map_or(0, FlockState::step);
    let answer = move |touched: On<Touched>, mut commands: Commands| {
        let measured = touched
            .boids
            .iter()
            .filter_map(|it| Some((distance(it)?, *it)));
        let mut watch = commands.entity(watch);
        match measured.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, boid)) => {
                _ = watch.try_insert(Watch {
                    last: Some(Sighting { boid, step }),
                })
            }
            None => watch.try_despawn(),
        }
    };
    world.spawn(touch).observe(answer);
}
