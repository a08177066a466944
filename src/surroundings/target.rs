//! What each reaction of a flock is to, in one step.
//!
//! The creatures of one reaction are indexed as if they were a flock in the space of the one that
//! reacts, so both engines find the nearest as they do among boids.

use bevy::{
    ecs::system::SystemParam, math::Affine3A, prelude::*, transform::helper::TransformHelper,
};

use super::{creature::Creature, placement::world_from, track::Track};
use crate::{
    flock::Flock,
    model::{bounds::Edges, engine::Engine},
    parallel::Threads,
    rules::Reaction,
    simulation::{
        boid::{Boid, Position, Velocity},
        running::CheckedFlock,
    },
    spatial::{Entry, Index},
};

#[derive(Clone, Copy)]
pub(crate) struct Target {
    /// Its number among the flock's reactions.
    pub reaction: usize,
    /// With none, it is that reaction's creatures.
    pub flock: Option<Entity>,
}

/// The creatures of one reaction.
#[derive(Default)]
pub(crate) struct Creatures {
    /// By row.
    pub entities: Vec<Entity>,
    pub index: Index,
    /// Settings for the index. Creatures do not wrap.
    pub flock: Flock,
}

/// Those of one flock. Both lists are in order of entity, so sums do not depend on a query's order.
#[derive(Default)]
pub(crate) struct Targets {
    pub list: Vec<Target>,
    /// By reaction.
    pub creatures: Vec<Creatures>,
}

#[derive(SystemParam)]
pub(super) struct Candidates<'w, 's> {
    flocks: Query<'w, 's, (Entity, &'static CheckedFlock)>,
    creatures: Query<'w, 's, (Entity, &'static Creature)>,
    boids: Query<'w, 's, (&'static Boid, &'static Position, &'static Velocity)>,
    others: Query<'w, 's, Option<&'static Track>, (With<Transform>, Without<Flock>)>,
    transforms: TransformHelper<'w, 's>,
    commands: Commands<'w, 's>,
}

impl Targets {
    pub(super) fn refill(&mut self, (entity, flock): (Entity, &Flock), all: &mut Candidates) {
        self.list.clear();
        self.creatures.resize_with(flock.reactions.len(), default);
        for (number, reaction) in flock.reactions.iter().enumerate() {
            let is_meant = |other: Entity, name: &str| {
                other != entity
                    && reaction
                        .entity
                        .map_or(name == reaction.flock, |it| it == other)
            };
            let target = |flock| Target {
                reaction: number,
                flock,
            };
            let first = self.list.len();
            let flocks = all
                .flocks
                .iter()
                .filter(|(other, it)| is_meant(*other, &it.name));
            for (other, settings) in flocks {
                if let Some([swayed, by]) = spoils_portable(flock, reaction, settings) {
                    warn_once!(
                        "flock \"{swayed}\" is portable, so \"{by}\", which it meets, must be too"
                    );
                }
                self.list.push(target(Some(other)));
            }
            self.list[first..].sort_unstable_by_key(|it| it.flock.map(Entity::index_u32));

            let creatures = &mut self.creatures[number];
            creatures.refill(reaction, (entity, flock), all);
            if !creatures.entities.is_empty() {
                self.list.push(target(None));
            }
        }
    }
}

/// The names of a portable flock and of one that is not, if this lets the second change the first.
fn spoils_portable<'a>(
    flock: &'a Flock,
    reaction: &Reaction,
    other: &'a Flock,
) -> Option<[&'a str; 2]> {
    match (flock.portable, other.portable) {
        (true, false) => Some([&flock.name, &other.name]),
        (false, true) if reaction.catches() => Some([&other.name, &flock.name]),
        _ => None,
    }
}

impl Creatures {
    fn refill(
        &mut self,
        reaction: &Reaction,
        (entity, flock): (Entity, &Flock),
        all: &mut Candidates,
    ) {
        self.entities.clear();
        if let Some(only) = reaction.entity {
            self.entities.push(only);
        } else {
            let named = all
                .creatures
                .iter()
                .filter(|(_, it)| it.name == reaction.flock);
            self.entities.extend(named.map(|(creature, _)| creature));
            self.entities.sort_unstable_by_key(|it| it.index_u32());
        }
        if self.entities.is_empty() {
            return;
        }
        self.flock.world = flock.world.with_edges(Edges::Open);
        self.flock.nearest = 1;
        let flock_from_world = world_from(&all.transforms, entity).inverse();
        let entries = &mut self.index.entries;
        entries.clear();
        self.entities.retain(|creature| {
            let seen = all.seen(*creature, &flock_from_world, flock.dt);
            let seen = seen.filter(|it| it.position.is_finite());
            entries.extend(seen.map(|it| Entry::new(&self.flock, it.position, it.velocity)));
            seen.is_some()
        });
        self.index.rebuild(&self.flock, Engine::Tree, Threads(1));
    }
}

impl Candidates<'_, '_> {
    /// Nothing for a flock, or an entity that has gone or has no place.
    fn seen(&mut self, entity: Entity, flock_from_world: &Affine3A, dt: f32) -> Option<Entry> {
        if let Ok((boid, position, velocity)) = self.boids.get(entity) {
            let ours_from_theirs = *flock_from_world * world_from(&self.transforms, boid.flock);
            return Some(Entry {
                position: ours_from_theirs.transform_point3(position.0),
                velocity: ours_from_theirs.transform_vector3(velocity.0),
            });
        }
        let track = self.others.get(entity).ok()?;
        if track.is_none() {
            self.commands.entity(entity).try_insert(Track::default());
        }
        let place = world_from(&self.transforms, entity).translation;
        let travel = track.map_or(Vec3::ZERO, |track| track.travel);
        Some(Entry {
            position: flock_from_world.transform_point3(place.into()),
            velocity: flock_from_world.transform_vector3(travel) / dt,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Attitude;

    #[test]
    fn a_portable_flock_is_spoilt_by_what_it_heeds_and_by_what_catches_it() {
        let sure = Flock::default().with_name("sure").with_portable(true);
        let quick = Flock::default().with_name("quick");
        let chase = Reaction::new(Attitude::Chase, "", 9.0);
        let catch = chase.clone().with_catch(1.0);
        let spoilt = Some(["sure", "quick"]);
        assert_eq!(spoils_portable(&sure, &chase, &quick), spoilt);
        assert_eq!(spoils_portable(&quick, &catch, &sure), spoilt);
        assert_eq!(spoils_portable(&quick, &chase, &sure), None);
        assert_eq!(spoils_portable(&sure, &catch, &sure), None);
    }
}
