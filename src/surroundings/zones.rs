//! Counts the boids in zones.

use std::sync::Mutex;

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use super::{
    compile::Surroundings,
    components::{Zone, ZoneAction},
};
use crate::{
    parallel::locked,
    simulation::{
        boid::{Boid, Position},
        runs::Runs,
    },
};

/// What a [`Zone`] on the same entity has counted, over all the flocks that it touches.
///
/// Counts from flocks on the GPU arrive a few frames late, and there a moving zone counts the boids that it
/// sweeps up only as far as they add to the number inside. A change of engine counts those inside as entering again.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct ZoneCount {
    entered: u64,
    removed: u64,
    /// The boid entities inside, sorted, each with its flock.
    members: Vec<(Entity, Entity)>,
    /// How many of each GPU flock are inside.
    #[reflect(ignore)]
    on_gpu: EntityHashMap<u32>,
}

impl ZoneCount {
    /// How many boids are inside now.
    pub fn inside(&self) -> u32 {
        self.members.len() as u32 + self.on_gpu.values().sum::<u32>()
    }

    /// How many times a boid has entered. For a removing zone, the number that it has removed.
    pub fn entered(&self) -> u64 {
        self.entered
    }

    /// How many times a boid has left, or was despawned while inside.
    pub fn left(&self) -> u64 {
        self.entered
            .saturating_sub(self.removed + u64::from(self.inside()))
    }

    #[cfg(feature = "gpu")]
    pub(crate) fn report_from_gpu(
        &mut self,
        flock: Entity,
        inside: u32,
        entered: u32,
        removes: bool,
    ) {
        let before = self.on_gpu.insert(flock, inside).unwrap_or(0);
        // A boid that was born inside, or that a moving zone swept up, crossed nothing.
        self.entered += u64::from(entered.max(inside.saturating_sub(before)));
        self.removed += if removes { u64::from(entered) } else { 0 };
    }
}

/// A boid entity entered or left a [`Zone`].
#[derive(Message, Clone, Copy, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub struct ZoneCrossing {
    /// The zone.
    pub zone: Entity,
    /// The boid, which no longer exists if the zone removed it or it was despawned inside.
    pub boid: Entity,
    /// Its flock.
    pub flock: Entity,
    /// True if it entered, false if it left.
    pub entered: bool,
}

pub(super) fn count_boids_in_zones(
    boids: Query<(Entity, &Boid, &Position)>,
    mut zones: Query<(Entity, &Zone, &mut ZoneCount)>,
    (runs, surroundings): (Runs, Res<Surroundings>),
    mut crossings: MessageWriter<ZoneCrossing>,
    mut found: Local<Vec<(Entity, (Entity, Entity))>>,
    mut commands: Commands,
) {
    if zones.is_empty() {
        return;
    }
    found.clear();
    let shared = Mutex::new(&mut *found);
    for (entities, boids, positions) in boids.contiguous_iter().into_iter().flatten() {
        runs.each(
            boids,
            (entities, positions),
            |run, (entities, positions)| {
                let Some(nearby) = surroundings
                    .get(&run.entity())
                    .filter(|nearby| !nearby.zones.is_empty())
                else {
                    return;
                };
                for (boid, position) in entities.iter().zip(positions) {
                    for zone in nearby
                        .at(position.0)
                        .filter(|prop| prop.is_zone() && prop.surface(position.0).0 < 0.0)
                    {
                        locked(&shared)
                            .push((nearby.zones[zone.first as usize], (*boid, run.entity())));
                    }
                }
            },
        );
    }
    found.sort_unstable();
    for (zone, settings, mut count) in &mut zones {
        let now = &found[found.partition_point(|found| found.0 < zone)
            ..found.partition_point(|found| found.0 <= zone)];
        let crossing = |&(boid, flock): &(Entity, Entity), entered| ZoneCrossing {
            zone,
            boid,
            flock,
            entered,
        };
        let gone = count
            .members
            .iter()
            .filter(|member| now.binary_search(&(zone, **member)).is_err());
        crossings.write_batch(gone.map(|member| crossing(member, false)));
        let new = now
            .iter()
            .filter(|(_, member)| count.members.binary_search(member).is_err());
        let entered = crossings
            .write_batch(new.map(|(_, member)| crossing(member, true)))
            .count();
        count.entered += entered as u64;
        count.members.clear();
        if settings.action == ZoneAction::Remove {
            count.removed += now.len() as u64;
            now.iter()
                .for_each(|(_, (boid, _))| commands.entity(*boid).try_despawn());
        } else {
            count.members.extend(now.iter().map(|(_, member)| *member));
        }
        let counted_on_gpu = |flock: &Entity| {
            let on_gpu = runs
                .flocks
                .get(*flock)
                .is_ok_and(|flock| !flock.is_on_cpu());
            on_gpu
                && surroundings
                    .get(flock)
                    .is_some_and(|nearby| nearby.zones.contains(&zone))
        };
        count.on_gpu.retain(|flock, _| counted_on_gpu(flock));
    }
}
