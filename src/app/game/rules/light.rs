//! The light, the clap, and the energy that they share.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::round::{Clap, PlayerInput, Round, RoundEvent, STEPS_PER_SECOND};

pub const LIGHT_REACH: f32 = 140.0;
/// Units a step: far faster than a bird, but not a jump.
const LIGHT_SPEED: f32 = 11.0;
const LIGHT_PULL: f32 = 0.11;
const SHINE_SECONDS: f32 = 7.0;
const RECHARGE_SECONDS: f32 = 6.0;
/// A light that has run out stays dark until it has this much energy again.
const ENERGY_TO_RELIGHT: f32 = 0.3;

pub const CLAP_REACH: f32 = 210.0;
pub const CLAP_COST: f32 = 0.2;
const CLAP_STEPS: u32 = 14;

pub fn carry_light(
    mut round: ResMut<Round>,
    mut input: ResMut<PlayerInput>,
    mut influences: Query<(&mut Influence, &mut Transform)>,
    mut events: MessageWriter<RoundEvent>,
) {
    if let Some(aim) = input.aim
        && aim.is_finite()
        && !round.is_over
    {
        let mut aim = round.level.hold_light(aim);
        if round.level.valley().is_some() {
            // A cliff does not hold it up.
            aim.y = round.light.y;
        }
        let moved = round.light.move_towards(aim, LIGHT_SPEED);
        round.light = round.level.hold_light(moved);
    }
    shine_or_recharge(&mut round, input.shines);

    if let Some(clap) = &mut round.last_clap {
        clap.steps_ago = clap.steps_ago.saturating_add(1);
    }
    let claps = std::mem::take(&mut input.claps);
    if claps && round.is_under_way() && round.energy >= CLAP_COST {
        round.energy -= CLAP_COST;
        round.last_clap = Some(Clap {
            position: round.light,
            steps_ago: 0,
        });
        events.write(RoundEvent::Clapped(round.light));
    }

    let mut place = |entity: Entity, wanted: Influence, position: Vec3| {
        if let Ok((mut influence, mut transform)) = influences.get_mut(entity) {
            // A filter that names no flock would touch them all.
            *influence = if wanted.flocks.is_empty() {
                wanted.with_reach(0.0)
            } else {
                wanted
            };
            transform.translation = position;
        }
    };
    let clap_position = round.last_clap.map_or(round.light, |clap| clap.position);
    place(round.light_pull, light_pull(&round), round.light);
    place(round.clap_push, clap_push(&round), clap_position);
}

fn shine_or_recharge(round: &mut Round, shines: bool) {
    round.is_spent = round.energy <= 0.0 || (round.is_spent && round.energy < ENERGY_TO_RELIGHT);
    round.is_shining = shines && !round.is_spent && round.is_under_way();
    let per_second = if round.is_shining && !round.level.is_free() {
        -1.0 / SHINE_SECONDS
    } else {
        1.0 / RECHARGE_SECONDS
    };
    round.energy = (round.energy + per_second / STEPS_PER_SECOND).clamp(0.0, 1.0);
}

fn light_pull(round: &Round) -> Influence {
    Influence::new(Push::Attract, LIGHT_PULL, LIGHT_REACH)
        .with_falloff(0.25)
        .with_calm(30.0)
        .with_flocks(flocks_where(round, |name| {
            round.is_shining && round.heeds_light(name)
        }))
}

fn clap_push(round: &Round) -> Influence {
    let bold = &round.level.plan.bold;
    let is_frightened = |name: &String| round.clapped_within(CLAP_STEPS) && !bold.contains(name);
    Influence::new(Push::Repel, 0.4, CLAP_REACH)
        .with_falloff(0.5)
        .with_flocks(flocks_where(round, is_frightened))
}

fn flocks_where(round: &Round, is_wanted: impl Fn(&String) -> bool) -> Vec<String> {
    let names = round.tallies.iter().map(|tally| tally.flock.clone());
    names.filter(is_wanted).collect()
}
