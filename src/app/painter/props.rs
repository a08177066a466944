//! Paints obstacles, zones and the world's box.

use std::f32::consts::{PI, TAU};

use bevy::{math::bounding::Aabb2d, prelude::*};
use bevy_murmur::{FlockScene, Region, Shape};

use super::{camera::PictureCamera, canvas::Canvas};
use crate::app::shared::{
    colors::{obstacle_color, zone_color},
    framing::box_corners,
    surface::surface_along,
};

const OUTLINE_POINTS: u32 = 72;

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
            let Aabb2d { min, max } = Aabb2d::from_point_cloud(Isometry2d::IDENTITY, &self.outline);
            canvas.ball((min + max) / 2.0, (max - min).x / 2.0, self.color);
        } else {
            canvas.fill(self.outline.into_iter(), self.color);
        }
    }
}

/// The world's box, zones, and the obstacles that boids fly inside.
pub fn paint_behind_boids(
    canvas: &mut Canvas,
    scene: &FlockScene,
    camera: &PictureCamera,
    time: f64,
) {
    let color = obstacle_color(&scene.stage);
    let world = scene.flock.world.size;
    if scene.stage.outline {
        paint_box(canvas, camera, world, color.with_alpha(0.5));
    }
    for zone in &scene.zones {
        let outline = outline(
            &zone.item.region,
            zone.place.transform_at(time),
            world,
            camera,
        );
        canvas.fill(outline.into_iter(), zone_color(zone.item.action));
    }
    for obstacle in &scene.obstacles {
        if obstacle.item.containing {
            let transform = obstacle.place.transform_at(time);
            let mut outline = outline(&obstacle.item.region, transform, world, camera);
            outline.extend(outline.first().copied());
            canvas.line(&outline, color, 1.5);
        }
    }
}

fn paint_box(canvas: &mut Canvas, camera: &PictureCamera, size: Vec3, color: Srgba) {
    let corners = box_corners(size).map(|corner| camera.project(corner));
    for index in 0..corners.len() {
        for axis_bit in [1, 2, 4] {
            if index & axis_bit == 0
                && let Some(from) = corners[index]
                && let Some(to) = corners[index | axis_bit]
            {
                canvas.line(&[from.at, to.at], color, 1.0);
            }
        }
    }
}

/// The obstacles that boids fly round, farthest first.
pub fn solids(scene: &FlockScene, camera: &PictureCamera, time: f64) -> Vec<Solid> {
    let is_3d = scene.flock.is_3d();
    let mut solids = Vec::new();
    for obstacle in &scene.obstacles {
        let region = &obstacle.item.region;
        let transform = obstacle.place.transform_at(time);
        if !obstacle.item.containing
            && let Some(centre) = camera.project(transform.translation)
        {
            let can_hide_boids = is_3d && region.shape != Shape::Plane;
            solids.push(Solid {
                depth: if can_hide_boids {
                    centre.depth
                } else {
                    f32::INFINITY
                },
                outline: outline(region, transform, scene.flock.world.size, camera),
                color: obstacle_color(&scene.stage),
                is_ball: is_3d && region.shape == Shape::Sphere,
            });
        }
    }
    solids.sort_by(|a, b| b.depth.total_cmp(&a.depth));
    solids
}

/// Every region is convex, so its outline is its farthest point in each direction of the picture.
fn outline(
    region: &Region,
    transform: Transform,
    world: Vec3,
    camera: &PictureCamera,
) -> Vec<Vec2> {
    let Hull { corners, radius } = Hull::of(region, world);
    let corners: Vec<_> = corners
        .into_iter()
        .filter_map(|corner| camera.project(transform * corner))
        .collect();
    let farthest = |direction: Vec2| {
        corners
            .iter()
            .map(|corner| corner.at + direction * radius * corner.scale)
            .max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)))
    };
    (0..OUTLINE_POINTS)
        .map(|index| Vec2::from_angle((index as f32 + 0.5) / OUTLINE_POINTS as f32 * TAU))
        .filter_map(farthest)
        .collect()
}

/// The convex hull of some corners, widened by a radius.
struct Hull {
    corners: Vec<Vec3>,
    radius: f32,
}

impl Hull {
    fn of(region: &Region, world: Vec3) -> Self {
        match region.shape {
            Shape::Box if region.size.z == 0.0 => {
                Self::sharp(box_corners(region.size.with_z(world.z)))
            }
            Shape::Box => Self::sharp(box_corners(region.size)),
            Shape::Capsule => {
                let ends = [Vec3::Y, Vec3::NEG_Y].map(|end| end * region.length / 2.0);
                Self::rounded(ends, region.radius)
            }
            Shape::Plane if world.z > 0.0 => Self::sharp(box_corners(world.with_y(0.0))),
            Shape::Plane => {
                let vast = box_corners(Vec3::splat(world.length() * 4.0));
                Self::sharp(vast.map(|corner| corner.with_y(corner.y.min(0.0))))
            }
            Shape::Sphere => Self::rounded([Vec3::ZERO], region.radius),
            _ => Self::sampled(region, world.z > 0.0),
        }
    }

    /// Points of the surface, on rings through its poles. In 2D only the first ring counts.
    fn sampled(region: &Region, is_3d: bool) -> Self {
        const AROUND: u32 = 128;
        const RINGS: u32 = 24;
        let rings = if is_3d { RINGS } else { 1 };
        let mut corners = Vec::new();
        for ring in 0..rings {
            let longitude = Quat::from_rotation_y(ring as f32 / RINGS as f32 * PI);
            for index in 0..AROUND {
                let direction = Vec2::from_angle(index as f32 / AROUND as f32 * TAU);
                corners.push(surface_along(region, longitude * direction.extend(0.0)));
            }
        }
        Self::sharp(corners)
    }

    fn sharp(corners: impl Into<Vec<Vec3>>) -> Self {
        Self::rounded(corners, 0.0)
    }

    fn rounded(corners: impl Into<Vec<Vec3>>, radius: f32) -> Self {
        Self {
            corners: corners.into(),
            radius,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reach(hull: &Hull, direction: Vec3) -> f32 {
        let corners = hull.corners.iter().map(|corner| corner.dot(direction));
        corners.fold(0.0, f32::max) + hull.radius
    }

    #[test]
    fn a_sampled_hull_is_close_to_the_exact_one() {
        let cuboid = Region::cuboid(Vec3::new(60.0, 100.0, 80.0));
        for region in [Region::sphere(50.0), Region::capsule(20.0, 90.0), cuboid] {
            let exact = Hull::of(&region, Vec3::splat(1000.0));
            let sampled = Hull::sampled(&region, true);
            for direction in [Vec3::X, Vec3::NEG_Y, Vec3::Z, Vec3::ONE.normalize()] {
                let share = reach(&sampled, direction) / reach(&exact, direction);
                assert!((0.96..1.001).contains(&share), "{share} of {region:?}");
            }
        }
    }
}
