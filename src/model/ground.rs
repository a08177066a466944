//! How a flock keeps to the ground.

use crate::settings::{ANY, LENGTH, choice, range, settings};

choice! {
    /// How boids keep to the [`Ground`].
    pub enum Travel {
        /// They do not.
        #[default]
        Free = "free",
        /// They walk on it, and lean with it.
        Walk = "walk",
        /// They fly within a band of height above it.
        Skim = "skim",
    }
}

settings! {
    /// Keeps a flock on the ground or near it. The ground is the first obstacle, solid model or
    /// terrain below a boid, down the flock's y axis. A boid that walks steps up or down by half of
    /// what it cruises in a step. Anything higher, or steeper than `steepest`, is a wall to it.
    ///
    /// ```
    /// # use bevy_murmur::prelude::*;
    /// let meadow = Flock::new_3d(2000.0, 400.0, 2000.0);
    /// let sheep = meadow.clone().with_ground(Ground::walk(4.0).with_steepest(30.0));
    /// let swallows = meadow.with_ground(Ground::skim(20.0, 60.0));
    /// ```
    #[derive(Copy)]
    pub struct Ground {
        /// Whether boids walk on the ground, skim over it, or are free of it.
        travel: Travel = Travel::Free, ANY;
        /// How far a boid's centre is above the ground: always, or at the least.
        height: f32 = 3.0, LENGTH.usual(0.0, 100.0), if |ground| ground.travel != Travel::Free;
        /// How much higher than that boids may fly.
        band: f32 = 60.0, LENGTH, if |ground| ground.travel == Travel::Skim;
        /// The steepest slope that boids walk on, or the steepest that they climb and dive.
        steepest: f32 = 40.0, range(1.0, 85.0).unit("degrees"),
            if |ground| ground.travel != Travel::Free;
    }
}

impl Ground {
    /// Boids walk, with their centres this far above the ground.
    pub fn walk(height: f32) -> Self {
        Self::default()
            .with_travel(Travel::Walk)
            .with_height(height)
    }

    /// Boids fly between these heights above the ground.
    pub fn skim(lowest: f32, highest: f32) -> Self {
        let ground = Self::default().with_travel(Travel::Skim);
        ground.with_height(lowest).with_band(highest - lowest)
    }

    /// The steepest rise over a level unit.
    pub(crate) fn grade(&self) -> f32 {
        libm::tanf(self.steepest.to_radians())
    }

    /// A surface is ground, and no wall, if the y of its normal is at least this.
    pub(crate) fn least_upward(&self) -> f32 {
        if self.travel == Travel::Free {
            2.0
        } else {
            libm::cosf(self.steepest.to_radians())
        }
    }
}
