//! Where a scene puts a thing, and how it moves it.

use std::f64::consts::TAU;

use bevy::prelude::*;

use crate::{
    model::portable::rotation_about,
    settings::{ANY, PLACE, Setting, Settings, Value, Visitor, range, settings},
};

settings! {
    /// A position and rotation, which may swing and spin.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::Place;
    /// let pendulum = Place::default().with_sway(Vec3::X * 50.0).with_period(400.0);
    /// assert_eq!(pendulum.transform(100).translation, Vec3::X * 50.0);
    /// ```
    #[derive(Copy)]
    pub struct Place {
        /// Where it is.
        position: Vec3 = Vec3::ZERO, PLACE;
        /// How far it is turned about its axis.
        angle: f32 = 0.0, range(-360.0, 360.0).unit("degrees");
        /// How fast it turns about its axis.
        spin: f32 = 0.0, range(-180.0, 180.0).usual(-5.0, 5.0).unit("degrees/step or second");
        /// The axis that it turns about.
        axis: Vec3 = Vec3::Z, ANY, if |place| place.angle != 0.0 || place.spin != 0.0;
        /// How far it swings to either side of its position.
        sway: Vec3 = Vec3::ZERO, PLACE;
        /// The time of one swing there and back.
        period: f32 = 600.0, range(1.0, 1e9).usual(30.0, 2000.0).unit("steps or seconds"),
            if |place| place.sway != Vec3::ZERO;
    }
}

impl Place {
    /// Where it is once the scene's main flock has taken this many steps, if that is not in seconds.
    pub fn transform(&self, step: u64) -> Transform {
        self.transform_at(step as f64)
    }

    /// Where it is after this many steps, or seconds if the scene's main flock is in seconds.
    pub fn transform_at(&self, time: f64) -> Transform {
        let swing = libm::sin(time / f64::from(self.period) * TAU) as f32;
        let angle = (f64::from(self.angle) + f64::from(self.spin) * time).to_radians() % TAU;
        let rotation = rotation_about(self.axis.normalize_or(Vec3::Z), angle as f32);
        Transform::from_translation(self.position + self.sway * swing).with_rotation(rotation)
    }

    /// Whether it swings or spins.
    pub(super) fn moves(&self) -> bool {
        self.spin != 0.0 || self.sway != Vec3::ZERO
    }
}

/// An obstacle, influence or the like at a place in a [`FlockScene`](crate::FlockScene).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::{Placed, prelude::*};
/// let blade = Obstacle::solid(Region::capsule(10.0, 200.0));
/// let mut windmill = Placed::at(Vec3::new(300.0, 0.0, 0.0), blade);
/// windmill.place.spin = 0.5;
///
/// let mut scene = FlockScene::default();
/// scene.obstacles.push(windmill);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Reflect)]
#[non_exhaustive]
pub struct Placed<T> {
    /// The thing.
    pub item: T,
    /// Where it is.
    pub place: Place,
}

impl<T> Placed<T> {
    /// A thing that stands still at a position.
    pub fn at(position: Vec3, item: T) -> Self {
        Self {
            item,
            place: Place {
                position,
                ..default()
            },
        }
    }
}

impl<T: Settings> Settings for Placed<T> {
    fn fields(&mut self, visit: &mut Visitor) {
        self.item.fields(visit);
        self.place.fields(visit);
    }
}

impl<T: Settings> Setting for Placed<T> {
    fn value(&mut self) -> Value<'_> {
        Value::Group(self)
    }
}
