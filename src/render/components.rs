//! Components that draw a flock with a game's own mesh or sprite.

use bevy::prelude::*;

/// On a flock: draws its boids as this mesh, scaled to the look's size and multiplied by its colour.
///
/// The mesh faces -z with y up for a 3D flock, and faces +x for a 2D one. It must be a triangle
/// list, and keep its data in the main world, as meshes do by default.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[type_path = "bevy_murmur::render"]
pub struct BoidMesh(pub Handle<Mesh>);

/// On a flock: draws its boids as this sprite, which faces +x, or textures its [`BoidMesh`].
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[type_path = "bevy_murmur::render"]
pub struct BoidImage(pub Handle<Image>);
