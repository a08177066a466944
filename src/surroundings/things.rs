//! The things in the world, and the props that they are to a flock.

use bevy::{
    ecs::system::SystemParam, math::Affine3A, prelude::*, transform::helper::TransformHelper,
};

use super::{
    bakes::{Bakes, Lack, Solid, Supply},
    filter::{OnlyFlocks, touches},
    goal::Goal,
    history::EarlierTransform,
    influence::Influence,
    leader::Leader,
    nearby::Nearby,
    obstacle::Obstacle,
    path::{FlightPath, PathNumber},
    perch::{self, Perch, Share},
    placement::{Placement, world_from},
    prop::Prop,
    solid_model::SolidModel,
    terrain::{HeightMap, Terrain},
    track::Track,
    zone::Zone,
};
use crate::{
    background::Worker, flock::Flock, parallel::Threads, simulation::running::CheckedFlock,
};

type AnySolid = (
    Entity,
    AnyOf<(&'static SolidModel, &'static Terrain)>,
    Option<&'static HeightMap>,
    &'static Supply,
);

#[derive(SystemParam)]
pub(super) struct Things<'w, 's> {
    obstacles: Query<'w, 's, (Entity, &'static Obstacle)>,
    pub solids: Query<'w, 's, AnySolid>,
    influences: Query<'w, 's, (Entity, &'static Influence)>,
    pub goals: Query<'w, 's, (Entity, &'static Goal)>,
    leaders: Query<'w, 's, (Entity, &'static Leader, &'static Track)>,
    pub paths: Query<'w, 's, (Entity, &'static FlightPath, Option<&'static PathNumber>)>,
    perches: Query<'w, 's, (Entity, &'static Perch)>,
    flocks: Query<'w, 's, (Entity, &'static CheckedFlock)>,
    zones: Query<'w, 's, (Entity, &'static Zone)>,
    filters: Query<'w, 's, &'static OnlyFlocks>,
    pub transforms: TransformHelper<'w, 's>,
    earlier: Query<'w, 's, &'static EarlierTransform>,
    parents: Query<'w, 's, &'static ChildOf>,
    locals: Query<'w, 's, &'static Transform>,
    worker: Res<'w, Worker>,
    threads: Res<'w, Threads>,
}

/// Places a thing that has a `flocks` filter, unless it does not touch the flock.
pub(super) trait Placer<'a>: Fn(Entity, &[String]) -> Option<Placement<'a>> {}

impl<'a, F: Fn(Entity, &[String]) -> Option<Placement<'a>>> Placer<'a> for F {}

impl Things<'_, '_> {
    /// A portable flight must not depend on how long a bake or a route takes.
    pub fn worker_for(&self, flock: &Flock) -> Worker {
        if flock.portable {
            Worker::Waiting(*self.threads)
        } else {
            *self.worker
        }
    }

    /// As `world_from` gave it in an earlier step, to the bit.
    fn world_from_earlier(
        &self,
        entity: Entity,
        when: fn(&EarlierTransform) -> Transform,
    ) -> Option<Affine3A> {
        let mut global = GlobalTransform::from(when(self.earlier.get(entity).ok()?));
        for ancestor in self.parents.iter_ancestors(entity) {
            global = *self.locals.get(ancestor).ok()? * global;
        }
        Some(global.affine())
    }

    pub fn placer<'a>(&'a self, flock_entity: Entity, flock: &'a Flock) -> impl Placer<'a> {
        let flock_from_world = world_from(&self.transforms, flock_entity).inverse();
        move |entity: Entity, filter: &[String]| {
            let only = self.filters.get(entity).ok();
            touches(filter, only, (flock_entity, flock)).then(|| Placement {
                flock,
                flock_entity,
                entity,
                flock_from_world,
                flock_from_entity: flock_from_world * world_from(&self.transforms, entity),
                flock_from_earlier: self
                    .world_from_earlier(entity, |it| it.step_start)
                    .map(|earlier| flock_from_world * earlier),
            })
        }
    }

    /// Places things where routes are planned for.
    pub fn planning_placer<'a>(
        &'a self,
        flock_entity: Entity,
        flock: &'a Flock,
    ) -> impl Placer<'a> {
        let place = self.placer(flock_entity, flock);
        move |entity: Entity, filter: &[String]| {
            let mut at = place(entity, filter)?;
            if let Some(planned) = self.world_from_earlier(entity, |it| it.planning) {
                at.flock_from_entity = at.flock_from_world * planned;
            }
            at.flock_from_earlier = None;
            Some(at)
        }
    }

    /// The walls alone, with no past.
    pub fn walls<'a>(&self, flock: &Flock, place: &impl Placer<'a>, bakes: &mut Bakes) -> Nearby {
        let mut nearby = Nearby::default();
        nearby.refill(flock, 0, |nearby| self.list_walls(place, bakes, nearby));
        nearby
    }

    pub fn list_walls<'a>(&self, place: &impl Placer<'a>, bakes: &mut Bakes, nearby: &mut Nearby) {
        for (entity, obstacle) in &self.obstacles {
            let prop = place(entity, &obstacle.flocks).map(|at| obstacle.prop(&at));
            nearby.props.extend(prop);
        }
        for (entity, (_, terrain), _, supply) in &self.solids {
            let Some(mut solid) = self.solid(entity) else {
                continue;
            };
            let Some(at) = place(entity, solid.flocks) else {
                continue;
            };
            if terrain.is_some() && !at.flock.is_3d() {
                solid.scale.z = solid.scale.x;
            }
            match bakes.prop(self.worker_for(at.flock), &solid, supply, &at) {
                Ok(prop) => nearby.props.push(prop),
                Err(Lack::Pending) => bakes.is_behind = true,
                Err(Lack::Failed(why)) => nearby.problem = Some(why),
                Err(Lack::Empty) => {}
            }
        }
    }

    /// Nothing if the flock does not land.
    fn share(&self, at: &Placement, filter: &[String]) -> Option<Share> {
        let flocks = self.flocks.iter();
        let only = self.filters.get(at.entity).ok();
        let sharing = flocks.filter(|(entity, flock)| {
            flock.landing.rest > 0.0 && touches(filter, only, (*entity, flock))
        });
        let indices = sharing.map(|(flock, _)| flock.index_u32());
        let own = at.flock_entity.index_u32();
        indices.clone().any(|index| index == own).then(|| Share {
            before: indices.clone().filter(|index| *index < own).count() as u32,
            flocks: indices.count() as u32,
        })
    }

    /// Also those on the solids that have been listed.
    pub fn list_perches<'a>(&self, place: &impl Placer<'a>, props: &mut Vec<Prop>) {
        for number in 0..props.len() {
            let on_solid = |solid: &Prop| {
                let spots = Some(solid.baked()?.spots.clone()).filter(|it| !it.0.is_empty())?;
                let entity = solid.source?;
                let settings = self.solid(entity).filter(|it| it.is_perch)?;
                let at = place(entity, settings.flocks)?;
                perch::with_spots(solid, spots, &at, self.share(&at, settings.flocks)?)
            };
            props.extend(on_solid(&props[number]));
        }
        for (entity, perch) in &self.perches {
            let placed = place(entity, &perch.flocks);
            props.extend(placed.and_then(|at| perch.prop(&at, self.share(&at, &perch.flocks)?)));
        }
    }

    fn solid(&self, entity: Entity) -> Option<Solid<'_>> {
        let (_, (model, terrain), map, _) = self.solids.get(entity).ok()?;
        terrain
            .map(|it| it.solid(map))
            .or(model.map(SolidModel::solid))
    }

    pub fn list_others<'a>(
        &self,
        place: &impl Placer<'a>,
        paths: impl Iterator<Item = Entity>,
        nearby: &mut Nearby,
    ) {
        let Nearby {
            props,
            corners,
            zones,
            ..
        } = nearby;
        for (entity, zone) in &self.zones {
            if let Some(at) = place(entity, &zone.flocks) {
                props.push(zone.prop(&at, zones.len()));
                zones.push(entity);
            }
        }
        for (entity, influence) in &self.influences {
            props.extend(place(entity, &influence.flocks).map(|at| influence.prop(&at)));
        }
        for (entity, goal) in &self.goals {
            props.extend(place(entity, &goal.flocks).map(|at| goal.prop(&at)));
        }
        for (entity, leader, track) in &self.leaders {
            props.extend(place(entity, &leader.flocks).map(|at| leader.prop(track, &at)));
        }
        for (entity, path, _) in self.paths.iter_many(paths) {
            props.extend(place(entity, &path.flocks).and_then(|at| path.prop(&at, corners)));
        }
    }
}
