//! Questions about single points.

use bevy::prelude::*;

use super::{extent::Extent, index::Index};
use crate::model::bounds::shortest;

/// `shaders/react.wgsl` has the same.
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
        let point = shortest(
            if self.is_3d { point } else { point.with_z(0.0) },
            self.period,
        );
        let outside = (self.extent.low - point)
            .max(point - self.extent.high)
            .max(Vec3::ZERO);
        if !(point.is_finite() && outside.length() < radius) {
            return;
        }
        self.near(Extent::point(point), radius, |run| {
            let stride = if is_exact {
                1
            } else {
                run.len().div_ceil(MOST_IN_RUN).max(1)
            };
            for rank in run.step_by(stride) {
                let offset = shortest(self.sorted.position(rank) - point, self.period);
                if offset.length_squared() < radius * radius {
                    visit(self.permutation.row(self.sorted.slots[rank]), offset);
                }
            }
        });
    }

    /// Growing radii to search from a point, up to `most` or one that holds every boid.
    fn rings(&self, point: Vec3, most: f32) -> impl Iterator<Item = f32> {
        let most = most.min(
            (self.extent.size().length() + self.extent.centre().distance(point)) * 1.01 + 1e-6,
        );
        let first = if self.count() > 32 {
            self.spacing_at(0).min(most)
        } else {
            most
        };
        std::iter::successors(Some(first), move |radius| {
            (*radius < most).then_some((radius * 2.0).min(most))
        })
    }

    /// The nearest boid within `radius` that `wanted` accepts. Unless it must be exact, one of a dense crowd will do.
    pub fn closest(
        &self,
        point: Vec3,
        radius: f32,
        is_exact: bool,
        wanted: impl Fn(u32, Vec3) -> bool,
    ) -> Option<(u32, Vec3)> {
        self.rings(point, radius).find_map(|ring| {
            let mut best: Option<(u32, Vec3)> = None;
            self.sample_within(point, ring, is_exact, |row, offset| {
                if best.is_none_or(|(_, best)| offset.length_squared() < best.length_squared())
                    && wanted(row, offset)
                {
                    best = Some((row, offset));
                }
            });
            best
        })
    }

    /// The `count` nearest boids that `wanted` accepts, nearest first.
    pub fn nearest(
        &self,
        point: Vec3,
        count: usize,
        wanted: impl Fn(u32) -> bool,
    ) -> Vec<(u32, Vec3)> {
        let mut found = Vec::new();
        for ring in self.rings(point, f32::INFINITY) {
            found.clear();
            self.within(point, ring, |row, offset| {
                found.extend(wanted(row).then_some((row, offset)))
            });
            if found.len() >= count {
                break;
            }
        }
        found.sort_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
        found.truncate(count);
        found
    }
}
