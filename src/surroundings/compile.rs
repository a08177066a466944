//! Turns the components in the world into each flock's list of props.

use bevy::{
    ecs::{entity::EntityHashMap, entity_disabling::Disabled, system::SystemParam},
    math::Affine3A,
    prelude::*,
    transform::helper::TransformHelper,
};

use super::{
    bins::Bins,
    components::{FlightPath, Goal, Influence, Leader, Obstacle, Push, Zone, ZoneAction, touches},
    prop::{Kind, Prop},
    region::Region,
};
use crate::{flock::Flock, model::math::unit, simulation::running::CheckedFlock};

/// The default margin of an obstacle, in steps at cruising speed.
const WARNING_STEPS: f32 = 20.0;

#[derive(Resource, Default, Deref)]
pub(crate) struct Surroundings(EntityHashMap<Nearby>);

/// What surrounds one flock.
#[derive(Default)]
pub(crate) struct Nearby {
    pub world_from_flock: Affine3A,
    pub props: Vec<Prop>,
    pub corners: Vec<Vec3>,
    pub zones: Vec<Entity>,
    pub bins: Bins,
    pub has_walls: bool,
    /// Goes up whenever props or corners change.
    pub revision: u64,
    previous: (Vec<Prop>, Vec<Vec3>),
}

impl Nearby {
    pub fn at(&self, point: Vec3) -> impl Iterator<Item = &Prop> {
        self.bins
            .at(point)
            .iter()
            .map(|&member| &self.props[member as usize])
    }

    /// From this flock's space to another's.
    pub fn to_space_of(&self, other: &Self) -> Affine3A {
        other.world_from_flock.inverse() * self.world_from_flock
    }
}

/// How a [`Leader`] has been moving, in the world's units a step.
#[derive(Component, Default)]
pub(crate) struct LeaderTrack {
    position: Option<Vec3>,
    travel: Vec3,
    heading: Vec3,
}

/// Works from `Transform`s, so it is never a frame behind and needs no `TransformPlugin`.
pub(super) fn placement(transforms: &TransformHelper, entity: Entity) -> Affine3A {
    transforms
        .compute_global_transform(entity)
        .unwrap_or_default()
        .affine()
}

impl LeaderTrack {
    pub fn follow(&mut self, position: Vec3) {
        let moved = crate::model::math::sane(
            position - self.position.replace(position).unwrap_or(position),
        );
        // Smoothed, because a leader moves by frames and a frame may hold any number of steps.
        self.travel = self.travel.lerp(moved, 0.15);
        self.heading = self.travel.try_normalize().unwrap_or(self.heading);
    }
}

pub(super) fn track_leaders(
    mut leaders: Query<(Entity, &mut LeaderTrack)>,
    transforms: TransformHelper,
) {
    for (entity, mut track) in &mut leaders {
        track.follow(placement(&transforms, entity).translation.into());
    }
}

#[derive(SystemParam)]
pub(super) struct Placed<'w, 's> {
    obstacles: Query<'w, 's, (Entity, &'static Obstacle)>,
    influences: Query<'w, 's, (Entity, &'static Influence)>,
    goals: Query<'w, 's, (Entity, &'static Goal)>,
    leaders: Query<'w, 's, (Entity, &'static Leader, &'static LeaderTrack)>,
    paths: Query<'w, 's, (Entity, &'static FlightPath)>,
    zones: Query<'w, 's, (Entity, &'static Zone)>,
    transforms: TransformHelper<'w, 's>,
}

pub(super) fn compile(
    flocks: Query<(Entity, &CheckedFlock), Allow<Disabled>>,
    placed: Placed,
    mut surroundings: ResMut<Surroundings>,
) {
    surroundings.0.retain(|flock, _| flocks.contains(*flock));
    for (entity, flock) in &flocks {
        let nearby = surroundings.0.entry(entity).or_default();
        nearby.world_from_flock = placement(&placed.transforms, entity);
        std::mem::swap(&mut nearby.props, &mut nearby.previous.0);
        std::mem::swap(&mut nearby.corners, &mut nearby.previous.1);
        placed.list(flock, nearby);
        if nearby.revision == 0
            || nearby.props != nearby.previous.0
            || nearby.corners != nearby.previous.1
        {
            nearby.bins.rebuild(&nearby.props, flock.is_3d());
            nearby.has_walls = nearby.props.iter().any(Prop::can_be_wall);
            nearby.revision += 1;
        }
    }
}

impl Placed<'_, '_> {
    fn list(&self, flock: &Flock, nearby: &mut Nearby) {
        let Nearby {
            props,
            corners,
            zones,
            world_from_flock,
            ..
        } = nearby;
        props.clear();
        corners.clear();
        zones.clear();
        let (flock_from_world, axes) = (world_from_flock.inverse(), flock.axes());
        let place = |entity| flock_from_world * placement(&self.transforms, entity);
        let at = |entity: Entity, kind| Prop {
            kind,
            source: entity.index_u32(),
            centre: Vec3::from(place(entity).translation) * axes,
            ..default()
        };
        let warning = flock.speed.cruise.max(flock.speed.min) * flock.dt * WARNING_STEPS;
        let shaped = |entity, kind, region: &Region| {
            let (scale, rotation, _) = place(entity).to_scale_rotation_translation();
            Prop {
                rotation,
                form: region.rounded_box(scale, flock.is_3d()),
                ..at(entity, kind)
            }
        };
        let touches = |filter: &[String]| touches(filter, &flock.name);

        for (entity, obstacle) in self.obstacles.iter().filter(|(_, it)| touches(&it.flocks)) {
            let kind = if obstacle.containing {
                Kind::Container
            } else {
                Kind::Solid
            };
            let reach = if obstacle.margin > 0.0 {
                obstacle.margin
            } else {
                warning
            };
            props.push(Prop {
                reach,
                ..shaped(entity, kind, &obstacle.region)
            });
        }
        for (entity, zone) in self.zones.iter().filter(|(_, it)| touches(&it.flocks)) {
            let (kind, reach) = match zone.action {
                ZoneAction::Count => (Kind::CountingZone, 0.0),
                ZoneAction::Remove => (Kind::RemovingZone, 0.0),
                ZoneAction::Hold => (Kind::HoldingZone, warning / 2.0),
            };
            props.push(Prop {
                reach,
                first: zones.len() as u32,
                ..shaped(entity, kind, &zone.region)
            });
            zones.push(entity);
        }
        for (entity, influence) in self.influences.iter().filter(|(_, it)| touches(&it.flocks)) {
            let Influence {
                strength,
                reach,
                falloff,
                calm,
                direction,
                ..
            } = *influence;
            let (kind, strength, usual) = match influence.push {
                Push::Attract => (Kind::Attract, strength, Vec3::ZERO),
                Push::Repel => (Kind::Attract, -strength, Vec3::ZERO),
                Push::Vortex => (Kind::Vortex, strength, flock.up()),
                Push::Wind => (Kind::Wind, strength, Vec3::X),
            };
            let direction =
                unit(place(entity).transform_vector3(direction.try_normalize().unwrap_or(usual)));
            props.push(Prop {
                direction,
                strength,
                reach,
                falloff: falloff.max(0.0),
                inner: calm,
                ..at(entity, kind)
            });
        }
        for (entity, goal) in self.goals.iter().filter(|(_, it)| touches(&it.flocks)) {
            props.push(Prop {
                strength: goal.weight,
                reach: goal.reach,
                inner: goal.arrival,
                ..at(entity, Kind::Goal)
            });
        }
        for (entity, leader, track) in self.leaders.iter().filter(|(_, it, _)| touches(&it.flocks))
        {
            let mut prop = Prop {
                strength: leader.weight,
                reach: leader.reach,
                inner: leader.behind,
                ..at(entity, Kind::Goal)
            };
            prop.direction = flock_from_world.transform_vector3(track.travel) * axes / flock.dt;
            prop.centre -=
                unit(flock_from_world.transform_vector3(track.heading) * axes) * leader.behind;
            props.push(prop);
        }
        for (entity, path) in self
            .paths
            .iter()
            .filter(|(_, it)| touches(&it.flocks) && it.points.len() > 1)
        {
            let (first, place) = (corners.len(), place(entity));
            let points = path
                .points
                .iter()
                .chain(path.points.first().filter(|_| path.looped));
            corners.extend(
                points
                    .map(|point| place.transform_point3(*point) * axes)
                    .filter(|point| point.is_finite()),
            );
            let prop = Prop {
                strength: path.weight,
                reach: f32::INFINITY,
                inner: path.width,
                ..at(entity, Kind::Path)
            };
            props.push(Prop {
                first: first as u32,
                corners: (corners.len() - first) as u32,
                ..prop
            });
        }
        props.retain(|prop| {
            if !prop.is_sound() {
                warn_once!(
                    "flock \"{}\" ignores a {:?} whose transform or settings are not finite",
                    flock.name,
                    prop.kind
                );
            }
            prop.is_sound()
        });
        // The order of a query depends on the history of the world, and sums must not.
        props.sort_unstable_by_key(|prop| (prop.source, prop.kind as u32));
    }
}
