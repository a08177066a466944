//! Shows obstacles, zones and the edges of the world.

use bevy::{
    light::CascadeShadowConfig,
    mesh::{SphereKind, VertexAttributeValues},
    prelude::*,
};
use bevy_murmur::{FlockScene, Obstacle, Region, Shape, Zone};

use super::backdrop::UsualSky;
use crate::app::shared::{
    colors::{SUN, obstacle_color, zone_color},
    surface::surface_along,
};

/// On an obstacle or zone that is drawn in some other way.
#[derive(Component, Default)]
pub struct NoMesh;

/// What an entity's mesh and material were made from.
#[derive(Component, Clone, Copy, PartialEq)]
struct Appearance {
    region: Region,
    world: Vec3,
    color: Srgba,
}

pub fn plugin(app: &mut App) {
    app.insert_resource(GlobalAmbientLight {
        brightness: 420.0,
        ..default()
    })
    .add_systems(Startup, (spawn_sun, set_line_width))
    .add_systems(Update, (show_props, outline_world, cast_shadows));
}

fn spawn_sun(mut commands: Commands) {
    let sun = DirectionalLight {
        illuminance: 2600.0,
        ..default()
    };
    let transform = Transform::from_translation(SUN).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((sun, transform, UsualSky));
}

/// Only a scene with ground or buildings pays for shadows.
fn cast_shadows(
    scene: Single<Ref<FlockScene>>,
    sun: Single<(&mut DirectionalLight, &mut CascadeShadowConfig), With<UsualSky>>,
) {
    if !scene.is_changed() {
        return;
    }
    let (mut light, mut cascades) = sun.into_inner();
    let has_solids = !scene.models.is_empty() || !scene.terrains.is_empty();
    let diagonal = scene.flock.world.size.length();
    light.shadow_maps_enabled = has_solids && scene.flock.is_3d();
    light.shadow_depth_bias = diagonal * 5e-4;
    // WebGL2 has only one cascade.
    cascades.bounds = vec![diagonal * 2.0];
    cascades.minimum_distance = diagonal * 1e-4;
}

fn set_line_width(mut gizmos: ResMut<GizmoConfigStore>) {
    let (config, _) = gizmos.config_mut::<DefaultGizmoConfigGroup>();
    config.line.width = 1.2;
}

type ObstacleOrZone = AnyOf<(&'static Obstacle, &'static Zone)>;

fn show_props(
    scene: Single<&FlockScene>,
    props: Query<(Entity, ObstacleOrZone, Option<&Appearance>), Without<NoMesh>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut commands: Commands,
) {
    for (entity, prop, shown) in &props {
        let wanted = match prop {
            (Some(obstacle), _) => Appearance::of_obstacle(obstacle, &scene),
            (None, Some(zone)) => Appearance::of_zone(zone, &scene),
            (None, None) => continue,
        };
        if shown != Some(&wanted) {
            let mesh = Mesh3d(meshes.add(wanted.mesh()));
            let material = MeshMaterial3d(materials.add(wanted.material()));
            commands.entity(entity).try_insert((wanted, mesh, material));
        }
    }
}

impl Appearance {
    fn of_obstacle(obstacle: &Obstacle, scene: &FlockScene) -> Self {
        let alpha = if obstacle.containing { 0.12 } else { 1.0 };
        Self {
            region: obstacle.region,
            world: scene.flock.world.size,
            color: obstacle_color(&scene.stage).with_alpha(alpha),
        }
    }

    fn of_zone(zone: &Zone, scene: &FlockScene) -> Self {
        Self {
            region: zone.region,
            world: scene.flock.world.size,
            color: zone_color(zone.action),
        }
    }

    fn is_flat(&self) -> bool {
        self.world.z == 0.0
    }

    fn material(&self) -> StandardMaterial {
        let is_clear = self.color.alpha < 1.0;
        StandardMaterial {
            unlit: is_clear || self.is_flat(),
            alpha_mode: if is_clear {
                AlphaMode::Blend
            } else {
                AlphaMode::Opaque
            },
            perceptual_roughness: 0.9,
            reflectance: 0.1,
            ..StandardMaterial::from_color(self.color)
        }
    }

    fn mesh(&self) -> Mesh {
        if self.is_flat() {
            flat_mesh(&self.region, self.world)
        } else {
            solid_mesh(&self.region, self.world)
        }
    }
}

fn flat_mesh(region: &Region, world: Vec3) -> Mesh {
    let far = world.length() * 4.0;
    let mesh = match region.shape {
        Shape::Box => Rectangle::from_size(region.size.truncate()).into(),
        Shape::Capsule => Capsule2d::new(region.radius, region.length).into(),
        Shape::Plane => Mesh::from(Rectangle::new(far, far)).translated_by(Vec3::NEG_Y * far / 2.0),
        Shape::Sphere => Circle::new(region.radius).mesh().resolution(64).build(),
        _ => wrap(Circle::new(1.0).mesh().resolution(256).build(), region),
    };
    // Just behind the boids.
    mesh.translated_by(Vec3::NEG_Z * far * 1e-3)
}

fn solid_mesh(region: &Region, world: Vec3) -> Mesh {
    match region.shape {
        Shape::Box if region.size.z == 0.0 => Cuboid::from_size(region.size.with_z(world.z)).into(),
        Shape::Box => Cuboid::from_size(region.size).into(),
        Shape::Capsule => Capsule3d::new(region.radius, region.length).into(),
        Shape::Plane => Plane3d::new(Vec3::Y, world.xz() / 2.0).into(),
        Shape::Sphere => Sphere::new(region.radius).mesh().uv(40, 24),
        _ => wrap_sphere(region),
    }
}

fn wrap_sphere(region: &Region) -> Mesh {
    let kind = SphereKind::Ico { subdivisions: 31 };
    let sphere = Sphere::new(1.0).mesh().kind(kind).build();
    wrap(sphere, region).with_computed_area_weighted_normals()
}

/// Moves each vertex of a circle or sphere in or out, onto the region's surface.
fn wrap(mut mesh: Mesh, region: &Region) -> Mesh {
    if let Some(VertexAttributeValues::Float32x3(positions)) =
        mesh.attribute_mut(Mesh::ATTRIBUTE_POSITION)
    {
        for position in positions {
            *position = surface_along(region, Vec3::from(*position)).into();
        }
    }
    mesh
}

fn outline_world(scene: Single<&FlockScene>, mut gizmos: Gizmos) {
    if !scene.stage.outline {
        return;
    }
    let size = scene.flock.world.size;
    let color = obstacle_color(&scene.stage).with_alpha(0.45);
    if scene.flock.is_3d() {
        gizmos.cube(Transform::from_scale(size), color);
    } else {
        gizmos.rect(Isometry3d::IDENTITY, size.truncate(), color);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrapped_sphere_takes_a_shape_and_faces_outwards() {
        let region = Region::capsule(20.0, 50.0);
        let mesh = wrap_sphere(&region);
        let positions = mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap();
        let normals = mesh.attribute(Mesh::ATTRIBUTE_NORMAL).unwrap();
        let positions = positions.as_float3().unwrap();
        for (position, normal) in positions.iter().zip(normals.as_float3().unwrap()) {
            let position = Vec3::from(*position);
            assert!(region.distance(position).abs() < 1e-3);
            assert!(region.distance(position + Vec3::from(*normal)) > 0.95);
        }
    }
}
