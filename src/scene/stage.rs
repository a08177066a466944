//! A scene's backdrop and first view.

use bevy::prelude::*;

use crate::{
    model::look::rgb,
    settings::{ANY, PLACE, choice, range, settings},
};

choice! {
    /// What a [`Stage`] shows behind its flocks.
    #[type_path = "bevy_murmur::scene"]
    pub enum Scenery {
        /// Only a blend of its two colours.
        #[default]
        Plain = "plain",
        /// A low sun over hills.
        Dusk = "dusk",
        /// Shafts of light under water.
        Sea = "sea",
    }
}

settings! {
    /// The backdrop and first view of a scene. The `murmur` program uses it; the plugin adds
    /// no camera.
    #[derive(Copy)]
    #[reflect(Default)]
    #[type_path = "bevy_murmur::scene"]
    pub struct Stage {
        /// The colour at the top of the view.
        sky: Color as impl Into<Color> = rgb(0x070b18), ANY;
        /// The colour at the bottom of the view.
        horizon: Color as impl Into<Color> = rgb(0x101a33), ANY;
        /// What is seen behind the flocks.
        scenery: Scenery = Scenery::Plain, ANY;
        /// Whether the edges of the world are drawn.
        outline: bool = true, ANY;
        /// How much closer the camera starts than it takes to see the whole world.
        zoom: f32 = 1.0, range(0.01, 1e6).usual(0.5, 10.0);
        /// The point that the camera looks at.
        focus: Vec3 = Vec3::ZERO, PLACE;
        /// Whether the camera moves with the main flock, and fits its start instead of the world.
        follow: bool = false, ANY;
        /// How far round to the right the camera starts, in 3D.
        yaw: f32 = 25.0, range(-360.0, 360.0).unit("degrees");
        /// How far above the camera starts, in 3D.
        pitch: f32 = 15.0, range(-89.0, 89.0).unit("degrees");
    }
}
