//! Solid models: a game's own meshes, or a glTF file, as walls.

use bevy::prelude::*;

use super::bakes::{Solid, Supply};
use crate::settings::{ANY, LENGTH, SCALE, settings};

settings! {
    /// Makes the meshes of an entity and of its descendants solid, also those that load later.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    ///     let village = WorldAssetRoot(assets.load("village.glb#Scene0"));
    ///     commands.spawn((village, SolidModel::default()));
    ///
    ///     // Or let it load and draw a file itself.
    ///     commands.spawn(SolidModel::from("church.glb").with_scale(Vec3::splat(20.0)));
    /// }
    /// ```
    ///
    /// No boid crosses a triangle, from either side. Meshes may be open and may cross each other.
    /// A 2D flock meets the outline of a `Mesh2d` or of a flat model, any lines, and the cut
    /// through any other mesh.
    ///
    /// The entity may move, turn and be scaled. It is baked again, in the background, when a mesh
    /// changes or a descendant moves, so give a door a `SolidModel` of its own. A flock that has
    /// yet to start waits for the first bake. What cannot be used shows in
    /// [`FlockState::problem`](crate::FlockState::problem).
    ///
    /// A mesh that arrives later keeps in whatever boids it finds inside. Solids that share a mesh
    /// and a scale share a bake.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform, Supply)]
    #[cfg_attr(feature = "render", require(Visibility))]
    pub struct SolidModel {
        /// A .glb or .gltf file; empty for the entity's own meshes.
        file: String as impl Into<String> = String::new(), ANY;
        /// How much larger it is than in its file.
        scale: Vec3 = Vec3::ONE, SCALE, if |model| !model.file.is_empty();
        /// How far from it boids begin to turn; 0 is twenty steps at cruising speed.
        margin: f32 = 0.0, LENGTH;
        /// Whether it hides neighbours and other flocks that are behind it.
        blocks_sight: bool = false, ANY;
        /// Whether boids land on its upward faces.
        perch: bool = false, ANY;
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

impl From<&str> for SolidModel {
    fn from(file: &str) -> Self {
        Self::default().with_file(file)
    }
}

impl SolidModel {
    /// A scale that was written with two numbers leaves the depth alone.
    pub(crate) fn full_scale(&self) -> Vec3 {
        if self.file.is_empty() {
            Vec3::ONE
        } else if self.scale.z == 0.0 {
            self.scale.with_z(1.0)
        } else {
            self.scale
        }
    }

    pub(super) fn solid(&self) -> Solid<'_> {
        Solid {
            scale: self.full_scale(),
            margin: self.margin,
            blocks_sight: self.blocks_sight,
            is_perch: self.perch,
            flocks: &self.flocks,
        }
    }
}
