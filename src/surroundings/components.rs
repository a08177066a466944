//! What a game puts on its entities. Each follows its entity's place in the world.

use bevy::prelude::*;

use super::{compile::LeaderTrack, region::Region, zones::ZoneCount};
use crate::settings::{ANY, FLAT, FORCE, LENGTH, PLACE, WEIGHT, choice, range, settings};

settings! {
    /// Something that boids steer around in good time and never pass through.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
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
}

choice! {
    /// The way that an [`Influence`] pushes.
    pub enum Push {
        /// Towards it.
        #[default]
        Attract = "attract",
        /// Away from it.
        Repel = "repel",
        /// Around it.
        Vortex = "vortex",
        /// All one way.
        Wind = "wind",
    }
}

settings! {
    /// A field of force around a point.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    pub struct Influence {
        /// The way that it pushes.
        push: Push = Push::Attract, ANY;
        /// The acceleration where it is strongest.
        strength: f32 = 0.2, crate::settings::Spec { least: -1e6, ..FORCE };
        /// How far it reaches.
        reach: f32 = 200.0, LENGTH.usual(0.0, 1000.0).or_unlimited();
        /// How it fades towards its reach: 0 not at all, 1 evenly, 2 quickly.
        falloff: f32 = 1.0, range(0.0, 8.0).usual(0.0, 4.0);
        /// It has no force within this radius, and full force from twice as far.
        calm: f32 = 0.0, LENGTH;
        /// The way a wind blows, or a vortex's axis. Zero is +x for a wind, and up for a vortex.
        direction: Vec3 = Vec3::ZERO, ANY, if |influence| matches!(influence.push, Push::Vortex | Push::Wind);
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

impl Influence {
    /// Pushes so, fading evenly to nothing at `reach`.
    pub fn new(push: Push, strength: f32, reach: f32) -> Self {
        Self {
            push,
            strength,
            reach,
            ..default()
        }
    }
}

settings! {
    /// A place that boids fly to, slowing as they arrive. Their flock's least speed still holds.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    pub struct Goal {
        /// How much it matters beside the flock's rules.
        weight: f32 = 1.0, WEIGHT;
        /// The distance at which boids begin to slow.
        arrival: f32 = 100.0, LENGTH;
        /// How far away boids notice it.
        reach: f32 = f32::INFINITY, LENGTH.usual(0.0, 1000.0).or_unlimited();
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

settings! {
    /// A moving entity that boids fall in behind and keep pace with.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform, LeaderTrack)]
    pub struct Leader {
        /// How much it matters beside the flock's rules.
        weight: f32 = 1.5, WEIGHT;
        /// How far behind it boids gather.
        behind: f32 = 60.0, LENGTH;
        /// How far away boids notice it.
        reach: f32 = f32::INFINITY, LENGTH.usual(0.0, 1000.0).or_unlimited();
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

settings! {
    /// A route that boids fly along. They gather at its end unless it is a loop.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    pub struct FlightPath {
        /// Its corners, in the entity's own space. With fewer than two it does nothing.
        points: Vec<Vec3> as impl Into<Vec<Vec3>> = vec![Vec3::NEG_X * 200.0, Vec3::X * 200.0], PLACE;
        /// Whether the last corner leads back to the first.
        looped: bool = false, ANY;
        /// How far from the line boids may stray.
        width: f32 = 40.0, LENGTH;
        /// How much it matters beside the flock's rules.
        weight: f32 = 1.5, WEIGHT;
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

choice! {
    /// What a [`Zone`] does with a boid that enters.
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
    /// A region that counts its boids in a [`ZoneCount`], and sends a [`ZoneCrossing`](crate::ZoneCrossing)
    /// for each boid entity that enters or leaves.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform, ZoneCount)]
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
}

settings! {
    /// Adds boids to flocks.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    pub struct Emitter {
        /// How many boids it adds to each flock.
        rate: f32 = 1.0, range(0.0, 1e6).usual(0.0, 20.0).unit("boids/step");
        /// The radius of the ball that they appear in.
        radius: f32 = 10.0, LENGTH;
        /// The way that they roughly head; zero is every way.
        heading: Vec3 = Vec3::ZERO, ANY;
        /// It rests while a flock has this many boids.
        most: u32 = 10_000, range(0.0, crate::flock::MOST_BOIDS as f64).usual(0.0, 100_000.0).unit("boids");
        /// The names of the flocks that it adds to; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

pub(super) fn touches(filter: &[String], name: &str) -> bool {
    filter.is_empty() || filter.iter().any(|wanted| wanted == name)
}
