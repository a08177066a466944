//! Hawks harry the flock, and take only birds that are on their own. A falcon, which has a `hunt`
//! of its own, stoops into the thick of it. A clap drives off either.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_murmur::{Neighbor, prelude::*};

use super::{
    light::CLAP_REACH,
    round::{Round, RoundEvent},
};

/// A bird with no more neighbours than this is on its own.
const LONE: u32 = 4;
const SIGHT: f32 = 330.0;
const CATCH_DISTANCE: f32 = 13.0;
const STEPS_TO_EAT: u32 = 45;
const STEPS_FRIGHTENED: u32 = 540;
/// A falcon is stooping when it falls at this share of its cruising speed.
const STOOPING: f32 = 0.35;

#[derive(Component, Default)]
pub struct Hawk {
    /// The lone bird that it is diving at.
    pub quarry: Option<Vec3>,
    /// Steps until it hunts again.
    resting: u32,
    /// Where a clap frightened it.
    fleeing: Option<Vec3>,
    /// Whether it is going for the birds now.
    pub is_diving: bool,
}

#[derive(SystemParam)]
pub struct Prey<'w, 's> {
    hash: Res<'w, SpatialHash>,
    flocks: Query<'w, 's, (Entity, &'static Flock)>,
    boids: Query<'w, 's, &'static Boid>,
}

impl Prey<'_, '_> {
    fn nearest_lone_bird(&self, round: &Round, position: Vec3) -> Option<Neighbor> {
        let mut nearest: Option<Neighbor> = None;
        for (entity, flock) in &self.flocks {
            if round.tally(&flock.name).is_none() {
                continue;
            }
            self.hash.within(entity, position, SIGHT, |bird| {
                if self.is_lone(bird.entity)
                    && nearest.is_none_or(|best| bird.offset.length() < best.offset.length())
                {
                    nearest = Some(bird);
                }
            });
        }
        nearest
    }

    fn is_lone(&self, bird: Entity) -> bool {
        self.boids
            .get(bird)
            .is_ok_and(|boid| self.hash.neighbor_count(boid) <= LONE)
    }
}

pub fn hunt(
    round: Res<Round>,
    prey: Prey,
    flocks: Query<(Entity, &Flock)>,
    mut boids: Query<(Entity, &Boid, &Position, &Velocity, &mut Acceleration)>,
    mut hawks: Query<&mut Hawk>,
    mut events: MessageWriter<RoundEvent>,
    mut commands: Commands,
) {
    let Some(name) = &round.level.plan.hawks else {
        return;
    };
    let Some((hawk_flock, flock)) = flocks.iter().find(|(_, flock)| flock.name == *name) else {
        return;
    };
    let top_speed = flock.speed.max.min(1e3);
    for (entity, boid, &Position(position), velocity, mut acceleration) in &mut boids {
        if boid.flock() != hawk_flock {
            continue;
        }
        let Ok(mut hawk) = hawks.get_mut(entity) else {
            commands.entity(entity).insert(Hawk::default());
            continue;
        };
        hawk.hear_clap(&round, position);
        hawk.resting = hawk.resting.saturating_sub(1);
        let is_hunting = hawk.resting == 0 && round.is_under_way();
        if flock.hunt.stoop > 0.0 {
            acceleration.0 += hawk.stoop(&round, flock, position, velocity.0, &mut events);
            continue;
        }
        let mut quarry = None;
        if is_hunting {
            hawk.fleeing = None;
            quarry = prey.nearest_lone_bird(&round, position);
        }
        hawk.quarry = quarry.map(|bird| position + bird.offset);
        hawk.set_diving(quarry.is_some(), position, &mut events);

        let desired_velocity = if let Some(clap) = hawk.fleeing {
            (position - clap).normalize_or_zero() * top_speed
        } else if let Some(bird) = quarry {
            (bird.offset + bird.velocity * 6.0).normalize_or_zero() * top_speed
        } else if is_hunting {
            // With no quarry it makes for the light, near which there will be birds.
            (round.light - position).normalize_or_zero() * flock.speed.cruise
        } else {
            velocity.normalize_or_zero() * flock.speed.min
        };
        let effort = if quarry.is_some() { 3.0 } else { 1.0 };
        let steering = desired_velocity - velocity.0;
        acceleration.0 += steering.clamp_length_max(flock.max_force * effort);

        if let Some(bird) = quarry
            && bird.offset.length() < CATCH_DISTANCE
        {
            commands.entity(bird.entity).try_despawn();
            events.write(RoundEvent::Caught(position + bird.offset));
            hawk.resting = STEPS_TO_EAT;
        }
    }
}

/// A falcon's catches are the plugin's.
pub fn report_catch(caught: On<Caught>, mut events: MessageWriter<RoundEvent>) {
    events.write(RoundEvent::Caught(caught.position));
}

impl Hawk {
    fn set_diving(&mut self, dives: bool, position: Vec3, events: &mut MessageWriter<RoundEvent>) {
        if dives && !self.is_diving {
            events.write(RoundEvent::Dived(position));
        }
        self.is_diving = dives;
    }

    /// What a falcon adds to its own chase: nothing, unless it is to keep away.
    fn stoop(
        &mut self,
        round: &Round,
        flock: &Flock,
        position: Vec3,
        velocity: Vec3,
        events: &mut MessageWriter<RoundEvent>,
    ) -> Vec3 {
        let keeps_away = self.resting > 0 || !round.is_under_way();
        let is_falling = velocity.y < -STOOPING * flock.speed.cruise;
        self.set_diving(is_falling && !keeps_away, position, events);
        if !keeps_away {
            return Vec3::ZERO;
        }
        let shortfall = round.light.y + flock.hunt.height - position.y;
        let climb = (shortfall / 40.0).clamp(0.0, 1.0) * flock.speed.cruise - velocity.y;
        Vec3::Y * (climb * 0.5).max(0.0)
    }

    fn hear_clap(&mut self, round: &Round, position: Vec3) {
        if let Some(clap) = round.last_clap
            && clap.steps_ago == 0
            && clap.position.distance(position) < CLAP_REACH * 1.4
        {
            self.resting = STEPS_FRIGHTENED;
            self.fleeing = Some(clap.position);
        }
    }
}
