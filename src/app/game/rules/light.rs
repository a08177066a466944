//! The light, the clap, and the energy that they share.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::{CLAP_COST, CLAP_REACH, Hand, Happening, LIGHT_REACH, Round, STEPS_PER_SECOND};

/// Units a step: far faster than a bird, but not a jump.
const LIGHT_SPEED: f32 = 11.0;
const LIGHT_PULL: f32 = 0.11;
const SHINE_SECONDS: f32 = 7.0;
const RECHARGE_SECONDS: f32 = 6.0;
/// A light that has run out stays dark until it has this much energy again.
const ENERGY_TO_RELIGHT: f32 = 0.3;
const CLAP_STEPS: u32 = 14;

pub(super) fn carry_light(
    mut round: ResMut<Round>,
    mut hand: ResMut<Hand>,
    mut fields: Query<(&mut Influence, &mut Transform)>,
    mut happenings: MessageWriter<Happening>,
) {
    let (round, claps) = (&mut *round, std::mem::take(&mut hand.claps));
    let (half, is_on) = (
        round.level.scene.flock.world.size / 2.0,
        round.has_begun && !round.is_over,
    );
    if let Some(aim) = hand.aim.filter(|aim| aim.is_finite() && !round.is_over) {
        round.light = round
            .light
            .move_towards(aim.clamp(-half, half), LIGHT_SPEED);
    }
    round.is_spent = round.energy <= 0.0 || (round.is_spent && round.energy < ENERGY_TO_RELIGHT);
    round.is_shining = hand.shines && !round.is_spent && is_on;
    let change = if round.is_shining {
        -1.0 / SHINE_SECONDS
    } else {
        1.0 / RECHARGE_SECONDS
    };
    round.energy = (round.energy + change / STEPS_PER_SECOND).clamp(0.0, 1.0);
    round.clap = round
        .clap
        .map(|(place, since)| (place, since.saturating_add(1)));
    if claps && is_on && round.energy >= CLAP_COST {
        (round.energy, round.clap) = (round.energy - CLAP_COST, Some((round.light, 0)));
        happenings.write(Happening::Clapped(round.light));
    }

    let (plan, birds) = (
        &round.level.plan,
        round.tallies.iter().map(|tally| tally.flock.clone()),
    );
    let drawn = birds
        .clone()
        .filter(|name| round.is_shining && (!round.are_wary() || plan.bold.contains(name)));
    let frightened = birds
        .filter(|name| !plan.bold.contains(name))
        .filter(|_| round.clap.is_some_and(|(_, since)| since < CLAP_STEPS));
    let lamp = Influence::new(Push::Attract, LIGHT_PULL, LIGHT_REACH)
        .with_falloff(0.25)
        .with_calm(12.0)
        .with_flocks(drawn.collect());
    let clapper = Influence::new(Push::Repel, 0.4, CLAP_REACH)
        .with_falloff(0.5)
        .with_flocks(frightened.collect());
    for (entity, field, place) in [
        (round.lamp, lamp, round.light),
        (
            round.clapper,
            clapper,
            round.clap.map_or(round.light, |clap| clap.0),
        ),
    ] {
        if let Ok((mut influence, mut transform)) = fields.get_mut(entity) {
            // A filter that names no flock would touch them all.
            *influence = if field.flocks.is_empty() {
                field.with_reach(0.0)
            } else {
                field
            };
            transform.translation = place;
        }
    }
}
