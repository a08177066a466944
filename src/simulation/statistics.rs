//! Numbers that describe a whole flock.

use bevy::{math::DVec3, prelude::*};

use super::boid::{Boid, Position, Velocity};
use crate::{
    flock::{Flock, boid_state::BoidState, state::FlockState},
    model::{engine::Engine, math::unit},
    parallel::{Columns, Threads},
    spatial::{Entry, Index, Senses, Sight},
};

/// How ordered a flock is.
///
/// Add it to a flock's entity and it is refreshed every few steps, on any engine, with no stall.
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
pub(crate) const REFRESH_STEPS: u64 = 4;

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

    fn of_motion<I: Iterator<Item = (Vec3, Vec3)>>(boids: impl Fn() -> I) -> Self {
        let (count, sum) = boids().fold((0, DVec3::ZERO), |(count, sum), (at, _)| {
            (count + 1, sum + at.as_dvec3())
        });
        let share = 1.0 / f64::from(count).max(1.0);
        let centre = (sum * share).as_vec3();
        let (mut heading, mut swirl, mut speed) = (DVec3::ZERO, DVec3::ZERO, 0.0);
        for (position, velocity) in boids() {
            heading += unit(velocity).as_dvec3();
            swirl += unit(position - centre).cross(unit(velocity)).as_dvec3();
            speed += f64::from(velocity.length());
        }
        let [polarization, rotation, mean_speed] =
            [heading.length(), swirl.length(), speed].map(|sum| (sum * share) as f32);
        Self {
            boids: count,
            centre,
            polarization,
            rotation,
            mean_speed,
            ..default()
        }
    }
}

/// How a flock's boids are spaced. It takes a search of its own, so it is measured from a snapshot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[non_exhaustive]
pub struct Spacing {
    /// The mean distance from a boid to the nearest other; zero with fewer than two boids.
    pub nearest_distance: f32,
    /// The number of separate groups. Two boids are linked if one is within the other's widest
    /// radius and, where the flock heeds only its nearest, among those.
    pub groups: u32,
    /// The polarization within a boid's own group, averaged over boids.
    pub group_polarization: f32,
}

impl Spacing {
    /// Measures these boids as members of this flock.
    pub fn of(flock: &Flock, boids: &[BoidState]) -> Self {
        let Some(index) = indexed(flock, boids, Engine::Tree) else {
            return default();
        };
        let place = |row| index.entry(row).map_or(Vec3::ZERO, |entry| entry.position);
        let mut distances = vec![0.0; boids.len()];
        Threads::ALL.each(
            distances.as_mut_slice().pieces(boids.len(), 1024),
            |(first, distances)| {
                for (me, distance) in (first..).zip(distances) {
                    let closest = index.closest(
                        place(me as u32),
                        f32::INFINITY,
                        flock.crowd_limit == 0,
                        |row, _| row as usize != me,
                    );
                    *distance = closest.map_or(0.0, |(_, offset)| f64::from(offset.length()));
                }
            },
        );
        let mut groups = Groups((0..boids.len() as u32).collect());
        for me in 0..boids.len() as u32 {
            if flock.nearest == 0 {
                index.sample_within(
                    place(me),
                    flock.reach(),
                    flock.crowd_limit == 0,
                    |other, _| groups.link(me, other),
                );
            } else {
                let nearest = index
                    .nearest(place(me), flock.nearest as usize, |other| other != me)
                    .into_iter();
                nearest
                    .filter(|(_, offset)| offset.length() < flock.reach())
                    .for_each(|(other, _)| groups.link(me, other));
            }
        }
        let mut headings = vec![DVec3::ZERO; boids.len()];
        for (me, boid) in (0..).zip(boids) {
            headings[groups.root(me) as usize] += unit(boid.velocity).as_dvec3();
        }
        let mean = |sum: f64| (sum / boids.len().max(1) as f64) as f32;
        Self {
            nearest_distance: mean(distances.iter().sum()).abs(),
            groups: (0..)
                .zip(&groups.0)
                .filter(|(me, parent)| me == *parent)
                .count() as u32,
            group_polarization: mean(headings.iter().map(|heading| heading.length()).sum()).abs(),
        }
    }
}

/// Disjoint sets: each boid's parent.
struct Groups(Vec<u32>);

impl Groups {
    fn root(&mut self, mut boid: u32) -> u32 {
        while self.0[boid as usize] != boid {
            let grandparent = self.0[self.0[boid as usize] as usize];
            self.0[boid as usize] = grandparent;
            boid = grandparent;
        }
        boid
    }

    fn link(&mut self, one: u32, other: u32) {
        let (one, other) = (self.root(one), self.root(other));
        self.0[one.max(other) as usize] = one.min(other);
    }
}

/// Nothing if the flock's settings are not valid.
fn indexed(flock: &Flock, boids: &[BoidState], engine: Engine) -> Option<Index> {
    crate::settings::check::check(&mut flock.clone(), "").ok()?;
    let mut index = Index::default();
    index.entries.extend(
        boids
            .iter()
            .map(|boid| Entry::new(flock, boid.position, boid.velocity)),
    );
    index.rebuild(flock, engine, Threads::ALL);
    Some(index)
}

impl Statistics {
    pub(crate) fn is_stale(&self, state: &FlockState) -> bool {
        self.boids != state.boids
            || state.step < self.step
            || state.step >= self.step + REFRESH_STEPS
    }
}

pub(super) fn refresh(
    mut flocks: Query<(Entity, &FlockState, &mut Statistics)>,
    boids: Query<(&Boid, &Position, &Velocity)>,
) {
    for (flock, state, mut statistics) in &mut flocks {
        if state.on_cpu().is_some() && statistics.is_stale(state) {
            let members = || {
                boids
                    .iter()
                    .filter(|(boid, ..)| boid.flock == flock)
                    .map(|(_, at, velocity)| (at.0, velocity.0))
            };
            *statistics = Statistics {
                step: state.step,
                mean_neighbors: state.mean_neighbors,
                ..Statistics::of_motion(members)
            };
        }
    }
}
