//! Counts who is home and who is lost, and ends the round.

use bevy::{platform::collections::HashMap, prelude::*};
use bevy_murmur::{SceneParts, prelude::*};

use super::{Hand, Happening, Roost, Round};

/// Where the birds were that the last step removed: a zone reports a bird only once it is gone.
#[derive(Resource, Default)]
pub(super) struct LastSeen(HashMap<Entity, Vec3>);

pub(super) fn note_where_a_bird_went(
    gone: On<Despawn, Boid>,
    positions: Query<&Position>,
    round: Option<Res<Round>>,
    mut seen: ResMut<LastSeen>,
) {
    if let (Ok(position), Some(_)) = (positions.get(gone.entity), round) {
        seen.0.insert(gone.entity, position.0);
    }
}

type Zones<'w, 's> = Query<
    'w,
    's,
    (
        Entity,
        &'static Zone,
        &'static ZoneCount,
        &'static Transform,
        Option<&'static Roost>,
    ),
>;

pub(super) fn keep_score(
    (mut round, mut hand, mut seen): (ResMut<Round>, ResMut<Hand>, ResMut<LastSeen>),
    (zones, scenes, flocks): (Zones, Query<&SceneParts>, Query<(&Flock, &FlockState)>),
    mut crossings: MessageReader<ZoneCrossing>,
    mut happenings: MessageWriter<Happening>,
    mut counted: Local<HashMap<Entity, u64>>,
) {
    let happening = |roost: Option<&Roost>, place| {
        if roost.is_some_and(|roost| roost.tally.is_some()) {
            Happening::Arrived(place)
        } else {
            Happening::Lost(place)
        }
    };
    for crossing in crossings.read().filter(|crossing| crossing.entered) {
        if let (Ok((.., roost)), Some(place)) =
            (zones.get(crossing.zone), seen.0.get(&crossing.boid))
        {
            *counted.entry(crossing.zone).or_default() += 1;
            happenings.write(happening(roost, *place));
        }
    }
    seen.0.clear();
    counted.retain(|zone, _| zones.contains(*zone));
    // The GPU only counts, so its birds are shown at the zone, on the side of the light.
    for (entity, zone, count, place, roost) in zones
        .iter()
        .filter(|(_, zone, ..)| zone.action == ZoneAction::Remove)
    {
        if counted.insert(entity, count.entered()).unwrap_or(0) < count.entered() {
            let towards_light = (round.light - place.translation).normalize_or_zero();
            let rim = (0..200)
                .map(|along| towards_light * along as f32 * 4.0)
                .find(|offset| zone.region.distance(place.rotation.inverse() * *offset) > 0.0);
            happenings.write(happening(
                roost,
                place.translation + rim.unwrap_or_default(),
            ));
        }
    }
    let Some(parts) = scenes.get(round.scene).ok().filter(|_| !round.is_over) else {
        return;
    };

    for (at, tally) in round.tallies.iter_mut().enumerate() {
        let own = zones
            .iter()
            .filter(|(.., roost)| roost.is_some_and(|roost| roost.tally == Some(at)));
        tally.home = own.map(|(_, _, count, ..)| count.entered() as u32).sum();
        tally.flying = flocks
            .iter_many(parts.flocks())
            .filter(|(flock, _)| flock.name == tally.flock)
            .map(|(_, state)| state.boids())
            .sum();
    }
    round.steps += u32::from(round.has_begun);
    if round.won_at.is_none() && round.stars() > 0 {
        round.won_at = Some(round.steps);
    }
    let finishes = std::mem::take(&mut hand.finishes) && round.won_at.is_some();
    let all_in = round
        .tallies
        .iter()
        .all(|tally| tally.flying * 50 <= tally.total)
        && round.won_at.is_some();
    round.is_over =
        round.has_begun && (finishes || all_in || round.is_hopeless() || round.daylight() == 0.0);
}
