//! The shapes of 2D colliders.

use std::{f32::consts::TAU, sync::Arc};

use avian2d::{
    parry::shape::{SharedShape, TypedShape},
    prelude::*,
};
use bevy::{math::Affine3A, prelude::*};

use super::stand_in::{AnyCollider, capsule, facing};
use crate::{
    model::portable::{rotation_about, way_at},
    solids::source::{Part, Piece},
    surroundings::shape::Region,
};

/// A convex shape's outline is its farthest point in each of this many directions.
const DIRECTIONS: u32 = 96;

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
            TypedShape::Cuboid(it) => (
                Rectangle::from_size(it.half_extents * 2.0).into(),
                default(),
            ),
            TypedShape::Capsule(it) => capsule(
                [it.segment.a, it.segment.b].map(|end| end.extend(0.0)),
                it.radius,
            ),
            TypedShape::HalfSpace(it) => (Region::plane(), facing(it.normal.extend(0.0))),
            _ => return None,
        })
    }

    fn parts(&self) -> Vec<Part> {
        let part = |shape: &SharedShape, place: Affine3A| Part {
            piece: piece(shape).into(),
            place,
            is_2d: true,
        };
        let Some(compound) = self.shape().as_compound() else {
            return vec![part(self.shape(), Affine3A::IDENTITY)];
        };
        let parts = compound.shapes().iter().map(|(pose, shape)| {
            let rotation = rotation_about(
                Vec3::Z,
                libm::atan2f(pose.rotation.sin(), pose.rotation.cos()),
            );
            part(
                shape,
                Affine3A::from_rotation_translation(rotation, pose.translation.extend(0.0)),
            )
        });
        parts.collect()
    }
}

fn piece(shape: &SharedShape) -> Piece {
    let at = |points: &[Vec2]| Piece {
        points: points.iter().map(|point| point.extend(0.0)).collect(),
        ..default()
    };
    let of_lines = |(points, lines): (Vec<Vec2>, Vec<[u32; 2]>)| Piece {
        lines,
        ..at(&points)
    };
    let convex = |points: &[Vec2]| Piece {
        triangles: (2..points.len() as u32).map(|it| [0, it - 1, it]).collect(),
        ..at(points)
    };
    match shape.as_typed_shape() {
        TypedShape::Segment(it) => of_lines((vec![it.a, it.b], vec![[0, 1]])),
        TypedShape::Polyline(it) => of_lines((it.vertices().to_vec(), it.indices().to_vec())),
        TypedShape::HeightField(it) => of_lines(it.to_polyline()),
        TypedShape::Voxels(it) => of_lines(it.to_polyline()),
        TypedShape::ConvexPolygon(it) => convex(it.points()),
        TypedShape::TriMesh(it) => Piece {
            triangles: it.indices().to_vec(),
            ..at(it.vertices())
        },
        _ => {
            let ways =
                (0..DIRECTIONS).map(|it| way_at((it as f32 + 0.5) / DIRECTIONS as f32 * TAU));
            let farthest =
                ways.filter_map(|way| Some(shape.as_support_map()?.local_support_point(way)));
            convex(&Vec::from_iter(farthest))
        }
    }
}
