//! How a flock uses perches.

use crate::settings::{LENGTH, Spec, TIME, range, settings};

const LONG_TIME: Spec = TIME.usual(0.0, 3000.0);

settings! {
    /// How boids use the perches around them. Each takes a place of its own, and leaves when it is
    /// rested or frightened.
    ///
    /// ```
    /// # use bevy_murmur::prelude::*;
    /// let pigeons = Flock::default().with_landing(Landing::default().with_rest(f32::INFINITY));
    /// let swifts = Flock::default().with_landing(Landing::default().with_rest(0.0));
    /// ```
    #[derive(Copy)]
    pub struct Landing {
        /// About how long a boid flies before it looks for a perch.
        flight: f32 = 600.0, LONG_TIME;
        /// About how long it rests; with 0 it never lands.
        rest: f32 = 600.0, LONG_TIME.or_unlimited();
        /// How far away it notices a perch.
        reach: f32 = 300.0, LENGTH.usual(0.0, 1000.0);
        /// The least distance between two resting boids.
        spacing: f32 = 12.0, range(1e-6, 1e9).usual(1.0, 100.0).unit("units");
        /// How far a resting boid's centre is above its perch.
        height: f32 = 2.0, LENGTH.usual(0.0, 30.0);
        /// How far a scare carries, from one boid to the next.
        alarm: f32 = 40.0, LENGTH;
    }
}
