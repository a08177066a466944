//! Hawks harry the flock, and take only birds that are on their own.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::rules::{CLAP_REACH, Happening, Round};

/// A bird with no more neighbours than this is on its own.
const LONE: u32 = 4;
const SIGHT: f32 = 330.0;
const TALONS: f32 = 13.0;
const STEPS_TO_EAT: u32 = 45;
const STEPS_DAUNTED: u32 = 540;

#[derive(Component, Default)]
pub struct Hawk {
    /// The lone bird that it is diving at.
    pub quarry: Option<Vec3>,
    resting: u32,
    /// Where a clap frightened it.
    fleeing: Option<Vec3>,
}

type Hawks<'w, 's> = Query<
    'w,
    's,
    (
        Entity,
        &'static Boid,
        &'static Position,
        &'static Velocity,
        &'static mut Acceleration,
        Option<&'static mut Hawk>,
    ),
>;

pub fn hunt(
    (round, hash): (Res<Round>, Res<SpatialHash>),
    (mut boids, birds, flocks): (Hawks, Query<&Boid>, Query<(Entity, &Flock)>),
    mut happenings: MessageWriter<Happening>,
    mut commands: Commands,
) {
    let Some((hunters, settings)) = flocks
        .iter()
        .find(|(_, flock)| Some(&flock.name) == round.level.plan.hawks.as_ref())
    else {
        return;
    };
    let prey = || {
        flocks
            .iter()
            .filter(|(_, flock)| round.tallies.iter().any(|tally| tally.flock == flock.name))
            .map(|(flock, _)| flock)
    };
    for (entity, _, position, velocity, mut acceleration, hawk) in boids
        .iter_mut()
        .filter(|(_, boid, ..)| boid.flock() == hunters)
    {
        let Some(mut hawk) = hawk else {
            commands.entity(entity).insert(Hawk::default());
            continue;
        };
        if let Some((clap, _)) = round
            .clap
            .filter(|(clap, since)| *since == 0 && clap.distance(position.0) < CLAP_REACH * 1.4)
        {
            (hawk.resting, hawk.fleeing) = (STEPS_DAUNTED, Some(clap));
        }
        hawk.resting = hawk.resting.saturating_sub(1);
        let is_hunting = hawk.resting == 0 && round.has_begun && !round.is_over();
        hawk.fleeing.take_if(|_| is_hunting);

        let mut quarry: Option<bevy_murmur::Neighbor> = None;
        for flock in prey().filter(|_| is_hunting) {
            hash.within(flock, position.0, SIGHT, |bird| {
                let is_lone = birds
                    .get(bird.entity)
                    .is_ok_and(|boid| hash.neighbor_count(boid) <= LONE);
                if is_lone && quarry.is_none_or(|best| bird.offset.length() < best.offset.length())
                {
                    quarry = Some(bird);
                }
            });
        }
        hawk.quarry = quarry.map(|bird| position.0 + bird.offset);
        // With no quarry it makes for the light, near which there will be birds.
        let wanted = match (hawk.fleeing, quarry) {
            (Some(clap), _) => {
                (position.0 - clap).normalize_or_zero() * settings.speed.max.min(1e3)
            }
            (_, Some(bird)) => {
                (bird.offset + bird.velocity * 6.0).normalize_or_zero()
                    * settings.speed.max.min(1e3)
            }
            _ if is_hunting => {
                (round.light - position.0).normalize_or_zero() * settings.speed.cruise
            }
            _ => velocity.normalize_or_zero() * settings.speed.min,
        };
        acceleration.0 += (wanted - velocity.0)
            .clamp_length_max(settings.max_force * if quarry.is_some() { 3.0 } else { 1.0 });
        if let Some(bird) = quarry.filter(|bird| bird.offset.length() < TALONS) {
            commands.entity(bird.entity).try_despawn();
            happenings.write(Happening::Caught(position.0 + bird.offset));
            hawk.resting = STEPS_TO_EAT;
        }
    }
}
