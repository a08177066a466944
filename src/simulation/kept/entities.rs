//! Puts boids back on the entities that they had, and the index back as it was.

use bevy::{
    ecs::{
        entity::{EntityHashMap, EntityHashSet},
        entity_disabling::Disabled,
    },
    prelude::*,
};

use crate::{
    flock::{
        boid_state::{BoidState, Carried, CarriedComponents},
        state::FlockState,
    },
    parallel::Threads,
    simulation::{
        boid::{Acceleration, Boid, Keepsake, Piloted, Position, Tint, UNASSIGNED, Velocity},
        hash::SpatialHash,
        running::{Census, CheckedFlock},
        spawn::spawn_boids,
    },
    spatial::{Entry, Senses},
};

pub(super) struct KeptEntities {
    state: FlockState,
    /// Oldest first, as the boids are.
    flown: Vec<Entity>,
    /// With their ids.
    piloted: Vec<(u32, Entity)>,
    /// A game may search the index before the next step.
    rows: Vec<(Entity, Entry)>,
    ids: Vec<u32>,
    senses: Senses,
}

/// Each with its id, oldest first.
fn members(world: &mut World, flock: Entity, piloted: bool) -> Vec<(u32, Entity)> {
    type Whole = (With<Position>, With<Velocity>, Allow<Disabled>);
    let mut boids = world.query_filtered::<(Entity, &Boid, Has<Piloted>), Whole>();
    let all = boids.iter_many(world, world.resource::<SpatialHash>().members(flock));
    let wanted = all.filter(|(_, boid, is_piloted)| boid.flock == flock && *is_piloted == piloted);
    let mut wanted: Vec<_> = wanted.map(|(entity, boid, _)| (boid.id, entity)).collect();
    wanted.sort_by_key(|(id, _)| *id);
    wanted
}

/// The next step would give new boids theirs in the order of their tables, which is not kept.
pub(super) fn give_ids(world: &mut World, flock: Entity) -> Option<()> {
    let flown = members(world, flock, false);
    for (_, entity) in flown.into_iter().filter(|(id, _)| *id == UNASSIGNED) {
        let id = world.get_mut::<Census>(flock)?.take_ids(1);
        world.get_mut::<Boid>(entity)?.id = id;
        if !world.get::<FlockState>(flock)?.engine.is_gpu() {
            world.get_mut::<FlockState>(flock)?.boids += 1;
        }
    }
    Some(())
}

impl KeptEntities {
    pub fn of(world: &mut World, flock: Entity) -> Option<Self> {
        let [flown, piloted] = [false, true].map(|piloted| members(world, flock, piloted));
        let mut kept = Self {
            state: world.get::<FlockState>(flock)?.clone(),
            flown: flown.into_iter().map(|(_, entity)| entity).collect(),
            piloted,
            rows: Vec::new(),
            ids: Vec::new(),
            senses: default(),
        };
        if let Some(hash) = world.resource::<SpatialHash>().flocks.get(&flock) {
            let row = |(row, boid): (u32, &Entity)| Some((*boid, *hash.before(row)?));
            kept.rows = (0..).zip(&hash.members.indexed).map_while(row).collect();
            kept.ids.clone_from(&hash.index.ids);
            kept.senses = hash.senses.counts_only();
        }
        Some(kept)
    }

    pub fn restore(
        &self,
        world: &mut World,
        flock: Entity,
        boids: &[BoidState],
        replaced: &mut EntityHashMap<Entity>,
    ) -> Option<()> {
        self.sort_out_members(world, flock);
        let mut missing = Vec::new();
        for (entity, state) in self.flown.iter().zip(boids) {
            match world
                .get_mut::<Boid>(*entity)
                .filter(|it| it.flock == flock)
            {
                Some(mut boid) => boid.bypass_change_detection().id = state.id,
                None => missing.push((*entity, *state)),
            }
        }
        if !missing.is_empty() {
            spawn_boids(world, flock, missing.iter().map(|(_, boid)| *boid));
            let present = members(world, flock, false);
            for (gone, boid) in missing {
                if let Ok(at) = present.binary_search_by_key(&boid.id, |(id, _)| *id) {
                    replaced.insert(gone, present[at].1);
                }
            }
        }
        let entities: Vec<_> = self
            .flown
            .iter()
            .map(|it| replaced.get_mapped(*it))
            .collect();
        write_boids(world, &entities, boids);

        let mut state = world.get_mut::<FlockState>(flock)?;
        let FlockState {
            wants_snapshot,
            engine,
            ..
        } = *state;
        *state = self.state.clone();
        state.wants_snapshot = wants_snapshot;
        state.engine = engine;
        self.restore_index(world, flock, replaced)
    }

    /// Despawns the boids that were born since, and gives back those that were taken or let go.
    fn sort_out_members(&self, world: &mut World, flock: Entity) {
        let flown: EntityHashSet = self.flown.iter().copied().collect();
        for (_, entity) in members(world, flock, true) {
            if let Ok(mut entity) = world.get_entity_mut(entity) {
                if flown.contains(&entity.id()) {
                    entity.remove::<Piloted>();
                } else if let Some(mut boid) = entity.get_mut::<Boid>() {
                    boid.id = UNASSIGNED;
                }
            }
        }
        for &(id, entity) in &self.piloted {
            if let Some(mut boid) = world.get_mut::<Boid>(entity).filter(|it| it.flock == flock) {
                boid.id = id;
                world.entity_mut(entity).insert_if_new(Piloted);
            }
        }
        for (_, entity) in members(world, flock, false) {
            if !flown.contains(&entity) {
                world.try_despawn(entity).ok();
            }
        }
    }

    fn restore_index(
        &self,
        world: &mut World,
        flock: Entity,
        replaced: &mut EntityHashMap<Entity>,
    ) -> Option<()> {
        let settings = world.get::<CheckedFlock>(flock)?.0.clone();
        let engine = world.get::<FlockState>(flock)?.engine;
        let threads = *world.resource::<Threads>();
        let mut boids = world.query_filtered::<&mut Boid, Allow<Disabled>>();
        let mut hashes = world.resource_mut::<SpatialHash>();
        let hash = hashes.flocks.entry(flock).or_default();
        let entry = |(_, it): &(Entity, Entry)| Entry::new(&settings, it.position, it.velocity);
        hash.index.entries.clear();
        hash.index.entries.extend(self.rows.iter().map(entry));
        hash.index.ids.clone_from(&self.ids);
        hash.index.rebuild(&settings, engine, threads);
        hash.senses = self.senses.counts_only();
        hash.members
            .list_by_row(self.rows.iter().map(|(boid, _)| replaced.get_mapped(*boid)));
        for (entity, row) in Vec::from_iter(hash.members.rows()) {
            if let Ok(mut boid) = boids.get_mut(world, entity) {
                boid.bypass_change_detection().row = row;
            }
        }
        Some(())
    }
}

type WrittenBoid<'a> = (
    (&'a mut Position, &'a mut Velocity, &'a mut Acceleration),
    (Option<&'a Tint>, Option<&'a Keepsake>),
    CarriedComponents,
);

fn write_boids(world: &mut World, entities: &[Entity], boids: &[BoidState]) {
    let pairs = || entities.iter().copied().zip(boids);
    let mut present = world.query_filtered::<WrittenBoid, Allow<Disabled>>();
    let mut is_carried = [false; Carried::COUNT];
    for (entity, boid) in pairs() {
        let Ok((motion, (tint, keepsake), carried)) = present.get_mut(world, entity) else {
            continue;
        };
        let (mut position, mut velocity, mut acceleration) = motion;
        position.0 = boid.position;
        velocity.0 = boid.velocity;
        acceleration.0 = Vec3::ZERO;
        for kind in Carried::ALL {
            is_carried[kind as usize] |= carried.has(kind);
        }
        let is_same_tint = tint.map(|tint| tint.to_srgba()) == boid.tint;
        let is_same_keepsake = keepsake.map(|keepsake| keepsake.0) == boid.keepsake;
        if !is_same_keepsake {
            set(world, entity, boid.keepsake.map(Keepsake));
        }
        if !is_same_tint {
            set(world, entity, boid.tint.map(|tint| Tint(tint.into())));
        }
    }
    for carried in Carried::ALL {
        if is_carried[carried as usize] || carried.is_in_use(boids) {
            carried.insert(world, pairs());
        }
    }
}

fn set<C: Component>(world: &mut World, entity: Entity, component: Option<C>) {
    if let Ok(mut entity) = world.get_entity_mut(entity) {
        match component {
            Some(component) => entity.insert(component),
            None => entity.remove::<C>(),
        };
    }
}
