//! Keeps two flocks of a kind from starting as one.
//!
//! The new seed and place are written into the `Flock`, so they are saved with it. They depend only
//! on the flocks in the world, so the same game gets the same ones in every run.

use bevy::{math::Affine3A, prelude::*, transform::helper::TransformHelper};

use super::placement::world_from;
use crate::{
    flock::{Flock, state::FlockState},
    model::{portable::way_at, silhouette::Silhouette},
    simulation::running::CheckedFlock,
};

/// How many places are tried, along a spiral.
const TRIES: u32 = 1000;
const GOLDEN_ANGLE: f32 = 2.399_963;

/// What a flock has taken. Its start is a ball in the game's world.
struct Claim {
    shape: Silhouette,
    seed: u64,
    centre: Vec3,
    radius: f32,
}

impl Claim {
    fn new(flock: &Flock, place: &Affine3A) -> Self {
        let start = flock.sized_start();
        Self {
            shape: flock.look.shape,
            seed: flock.seed,
            centre: place.transform_point3(start.position),
            radius: start.radius * place.transform_vector3(start.stretch).abs().max_element(),
        }
    }
}

pub(super) fn part_twins(
    mut flocks: Query<(Entity, &mut Flock, &FlockState, Has<CheckedFlock>)>,
    transforms: TransformHelper,
) {
    let mut is_due = false;
    for (_, flock, state, _) in &mut flocks {
        is_due |= flock.start.apart && (flock.is_changed() || state.wants_restart);
    }
    if !is_due {
        return;
    }
    let mut all: Vec<_> = flocks
        .iter_mut()
        .filter(|(_, flock, ..)| flock.start.apart)
        .collect();
    all.sort_by_key(|(entity, .., runs)| (!runs, entity.index_u32()));
    let mut claims: Vec<Claim> = Vec::new();
    for (entity, mut flock, state, runs) in all {
        let place = world_from(&transforms, entity);
        let shape = flock.look.shape;
        let of_kind = claims.iter().filter(|it| it.shape == shape);
        while of_kind.clone().any(|it| it.seed == flock.seed) {
            flock.seed = flock.seed.wrapping_add(1) & i64::MAX as u64;
        }
        if (!runs || state.wants_restart)
            && let Some(aside) = free_offset(&flock, &place, of_kind)
            && aside != Vec3::ZERO
        {
            flock.start.position += aside;
            flock.roost.position += aside;
        }
        claims.push(Claim::new(&flock, &place));
    }
}

/// The least way sideways at which a flock's start is clear of others.
fn free_offset<'a>(
    flock: &Flock,
    place: &Affine3A,
    others: impl Iterator<Item = &'a Claim> + Clone,
) -> Option<Vec3> {
    let own = Claim::new(flock, place);
    let mut offsets = (0..TRIES).map(|at| {
        let way = way_at(at as f32 * GOLDEN_ANGLE);
        let level = if flock.is_3d() {
            way.extend(0.0).xzy()
        } else {
            way.extend(0.0)
        };
        level * (at as f32).sqrt() * flock.sized_start().radius
    });
    offsets.find(|offset| {
        let centre = own.centre + place.transform_vector3(*offset);
        others
            .clone()
            .all(|it| it.centre.distance(centre) >= it.radius + own.radius)
    })
}
