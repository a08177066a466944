//! Components that draw a flock with a game's own mesh or sprite.

use bevy::prelude::*;

/// On a flock: draws its boids as this mesh, scaled to the look's size and multiplied by its
/// colour.
///
/// The mesh faces -z with y up for a 3D flock, and faces +x for a 2D one. It must be a triangle
/// list, and keep its data in the main world, as meshes do by default.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn spawn_sticks(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>) {
///     let stick = meshes.add(Cuboid::new(0.2, 0.2, 1.0));
///     commands.spawn((Flock::new_3d(400.0, 200.0, 400.0), BoidMesh(stick)));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[type_path = "bevy_murmur::render"]
pub struct BoidMesh(pub Handle<Mesh>);

/// On a flock: draws its boids as this sprite, which faces +x, or textures its [`BoidMesh`].
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn spawn_bees(mut commands: Commands, assets: Res<AssetServer>) {
///     let bee = assets.load("bee.png");
///     commands.spawn((Flock::new_2d(900.0, 700.0), BoidImage(bee)));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[type_path = "bevy_murmur::render"]
pub struct BoidImage(pub Handle<Image>);
