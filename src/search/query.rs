//! What a game asks for, and what it gets.

use bevy::{math::Affine3A, prelude::*};

use crate::spatial::{Entry, Volume};

/// A place in the game's world to look for boids in, over all flocks or one.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// # let (gun, gulls) = (Transform::IDENTITY, Entity::PLACEHOLDER);
/// let shot = Search::ray(gun.translation, gun.forward(), 80.0, 0.3).nearest(1);
/// let blast = Search::ball(gun.translation, 5.0).in_flock(gulls);
/// ```
///
/// It finds a boid by its centre, through walls, and not across wrapping edges. A 2D flock ignores
/// its depth, unless it is a ray that crosses the flock's plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Search {
    pub(crate) volume: Volume,
    pub(crate) flock: Option<Entity>,
    pub(crate) most: Option<usize>,
}

/// A boid in the game's world.
#[derive(Clone, Copy, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub struct FoundBoid {
    /// Its entity, which a boid on the GPU lacks.
    pub entity: Option<Entity>,
    /// Its flock.
    pub flock: Entity,
    /// Its number in its flock.
    pub id: u32,
    /// Where it is.
    pub position: Vec3,
    /// How far it moves in a tick, or in a second if its flock is in seconds.
    pub velocity: Vec3,
}

impl Search {
    /// Nearer to a point than `radius`.
    pub fn ball(centre: Vec3, radius: f32) -> Self {
        Self::ray(centre, Vec3::ZERO, 0.0, radius)
    }

    /// Nearer than `radius` to a line of this length, which may be infinite.
    pub fn ray(origin: Vec3, direction: impl Into<Vec3>, length: f32, radius: f32) -> Self {
        Self {
            volume: Volume {
                origin,
                direction: direction.into().normalize_or_zero(),
                length: length.max(0.0),
                radius,
                least_cosine: -2.0,
            },
            flock: None,
            most: None,
        }
    }

    /// Nearer to `origin` than `reach`, in a field of view that is this many degrees wide.
    pub fn cone(origin: Vec3, direction: impl Into<Vec3>, reach: f32, degrees: f32) -> Self {
        let mut search = Self::ray(origin, direction, 0.0, reach);
        let half = degrees.max(0.0) / 2.0;
        if half < 180.0 {
            search.volume.least_cosine = libm::cosf(half.to_radians());
        }
        search
    }

    /// Only the boids of this flock.
    #[must_use]
    pub fn in_flock(self, flock: Entity) -> Self {
        Self {
            flock: Some(flock),
            ..self
        }
    }

    /// At most this many: those nearest to its centre or origin.
    #[must_use]
    pub fn nearest(self, count: usize) -> Self {
        Self {
            most: Some(count),
            ..self
        }
    }

    pub(super) fn covers(&self, flock: Entity) -> bool {
        self.flock.is_none_or(|only| only == flock)
    }

    /// Puts the nearest first, and drops any that are too many.
    pub(super) fn rank(&self, found: &mut Vec<FoundBoid>) {
        let distance = |boid: &FoundBoid| boid.position.distance_squared(self.volume.origin);
        found.sort_unstable_by(|a, b| {
            let by_name = || (a.flock, a.id).cmp(&(b.flock, b.id));
            distance(a).total_cmp(&distance(b)).then_with(by_name)
        });
        found.truncate(self.most.unwrap_or(usize::MAX));
    }
}

impl FoundBoid {
    pub(crate) fn new(
        (flock, world_from_flock): (Entity, &Affine3A),
        entity: Option<Entity>,
        id: u32,
        boid: &Entry,
    ) -> Self {
        Self {
            entity,
            flock,
            id,
            position: world_from_flock.transform_point3(boid.position),
            velocity: world_from_flock.transform_vector3(boid.velocity),
        }
    }
}
