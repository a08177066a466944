//! How a flock is drawn.

use bevy::prelude::*;

use super::silhouette::Silhouette;
use crate::settings::{ANY, SHARE, choice, range, settings};

/// The roll, in radians, of a boid that turns by one radian in a usual step at banking 1.
pub(crate) const BANK_PER_TURN: f32 = 20.0;
pub(crate) const STEEPEST_BANK: f32 = 1.3;

/// How many times wider than its boid a glow is.
#[cfg(feature = "render")]
pub(crate) const HALO: f32 = 10.0;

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
        /// How hard it turns.
        Turn = "turn",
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
        /// Slate through silver to white.
        Silver = "silver",
        /// Nearly clear, through green to bright yellow.
        Glow = "glow",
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
            Self::Silver => [0x6c8ca1, 0x829fb2, 0x9cb7c7, 0xc8dce6, 0xedf7fa, 0xffffff],
            Self::Glow => [0x5c8a1e, 0x74a622, 0x9ccb2c, 0xc4e83e, 0xe4f75e, 0xf8ff94],
        };
        let alphas = match self {
            Self::Glow => [0.02, 0.04, 0.15, 0.55, 0.95, 1.0],
            _ => [1.0; 6],
        };
        std::array::from_fn(|at| rgb(codes[at]).to_srgba().with_alpha(alphas[at]))
    }

    /// Whether the last colour is the first again.
    pub(crate) fn is_wheel(self) -> bool {
        self == Self::Twilight
    }

    pub(crate) fn at(self, share: f32) -> Srgba {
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
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// let gulls = Look::plain(Silhouette::Bird, 12.0, Color::WHITE).with_banking(1.0);
    /// let flock = Flock::new_3d(900.0, 300.0, 900.0).with_look(gulls);
    /// ```
    ///
    /// With [`lit`](field@Self::lit), a model, a mesh or a material, a 3D camera draws a flock as it does a
    /// mesh: with shadows, prepasses, motion vectors and deferred shading. `NotShadowCaster` and
    /// `NotShadowReceiver` go on the flock, unless that has a `Mesh3d` of its own, such as a tank,
    /// which they are then about.
    ///
    /// Distant boids get simpler shapes and then become specks, which are blended and in no prepass,
    /// as trails, sprites and unlit shapes are. Translucent boids are not sorted among themselves.
    /// Bevy's 3D materials ignore a `CompositingSpace`, on boids too.
    #[derive(Copy)]
    pub struct Look {
        /// The shape of a boid.
        shape: Silhouette = Silhouette::Dart, ANY;
        /// The length of a boid.
        size: f32 = 10.0, range(0.0, 1e6).usual(0.1, 60.0).unit("units");
        /// What a boid's colour shows.
        color_by: ColorBy = ColorBy::Heading, ANY;
        /// The colour of the whole flock.
        color: Color as impl Into<Color> = rgb(0xf2f4f8), ANY,
            if |look| look.color_by == ColorBy::Flock;
        /// The colours to show it with.
        palette: Palette = Palette::Twilight, ANY, if |look| look.color_by != ColorBy::Flock;
        /// The number of neighbours that gets the palette's last colour.
        crowded: u32 = 40, range(1.0, 4000.0).unit("boids"),
            if |look| look.color_by == ColorBy::Neighbors;
        /// The length of the trail behind each boid.
        trail: f32 = 0.0, range(0.0, 200.0).usual(0.0, 60.0).unit("steps or seconds");
        /// How far boids lean into turns, in 3D, if flight gives them no real bank.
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
        self.banking > 0.0 || self.trail > 0.0 || self.color_by == ColorBy::Turn
    }
}
