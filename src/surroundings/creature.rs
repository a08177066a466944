//! Creatures: entities that flocks react to, with no flock of their own.

use bevy::prelude::*;

use super::track::Track;
use crate::settings::{ANY, settings};

settings! {
    /// Makes any entity a threat or a prey. A [`Reaction`](crate::Reaction) to its name treats it
    /// as a boid that is where its `Transform` is.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// fn setup(mut commands: Commands) {
    ///     let hunger = Reaction::new(Attitude::Chase, "bait", 300.0);
    ///     commands.spawn(Flock::default().with_reactions([hunger]));
    ///     commands.spawn((Creature::default().with_name("bait"), Transform::from_xyz(90.0, 0.0, 0.0)));
    /// }
    /// ```
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform, Track)]
    pub struct Creature {
        /// What reactions call it; ready animals flee from "threat". Creatures and flocks may share a name.
        name: String as impl Into<String> = "threat".into(), ANY;
    }
}
