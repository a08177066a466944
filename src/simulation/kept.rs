//! Parts of a running world, kept to be put back later.

mod entities;
pub(crate) mod flight;

use bevy::{
    ecs::{entity::EntityHashMap, entity_disabling::Disabled},
    prelude::*,
};

/// One component, of all entities that have it.
pub(crate) struct Kept<C>(Vec<(Entity, C)>);

impl<C: Component + Clone> Kept<C> {
    pub fn all(world: &mut World) -> Self {
        let mut owners = world.query_filtered::<(Entity, &C), Allow<Disabled>>();
        Self(
            owners
                .iter(world)
                .map(|(entity, it)| (entity, it.clone()))
                .collect(),
        )
    }

    /// `replaced` has the entities that stand for others. `undo` gets each that has gained one since.
    pub fn put_back(
        &self,
        world: &mut World,
        replaced: &mut EntityHashMap<Entity>,
        undo: impl Fn(EntityWorldMut),
    ) {
        let mut kept = EntityHashMap::new();
        for (entity, component) in &self.0 {
            let mut component = component.clone();
            C::map_entities(&mut component, replaced);
            kept.insert(replaced.get_mapped(*entity), component);
        }
        let mut owners = world.query_filtered::<Entity, (With<C>, Allow<Disabled>)>();
        let newer: Vec<_> = owners
            .iter(world)
            .filter(|it| !kept.contains_key(it))
            .collect();
        for entity in newer {
            if let Ok(entity) = world.get_entity_mut(entity) {
                undo(entity);
            }
        }
        // Some may have gone.
        world.try_insert_batch(kept).ok();
    }
}
