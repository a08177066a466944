//! Which flocks a thing acts on.

use bevy::prelude::*;

use crate::flock::Flock;

/// Beside an obstacle, a goal, a zone or the like: it acts only on these flocks, and on any that
/// its `flocks` list names.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn setup(mut commands: Commands) {
///     let gulls = commands.spawn(Flock::default()).id();
///     commands.spawn((Goal::default(), OnlyFlocks(vec![gulls])));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default)]
pub struct OnlyFlocks(#[entities] pub Vec<Entity>);

/// Whether a thing with these filters acts on a flock.
pub(super) fn touches(
    names: &[String],
    only: Option<&OnlyFlocks>,
    (entity, flock): (Entity, &Flock),
) -> bool {
    names.contains(&flock.name) || only.map_or(names.is_empty(), |it| it.0.contains(&entity))
}
