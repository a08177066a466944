//! Each flock's list of props.

use bevy::{
    ecs::entity::EntityHashMap, math::Affine3A, platform::collections::HashMap, prelude::*,
};

use super::{
    across,
    bins::Bins,
    closed_edges::closed_by,
    history::History,
    pose::Contact,
    prop::{Kind, Prop},
    table::{self, Table},
    target::Targets,
};
use crate::flock::Flock;

/// The most that a prop may turn, in radians, while a boid's way past it is taken to be straight.
const STRAIGHT_TURN: f32 = 0.2;

/// How far from a flat wall boids look for a way round it, in its margins.
const FORESIGHT: f32 = 3.0;

/// By flock.
#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct Surroundings(EntityHashMap<Nearby>);

/// Which parts of the work a flock's props call for.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Contents {
    pub walls: bool,
    pub zones: bool,
    pub paths: bool,
    /// Influences, goals or paths.
    pub pulls: bool,
    /// Whether it matters which pull is the strongest: to arrive there, or to get past walls.
    pub aims: bool,
    pub meshes: bool,
    pub terrains: bool,
    /// Walls that block sight.
    pub screens: bool,
    pub routes: bool,
    pub perches: bool,
}

/// What surrounds one flock.
#[derive(Default)]
pub(crate) struct Nearby {
    pub world_from_flock: Affine3A,
    pub props: Vec<Prop>,
    /// Those of all paths, each with the length of its path beyond it in w.
    pub corners: Vec<Vec4>,
    pub zones: Vec<Entity>,
    pub targets: Targets,
    pub bins: Bins,
    pub has: Contents,
    /// Those of the props, each once.
    pub tables: Vec<Table>,
    /// Why a solid is left out, if any is.
    pub problem: Option<String>,
    /// How many parts a step is cut into, so that no prop turns far in one.
    pub parts: u32,
    /// Goes up whenever props or corners change.
    pub revision: u64,
    /// The flock's step that the lists are for.
    step: u64,
    history: History,
}

/// What the next step compares its props with.
pub(super) struct LastStep {
    world_from_flock: Affine3A,
    props: Vec<Prop>,
    corners: Vec<Vec4>,
    step: u64,
}

impl Nearby {
    /// The props that may matter at a point.
    #[inline]
    pub fn at(&self, point: Vec3) -> impl Iterator<Item = &Prop> + Clone {
        self.bins
            .at(point)
            .iter()
            .map(|&member| &self.props[member as usize])
    }

    /// The props that may matter between two points, each once.
    pub fn between(&self, from: Vec3, to: Vec3) -> impl Iterator<Item = &Prop> {
        self.bins
            .between(from, to)
            .map(|&member| &self.props[member as usize])
    }

    /// The first of the wanted obstacles that a line meets. `skin` is that of a boid there.
    pub fn cast(
        &self,
        from: Vec3,
        travel: Vec3,
        skin: f32,
        is_wanted: impl Fn(&Prop) -> bool,
    ) -> Option<Contact> {
        self.between(from, from + travel)
            .filter(|prop| prop.is_obstacle() && is_wanted(prop))
            .filter_map(|prop| prop.cast(from, travel, skin / 8.0))
            .min_by(|a, b| a.share.total_cmp(&b.share))
    }

    /// None of the wanted obstacles is nearer to a point than this, which is at most `radius`.
    pub fn clearance(&self, point: Vec3, radius: f32, is_wanted: impl Fn(&Prop) -> bool) -> f32 {
        self.between(point - radius, point + radius)
            .filter(|prop| prop.is_obstacle() && is_wanted(prop))
            .fold(radius, |least, prop| least.min(prop.clearance(point)))
    }

    /// Whether a boid that begins the step in a container or a holding zone would be outside it at
    /// another place, at a share of the step.
    pub fn would_escape(&self, from: Vec3, to: Vec3, share: f32) -> bool {
        self.at(from).any(|prop| {
            prop.kind != Kind::Solid && prop.is_wall_to(from) && !prop.pose_at(share).contains(to)
        })
    }

    /// From this flock's space to another's.
    pub fn to_space_of(&self, other: &Self) -> Affine3A {
        other.world_from_flock.inverse() * self.world_from_flock
    }

    pub(super) fn last_step(&self) -> LastStep {
        LastStep {
            world_from_flock: self.world_from_flock,
            props: self.props.clone(),
            corners: self.corners.clone(),
            step: self.step,
        }
    }

    pub(super) fn go_back_to(&mut self, last: &LastStep, is_3d: bool) {
        self.world_from_flock = last.world_from_flock;
        self.props.clone_from(&last.props);
        self.corners.clone_from(&last.corners);
        self.step = last.step;
        self.take_stock(is_3d);
    }

    /// Moves the last step's things within the flock's space, as that has moved the other way.
    pub(super) fn shift(&mut self, by: Vec3) {
        for prop in &mut self.props {
            prop.pose.centre += by;
            prop.before.centre += by;
        }
        for corner in &mut self.corners {
            *corner += by.extend(0.0);
        }
        self.world_from_flock *= Affine3A::from_translation(-by);
        self.history.rounding =
            Some(1e-6 * (self.world_from_flock.inverse().translation.length() + by.length()));
    }

    /// Empties the lists, has them filled anew, and bins them again if they differ from before.
    pub(super) fn refill(&mut self, flock: &Flock, step: u64, fill: impl FnOnce(&mut Self)) {
        std::mem::swap(&mut self.props, &mut self.history.props);
        std::mem::swap(&mut self.corners, &mut self.history.corners);
        // A flock that is disabled, or between two engines, stays at its step.
        self.history.is_valid = self.revision > 0 && step.wrapping_sub(self.step) <= 1;
        self.step = step;
        self.props.clear();
        self.corners.clear();
        self.zones.clear();
        self.problem = None;
        fill(self);
        self.keep_sound(flock);
        // The order of a query depends on the history of the world, and sums must not.
        self.props.sort_unstable_by_key(|prop| {
            (
                prop.source.map(Entity::index_u32),
                prop.kind as u32,
                prop.table.is_some(),
            )
        });
        self.list_tables();
        self.complete_props(flock);
        if self.history.rounding.take().is_some()
            || self.revision == 0
            || self.props != self.history.props
            || self.corners != self.history.corners
        {
            self.take_stock(flock.is_3d());
        }
    }

    fn keep_sound(&mut self, flock: &Flock) {
        self.props.retain(|prop| {
            if !prop.is_sound() {
                warn_once!(
                    "flock \"{}\" ignores a {:?} whose transform or settings are not finite",
                    flock.name,
                    prop.kind
                );
            }
            prop.is_sound()
        });
    }

    /// Leaves out the props whose tables do not fit.
    fn list_tables(&mut self) {
        self.tables.clear();
        let mut fits = HashMap::new();
        let mut bytes = 0;
        self.props.retain(|prop| {
            let Some(table) = &prop.table else {
                return true;
            };
            *fits.entry(table.address()).or_insert_with(|| {
                let fits = bytes + table.bytes() <= table::MOST_BYTES;
                if fits {
                    bytes += table.bytes();
                    self.tables.push(table.clone());
                } else {
                    let most = table::MOST_BYTES >> 20;
                    let why = format!(
                        "a solid or a route is left out, as all would take over {most} MiB"
                    );
                    self.problem.get_or_insert(why);
                }
                fits
            })
        });
    }

    /// Adds to each prop what depends on its past, on the other props and on the world.
    fn complete_props(&mut self, flock: &Flock) {
        let are_drawn = self.props.iter().any(Prop::draws_boids);
        let mut spots = 0;
        for prop in &mut self.props {
            if prop.kind == Kind::Perch {
                prop.spots_before = spots;
                spots += prop.corners.count;
            }
            self.history.recall(prop, &self.corners, flock);
            if are_drawn && prop.kind == Kind::Solid {
                let is_flat = prop.pose.form.has_faces() || prop.baked().is_some();
                prop.inner = prop.reach * if is_flat { FORESIGHT } else { 1.0 };
            }
            if let Some(size) = flock.world.period()
                && !prop.is_zone()
                && !matches!(prop.kind, Kind::Container | Kind::Perch)
                && prop.baked().is_none()
            {
                let [body, reach] = [0.0, prop.reach].map(|around| prop.start().extent(around));
                prop.period = if prop.kind == Kind::Path {
                    size
                } else {
                    across::period_of(size, body, reach)
                };
            }
            prop.set_bound(flock.axes());
        }
        if are_drawn {
            self.complete_pulls(flock);
        }
    }

    /// Tells goals, paths and attractors what walls and zones mean for them.
    fn complete_pulls(&mut self, flock: &Flock) {
        let size = flock.world.size;
        let mut closed_by_obstacles = None;
        for number in 0..self.props.len() {
            if !self.props[number].draws_boids() {
                continue;
            }
            let mut pull = self.props[number].clone();
            let place = match self.corners[pull.corners.range()].last() {
                Some(end) => end.xyz(),
                None => pull.pose.centre,
            };
            let zones_there = |kind| {
                let zones = self.props.iter().filter(move |prop| prop.kind == kind);
                zones.filter(move |zone| zone.pose.contains(place))
            };
            // A crowd that waited its turn could arch over a small exit.
            pull.is_resting_place &= zones_there(Kind::RemovingZone).next().is_none();
            let has_long_way =
                pull.period.cmpgt(Vec3::ZERO) & size.cmplt(Vec3::splat(pull.reach * 2.0));
            if has_long_way.any() {
                let obstacles = self.props.iter().filter(|prop| prop.is_obstacle());
                let closed = *closed_by_obstacles.get_or_insert_with(|| closed_by(obstacles, size))
                    | closed_by(zones_there(Kind::HoldingZone), size);
                pull.period = Vec3::select(closed & has_long_way, Vec3::ZERO, pull.period);
            }
            self.props[number] = pull;
        }
    }

    /// After the props have changed.
    fn take_stock(&mut self, is_3d: bool) {
        self.bins.rebuild(&self.props, is_3d);
        self.revision += 1;
        let any = |test: fn(&Prop) -> bool| self.props.iter().any(test);
        let walls = any(Prop::can_be_wall);
        self.has = Contents {
            walls,
            aims: any(|prop| matches!(prop.kind, Kind::Goal | Kind::Path))
                || (walls && any(Prop::draws_boids)),
            meshes: any(|prop| prop.baked().is_some_and(|baked| !baked.is_terrain())),
            terrains: any(|prop| prop.baked().is_some_and(|baked| baked.is_terrain())),
            screens: any(|prop| prop.blocks_sight),
            routes: walls && any(|prop| prop.route().is_some()),
            zones: any(Prop::is_zone),
            paths: any(|prop| prop.kind == Kind::Path),
            pulls: any(Prop::is_pull),
            perches: any(|prop| prop.kind == Kind::Perch),
        };
        let widest_turn = self.props.iter().map(Prop::turn).fold(0.0, f32::max);
        self.parts = ((widest_turn / STRAIGHT_TURN).ceil() as u32).max(1);
    }
}
