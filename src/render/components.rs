//! Components that draw a flock with a game's own mesh, sprite or material.

use bevy::{prelude::*, shader::ShaderRef};

/// On a flock: draws its boids as this mesh, scaled to the look's size and multiplied by its
/// colour.
///
/// The mesh faces -z with y up for a 3D flock, and faces +x for a 2D one. It must be made of
/// triangles, and keep its data in the main world, as meshes do by default.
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
/// The flock's [`BoidModel`](crate::BoidModel) can make it a sprite sheet.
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

/// On a flock: draws its boids in this material, times their own colours, for a 3D camera.
///
/// It goes with a built-in shape, a [`BoidMesh`] or a model, and then decides whether they are
/// lit. A material with a vertex shader of its own cannot be used, which
/// [`FlockState::problem`](crate::FlockState::problem) reports.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn spawn_embers(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
///     let glow = materials.add(StandardMaterial { emissive: LinearRgba::RED, ..default() });
///     commands.spawn((Flock::new_3d(400.0, 200.0, 400.0), BoidMaterial::new(glow)));
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component)]
pub struct BoidMaterial {
    pub(super) handle: UntypedHandle,
    /// Its fragment shader may then want what our vertex shader does not give.
    pub(super) has_vertex_shader: bool,
}

impl BoidMaterial {
    /// For any kind of material that the game has a `MaterialPlugin` for.
    pub fn new<M: Material>(material: Handle<M>) -> Self {
        let shaders = [
            M::vertex_shader(),
            M::prepass_vertex_shader(),
            M::deferred_vertex_shader(),
        ];
        Self {
            has_vertex_shader: shaders.iter().any(|it| !matches!(it, ShaderRef::Default)),
            handle: material.untyped(),
        }
    }
}
