//! The entities that a scene has spawned.

use bevy::prelude::*;

/// The entities that a [`FlockScene`](crate::FlockScene) on the same entity has spawned.
///
/// [`StartingBoids`](crate::StartingBoids) on the scene's entity go to its main flock.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[component(clone_behavior = Ignore)]
#[type_path = "bevy_murmur::scene::spawn"]
pub struct SceneParts {
    pub(super) flocks: Vec<Entity>,
    /// A list for each kind of placed thing, in the order of the scene's fields.
    pub(super) props: [Vec<Entity>; 7],
}

impl SceneParts {
    /// The main flock and then the others. Empty until the frame after the scene is spawned.
    pub fn flocks(&self) -> &[Entity] {
        &self.flocks
    }
}
