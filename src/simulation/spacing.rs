//! How far apart a flock's boids are, and how many groups they form.

use bevy::{math::DVec3, prelude::*};

use super::statistics::indexed;
use crate::{
    flock::{Flock, boid_state::BoidState},
    model::{engine::Engine, math::unit},
    parallel::{Columns, Threads},
    spatial::Index,
};

/// How a flock's boids are spaced. It takes a search of its own, so it is measured from a snapshot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[non_exhaustive]
#[type_path = "bevy_murmur::simulation::statistics"]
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
        let mut groups = linked_groups(flock, &index);
        let mut headings = vec![DVec3::ZERO; boids.len()];
        for (me, boid) in (0..).zip(boids) {
            headings[groups.root(me) as usize] += unit(boid.velocity).as_dvec3();
        }
        let mean = |sum: f64| (sum / boids.len().max(1) as f64) as f32;
        // An empty sum is minus zero.
        Self {
            nearest_distance: mean(nearest_distances(flock, &index).iter().sum()).abs(),
            groups: groups.count(),
            group_polarization: mean(headings.iter().map(|heading| heading.length()).sum()).abs(),
        }
    }
}

fn position(index: &Index, row: u32) -> Vec3 {
    index.entry(row).map_or(Vec3::ZERO, |entry| entry.position)
}

fn nearest_distances(flock: &Flock, index: &Index) -> Vec<f64> {
    let is_exact = flock.crowd_limit == 0;
    let mut distances = vec![0.0; index.count()];
    let pieces = distances.as_mut_slice().pieces(index.count(), 1024);
    Threads::ALL.each(pieces, |(first, distances)| {
        for (me, distance) in (first as u32..).zip(distances) {
            let closest = index.closest(position(index, me), f32::INFINITY, is_exact, |row, _| {
                row != me
            });
            *distance = closest.map_or(0.0, |(_, offset)| f64::from(offset.length()));
        }
    });
    distances
}

fn linked_groups(flock: &Flock, index: &Index) -> Groups {
    let reach = flock.reach();
    let is_exact = flock.crowd_limit == 0;
    let mut groups = Groups((0..index.count() as u32).collect());
    for me in 0..index.count() as u32 {
        let position = position(index, me);
        if flock.nearest == 0 {
            index.sample_within(position, reach, is_exact, |other, _| groups.link(me, other));
            continue;
        }
        for (other, offset) in index.nearest(position, flock.nearest as usize, |other| other != me)
        {
            if offset.length() < reach {
                groups.link(me, other);
            }
        }
    }
    groups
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
        let roots = [self.root(one), self.root(other)];
        self.0[roots[0].max(roots[1]) as usize] = roots[0].min(roots[1]);
    }

    fn count(&self) -> u32 {
        (0..)
            .zip(&self.0)
            .filter(|(me, parent)| me == *parent)
            .count() as u32
    }
}
