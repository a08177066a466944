//! The feeding grounds where birds start, and wait to be fetched.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_murmur::{BoidState, StartingBoids, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::round::Round;
use crate::app::game::level::Level;

pub const GROUND_REACH: f32 = 190.0;
const ROUSED_STEPS: u32 = 150;
const WHEEL_STEPS: u64 = 520;

/// On the influence that keeps birds circling a feeding ground.
#[derive(Component)]
pub struct Ground {
    centre: Vec3,
    /// Steps until it holds birds again, after the light has been there.
    roused: u32,
}

impl Ground {
    pub fn at(centre: Vec3) -> Self {
        Self { centre, roused: 0 }
    }

    /// Over land its pull goes round a figure of eight, which draws the birds out into a skein.
    fn pull_at(&self, round: &Round) -> Vec3 {
        let Some(land) = round.level.land() else {
            return self.centre;
        };
        let angle = (round.age % WHEEL_STEPS) as f32 / WHEEL_STEPS as f32 * TAU + self.centre.x;
        let across = if land.is_valley() { Vec3::Z } else { Vec3::Y };
        self.centre + Vec3::X * angle.sin() * 85.0 + across * (2.0 * angle).sin() * 32.0
    }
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
            offset.y *= 0.3;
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
    mut grounds: Query<(&mut Ground, &mut Influence, &mut Transform)>,
) {
    for (mut ground, mut pull, mut transform) in &mut grounds {
        transform.translation = ground.pull_at(&round);
        let is_lit = round.is_shining && round.light.distance(ground.centre) < GROUND_REACH;
        ground.roused = if is_lit {
            ROUSED_STEPS
        } else {
            ground.roused.saturating_sub(1)
        };
        if !round.has_begun {
            // Before the day begins no bird may stray at all.
            pull.strength = 0.3;
            pull.calm = GROUND_REACH * 0.45;
        } else if ground.roused == 0 {
            pull.strength = 0.065;
            pull.calm = 45.0;
        } else {
            pull.strength = 0.0;
            pull.calm = 0.0;
        }
    }
}

/// Once the day has begun, birds fly for as long as the level says before they land again.
pub fn stay_on_fields(round: Res<Round>, mut flocks: Query<&mut Flock>) {
    if !round.has_begun {
        return;
    }
    for planned in round.level.birds() {
        for mut flock in flocks.iter_mut().filter(|flock| flock.name == planned.name) {
            if flock.landing.flight < planned.landing.flight {
                flock.landing.flight = planned.landing.flight;
            }
        }
    }
}
