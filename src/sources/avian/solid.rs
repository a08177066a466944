//! The shapes of 3D colliders.

use std::sync::Arc;

use avian3d::{
    collision::collider::trimesh_builder::TrimeshBuilder, parry::shape::TypedShape, prelude::*,
};
use bevy::prelude::*;

use super::stand_in::{AnyCollider, capsule, facing};
use crate::{
    solids::source::{Part, Piece},
    surroundings::shape::Region,
};

impl AnyCollider for Collider {
    type Layers = CollisionLayers;
    type Solid = (Without<Sensor>, Without<ColliderDisabled>);

    fn memberships(layers: Option<&CollisionLayers>) -> u32 {
        layers.copied().unwrap_or_default().memberships.0
    }

    fn address(&self) -> usize {
        Arc::as_ptr(&self.shape().0).addr()
    }

    fn region(&self) -> Option<(Region, Transform)> {
        Some(match self.shape().as_typed_shape() {
            TypedShape::Ball(ball) => (Region::sphere(ball.radius), default()),
            TypedShape::Cuboid(it) => (Cuboid::from_size(it.half_extents * 2.0).into(), default()),
            TypedShape::Capsule(it) => capsule([it.segment.a, it.segment.b], it.radius),
            TypedShape::HalfSpace(it) => (Region::plane(), facing(it.normal)),
            _ => return None,
        })
    }

    /// A line has none.
    fn parts(&self) -> Vec<Part> {
        let mesh = TrimeshBuilder::new(self.shape().clone())
            .fail_on_compound_error(false)
            .build();
        let piece = mesh.map(|mesh| Piece {
            points: mesh.vertices,
            triangles: mesh.indices,
            ..default()
        });
        piece.into_iter().map(Part::of).collect()
    }
}
