//! Numbers that describe a whole flock.

use bevy::{math::DVec3, prelude::*};

use super::{
    boid::{Position, Velocity},
    hash::SpatialHash,
    running::RunningFlock,
};
use crate::{
    flock::{Flock, boid_state::BoidState, state::FlockState},
    model::{engine::Engine, math::unit},
    parallel::Threads,
    settings::check::check,
    spatial::{Entry, Index, Senses, Sight},
};

/// How ordered a flock is.
///
/// Add it to a flock's entity and it is refreshed every few steps, on any engine, with no stall.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn setup(mut commands: Commands) {
///     commands.spawn((Flock::default(), Statistics::default()));
/// }
///
/// fn report(statistics: Single<&Statistics>) {
///     info!("polarization {:.2}", statistics.polarization);
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// The flock's step when these were measured.
    pub step: u64,
    /// The number of boids.
    pub boids: u32,
    /// Their mean position.
    pub centre: Vec3,
    /// The length of the mean heading: 1 when all fly one way.
    pub polarization: f32,
    /// The length of the mean of `unit(position - centre) × heading`: 1 when all circle one way.
    pub rotation: f32,
    /// Their mean speed.
    pub mean_speed: f32,
    /// How many neighbours a boid sees, on average.
    pub mean_neighbors: f32,
}

/// Steps between refreshes of the component.
const REFRESH_STEPS: u64 = 4;

impl Statistics {
    /// Measures these boids as members of this flock.
    pub fn of(flock: &Flock, boids: &[BoidState]) -> Self {
        let mut senses = Senses::default();
        if let Some(index) = indexed(flock, boids, Engine::Grid) {
            index.sense(&Sight::new(flock, 0), &mut senses, Threads::ALL);
        }
        let order = Self::of_motion(|| boids.iter().map(|boid| (boid.position, boid.velocity)));
        Self {
            mean_neighbors: senses.mean_neighbors(),
            ..order
        }
    }

    /// Of positions and velocities, which it goes through twice.
    fn of_motion<I: Iterator<Item = (Vec3, Vec3)>>(boids: impl Fn() -> I) -> Self {
        let mut count = 0;
        let mut positions = DVec3::ZERO;
        for (position, _) in boids() {
            count += 1;
            positions += position.as_dvec3();
        }
        let share = 1.0 / f64::from(count).max(1.0);
        let centre = (positions * share).as_vec3();
        let mut headings = DVec3::ZERO;
        let mut swirl = DVec3::ZERO;
        let mut speeds = 0.0;
        for (position, velocity) in boids() {
            headings += unit(velocity).as_dvec3();
            swirl += unit(position - centre).cross(unit(velocity)).as_dvec3();
            speeds += f64::from(velocity.length());
        }
        let mean = |sum: f64| (sum * share) as f32;
        Self {
            boids: count,
            centre,
            polarization: mean(headings.length()),
            rotation: mean(swirl.length()),
            mean_speed: mean(speeds),
            ..default()
        }
    }

    pub(crate) fn is_stale(&self, state: &FlockState) -> bool {
        self.boids != state.boids
            || state.step < self.step
            || state.step >= self.step + REFRESH_STEPS
    }
}

/// Nothing if the flock's settings are not valid.
pub(super) fn indexed(flock: &Flock, boids: &[BoidState], engine: Engine) -> Option<Index> {
    check(&mut flock.clone(), "").ok()?;
    let mut index = Index::default();
    index.entries.extend(
        boids
            .iter()
            .map(|boid| Entry::new(flock, boid.position, boid.velocity)),
    );
    index.rebuild(flock, engine, Threads::ALL);
    Some(index)
}

pub(super) fn refresh(
    mut flocks: Query<(RunningFlock, &mut Statistics)>,
    boids: Query<(&Position, &Velocity)>,
    hash: Res<SpatialHash>,
) {
    for (flock, mut statistics) in &mut flocks {
        if flock.is_on_cpu() && statistics.is_stale(flock.state) {
            let members = || {
                boids
                    .iter_many(hash.members(flock.entity))
                    .map(|(position, velocity)| (position.0, velocity.0))
            };
            *statistics = Statistics {
                step: flock.state.step,
                mean_neighbors: flock.state.mean_neighbors,
                ..Statistics::of_motion(members)
            };
        }
    }
}
