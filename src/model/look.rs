//! How a flock is drawn. `shaders/boid.wgsl` colours boids the same way.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::{silhouette::Silhouette, start::BoidState};
use crate::{
    flock::Flock,
    settings::{ANY, SHARE, choice, range, settings},
};

choice! {
    /// What a boid's colour shows.
    pub enum ColorBy {
        /// Nothing: the whole flock has one colour.
        Flock = "flock",
        /// The way it flies.
        #[default]
        Heading = "heading",
        /// How fast it flies.
        Speed = "speed",
        /// How many neighbours it has.
        Neighbors = "neighbors",
    }
}

choice! {
    /// A range of colours. None depends on telling red from green.
    pub enum Palette {
        /// A wheel from blue through white to amber and violet, for headings.
        #[default]
        Twilight = "twilight",
        /// Deep blue through teal to pale yellow.
        Lagoon = "lagoon",
        /// Violet through orange to pale yellow.
        Ember = "ember",
        /// Navy to white.
        Frost = "frost",
        /// Black through blue to ochre, for light backgrounds.
        Ink = "ink",
    }
}

impl Palette {
    pub(crate) fn stops(self) -> [Srgba; 6] {
        let codes: [u32; 6] = match self {
            Self::Twilight => [0x3d6bff, 0x3fd0f0, 0xf4f7e8, 0xffb347, 0xc45ad0, 0x3d6bff],
            Self::Lagoon => [0x28338f, 0x1f6fb8, 0x18a5b8, 0x5fd3b0, 0xc2eea0, 0xfffbd0],
            Self::Ember => [0x45228a, 0x942d94, 0xdb4a6c, 0xff8a3d, 0xffc857, 0xfff6cf],
            Self::Frost => [0x1d3c80, 0x2a62b5, 0x4a90dd, 0x80bdf2, 0xbfe2fb, 0xffffff],
            Self::Ink => [0x10131c, 0x172b5c, 0x1f4f99, 0x55709a, 0x9a7a45, 0xcf8a12],
        };
        codes.map(|code| rgb(code).to_srgba())
    }

    /// Whether the last colour is the first again.
    pub(crate) fn is_wheel(self) -> bool {
        self == Self::Twilight
    }

    fn at(self, share: f32) -> Srgba {
        let stops = self.stops();
        let along = share.clamp(0.0, 1.0) * 5.0;
        let below = (along as usize).min(4);
        stops[below].mix(&stops[below + 1], along - below as f32)
    }
}

pub(crate) fn rgb(code: u32) -> Color {
    let [_, red, green, blue] = code.to_be_bytes();
    Color::srgb_u8(red, green, blue)
}

settings! {
    /// How a flock is drawn.
    #[derive(Copy)]
    pub struct Look {
        /// The shape of a boid.
        shape: Silhouette = Silhouette::Dart, ANY;
        /// The length of a boid.
        size: f32 = 10.0, range(0.0, 1e6).usual(0.1, 60.0).unit("units");
        /// What a boid's colour shows.
        color_by: ColorBy = ColorBy::Heading, ANY;
        /// The colour of the whole flock.
        color: Color as impl Into<Color> = rgb(0xf2f4f8), ANY, if |look| look.color_by == ColorBy::Flock;
        /// The colours to show it with.
        palette: Palette = Palette::Twilight, ANY, if |look| look.color_by != ColorBy::Flock;
        /// The number of neighbours that gets the palette's last colour.
        crowded: u32 = 40, range(1.0, 4000.0).unit("boids"), if |look| look.color_by == ColorBy::Neighbors;
        /// The length of the trail behind each boid.
        trail: f32 = 0.0, range(0.0, 200.0).usual(0.0, 60.0).unit("steps");
        /// How far boids lean into turns, in 3D.
        banking: f32 = 0.0, range(0.0, 10.0).usual(0.0, 3.0);
        /// How much the farthest boids take on the depth colour, in 3D.
        depth_shade: f32 = 0.0, SHARE;
        /// The colour that distant boids fade to.
        depth_color: Color as impl Into<Color> = rgb(0), ANY, if |look| look.depth_shade > 0.0;
        /// Whether the scene's lights shade the boids, in 3D.
        lit: bool = false, ANY;
    }
}

impl Look {
    /// Boids of one shape, length and colour.
    pub fn plain(shape: Silhouette, size: f32, color: impl Into<Color>) -> Self {
        Self {
            shape,
            size,
            color: color.into(),
            color_by: ColorBy::Flock,
            ..default()
        }
    }

    /// Whether drawing needs to know how each boid is turning.
    pub(crate) fn follows_turns(&self) -> bool {
        self.banking > 0.0 || self.trail > 0.0
    }
}

impl Flock {
    /// The speeds that get the palette's first and last colours.
    pub(crate) fn speed_colors(&self) -> (f32, f32) {
        let top = if self.speed.max.is_finite() {
            self.speed.max
        } else {
            self.speed.cruise * 1.5
        };
        (self.speed.min, top.max(self.speed.min + 1e-6))
    }

    /// The colour that this flock's look gives a boid, before light and depth.
    pub fn color_of(&self, boid: &BoidState) -> Srgba {
        let look = &self.look;
        let share = match look.color_by {
            _ if let Some(tint) = boid.tint => return tint,
            ColorBy::Flock => return look.color.to_srgba(),
            ColorBy::Heading => {
                let across = if self.is_3d() {
                    boid.velocity.y + boid.velocity.z
                } else {
                    boid.velocity.y
                };
                let around = across.atan2(boid.velocity.x) / TAU + 0.5;
                if look.palette.is_wheel() {
                    around
                } else {
                    1.0 - (2.0 * around - 1.0).abs()
                }
            }
            ColorBy::Speed => {
                let (slow, fast) = self.speed_colors();
                (boid.velocity.length() - slow) / (fast - slow)
            }
            ColorBy::Neighbors => boid.neighbors as f32 / look.crowded.max(1) as f32,
        };
        look.palette.at(share)
    }
}
