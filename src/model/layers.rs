//! Layers, which hide lower boids from higher ones.

use crate::settings::{ANY, LENGTH, choice, settings};

choice! {
    /// An axis of a flock's space.
    #[type_path = "bevy_murmur::model::rule"]
    pub enum WorldAxis {
        /// Across.
        X = "x",
        /// Up.
        Y = "y",
        /// In depth.
        #[default]
        Z = "z",
    }
}

settings! {
    /// Slices of the world. A boid sees only into its own and higher ones.
    #[derive(Copy)]
    #[type_path = "bevy_murmur::model::rule"]
    pub struct Layers {
        /// How thick a layer is; 0 turns layers off.
        thickness: f32 = 0.0, LENGTH;
        /// The axis that layers are stacked along.
        axis: WorldAxis = WorldAxis::Z, ANY;
    }
}
