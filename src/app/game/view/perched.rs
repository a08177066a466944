//! A bird at rest. With its wings folded the plugin's bird is a sliver, which is lost among twigs
//! and furrows, so a plumper one sits over it for as long as it rests.

use bevy::{platform::collections::HashMap, prelude::*};
use bevy_murmur::prelude::*;

use super::{
    material::{PlaceMaterial, Surface},
    sculpt::Sculpt,
};
use crate::app::game::{canvas::quasi_random, rules::Round};

/// No sitting bird is shorter than this, as one may stand for hundreds of specks.
const LEAST_LENGTH: f32 = 10.5;

#[derive(Component)]
#[relationship(relationship_target = ShownSitting)]
struct SitsFor(Entity);

#[derive(Component)]
#[relationship_target(relationship = SitsFor, linked_spawn)]
struct ShownSitting(Entity);

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (sit, ride).run_if(resource_exists::<Round>))
        .add_observer(fly_off);
}

type Model = (Mesh3d, MeshMaterial3d<PlaceMaterial>);
type NewlyResting = (With<Resting>, Without<ShownSitting>);

fn sit(
    birds: Query<(Entity, &Boid, &Position), NewlyResting>,
    flocks: Query<&Flock>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<PlaceMaterial>>,
    mut models: Local<HashMap<Entity, Model>>,
    mut commands: Commands,
) {
    models.retain(|flock, _| flocks.contains(*flock));
    for (entity, boid, position) in &birds {
        let Ok(flock) = flocks.get(boid.flock()) else {
            continue;
        };
        // The plugin's own drawing of a model, or of a fish, is left as it is.
        if flock.look.shape != Silhouette::Bird || !flock.model.file.is_empty() {
            continue;
        }
        let model = models.entry(boid.flock()).or_insert_with(|| {
            let mesh = sitting_bird(flock.look.color).into_mesh();
            let material = PlaceMaterial::new(Surface::Thing, !flock.is_3d());
            (
                Mesh3d(meshes.add(mesh)),
                MeshMaterial3d(materials.add(material)),
            )
        });
        // Side on, one way or the other.
        let faces_left = quasi_random(boid.id().unwrap_or(0), 0) < 0.5;
        let scale = Vec3::new(if faces_left { -1.0 } else { 1.0 }, 1.0, 0.8);
        let transform = Transform::from_translation(position.0)
            .with_scale(scale * flock.look.size.max(LEAST_LENGTH));
        commands.spawn((model.clone(), transform, SitsFor(entity)));
    }
}

/// A perch may move.
fn ride(mut sitting: Query<(&SitsFor, &mut Transform)>, birds: Query<&Position>) {
    for (bird, mut transform) in &mut sitting {
        if let Ok(position) = birds.get(bird.0) {
            transform.set_if_neq(transform.with_translation(position.0));
        }
    }
}

fn fly_off(left: On<Remove, Resting>, birds: Query<&ShownSitting>, mut commands: Commands) {
    if let Ok(sitting) = birds.get(left.entity) {
        commands.entity(sitting.0).try_despawn();
    }
}

/// One unit long, facing along x: a tail, a round breast, a head and a beak.
fn sitting_bird(color: Color) -> Sculpt {
    let mut sculpt = Sculpt::new(0);
    sculpt.color = color.to_srgba().to_vec3().extend(0.85);
    let body = [
        (0.0, 0.04),
        (0.32, 0.08),
        (0.58, 0.23),
        (0.82, 0.22),
        (1.0, 0.1),
    ];
    sculpt.lathe(
        Vec3::new(-0.5, -0.25, 0.0),
        Vec3::new(0.2, 0.42, 0.0),
        6,
        &body,
    );
    let head = [
        (0.0, 0.0),
        (0.15, 0.12),
        (0.45, 0.14),
        (0.7, 0.05),
        (1.0, 0.0),
    ];
    sculpt.lathe(
        Vec3::new(0.06, 0.46, 0.0),
        Vec3::new(0.52, 0.46, 0.0),
        5,
        &head,
    );
    sculpt
}
