//! The components of a boid.

use bevy::{
    ecs::{entity_disabling::Disabled, lifecycle::HookContext, world::DeferredWorld},
    prelude::*,
};

use super::{hash::SpatialHash, members::UNLISTED, residence::Residence};
use crate::flock::state::FlockState;

/// A member of a flock. Flocks spawn their own, and a game can spawn or despawn more at any time.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn hatch(mut commands: Commands, flock: Single<Entity, With<Flock>>) {
///     commands.spawn((Boid::of(*flock), Position(Vec3::ZERO), Name::new("Chick")));
/// }
/// ```
#[derive(Component, Debug, Reflect)]
#[reflect(Component)]
#[require(Position, Velocity, Acceleration)]
#[component(on_insert = join_flock, on_discard = leave_flock)]
pub struct Boid {
    #[entities]
    pub(crate) flock: Entity,
    /// Keys its random numbers, and orders snapshots.
    pub(crate) id: u32,
    /// Its place among the flock's members, which is also its row in the index if it has one.
    pub(crate) row: u32,
}

/// The id of a boid that has not yet been through a step.
pub(crate) const UNASSIGNED: u32 = u32::MAX;

impl Boid {
    /// A new member of the flock on this entity.
    pub fn of(flock: Entity) -> Self {
        Self {
            flock,
            id: UNASSIGNED,
            row: UNLISTED,
        }
    }

    /// The entity of its flock.
    pub fn flock(&self) -> Entity {
        self.flock
    }

    /// Its number in its flock, which a seed always gives the same boid.
    ///
    /// A boid that a game spawns gets one in the next step.
    pub fn id(&self) -> Option<u32> {
        Some(self.id).filter(|id| *id != UNASSIGNED)
    }
}

/// A clone is another member of the same flock, with random numbers of its own.
impl Clone for Boid {
    fn clone(&self) -> Self {
        Self::of(self.flock)
    }
}

impl SpatialHash {
    /// How many neighbours a boid saw in the last step.
    pub fn neighbor_count(&self, boid: &Boid) -> u32 {
        self.flocks
            .get(&boid.flock)
            .map_or(0, |hash| hash.neighbors(boid.row))
    }
}

pub(super) type EveryBoid = QueryState<(Entity, &'static mut Boid), Allow<Disabled>>;

/// Searches all boids, but only if the lists of members hold more or fewer than there are.
///
/// The hooks miss a boid that comes or goes while the hash is not in the world: before the plugin
/// is added, or in a `resource_scope`. A game may also replace the hash, to free its memory.
pub(super) fn mend_members(world: &mut World, boids: &mut EveryBoid) {
    let lists = world.resource::<SpatialHash>().flocks.values();
    let listed: usize = lists.map(|hash| hash.members.count()).sum();
    // Bevy adds up the lengths of tables for this, and visits no boid.
    let (present, _) = boids.iter(world).size_hint();
    if listed == present {
        return;
    }
    world.resource_scope(|world, mut hash: Mut<SpatialHash>| {
        for (flock, hash) in &mut hash.flocks {
            hash.members.retain(|entity, row| {
                let found = boids.get_manual(world, entity);
                found.is_ok_and(|(_, boid)| boid.flock == *flock && boid.row == row)
            });
        }
        for (entity, mut boid) in boids.iter_mut(world) {
            let boid = boid.bypass_change_detection();
            boid.row = hash.add_member(boid.flock, entity, boid.row);
        }
    });
}

fn join_flock(mut world: DeferredWorld, context: HookContext) {
    let Some(flock) = world.get(context.entity).map(Boid::flock) else {
        return;
    };
    let Some(mut hash) = world.get_resource_mut::<SpatialHash>() else {
        return;
    };
    let row = hash.add_member(flock, context.entity, UNLISTED);
    if let Some(mut boid) = world.get_mut::<Boid>(context.entity) {
        boid.row = row;
    }
}

fn leave_flock(mut world: DeferredWorld, context: HookContext) {
    let Some(&Boid { flock, row, id }) = world.get::<Boid>(context.entity) else {
        return;
    };
    if let Some(mut hash) = world.get_resource_mut::<SpatialHash>() {
        hash.remove_member(flock, context.entity, row);
    }
    let was_counted = id != UNASSIGNED && world.get(flock) == Some(&Residence::Entities);
    if was_counted && let Some(mut state) = world.get_mut::<FlockState>(flock) {
        state.boids = state.boids.saturating_sub(1);
    }
}

/// Where a boid is, in its flock's space. A 2D flock keeps z at zero.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Deref, DerefMut, Reflect)]
#[reflect(Component, Default)]
pub struct Position(pub Vec3);

/// How far a boid moves in a tick, in its flock's space.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Deref, DerefMut, Reflect)]
#[reflect(Component, Default)]
pub struct Velocity(pub Vec3);

/// The sum of the rules so far. Add to it; each step spends it and clears it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Deref, DerefMut, Reflect)]
#[reflect(Component, Default)]
pub struct Acceleration(pub Vec3);

/// On a boid that the game alone moves and draws, while the others see it as one of them.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn join(mut commands: Commands, flock: Single<Entity, With<Flock>>) {
///     commands.spawn((Name::new("Player"), Boid::of(*flock), Piloted, Transform::default()));
/// }
/// ```
///
/// Its [`Position`] and [`Velocity`] follow its `Transform`. With no `Transform`, write them
/// yourself. It stays an entity on any engine, and outlives its flock and any restart. Searches,
/// zones and saved states leave it out. Remove this, and the flock flies it again.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct Piloted;

/// A colour of the boid's own, in place of its flock's.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Deref, DerefMut, Reflect)]
#[reflect(Component, Default)]
pub struct Tint(pub Color);

/// Four numbers of a game's own, which a [`SavedState`](crate::SavedState) keeps with the boid.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Deref, DerefMut, Reflect)]
#[reflect(Component, Default)]
pub struct Keepsake(pub [f32; 4]);
