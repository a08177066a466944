//! The feeding grounds where birds start, and wait to be fetched.

use bevy::prelude::*;
use bevy_murmur::{BoidState, StartingBoids, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::round::Round;
use crate::app::game::level::Level;

pub const GROUND_REACH: f32 = 190.0;
const ROUSED_STEPS: u32 = 150;

/// Over land a ground is a fence, which begins this far out and ends at this distance. Inside it
/// birds wheel freely, where a pull to the middle would press them into a ball.
const ROAM: f32 = 115.0;
const FENCE: f32 = 270.0;

/// On the influence that keeps birds circling a feeding ground.
#[derive(Component, Default)]
pub struct Ground {
    /// Steps until it holds birds again, after the light has been there.
    roused: u32,
}

/// Shares the birds out between the feeding grounds, once the scene has spawned its flocks.
pub fn settle_birds(
    round: Res<Round>,
    mut flocks: Query<(Entity, &Flock, &mut FlockState), Added<Flock>>,
    mut commands: Commands,
) {
    let grounds = &round.level.plan.grounds;
    for (entity, flock, mut state) in &mut flocks {
        if !grounds.is_empty() && round.tally(&flock.name).is_some() {
            commands.entity(entity).insert(scatter(flock, &round.level));
            state.restart();
        }
    }
}

fn scatter(flock: &Flock, level: &Level) -> StartingBoids {
    let grounds = &level.plan.grounds;
    let mut random = Pcg32::seed_from_u64(flock.seed);
    let mut birds = Vec::new();
    for ground in grounds.iter().cycle().take(flock.boids as usize) {
        let mut offset = in_unit_ball(&mut random, flock.is_3d()) * GROUND_REACH * 0.55;
        if level.valley().is_some() {
            offset *= Vec3::new(1.3, 0.2, 1.0);
        }
        let heading = in_unit_ball(&mut random, flock.is_3d()).normalize_or_zero();
        birds.push(BoidState::new(
            ground.0 + offset,
            heading * flock.speed.start,
        ));
    }
    StartingBoids(birds)
}

/// By rejection sampling. In 2D the ball is a disc.
fn in_unit_ball(random: &mut Pcg32, is_3d: bool) -> Vec3 {
    let axes = Vec3::new(1.0, 1.0, is_3d.into());
    loop {
        let point = (Vec3::from_array(random.random()) * 2.0 - 1.0) * axes;
        if point.length() < 1.0 {
            return point;
        }
    }
}

/// A ground lets go when the light comes, so that the player never pulls against it.
pub fn rouse_grounds(
    round: Res<Round>,
    mut grounds: Query<(&mut Ground, &mut Influence, &Transform)>,
) {
    for (mut ground, mut pull, transform) in &mut grounds {
        let is_lit = round.is_shining && round.light.distance(transform.translation) < GROUND_REACH;
        ground.roused = if is_lit {
            ROUSED_STEPS
        } else {
            ground.roused.saturating_sub(1)
        };
        let is_over_land = round.level.land().is_some();
        if is_over_land {
            pull.reach = FENCE;
        }
        if ground.roused > 0 {
            pull.strength = 0.0;
            pull.calm = 0.0;
        } else if is_over_land {
            pull.strength = if round.has_begun { 0.16 } else { 0.3 };
            pull.calm = if round.has_begun { ROAM } else { ROAM * 0.75 };
        } else if round.has_begun {
            pull.strength = 0.065;
            pull.calm = 45.0;
        } else {
            // Before the day begins no bird may stray at all.
            pull.strength = 0.3;
            pull.calm = GROUND_REACH * 0.45;
        }
    }
}

/// Once the day has begun, birds fly for as long as the level says before they land again.
pub fn stay_on_fields(round: Res<Round>, mut scenes: Query<&mut FlockScene>) {
    let planned = || round.level.scene.flocks().map(|it| it.landing.flight);
    if let Ok(mut scene) = scenes.get_mut(round.scene)
        && round.has_begun
        && !scene.flocks().map(|it| it.landing.flight).eq(planned())
    {
        for (flock, flight) in scene.flocks_mut().zip(planned()) {
            flock.landing.flight = flight;
        }
    }
}
