//! The system parameter that answers at once, for boids that are entities.

use bevy::{ecs::system::SystemParam, prelude::*};

use super::query::{FoundBoid, Search};
use crate::{
    simulation::{
        boid::{Boid, Piloted},
        hash::{Neighbor, SpatialHash},
        running::CheckedFlock,
    },
    spatial::{Screens, Sight},
    surroundings::{hiding::Hiding, nearby::Surroundings},
};

/// Finds boid entities in the game's world, as they were when the last step began.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn watch(boids: Boids, eye: Single<&Transform, With<Camera>>) {
///     let seen = boids.find(Search::cone(eye.translation, eye.forward(), 50.0, 60.0));
///     if let Some(nearest) = seen.first() {
///         info!("{} in sight, the nearest at {}", seen.len(), nearest.position);
///     }
/// }
/// ```
///
/// It reads no `Transform`, `Position` or `Velocity`, so the same system may write those. For
/// boids on the GPU, see [`Touch`](crate::Touch).
#[derive(SystemParam)]
pub struct Boids<'w, 's> {
    hash: Res<'w, SpatialHash>,
    surroundings: Res<'w, Surroundings>,
    members: Query<'w, 's, &'static Boid>,
    piloted: Query<'w, 's, (), With<Piloted>>,
    flocks: Query<'w, 's, &'static CheckedFlock>,
}

impl Boids<'_, '_> {
    /// The boids in a place, nearest first.
    pub fn find(&self, search: Search) -> Vec<FoundBoid> {
        let mut found = Vec::new();
        let flocks = self.hash.flocks.iter();
        for (&flock, hash) in flocks.filter(|(flock, _)| search.covers(**flock)) {
            let Some(nearby) = self.surroundings.get(&flock) else {
                continue;
            };
            let place = &nearby.world_from_flock;
            hash.index.in_volume(&search.volume, place, |row, boid| {
                if let Some(entity) = hash.members.in_index(row)
                    && !self.piloted.contains(entity)
                {
                    let id = hash.index.id(row);
                    found.push(FoundBoid::new((flock, place), Some(entity), id, boid));
                }
            });
        }
        search.rank(&mut found);
        found
    }

    /// One boid's place and velocity, once it has been through a step.
    pub fn get(&self, entity: Entity) -> Option<FoundBoid> {
        let boid = self.members.get(entity).ok()?;
        let before = self.hash.flocks.get(&boid.flock)?.before(boid.row)?;
        let place = &self.surroundings.get(&boid.flock)?.world_from_flock;
        Some(FoundBoid::new(
            (boid.flock, place),
            Some(entity),
            boid.id,
            before,
        ))
    }

    /// Visits the neighbours that a boid sensed, in its flock's space, for a rule of your own.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// fn keep_level(boids: Boids, mut own: Query<(&Boid, &mut Acceleration)>) {
    ///     own.par_iter_mut().for_each(|(boid, mut acceleration)| {
    ///         boids.neighbors(boid, |other| acceleration.y += other.offset.y * 0.5);
    ///     });
    /// }
    /// ```
    ///
    /// It goes by the flock's widest radius, `nearest`, field of view and layers, and by walls that
    /// block sight. A crowd limit thins only a crowd of over 64 times that limit.
    pub fn neighbors(&self, boid: &Boid, mut visit: impl FnMut(Neighbor)) {
        let Some((hash, flock)) = self
            .hash
            .flocks
            .get(&boid.flock)
            .zip(self.flocks.get(boid.flock).ok())
        else {
            return;
        };
        let Some(own) = hash.before(boid.row) else {
            return;
        };
        let nearby = self.surroundings.get(&boid.flock);
        let walls = nearby
            .filter(|it| it.has.screens)
            .map(|nearby| Hiding { nearby, flock });
        hash.index
            .neighbors_of(own, &Sight::new(flock, 0), |row, offset| {
                if walls
                    .as_ref()
                    .is_none_or(|it| !it.hides(own.position, offset))
                    && let Some(neighbor) = hash.neighbor(row, offset)
                {
                    visit(neighbor);
                }
            });
    }

    /// A flock's boid entities as they are now, disabled ones too, in no set order.
    pub fn members(&self, flock: Entity) -> impl Iterator<Item = Entity> {
        self.hash.members(flock)
    }
}
