//! A rise or a hollow along a line: a hill, a ridge, a cliff, a river's bed or a gorge.

use bevy::prelude::*;
use serde::Deserialize;

/// A place on the ground: its x and z.
#[derive(Clone, Copy, Deref, Deserialize)]
#[serde(try_from = "Vec<f32>")]
pub struct Spot(pub Vec2);

impl TryFrom<Vec<f32>> for Spot {
    type Error = String;

    fn try_from(numbers: Vec<f32>) -> Result<Self, String> {
        match numbers[..] {
            [x] if x.abs() < 1e6 => Ok(Self(Vec2::new(x, 0.0))),
            [x, z] if Vec2::new(x, z).length() < 1e6 => Ok(Self(Vec2::new(x, z))),
            _ => Err(format!(
                "found {numbers:?}, but a spot on the ground must be [x] or [x, z], within a \
                 million units"
            )),
        }
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hill {
    /// The line of its crest.
    pub along: Vec<Spot>,
    /// Below 0 for a hollow.
    pub height: f32,
    /// Of its level top.
    #[serde(default)]
    pub width: f32,
    /// How far each side runs out.
    pub slope: f32,
}

impl Hill {
    /// `crags` is noise, which moves its sides in and out.
    pub fn rise(&self, at: Vec2, crags: f32) -> f32 {
        let steepness = (self.height.abs() / self.slope).min(2.0);
        let down = self.distance(at) - self.width / 2.0 + crags * steepness * 11.0;
        self.height * SmoothStepCurve.sample_clamped(1.0 - down / self.slope)
    }

    fn distance(&self, at: Vec2) -> f32 {
        let to_leg = |(start, end): (&Spot, &Spot)| {
            let leg = end.0 - start.0;
            let share = (at - start.0).dot(leg) / leg.length_squared().max(1e-6);
            at.distance(start.0 + leg * share.clamp(0.0, 1.0))
        };
        let ends = self.along.iter().skip(1).chain(self.along.last());
        let legs = self.along.iter().zip(ends);
        legs.map(to_leg).fold(f32::MAX, f32::min)
    }
}
