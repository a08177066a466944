//! Flight paths: routes that boids fly along.

pub(super) mod progress;

use bevy::prelude::*;

use super::{
    placement::Placement,
    prop::{Change, Corners, Kind, Prop},
};
use crate::settings::{ANY, LENGTH, PLACE, WEIGHT, settings};

settings! {
    /// A route that boids fly along. Each joins the nearest leg of the nearest path, takes the legs
    /// in order, and arrives at the end as at a [`Goal`](crate::Goal) unless it is a loop.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// let corners = [Vec3::X, Vec3::Y, Vec3::NEG_X].map(|corner| corner * 250.0);
    /// commands.spawn(FlightPath::default().with_points(corners).with_looped(true));
    /// # }
    /// ```
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    #[type_path = "bevy_murmur::surroundings::components"]
    pub struct FlightPath {
        /// Its corners, in the entity's own space. With fewer than two it does nothing.
        points: Vec<Vec3> as impl Into<Vec<Vec3>> =
            vec![Vec3::NEG_X * 200.0, Vec3::X * 200.0], PLACE;
        /// Whether the last corner leads back to the first.
        looped: bool = false, ANY;
        /// How far from the line boids may stray.
        width: f32 = 40.0, LENGTH;
        /// How much it matters beside the flock's rules.
        weight: f32 = 1.5, WEIGHT;
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

/// A path's place in its scene's list, which a saved state's progress goes by.
#[derive(Component, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PathNumber(pub usize);

impl FlightPath {
    /// Adds its corners to those of the flock's other paths.
    pub(super) fn prop(&self, at: &Placement, corners: &mut Vec<Vec4>) -> Option<Prop> {
        let first = corners.len();
        let back_to_start = self.points.first().filter(|_| self.looped);
        let points = self.points.iter().chain(back_to_start);
        let placed =
            points.map(|point| at.flock_from_entity.transform_point3(*point) * at.flock.axes());
        let finite = placed.filter(|corner| corner.is_finite());
        corners.extend(finite.map(|corner| corner.extend(0.0)));
        let own = &mut corners[first..];
        // A path that is turned off must not take boids from the others.
        if self.points.len() < 2 || own.len() < 2 || self.weight == 0.0 {
            corners.truncate(first);
            return None;
        }
        let length = measure(own, self.looped);
        Some(Prop {
            strength: self.weight,
            reach: f32::INFINITY,
            inner: self.width,
            // In a loop that is small for its width, a boid would be at every corner at once.
            corner_radius: self.width.min(length / 8.0),
            is_resting_place: true,
            change: if at.flock_from_earlier.is_some() {
                Change::Moved
            } else {
                Change::Appeared
            },
            corners: Corners {
                first: first as u32,
                count: own.len() as u32,
            },
            ..at.point(Kind::Path)
        })
    }
}

/// Puts in each corner's w the length of the path beyond it, which in a loop is endless. Returns
/// the length of all legs.
fn measure(corners: &mut [Vec4], is_loop: bool) -> f32 {
    let mut next = corners[corners.len() - 1].xyz();
    let mut beyond = 0.0;
    for corner in corners.iter_mut().rev() {
        beyond += corner.xyz().distance(next);
        next = corner.xyz();
        corner.w = if is_loop { f32::INFINITY } else { beyond };
    }
    beyond
}
