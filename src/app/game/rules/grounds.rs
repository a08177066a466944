//! The feeding grounds where birds start, and wait to be fetched.

use bevy::prelude::*;
use bevy_murmur::{BoidState, StartingBoids, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::{GROUND_REACH, Round};
use crate::app::game::level::Point;

const ROUSED_STEPS: u32 = 150;

/// On the field that keeps birds circling a feeding ground.
#[derive(Component, Default)]
pub(super) struct Ground {
    /// Steps until it holds birds again, after the light has been there.
    roused: u32,
}

/// Shares the birds out between the feeding grounds, once the scene has spawned its flocks.
pub(super) fn settle_birds(
    round: Res<Round>,
    mut flocks: Query<(Entity, &Flock, &mut FlockState), Added<Flock>>,
    mut commands: Commands,
) {
    let grounds = &round.level.plan.grounds;
    for (entity, flock, mut state) in flocks.iter_mut().filter(|(_, flock, _)| {
        !grounds.is_empty() && round.tallies.iter().any(|tally| tally.flock == flock.name)
    }) {
        let (mut random, depth) = (
            Pcg32::seed_from_u64(flock.seed),
            Vec3::new(1.0, 1.0, flock.is_3d().into()),
        );
        let mut somewhere = || {
            std::iter::repeat_with(|| (Vec3::from_array(random.random()) * 2.0 - 1.0) * depth)
                .find(|point| point.length() < 1.0)
                .unwrap_or_default()
        };
        let bird = |ground: &Point| {
            BoidState::new(
                ground.0 + somewhere() * GROUND_REACH * 0.55,
                somewhere().normalize_or_zero() * flock.speed.start,
            )
        };
        commands.entity(entity).insert(StartingBoids(
            grounds
                .iter()
                .cycle()
                .take(flock.boids as usize)
                .map(bird)
                .collect(),
        ));
        state.restart();
    }
}

/// A ground lets go when the light comes, so that the player never pulls against it.
pub(super) fn rouse_grounds(
    round: Res<Round>,
    mut grounds: Query<(&mut Ground, &mut Influence, &Transform)>,
) {
    for (mut ground, mut pull, place) in &mut grounds {
        let is_lit = round.is_shining && round.light.distance(place.translation) < GROUND_REACH;
        ground.roused = if is_lit {
            ROUSED_STEPS
        } else {
            ground.roused.saturating_sub(1)
        };
        // Before the day begins no bird may stray at all.
        (pull.strength, pull.calm) = match ground.roused {
            _ if !round.has_begun => (0.3, GROUND_REACH * 0.45),
            0 => (0.065, 45.0),
            _ => (0.0, 0.0),
        };
    }
}
