//! Paints obstacles, zones and the world's box.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_murmur::{FlockScene, Region, Shape};

use super::{Canvas, PictureCamera};
use crate::app::shared::{
    colors::{obstacle_color, zone_color},
    framing::box_corners,
};

/// An obstacle's outline, to be painted among the boids by depth.
pub struct Solid {
    pub depth: f32,
    outline: Vec<Vec2>,
    color: Srgba,
    is_ball: bool,
}

impl Solid {
    pub fn paint(self, canvas: &mut Canvas) {
        if self.is_ball && !self.outline.is_empty() {
            let bounds =
                bevy::math::bounding::Aabb2d::from_point_cloud(Isometry2d::IDENTITY, &self.outline);
            return canvas.ball(
                (bounds.min + bounds.max) / 2.0,
                (bounds.max - bounds.min).x / 2.0,
                self.color,
            );
        }
        canvas.fill(self.outline.into_iter(), self.color);
    }
}

/// Paints what lies behind all boids, and returns the rest, farthest first.
pub fn paint_flat(
    canvas: &mut Canvas,
    scene: &FlockScene,
    camera: &PictureCamera,
    step: u64,
) -> Vec<Solid> {
    let (color, world, is_3d) = (
        obstacle_color(&scene.stage),
        scene.flock.world.size,
        scene.flock.is_3d(),
    );
    if scene.stage.outline {
        let corners = box_corners(world).map(|corner| camera.project(corner));
        for (from, to) in (0..8)
            .flat_map(|from| [1, 2, 4].map(|axis| (from, from | axis)))
            .filter(|(from, to)| from != to)
        {
            if let Some((from, to)) = corners[from].zip(corners[to]) {
                canvas.line(&[from.at, to.at], color.with_alpha(0.5), 1.0);
            }
        }
    }
    for zone in &scene.zones {
        canvas.fill(
            outline(&zone.item.region, zone.place.transform(step), world, camera).into_iter(),
            zone_color(zone.item.action),
        );
    }
    let mut solids = Vec::new();
    for obstacle in &scene.obstacles {
        let (region, place) = (&obstacle.item.region, obstacle.place.transform(step));
        let mut outline = outline(region, place, world, camera);
        if obstacle.item.containing {
            outline.extend(outline.first().copied());
            canvas.line(&outline, color, 1.5);
        } else if let Some(centre) = camera.project(place.translation) {
            let depth = if is_3d && region.shape != Shape::Plane {
                centre.depth
            } else {
                f32::INFINITY
            };
            solids.push(Solid {
                depth,
                outline,
                color,
                is_ball: is_3d && region.shape == Shape::Sphere,
            });
        }
    }
    solids.sort_by(|a, b| b.depth.total_cmp(&a.depth));
    solids
}

/// Every region is convex, so its outline is the hull of its corners, each widened by its radius.
fn outline(region: &Region, place: Transform, world: Vec3, camera: &PictureCamera) -> Vec<Vec2> {
    let (corners, radius) = match region.shape {
        Shape::Box if region.size.z == 0.0 => {
            (box_corners(region.size.with_z(world.z)).to_vec(), 0.0)
        }
        Shape::Box => (box_corners(region.size).to_vec(), 0.0),
        Shape::Capsule => (
            vec![
                Vec3::Y * region.length / 2.0,
                Vec3::NEG_Y * region.length / 2.0,
            ],
            region.radius,
        ),
        Shape::Plane if world.z > 0.0 => (box_corners(world.with_y(0.0)).to_vec(), 0.0),
        Shape::Plane => (
            box_corners(Vec3::splat(world.length() * 4.0))
                .map(|corner| corner.with_y(corner.y.min(0.0)))
                .to_vec(),
            0.0,
        ),
        _ => (vec![Vec3::ZERO], region.radius),
    };
    let corners: Vec<_> = corners
        .into_iter()
        .filter_map(|corner| camera.project(place * corner))
        .collect();
    let farthest = |way: Vec2| {
        corners
            .iter()
            .map(|it| it.at + way * radius * it.scale)
            .max_by(|a, b| a.dot(way).total_cmp(&b.dot(way)))
    };
    (0..72)
        .filter_map(|turn| farthest(Vec2::from_angle((turn as f32 + 0.5) / 72.0 * TAU)))
        .collect()
}
