//! What is asked of a collider, in two or three dimensions.

use bevy::{ecs::query::QueryFilter, prelude::*};

use crate::{model::portable::rotation_about, solids::source::Part, surroundings::shape::Region};

/// A collider of either crate.
pub(super) trait AnyCollider: Component + Clone {
    type Layers: Component;
    /// Those that stop things.
    type Solid: QueryFilter;

    fn memberships(layers: Option<&Self::Layers>) -> u32;

    /// The same for as long as its shape is, whatever its scale.
    fn address(&self) -> usize;

    fn region(&self) -> Option<(Region, Transform)>;

    fn parts(&self) -> Vec<Part>;
}

pub(super) fn capsule(ends: [Vec3; 2], radius: f32) -> (Region, Transform) {
    let [start, end] = ends;
    let place = facing(end - start).with_translation(start.midpoint(end));
    (Region::capsule(radius, start.distance(end)), place)
}

/// With its y axis along a vector. One in the x-y plane turns it only about z.
pub(super) fn facing(up: Vec3) -> Transform {
    let axis = Vec3::Y.cross(up).normalize_or(Vec3::Z);
    Transform::from_rotation(rotation_about(axis, libm::atan2f(up.xz().length(), up.y)))
}
