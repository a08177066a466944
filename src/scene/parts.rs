//! The entities that a scene has spawned.

use bevy::{
    ecs::entity::{ComponentCloneCtx, SourceComponent},
    prelude::*,
};

/// The entities that a [`FlockScene`](crate::FlockScene) on the same entity has spawned.
///
/// [`StartingBoids`](crate::StartingBoids) on the scene's entity go to its main flock.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[component(clone_behavior = Custom(clone_parts))]
#[type_path = "bevy_murmur::scene::spawn"]
pub struct SceneParts {
    #[entities]
    pub(super) flocks: Vec<Entity>,
    /// A list for each kind of placed thing, in the order of the scene's fields.
    #[entities]
    pub(super) props: [Vec<Entity>; 7],
    /// The same from the models on. Games have stored the list above with its length.
    #[entities]
    #[reflect(default)]
    pub(super) more_props: [Vec<Entity>; 3],
    #[entities]
    #[reflect(default)]
    pub(super) creatures: Vec<Entity>,
}

impl SceneParts {
    /// The main flock and then the others. Empty until the frame after the scene is spawned.
    pub fn flocks(&self) -> &[Entity] {
        &self.flocks
    }
}

/// Two scenes must never share a part. One that is cloned with its children takes their clones,
/// one that is cloned alone spawns its own, and one that is moved keeps those that it had.
fn clone_parts(source: &SourceComponent, context: &mut ComponentCloneCtx) {
    let Some(mut parts) = source.read::<SceneParts>().cloned() else {
        return;
    };
    if !context.linked_cloning() {
        if context.moving() {
            context.write_target_component(parts);
        }
        return;
    }
    let target = context.target();
    // The children's clones are not known until each of the scene's components has been seen.
    context.queue_deferred(move |world, mapper| {
        for part in parts.flocks.iter_mut().chain(
            parts
                .props
                .iter_mut()
                .chain(&mut parts.more_props)
                .chain([&mut parts.creatures])
                .flatten(),
        ) {
            let clone = mapper.get_mapped(*part);
            *part = if clone == *part {
                Entity::PLACEHOLDER
            } else {
                clone
            };
        }
        if let Ok(mut target) = world.get_entity_mut(target) {
            target.insert(parts);
        }
    });
}
