//! Each flock's list of props.

use bevy::{ecs::entity::EntityHashMap, math::Affine3A, prelude::*};

use super::{bins::Bins, prop::Prop};

/// By flock.
#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct Surroundings(EntityHashMap<Nearby>);

/// What surrounds one flock.
#[derive(Default)]
pub(crate) struct Nearby {
    pub world_from_flock: Affine3A,
    pub props: Vec<Prop>,
    /// Those of all paths.
    pub corners: Vec<Vec3>,
    pub zones: Vec<Entity>,
    pub bins: Bins,
    pub has_walls: bool,
    /// Goes up whenever props or corners change.
    pub revision: u64,
    previous_props: Vec<Prop>,
    previous_corners: Vec<Vec3>,
}

impl Nearby {
    /// The props that may matter at a point.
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

    /// Empties the lists, has them filled anew, and bins them again if they differ from before.
    pub(super) fn refill(&mut self, is_3d: bool, fill: impl FnOnce(&mut Self)) {
        std::mem::swap(&mut self.props, &mut self.previous_props);
        std::mem::swap(&mut self.corners, &mut self.previous_corners);
        self.props.clear();
        self.corners.clear();
        self.zones.clear();
        fill(self);
        // The order of a query depends on the history of the world, and sums must not.
        self.props
            .sort_unstable_by_key(|prop| (prop.source, prop.kind as u32));
        if self.revision == 0
            || self.props != self.previous_props
            || self.corners != self.previous_corners
        {
            self.bins.rebuild(&self.props, is_3d);
            self.has_walls = self.props.iter().any(Prop::can_be_wall);
            self.revision += 1;
        }
    }
}
