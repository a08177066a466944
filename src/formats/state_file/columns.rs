//! The columns of a state file: their names, their order, and which of them a file gets.

use crate::{
    flock::{
        Flock,
        boid_state::{BoidState, Carried},
    },
    scene::{FlockScene, saved_state::SavedState},
};

/// Ours have a prefix, so that no column of a user's own is ever taken for one.
pub(super) const PREFIX: &str = "murmur_";

/// A column. Where a value takes several, each has its index in that value: 0 to 2 for x, y and z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Column {
    Position(usize),
    Velocity(usize),
    /// `flock/boid_state.rs` names these.
    Carried(Carried, usize),
    Keepsake(usize),
    Step,
    /// The flock's number in its scene.
    Flock,
    Id,
    NextId,
    /// Only for whoever looks at the file: it is not read back.
    FlockName,
}

impl Column {
    /// Every column, in the order that they are written.
    fn all() -> impl Iterator<Item = Self> {
        Self::position()
            .chain(Self::velocity())
            .chain(Carried::ALL.into_iter().flat_map(Self::carried))
            .chain(Self::keepsake())
            .chain([
                Self::Step,
                Self::Flock,
                Self::Id,
                Self::NextId,
                Self::FlockName,
            ])
    }

    pub fn position() -> impl Iterator<Item = Self> {
        (0..3).map(Self::Position)
    }

    pub fn velocity() -> impl Iterator<Item = Self> {
        (0..3).map(Self::Velocity)
    }

    pub fn carried(carried: Carried) -> impl Iterator<Item = Self> {
        (0..carried.columns().len()).map(move |index| Self::Carried(carried, index))
    }

    pub fn keepsake() -> impl Iterator<Item = Self> {
        (0..4).map(Self::Keepsake)
    }

    /// The columns that are read. A file may have others, which are ignored.
    pub fn readable() -> impl Iterator<Item = Self> {
        Self::all().filter(|column| *column != Self::FlockName)
    }

    /// The columns that every file has: those of position and velocity.
    pub fn required(is_3d: bool) -> Vec<Self> {
        Self::all()
            .filter(|column| column.is_required(is_3d))
            .collect()
    }

    /// The columns that it takes to fly on from this state.
    pub fn for_state(state: &SavedState, scene: &FlockScene) -> Vec<Self> {
        let is_3d = scene.flocks().any(Flock::is_3d);
        let has_keepsakes = state
            .flocks_of(scene)
            .flat_map(|saved| &saved.boids)
            .any(|boid| boid.keepsake.is_some());
        let needs_ids = needs_ids(state, scene);
        let is_needed = |column: &Self| match column {
            Self::Position(_) | Self::Velocity(_) | Self::Step => true,
            Self::Carried(carried, _) => {
                scene.flocks().any(|flock| carried.is_needed(flock))
                    || (carried.is_for_props()
                        && state
                            .flocks_of(scene)
                            .any(|saved| carried.is_in_use(&saved.boids)))
            }
            Self::Keepsake(_) => has_keepsakes,
            Self::Flock | Self::FlockName => !scene.other_flocks.is_empty(),
            Self::Id | Self::NextId => needs_ids,
        };
        Self::all()
            .filter(|column| is_3d || !column.is_depth())
            .filter(is_needed)
            .collect()
    }

    /// As it stands in the header.
    pub fn name(self) -> &'static str {
        match self {
            Self::Position(axis) => ["x", "y", "z"][axis],
            Self::Velocity(axis) => ["vx", "vy", "vz"][axis],
            Self::Carried(carried, index) => carried.columns()[index],
            Self::Keepsake(index) => [
                "murmur_keepsake_1",
                "murmur_keepsake_2",
                "murmur_keepsake_3",
                "murmur_keepsake_4",
            ][index],
            Self::Step => "murmur_step",
            Self::Flock => "murmur_flock",
            Self::Id => "murmur_id",
            Self::NextId => "murmur_next_id",
            Self::FlockName => "flock",
        }
    }

    /// What a boid has in this column, if the column is for one of its real numbers.
    pub fn number(self, boid: &BoidState) -> Option<f32> {
        match self {
            Self::Position(axis) => Some(boid.position[axis]),
            Self::Velocity(axis) => Some(boid.velocity[axis]),
            Self::Carried(carried, index) => Some(carried.numbers(boid)[index]),
            Self::Keepsake(index) => boid.keepsake.map(|keepsake| keepsake[index]),
            Self::Step | Self::Flock | Self::Id | Self::NextId | Self::FlockName => None,
        }
    }

    /// Whether every boid must have a value here.
    pub fn is_required(self, is_3d: bool) -> bool {
        matches!(self, Self::Position(_) | Self::Velocity(_)) && (is_3d || !self.is_depth())
    }

    /// Whether it is the z of a vector, which a 2D world leaves out.
    fn is_depth(self) -> bool {
        matches!(
            self,
            Self::Position(2) | Self::Velocity(2) | Self::Carried(_, 2)
        )
    }
}

/// The names of some columns.
pub(super) fn names(columns: impl IntoIterator<Item = Column>) -> Vec<&'static str> {
    columns.into_iter().map(Column::name).collect()
}

/// Whether a flock with no boids gets a row, with no position, that stands for it.
pub(super) fn marks_empty_flocks(state: &SavedState, scene: &FlockScene) -> bool {
    !scene.other_flocks.is_empty()
        || !scene.emitters.is_empty()
        || state.flocks_of(scene).any(|saved| saved.next_id > 0)
}

/// Ids are left out while counting the rows gives them. An empty flock's row is known by its
/// next id.
fn needs_ids(state: &SavedState, scene: &FlockScene) -> bool {
    let marks_empty_flocks = marks_empty_flocks(state, scene);
    state.flocks_of(scene).any(|saved| {
        let has_lost_boids = saved.next_id as usize != saved.boids.len();
        has_lost_boids || (marks_empty_flocks && saved.boids.is_empty())
    })
}
