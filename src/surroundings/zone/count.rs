//! A zone's count: who is inside, and who has entered and left.

use bevy::{ecs::entity::EntityHashMap, prelude::*};

/// A boid entity and its flock.
pub(crate) type Member = (Entity, Entity);

/// What a [`Zone`](crate::Zone) on the same entity has counted, over all the flocks that it
/// touches.
///
/// A boid that crosses it within one step is counted too. Counts from flocks on the GPU arrive a
/// few frames late. A change of engine counts those inside as entering again.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[component(map_entities = map_members)]
#[type_path = "bevy_murmur::surroundings::zones"]
pub struct ZoneCount {
    entered: u64,
    removed: u64,
    /// The boid entities inside, sorted.
    members: Vec<Member>,
    /// How many of each GPU flock are inside.
    #[reflect(ignore)]
    on_gpu: EntityHashMap<u32>,
}

fn map_members<M: EntityMapper>(count: &mut ZoneCount, mapper: &mut M) {
    for (boid, flock) in &mut count.members {
        *boid = mapper.get_mapped(*boid);
        *flock = mapper.get_mapped(*flock);
    }
    count.members.sort_unstable();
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

    /// Takes the boid entities that were inside during a step, sorted, each with whether it still
    /// is. Reports each crossing, with whether it is inward.
    pub(super) fn update(
        &mut self,
        visitors: impl Iterator<Item = (Member, bool)> + Clone,
        removes: bool,
        mut report: impl FnMut(Member, bool),
    ) {
        let inside = visitors
            .clone()
            .filter_map(|(member, is_inside)| is_inside.then_some(member));
        let mut staying = inside.clone().peekable();
        for member in &self.members {
            while staying.next_if(|other| other < member).is_some() {}
            if staying.peek() != Some(member) {
                report(*member, false);
            }
        }
        for (member, is_inside) in visitors {
            if self.members.binary_search(&member).is_err() {
                self.entered += 1;
                report(member, true);
                if !is_inside {
                    report(member, false);
                }
            }
        }
        self.members.clear();
        if removes {
            self.removed += inside.count() as u64;
        } else {
            self.members.extend(inside);
        }
    }

    /// Forgets the flocks that the GPU no longer counts here.
    pub(super) fn retain_gpu_flocks(&mut self, is_counted: impl Fn(Entity) -> bool) {
        self.on_gpu.retain(|flock, _| is_counted(*flock));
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
        // A flock that shrinks and grows between two steps gives new boids old ids.
        self.entered += u64::from(entered.max(inside.saturating_sub(before)));
        self.removed += if removes { u64::from(entered) } else { 0 };
    }
}

/// A boid entered or left a [`Zone`](crate::Zone). Read it as a message, or observe the zone.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// # fn setup(mut commands: Commands) {
/// commands.spawn(Zone::default()).observe(|crossing: On<ZoneCrossing>| {
///     info!("a ripple at {}", crossing.position);
/// });
/// # }
/// ```
///
/// A flock on the GPU sends these only if it has [`gpu_events`](field@crate::Flock::gpu_events).
#[derive(Message, EntityEvent, Clone, Copy, Debug, PartialEq, Reflect)]
#[non_exhaustive]
#[type_path = "bevy_murmur::surroundings::zones"]
pub struct ZoneCrossing {
    /// The zone.
    #[event_target]
    pub zone: Entity,
    /// The boid, or `Entity::PLACEHOLDER` on the GPU. One that the zone removes lasts until the
    /// observers have run.
    pub boid: Entity,
    /// Its flock.
    pub flock: Entity,
    /// True if it entered, false if it left.
    pub entered: bool,
    /// Where it ended that step, in the game's world. For a boid that has gone, it is the zone's place.
    #[reflect(default)]
    pub position: Vec3,
}
