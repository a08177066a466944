//! Obstacles, and how a boid steers around one. `collision.rs` stops a boid that fails to.

use bevy::prelude::*;

use super::{
    placement::Placement,
    prop::{Kind, Prop},
    shape::Region,
};
use crate::{
    model::{
        math::{TINY, perpendicular, unit},
        speed::Pace,
    },
    settings::{ANY, FLAT, LENGTH, settings},
};

settings! {
    /// Something that boids steer around in good time and never pass through.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// let rock = Obstacle::solid(Region::sphere(80.0));
    /// commands.spawn((rock, Transform::from_xyz(200.0, 0.0, 0.0)));
    /// # }
    /// ```
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    #[type_path = "bevy_murmur::surroundings::components"]
    pub struct Obstacle {
        /// Its shape.
        region: Region = Region::default(), FLAT;
        /// Whether it keeps boids in instead of out.
        containing: bool = false, ANY;
        /// How far from it boids begin to turn; 0 is twenty steps at cruising speed.
        margin: f32 = 0.0, LENGTH;
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

impl Obstacle {
    /// Keeps boids out of a region.
    pub fn solid(region: Region) -> Self {
        Self {
            region,
            ..default()
        }
    }

    /// Keeps boids inside a region.
    pub fn container(region: Region) -> Self {
        Self {
            region,
            containing: true,
            ..default()
        }
    }

    pub(super) fn prop(&self, at: &Placement) -> Prop {
        let kind = if self.containing {
            Kind::Container
        } else {
            Kind::Solid
        };
        let reach = if self.margin > 0.0 {
            self.margin
        } else {
            at.usual_margin()
        };
        Prop {
            reach,
            ..at.shaped(kind, &self.region)
        }
    }
}

/// Sized by speed and margin, and not held to the force limit, so that any boid turns away in time.
#[inline]
pub(super) fn force(prop: &Prop, position: Vec3, velocity: Vec3, pace: &Pace) -> Vec3 {
    let Some((room, normal)) = prop.wall(position, position) else {
        return Vec3::ZERO;
    };
    if room >= prop.reach {
        return Vec3::ZERO;
    }
    let urgency = (1.0 - room / prop.reach.max(TINY)).min(1.0);
    let speed = velocity.length().max(pace.cruise);
    let closing = (-velocity.dot(normal)).max(0.0);
    let along = velocity - normal * velocity.dot(normal);
    let sideways = if along.length() > speed * 1e-3 {
        unit(along)
    } else {
        perpendicular(normal)
    };
    let push = normal * (4.0 * closing + speed * urgency * urgency) + sideways * 2.0 * closing;
    let swerve = push * urgency * speed / prop.reach.max(speed * 4.0).max(TINY);
    // Close up it also outweighs the rules, so that a crowd cannot press a boid against the wall.
    swerve + normal * 6.0 * pace.force * urgency.powi(4)
}
