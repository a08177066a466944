//! A level's land: the height of its ground, and the things that stand on it.
//!
//! The rules and the view both ask it, so what a bird meets is what the player sees. A flat level
//! shows the land from the side, along z = 0. One in 3D is a *valley*, which runs along z.

mod hill;
pub mod noise;
mod thing;

use bevy::prelude::*;
use bevy_murmur::HeightMap;
use serde::Deserialize;

use self::noise::noise;
pub use self::{
    hill::Hill,
    thing::{Body, Kind, Thing},
};

/// From the bottom of the world to level ground.
const SOIL: f32 = 50.0;

/// How high a valley's sides are, and over what distance beyond the world they rise.
const SIDE_HEIGHT: f32 = 420.0;
const SIDE_SLOPE: f32 = 1000.0;

/// The `[game.land]` table.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Land {
    #[serde(default)]
    pub seed: u32,
    /// Its height over level ground.
    pub water: Option<f32>,
    #[serde(default)]
    pub hills: Vec<Hill>,
    #[serde(default)]
    pub things: Vec<Thing>,
    /// The size of the main flock's world.
    #[serde(skip)]
    pub world: Vec3,
}

impl Land {
    pub fn is_valley(&self) -> bool {
        self.world.z > 0.0
    }

    /// The y of level ground.
    pub fn floor(&self) -> f32 {
        SOIL - self.world.y / 2.0
    }

    /// The y of the water, or one below all ground.
    pub fn water_level(&self) -> f32 {
        self.floor() + self.water.unwrap_or(-1e5)
    }

    /// The y of the ground at this x and z, under any water.
    pub fn bed(&self, at: Vec2) -> f32 {
        let at = if self.is_valley() { at } else { at.with_y(0.0) };
        let wave = |length: f32| noise(at / length, self.seed);
        let crags = wave(90.0) + 0.4 * wave(31.0) + 0.14 * wave(11.0);
        let hills: f32 = self.hills.iter().map(|hill| hill.rise(at, crags)).sum();
        let swell = 9.0 * wave(330.0) + 2.5 * wave(83.0);
        self.floor() + hills + swell + self.sides(at)
    }

    fn sides(&self, at: Vec2) -> f32 {
        let beyond = at.x.abs() - self.world.x / 2.0;
        if !self.is_valley() || beyond <= 0.0 {
            return 0.0;
        }
        let wave = |length: f32| noise(at / length, self.seed ^ 1);
        let peaks = 1.0 - 0.75 * wave(1100.0).abs() + 0.2 * wave(370.0) + 0.05 * wave(130.0);
        SIDE_HEIGHT * SmoothStepCurve.sample_clamped(beyond / SIDE_SLOPE) * peaks
    }

    /// The y of the ground or the water at this x and z.
    pub fn height(&self, at: Vec2) -> f32 {
        self.bed(at).max(self.water_level())
    }

    /// The point that is this far above the ground.
    pub fn above(&self, at: Vec2, height: f32) -> Vec3 {
        let z = if self.is_valley() { at.y } else { 0.0 };
        Vec3::new(at.x, self.height(at) + height, z)
    }

    /// Whether the ground lies between two points.
    pub fn hides(&self, from: Vec3, to: Vec3) -> bool {
        const SAMPLES: u32 = 24;
        (1..SAMPLES)
            .map(|sample| from.lerp(to, sample as f32 / SAMPLES as f32))
            .any(|point| point.y < self.height(point.xz()))
    }

    /// The ground as flocks meet it. It runs on past the world, where birds overshoot.
    pub fn height_map(&self) -> HeightMap {
        let size = self.world.xz() + 400.0;
        let samples = if self.is_valley() {
            (size / 14.0).as_uvec2().min(UVec2::splat(400))
        } else {
            UVec2::new((size.x / 4.0) as u32, 3)
        };
        HeightMap::from_fn(size, samples, |at| self.height(at))
    }

    pub fn bodies(&self) -> impl Iterator<Item = Body> {
        self.things.iter().flat_map(|thing| self.bodies_of(thing))
    }

    pub fn bodies_of(&self, thing: &Thing) -> Vec<Body> {
        thing.bodies(self.stance(thing), self.is_valley())
    }

    /// Where a thing stands. A net hangs level from its lower end, whatever lies under it.
    pub fn stance(&self, thing: &Thing) -> Transform {
        let angle = if self.is_valley() { thing.angle } else { 0.0 };
        let rotation = Quat::from_rotation_y(angle.to_radians());
        let mut foot = self.above(*thing.at, 0.0);
        if thing.kind == Kind::Net {
            let half = (rotation * Vec3::X * thing.width() / 2.0).xz();
            foot.y = self
                .height(*thing.at - half)
                .min(self.height(*thing.at + half));
        }
        Transform::from_translation(foot).with_rotation(rotation)
    }

    /// The point on the ground under a point in a thing's own space.
    pub fn under(&self, thing: &Thing, x: f32, z: f32) -> Vec3 {
        let point = self.stance(thing) * Vec3::new(x, 0.0, z);
        self.above(point.xz(), 0.0)
    }

    pub fn has_fields(&self) -> bool {
        self.things.iter().any(|thing| thing.kind == Kind::Field)
    }

    pub fn has_reeds_at(&self, at: Vec2) -> bool {
        self.things.iter().any(|thing| {
            let offset = Vec2::from_angle(thing.angle.to_radians()).rotate(at - *thing.at);
            thing.kind == Kind::Reeds && offset.abs().cmple(Vec2::from(thing.size) / 2.0).all()
        })
    }
}
