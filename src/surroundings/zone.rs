//! Zones: regions that count, remove or hold boids. To those inside, a holding zone is a wall.

pub(crate) mod count;

use std::sync::Mutex;

use bevy::prelude::*;

use self::count::{Member, ZoneCount, ZoneCrossing};
use super::{
    nearby::Surroundings,
    placement::Placement,
    prop::{Kind, Prop},
    shape::Region,
};
use crate::{
    parallel::locked,
    settings::{ANY, FLAT, choice, settings},
    simulation::{
        boid::{Boid, Position},
        tables::Runs,
    },
};

choice! {
    /// What a [`Zone`] does with a boid that enters.
    #[type_path = "bevy_murmur::surroundings::components"]
    pub enum ZoneAction {
        /// Only counts it.
        #[default]
        Count = "count",
        /// Removes it.
        Remove = "remove",
        /// Never lets it out.
        Hold = "hold",
    }
}

settings! {
    /// A region that counts its boids in a [`ZoneCount`], and sends a [`ZoneCrossing`] for each
    /// boid entity that enters or leaves.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// commands.spawn(Zone::new(Region::sphere(60.0), ZoneAction::Remove));
    /// # }
    /// ```
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform, ZoneCount)]
    #[type_path = "bevy_murmur::surroundings::components"]
    pub struct Zone {
        /// Its shape.
        region: Region = Region::default(), FLAT;
        /// What it does with a boid that enters.
        action: ZoneAction = ZoneAction::Count, ANY;
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

impl Zone {
    /// Does this with the boids that enter a region.
    pub fn new(region: Region, action: ZoneAction) -> Self {
        Self {
            region,
            action,
            ..default()
        }
    }

    /// `number` is its place among the flock's zones.
    pub(super) fn prop(&self, at: &Placement, number: usize) -> Prop {
        let (kind, reach) = match self.action {
            ZoneAction::Count => (Kind::CountingZone, 0.0),
            ZoneAction::Remove => (Kind::RemovingZone, 0.0),
            ZoneAction::Hold => (Kind::HoldingZone, at.usual_margin() / 2.0),
        };
        Prop {
            reach,
            first: number as u32,
            ..at.shaped(kind, &self.region)
        }
    }
}

/// Kept from step to step, so that a steady step allocates nothing.
#[derive(Default)]
pub(super) struct Found {
    /// Each boid that is in a zone, after that zone.
    in_zones: Vec<(Entity, Member)>,
    in_one_zone: Vec<Member>,
}

pub(super) fn count_boids_in_zones(
    boids: Query<(Entity, &Boid, &Position)>,
    mut zones: Query<(Entity, &Zone, &mut ZoneCount)>,
    runs: Runs,
    surroundings: Res<Surroundings>,
    mut crossings: MessageWriter<ZoneCrossing>,
    mut found: Local<Found>,
    mut commands: Commands,
) {
    if zones.is_empty() {
        return;
    }
    let Found {
        in_zones,
        in_one_zone,
    } = &mut *found;
    find_boids_in_zones(&boids, &runs, &surroundings, in_zones);
    for (entity, zone, mut count) in &mut zones {
        let first = in_zones.partition_point(|(zone, _)| *zone < entity);
        let inside = in_zones[first..]
            .iter()
            .take_while(|(zone, _)| *zone == entity);
        in_one_zone.clear();
        in_one_zone.extend(inside.map(|(_, member)| *member));

        let removes = zone.action == ZoneAction::Remove;
        count.update(entity, in_one_zone, removes, &mut crossings);
        if removes {
            for (boid, _) in &*in_one_zone {
                commands.entity(*boid).try_despawn();
            }
        }
        count.retain_gpu_flocks(|flock| {
            let is_on_gpu = runs.flocks.get(flock).is_ok_and(|flock| !flock.is_on_cpu());
            is_on_gpu
                && surroundings
                    .get(&flock)
                    .is_some_and(|nearby| nearby.zones.contains(&entity))
        });
    }
}

/// Leaves them sorted.
fn find_boids_in_zones(
    boids: &Query<(Entity, &Boid, &Position)>,
    runs: &Runs,
    surroundings: &Surroundings,
    found: &mut Vec<(Entity, Member)>,
) {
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
                    for prop in nearby.at(position.0) {
                        if prop.is_zone() && prop.contains(position.0) {
                            let zone = nearby.zones[prop.first as usize];
                            locked(&shared).push((zone, (*boid, run.entity())));
                        }
                    }
                }
            },
        );
    }
    found.sort_unstable();
}
