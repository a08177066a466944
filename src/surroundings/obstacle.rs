//! Obstacles. `avoidance.rs` steers a boid around one, and `collision.rs` stops one that fails to.

use bevy::prelude::*;

use super::{
    placement::Placement,
    prop::{Kind, Prop},
    shape::Region,
};
use crate::settings::{ANY, FLAT, LENGTH, settings};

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
    ///
    /// Bevy's spheres, circles, cuboids, rectangles and capsules turn into regions with `.into()`. A
    /// region's size follows its entity's scale. All other lengths of things around a flock, such as
    /// a reach or a margin, are in the units of that flock.
    ///
    /// Move an obstacle's or a zone's `Transform`, and it sweeps up the boids in its way. A jump
    /// sweeps nothing: that is a sudden move of over 45 degrees, or of both 40 steps at cruising
    /// speed and twice the flock's widest radius.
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
        /// Whether it hides neighbours and other flocks that are behind it.
        blocks_sight: bool = false, ANY;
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
        Prop {
            reach: at.margin(self.margin),
            blocks_sight: self.blocks_sight,
            ..at.shaped(kind, &self.region)
        }
    }
}
