//! Searches of the index around a single point: within a radius, the closest, the nearest few.

use bevy::prelude::*;

use super::{extent::Extent, index::Index};
use crate::model::bounds::shortest;

/// A search that need not be exact tries at most this many boids of a run, evenly spaced.
/// `shaders/surroundings/other_flocks.wgsl` has the same.
const MOST_IN_RUN: usize = 256;

impl Index {
    /// Visits the row of each boid nearer than `radius` to a point, and the offset to it.
    pub fn within(&self, point: Vec3, radius: f32, visit: impl FnMut(u32, Vec3)) {
        self.sample_within(point, radius, true, visit);
    }

    /// The same, but unless it must be exact, only a sample of a dense crowd.
    pub fn sample_within(
        &self,
        point: Vec3,
        radius: f32,
        is_exact: bool,
        mut visit: impl FnMut(u32, Vec3),
    ) {
        let Some(point) = self.in_reach(point, radius) else {
            return;
        };
        self.near(Extent::point(point), radius, |run| {
            let stride = if is_exact {
                1
            } else {
                run.len().div_ceil(MOST_IN_RUN).max(1)
            };
            for rank in run.step_by(stride) {
                let offset = shortest(self.sorted.position(rank) - point, self.period);
                if offset.length_squared() < radius * radius {
                    let row = self.permutation.row(self.sorted.slots[rank]);
                    visit(row, offset);
                }
            }
        });
    }

    /// The same point in the boids' world, unless their box is not within `radius` of it.
    #[inline(always)]
    pub fn in_reach(&self, point: Vec3, radius: f32) -> Option<Vec3> {
        let point = if self.is_3d { point } else { point.with_z(0.0) };
        // Brings a point from beyond a wrapping edge into the world.
        let point = shortest(point, self.period);
        (self.extent.distance_to(point) < radius && point.is_finite()).then_some(point)
    }

    /// A box that holds every point that is [in reach](Self::in_reach).
    pub fn reach(&self, radius: f32) -> Extent {
        const VAST: f32 = 1e30;
        if self.period.is_some() {
            return Extent::default().grown(VAST);
        }
        let mut reach = self.extent.grown(radius.min(VAST));
        if !self.is_3d {
            reach.low.z = -VAST;
            reach.high.z = VAST;
        }
        reach
    }

    /// Growing radii to search from a point, up to `most` or one that holds every boid.
    pub(super) fn growing_radii(&self, point: Vec3, most: f32) -> impl Iterator<Item = f32> {
        let beyond_all = self.extent.size().length() + self.extent.centre().distance(point);
        let most = most.min(beyond_all * 1.01 + 1e-6);
        let first = if self.count() > 32 {
            self.spacing_at(0).min(most)
        } else {
            most
        };
        std::iter::successors(Some(first), move |radius| {
            (*radius < most).then_some((radius * 2.0).min(most))
        })
    }

    /// The row of the nearest boid within `radius` that `wanted` accepts, and the offset to it.
    /// Unless it must be exact, one of a dense crowd will do.
    pub fn closest(
        &self,
        point: Vec3,
        radius: f32,
        is_exact: bool,
        wanted: impl Fn(u32, Vec3) -> bool,
    ) -> Option<(u32, Vec3)> {
        self.growing_radii(point, radius).find_map(|radius| {
            let mut best: Option<(u32, Vec3)> = None;
            self.sample_within(point, radius, is_exact, |row, offset| {
                let is_closer =
                    best.is_none_or(|(_, best)| offset.length_squared() < best.length_squared());
                if is_closer && wanted(row, offset) {
                    best = Some((row, offset));
                }
            });
            best
        })
    }

    /// The rows and offsets of the `count` nearest boids that `wanted` accepts, nearest first.
    pub fn nearest(
        &self,
        point: Vec3,
        count: usize,
        wanted: impl Fn(u32) -> bool,
    ) -> Vec<(u32, Vec3)> {
        let mut found = Vec::new();
        for radius in self.growing_radii(point, f32::INFINITY) {
            found.clear();
            self.within(point, radius, |row, offset| {
                if wanted(row) {
                    found.push((row, offset));
                }
            });
            if found.len() >= count {
                break;
            }
        }
        found.sort_by(|(_, a), (_, b)| a.length_squared().total_cmp(&b.length_squared()));
        found.truncate(count);
        found
    }
}
