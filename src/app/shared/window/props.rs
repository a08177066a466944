//! Shows obstacles, zones and the edges of the world.

use bevy::prelude::*;
use bevy_murmur::{FlockScene, Obstacle, Region, Shape, Zone};

use crate::app::shared::colors::{obstacle_color, zone_color};

/// On an obstacle or zone that is drawn in some other way.
#[derive(Component, Default)]
pub struct NoMesh;

/// What an entity's mesh was made from.
#[derive(Component, Clone, Copy, PartialEq)]
struct Shown {
    region: Region,
    world: Vec3,
    color: Srgba,
}

pub fn plugin(app: &mut App) {
    app.insert_resource(GlobalAmbientLight {
        brightness: 420.0,
        ..default()
    })
    .add_systems(Startup, light)
    .add_systems(Update, (show_props, outline_world));
}

fn light(mut commands: Commands, mut gizmos: ResMut<GizmoConfigStore>) {
    let sun = DirectionalLight {
        illuminance: 2600.0,
        ..default()
    };
    commands.spawn((
        sun,
        Transform::from_xyz(-0.4, 1.0, 0.6).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    gizmos.config_mut::<DefaultGizmoConfigGroup>().0.line.width = 1.2;
}

type Props<'w, 's> = Query<
    'w,
    's,
    (
        Entity,
        AnyOf<(&'static Obstacle, &'static Zone)>,
        Option<&'static Shown>,
    ),
    Without<NoMesh>,
>;

fn show_props(
    scene: Single<&FlockScene>,
    props: Props,
    assets: (ResMut<Assets<Mesh>>, ResMut<Assets<StandardMaterial>>),
    mut commands: Commands,
) {
    let ((mut meshes, mut materials), world) = (assets, scene.flock.world.size);
    for (entity, parts, shown) in &props {
        let (region, color) = match parts {
            (Some(obstacle), _) => (
                obstacle.region,
                obstacle_color(&scene.stage).with_alpha(if obstacle.containing {
                    0.12
                } else {
                    1.0
                }),
            ),
            (_, Some(zone)) => (zone.region, zone_color(zone.action)),
            _ => continue,
        };
        let wanted = Shown {
            region,
            world,
            color,
        };
        if shown != Some(&wanted) {
            let is_clear = color.alpha < 1.0;
            let material = StandardMaterial {
                unlit: is_clear || world.z == 0.0,
                alpha_mode: if is_clear {
                    AlphaMode::Blend
                } else {
                    AlphaMode::Opaque
                },
                perceptual_roughness: 0.9,
                reflectance: 0.1,
                ..StandardMaterial::from_color(color)
            };
            commands.entity(entity).try_insert((
                wanted,
                Mesh3d(meshes.add(mesh(&region, world))),
                MeshMaterial3d(materials.add(material)),
            ));
        }
    }
}

fn mesh(region: &Region, world: Vec3) -> Mesh {
    let far = world.length() * 4.0;
    if world.z == 0.0 {
        let flat = match region.shape {
            Shape::Box => Rectangle::from_size(region.size.truncate()).into(),
            Shape::Capsule => Capsule2d::new(region.radius, region.length).into(),
            Shape::Plane => {
                Mesh::from(Rectangle::new(far, far)).translated_by(Vec3::NEG_Y * far / 2.0)
            }
            _ => Circle::new(region.radius).mesh().resolution(64).build(),
        };
        // Just behind the boids.
        return flat.translated_by(Vec3::NEG_Z * far * 1e-3);
    }
    match region.shape {
        Shape::Box => Cuboid::from_size(if region.size.z == 0.0 {
            region.size.with_z(world.z)
        } else {
            region.size
        })
        .into(),
        Shape::Capsule => Capsule3d::new(region.radius, region.length).into(),
        Shape::Plane => Plane3d::new(Vec3::Y, world.xz() / 2.0).into(),
        _ => Sphere::new(region.radius).mesh().uv(40, 24),
    }
}

fn outline_world(scene: Single<&FlockScene>, mut gizmos: Gizmos) {
    let (size, color) = (
        scene.flock.world.size,
        obstacle_color(&scene.stage).with_alpha(0.45),
    );
    match (scene.stage.outline, scene.flock.is_3d()) {
        (true, true) => gizmos.cube(Transform::from_scale(size), color),
        (true, false) => gizmos.rect(Isometry3d::IDENTITY, size.truncate(), color),
        _ => {}
    }
}
