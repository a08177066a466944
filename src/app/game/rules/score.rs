//! Counts who is home and who is lost, and ends the round.

use bevy::{platform::collections::HashMap, prelude::*};
use bevy_murmur::{SceneParts, prelude::*};

use super::round::{PlayerInput, Round, RoundEvent, Tally};
use crate::app::shared::window::NoMesh;

/// On the zones of a roost.
#[derive(Component)]
#[require(NoMesh)]
pub struct Roost {
    /// The flock's place in [`Round::tallies`]; none for the zone that turns strangers away.
    pub(super) tally: Option<usize>,
    /// Its place among the level's roosts.
    pub(super) index: usize,
}

impl Roost {
    /// Which of the level's roosts it counts the arrivals of.
    pub fn home_to(&self) -> Option<usize> {
        self.tally.map(|_| self.index)
    }
}

/// Where the birds were that the last step removed: a zone reports a bird only once it is gone.
#[derive(Resource, Default)]
pub struct LastSeen(HashMap<Entity, Vec3>);

pub fn note_where_a_bird_went(
    gone: On<Despawn, Boid>,
    positions: Query<&Position>,
    round: Option<Res<Round>>,
    mut last_seen: ResMut<LastSeen>,
) {
    if round.is_some()
        && let Ok(position) = positions.get(gone.entity)
    {
        last_seen.0.insert(gone.entity, position.0);
    }
}

/// Sends an event for the birds that zones have taken. `reported` counts them for each zone.
pub fn report_removals(
    round: Res<Round>,
    zones: Query<(Entity, &Zone, &ZoneCount, &Transform)>,
    roosts: Query<&Roost>,
    mut last_seen: ResMut<LastSeen>,
    mut crossings: MessageReader<ZoneCrossing>,
    mut events: MessageWriter<RoundEvent>,
    mut reported: Local<HashMap<Entity, u64>>,
) {
    let event = |zone: Entity, position: Vec3| {
        if roosts.get(zone).is_ok_and(|roost| roost.tally.is_some()) {
            RoundEvent::Arrived(position)
        } else {
            RoundEvent::Lost(position)
        }
    };
    for crossing in crossings.read() {
        if crossing.entered
            && zones.contains(crossing.zone)
            && let Some(position) = last_seen.0.get(&crossing.boid)
        {
            *reported.entry(crossing.zone).or_default() += 1;
            events.write(event(crossing.zone, *position));
        }
    }
    last_seen.0.clear();
    reported.retain(|zone, _| zones.contains(*zone));
    // The GPU only counts, so its birds are shown at the zone, on the side of the light.
    for (entity, zone, count, transform) in &zones {
        if zone.action != ZoneAction::Remove {
            continue;
        }
        let before = reported.insert(entity, count.entered()).unwrap_or(0);
        if before < count.entered() {
            events.write(event(
                entity,
                rim_towards(round.light, &zone.region, transform),
            ));
        }
    }
}

fn rim_towards(target: Vec3, region: &Region, transform: &Transform) -> Vec3 {
    let direction = (target - transform.translation).normalize_or_zero();
    let rim = (0..200)
        .map(|along| direction * along as f32 * 4.0)
        .find(|offset| region.distance(transform.rotation.inverse() * *offset) > 0.0);
    transform.translation + rim.unwrap_or_default()
}

pub fn keep_score(
    mut round: ResMut<Round>,
    mut input: ResMut<PlayerInput>,
    roosts: Query<(&Roost, &ZoneCount)>,
    scenes: Query<&SceneParts>,
    flocks: Query<(&Flock, &FlockState)>,
) {
    if round.is_over {
        return;
    }
    let Ok(parts) = scenes.get(round.scene) else {
        return;
    };
    // They wait for the land to be baked.
    let has_started = |(_, state): (&Flock, &FlockState)| state.has_started();
    if !flocks.iter_many(parts.flocks()).all(has_started) {
        return;
    }
    round.age += 1;
    for (index, tally) in round.tallies.iter_mut().enumerate() {
        tally.home = roosts
            .iter()
            .filter(|(roost, _)| roost.tally == Some(index))
            .map(|(_, count)| count.entered() as u32)
            .sum();
        tally.flying = flocks
            .iter_many(parts.flocks())
            .filter(|(flock, _)| flock.name == tally.flock)
            .map(|(_, state)| state.boids())
            .sum();
    }
    if round.has_begun {
        round.steps = round.steps.saturating_add(1);
    }
    if round.level.is_free() {
        return;
    }
    if round.won_at.is_none() && round.stars() > 0 {
        round.won_at = Some(round.steps);
    }
    let finishes = std::mem::take(&mut input.finishes);
    let is_nearly_in = |tally: &Tally| tally.flying * 50 <= tally.total;
    let ends_won = round.won_at.is_some() && (finishes || round.tallies.iter().all(is_nearly_in));
    round.is_over = round.has_begun && (ends_won || round.is_hopeless() || round.daylight() == 0.0);
}
