//! The land, as birds meet it: its ground, walls, dangers and fields.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::round::Round;
use crate::app::{
    game::land::{Body, Kind, Land, Thing},
    shared::window::NoMesh,
};

/// How far from the ground a bird begins to turn away.
const GROUND_MARGIN: f32 = 30.0;

/// The distance between a field's furrows, and between the corners along one.
const FURROW: f32 = 14.0;
const MOST_FURROWS: f32 = 40.0;

/// On whatever turns with a mill's sails.
#[derive(Component)]
#[require(Transform)]
pub struct Turning(pub Body);

pub fn spawn_land(world: &mut World, scene: Entity, land: &Land, birds: &[String]) {
    let terrain = Terrain::default().with_margin(GROUND_MARGIN);
    world.spawn((
        land.height_map(),
        terrain,
        Visibility::Hidden,
        ChildOf(scene),
    ));
    for body in land.bodies() {
        let mut entity = world.spawn((body.transform, NoMesh, ChildOf(scene)));
        if body.is_danger {
            entity.insert(Zone::new(body.region, ZoneAction::Remove).with_flocks(birds.to_vec()));
        } else {
            entity.insert(Obstacle::solid(body.region));
        }
        if body.spin != 0.0 {
            entity.insert(Turning(body));
        }
    }
    for field in land.things.iter().filter(|it| it.kind == Kind::Field) {
        let perch = Perch::default().with_points(furrows(land, field));
        world.spawn((perch.with_flocks(birds.to_vec()), ChildOf(scene)));
    }
}

/// One line, to and fro as a plough goes.
fn furrows(land: &Land, field: &Thing) -> Vec<Vec3> {
    let size = Vec2::from(field.size) * 0.9;
    let counts = (size / FURROW).clamp(Vec2::splat(2.0), Vec2::splat(MOST_FURROWS));
    let [corners, rows] = counts.as_uvec2().to_array();
    let mut points = Vec::new();
    for row in 0..if land.is_valley() { rows } else { 1 } {
        let direction = if row % 2 == 0 { 1.0 } else { -1.0 };
        let z = (row as f32 / (rows - 1) as f32 - 0.5) * size.y;
        for corner in 0..corners {
            let x = (corner as f32 / (corners - 1) as f32 - 0.5) * size.x * direction;
            points.push(land.under(field, x, z) + Vec3::Y);
        }
    }
    points
}

pub fn turn(round: Res<Round>, mut parts: Query<(&Turning, &mut Transform)>) {
    for (part, mut transform) in &mut parts {
        *transform = part.0.transform_at(round.age);
    }
}
