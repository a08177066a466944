//! Zones: regions that count, remove or hold boids. To those inside, a holding zone is a wall.

pub(crate) mod count;
pub(super) mod visit;

use bevy::{prelude::*, transform::helper::TransformHelper};

use self::{
    count::{ZoneCount, ZoneCrossing},
    visit::Visits,
};
use super::{
    nearby::Surroundings,
    placement::{Placement, usual_margin, world_from},
    prop::{Kind, Prop},
    shape::Region,
};
use crate::{
    settings::{ANY, FLAT, choice, settings},
    simulation::{boid::Position, tables::Runs},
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
    /// boid that enters or leaves.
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
            ZoneAction::Hold => (Kind::HoldingZone, usual_margin(at.flock) / 2.0),
        };
        Prop {
            reach,
            zone: number as u32,
            ..at.shaped(kind, &self.region)
        }
    }
}

pub(super) fn count_boids_in_zones(
    mut zones: Query<(Entity, &Zone, &mut ZoneCount)>,
    runs: Runs,
    surroundings: Res<Surroundings>,
    (positions, transforms): (Query<&Position>, TransformHelper),
    mut visits: ResMut<Visits>,
    mut crossings: MessageWriter<ZoneCrossing>,
    mut commands: Commands,
) {
    visits.sort_unstable();
    visits.dedup();
    for (entity, zone, mut count) in &mut zones {
        let first = visits.partition_point(|visit| visit.zone < entity);
        let end = visits.partition_point(|visit| visit.zone <= entity);
        let visits = &visits[first..end];
        let visitors = visits.iter().map(|visit| (visit.member, visit.is_inside));

        let removes = zone.action == ZoneAction::Remove;
        count.update(visitors, removes, |(boid, flock), entered| {
            let position = match (positions.get(boid), surroundings.get(&flock)) {
                (Ok(position), Some(nearby)) => {
                    nearby.world_from_flock.transform_point3(position.0)
                }
                _ => world_from(&transforms, entity).translation.into(),
            };
            let crossing = ZoneCrossing {
                zone: entity,
                boid,
                flock,
                entered,
                position,
            };
            crossings.write(crossing);
            commands.trigger(crossing);
        });
        if removes {
            for (boid, _) in visits.iter().map(|visit| visit.member) {
                commands.entity(boid).try_despawn();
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
