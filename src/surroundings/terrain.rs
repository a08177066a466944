//! Terrain, from a height map or a function.

use std::sync::Arc;

use bevy::prelude::*;

use super::bakes::{Solid, Supply};
use crate::{
    model::look::rgb,
    settings::{ANY, LENGTH, settings},
    solids::heights::{Heights, MOST_SAMPLES, places},
};

settings! {
    /// Ground that no boid sinks under, from a grey PNG or a [`HeightMap`].
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// commands.spawn(Terrain::from("hills.png").with_size(Vec3::new(2000.0, 300.0, 2000.0)));
    /// # }
    /// ```
    ///
    /// It is centred on its entity in x and z, with the picture's top row at -z. Black lies at the
    /// entity's height, and all below is solid. A 2D flock meets its middle row, from the side.
    ///
    /// The plugin draws it, unless it has `Visibility::Hidden`. It is baked in the background, which
    /// can take a few seconds, and a flock [waits](crate::FlockState::has_started) for that to start.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform, Supply)]
    #[cfg_attr(feature = "render", require(Visibility))]
    pub struct Terrain {
        /// A grey PNG of 8 or 16 bits; empty for level ground.
        file: String as impl Into<String> = String::new(), ANY;
        /// Its width, the height of white above black, and its depth.
        size: Vec3 = Vec3::new(1000.0, 100.0, 1000.0), LENGTH;
        /// The colour of its gentle slopes. Steep ones are rock.
        color: Color as impl Into<Color> = rgb(0x6f8f4a), ANY;
        /// How far from it boids begin to turn; 0 is twenty steps at cruising speed.
        margin: f32 = 0.0, LENGTH;
        /// Whether it hides neighbours and other flocks that are behind it.
        blocks_sight: bool = false, ANY;
        /// Whether boids land on its upward faces.
        perch: bool = false, ANY;
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

impl From<&str> for Terrain {
    fn from(file: &str) -> Self {
        Self::default().with_file(file)
    }
}

/// Ground from a function. It brings a [`Terrain`], which draws it and has its colour, and takes the
/// place of that one's file and size.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// # fn setup(mut commands: Commands) {
/// let dunes = |place: Vec2| (place.x / 60.0).sin() * 20.0;
/// commands.spawn(HeightMap::from_fn(Vec2::splat(2000.0), UVec2::splat(257), dunes));
/// # }
/// ```
#[derive(Component, Clone)]
#[require(Terrain)]
pub struct HeightMap {
    pub(crate) heights: Arc<Heights>,
    size: Vec3,
}

impl HeightMap {
    /// Samples a function from x and z to y, over this width and depth about the origin.
    ///
    /// It takes from 2 to 6,145 samples each way, and keeps 16 bits of each. A height that is not
    /// finite counts as the lowest.
    pub fn from_fn(size: Vec2, samples: UVec2, mut height: impl FnMut(Vec2) -> f32) -> Self {
        let samples = samples.clamp(UVec2::splat(2), UVec2::splat(MOST_SAMPLES));
        let found: Vec<_> = places(samples).map(|place| height(place * size)).collect();
        let finite = found.iter().copied().filter(|height| height.is_finite());
        let lowest = finite.clone().reduce(f32::min).unwrap_or(0.0);
        let range = finite.fold(lowest, f32::max) - lowest;
        let size = with_volume(Vec3::new(size.x, range.max(lowest.abs() * 0.01), size.y));
        let mut shares = found.iter().map(|height| (height - lowest) / size.y);
        let next = |_| shares.next().filter(|it| it.is_finite()).unwrap_or(0.0);
        Self {
            heights: Heights::from_fn(samples, lowest / size.y, next).into(),
            size,
        }
    }

    /// The height that boids meet at this x and z, in the entity's own space. Beyond the edge it
    /// is that of the edge.
    pub fn height_at(&self, place: Vec2) -> f32 {
        let share = (place / self.size.xz()).clamp(Vec2::splat(-0.5), Vec2::splat(0.5));
        self.heights.height(share) * self.size.y
    }
}

impl Terrain {
    /// What its heights are scaled by.
    pub(crate) fn full_size(&self, map: Option<&HeightMap>) -> Vec3 {
        map.map_or(with_volume(self.size), |map| map.size)
    }

    pub(super) fn solid(&self, map: Option<&HeightMap>) -> Solid<'_> {
        Solid {
            scale: self.full_size(map),
            margin: self.margin,
            blocks_sight: self.blocks_sight,
            is_perch: self.perch,
            flocks: &self.flocks,
        }
    }
}

/// Level ground has no height, and a size of two numbers no depth.
fn with_volume(size: Vec3) -> Vec3 {
    let size = size.abs();
    let depth = if size.z == 0.0 { size.x } else { size.z };
    Vec3::new(size.x, size.y.max(size.x * 1e-7), depth)
}
