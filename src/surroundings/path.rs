//! Flight paths: routes that boids fly along.

use bevy::prelude::*;

use super::{
    placement::Placement,
    prop::{Kind, Prop},
};
use crate::{
    model::{
        math::{TINY, limited, unit},
        speed::Pace,
    },
    settings::{ANY, LENGTH, PLACE, WEIGHT, settings},
};

settings! {
    /// A route that boids fly along. They gather at its end unless it is a loop.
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

impl FlightPath {
    /// Adds its corners to those of the flock's other paths.
    pub(super) fn prop(&self, at: &Placement, corners: &mut Vec<Vec3>) -> Option<Prop> {
        if self.points.len() < 2 {
            return None;
        }
        let first = corners.len();
        let back_to_start = self.looped.then(|| &self.points[0]);
        let points = self.points.iter().chain(back_to_start);
        let placed =
            points.map(|point| at.flock_from_entity.transform_point3(*point) * at.flock.axes());
        corners.extend(placed.filter(|corner| corner.is_finite()));
        Some(Prop {
            strength: self.weight,
            reach: f32::INFINITY,
            inner: self.width,
            first: first as u32,
            corners: (corners.len() - first) as u32,
            ..at.point(Kind::Path)
        })
    }
}

/// `corners` are those of all the flock's paths.
pub(super) fn force(
    prop: &Prop,
    corners: &[Vec3],
    position: Vec3,
    velocity: Vec3,
    pace: &Pace,
) -> Vec3 {
    if prop.within_reach(position).is_none() {
        return Vec3::ZERO;
    }
    let heading = heading(prop.corners_among(corners), prop.inner, position);
    limited(heading * pace.cruise - velocity, pace.force) * prop.strength
}

/// Along the nearest leg, and back towards it the farther a boid has strayed.
fn heading(corners: &[Vec3], width: f32, position: Vec3) -> Vec3 {
    let mut best = f32::INFINITY;
    let mut heading = Vec3::ZERO;
    for (leg, ends) in corners.windows(2).enumerate() {
        let span = ends[1] - ends[0];
        let share =
            ((position - ends[0]).dot(span) / span.length_squared().max(TINY)).clamp(0.0, 1.0);
        let back = ends[0] + span * share - position;
        // Past a leg's end the next leg leads, which for a loop is the first again.
        let is_last = leg + 2 == corners.len() && corners[0] != ends[1];
        let distance = back.length() * if share < 1.0 { 1.0 } else { 1.001 };
        if distance < best {
            best = distance;
            let onward = if is_last && share >= 1.0 {
                Vec3::ZERO
            } else {
                unit(span)
            };
            heading = unit(onward + back / width.max(TINY));
        }
    }
    heading
}
