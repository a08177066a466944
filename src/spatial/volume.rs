//! Balls, rays and cones in the game's world, and the boids of an index that lie in them.

use bevy::{math::Affine3A, prelude::*};

use super::{entry::Entry, extent::Extent, index::Index};

/// The most pieces that a ray is searched in.
const MOST_PIECES: f32 = 256.0;

/// What is within a radius of a line, and within an angle of that line as seen from its origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Volume {
    pub origin: Vec3,
    /// Of length 1, or zero.
    pub direction: Vec3,
    pub length: f32,
    pub radius: f32,
    pub least_cosine: f32,
}

impl Volume {
    pub fn contains(&self, point: Vec3) -> bool {
        let offset = point - self.origin;
        let along = offset.dot(self.direction);
        let aside = offset - self.direction * along.max(0.0).min(self.length);
        aside.length() < self.radius && along >= self.least_cosine * offset.length()
    }

    /// A 2D flock ignores depth, so this moves onto its plane, unless it is a ray that crosses that.
    pub fn seen_by(mut self, world_from_flock: &Affine3A, is_3d: bool) -> Self {
        let across = world_from_flock.x_axis.cross(world_from_flock.y_axis);
        let normal = Vec3::from(across).normalize_or_zero();
        let crosses = self.length > 0.0 && self.direction.dot(normal).abs() > 1e-4;
        if !is_3d && !crosses {
            let offset = self.origin - Vec3::from(world_from_flock.translation);
            self.origin -= normal * offset.dot(normal);
        }
        self
    }
}

impl Index {
    /// Visits each boid in a volume once, with its row. It does not look across wrapping edges.
    pub fn in_volume(
        &self,
        volume: &Volume,
        world_from_flock: &Affine3A,
        mut visit: impl FnMut(u32, &Entry),
    ) {
        let volume = volume.seen_by(world_from_flock, self.is_3d);
        let flock_from_world = world_from_flock.inverse();
        let axes = Vec3::new(1.0, 1.0, f32::from(self.is_3d));
        let origin = flock_from_world.transform_point3(volume.origin) * axes;
        let direction = flock_from_world.transform_vector3(volume.direction) * axes;
        let half_size = self.extent.size().length() / 2.0;
        let to_centre = self.extent.centre() - origin;
        let beyond_all = (to_centre.length() + half_size) * 1.001 + 1e-6;
        let radius = volume.radius * greatest_stretch(&flock_from_world);
        if !(origin.is_finite() && direction.is_finite() && radius > 0.0) {
            return;
        }
        let radius = radius.min(beyond_all);
        // Only the part of the line that passes the boids.
        let way = direction.normalize_or_zero();
        let length = (volume.length * direction.length()).max(0.0);
        let [first, last] =
            [-half_size, half_size].map(|side| (to_centre.dot(way) + side).clamp(0.0, length));
        let pieces = ((last - first) / (4.0 * radius))
            .ceil()
            .clamp(1.0, MOST_PIECES) as u32;
        let piece_length = (last - first) / pieces as f32;
        for piece in 0..pieces {
            let ends = [piece, piece + 1].map(|end| {
                let point = origin + way * (first + end as f32 * piece_length);
                point.min(self.extent.high).max(self.extent.low)
            });
            self.near(Extent::around(ends.into_iter()), radius, |ranks| {
                for (slot, position) in self.ranked(ranks) {
                    let own = ((position - origin).dot(way) - first) / piece_length;
                    if (own as u32).min(pieces - 1) == piece
                        && volume.contains(world_from_flock.transform_point3(position))
                    {
                        visit(self.row_at(slot), &self.entries[slot]);
                    }
                }
            });
        }
    }
}

/// No length grows by more than this. It is exact unless there is a shear.
fn greatest_stretch(transform: &Affine3A) -> f32 {
    let squared = (transform.matrix3 * transform.matrix3.transpose()).abs();
    (squared * Vec3::ONE).max_element().sqrt()
}
