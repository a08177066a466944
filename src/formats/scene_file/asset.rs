//! Scene files as assets, which reload when the host watches its asset folder.

use bevy::{
    asset::{AssetLoader, LoadContext, io::Reader},
    prelude::*,
};

use super::scene_text::SceneText;
use crate::{formats::error::FileError, scene::FlockScene};

/// Puts the [`FlockScene`] of a `.flock.toml` asset on this entity, again whenever the asset
/// changes.
///
/// A broken edit is logged and the last good scene flies on.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn spawn_gulls(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn(FlockSceneFile(assets.load("gulls.flock.toml")));
/// }
/// # bevy::ecs::system::assert_is_system(spawn_gulls);
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[require(Transform, Visibility)]
#[type_path = "bevy_murmur::scene::asset"]
pub struct FlockSceneFile(pub Handle<FlockScene>);

/// An asset's `.meta` file names its loader by type path.
#[derive(TypePath)]
#[type_path = "bevy_murmur::scene::asset"]
struct SceneLoader;

impl AssetLoader for SceneLoader {
    type Asset = FlockScene;
    type Settings = ();
    type Error = FileError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        (): &(),
        context: &mut LoadContext<'_>,
    ) -> Result<FlockScene, FileError> {
        let mut bytes = Vec::new();
        reader
            .read_to_end(&mut bytes)
            .await
            .map_err(|error| FileError::new(error.to_string()))?;
        let mut scene = SceneText::from_bytes("", &bytes)?.scene()?;
        scene.change_model_paths(|file| {
            let beside = context.path().resolve_embed_str(file).ok()?;
            Some(beside.to_string())
        });
        Ok(scene)
    }

    fn extensions(&self) -> &[&str] {
        &["flock.toml"]
    }
}

pub(crate) fn add(app: &mut App) {
    if app.world().contains_resource::<AssetServer>() {
        app.init_asset::<FlockScene>()
            .register_type::<FlockSceneFile>()
            .register_asset_loader(SceneLoader)
            .add_systems(PreUpdate, follow_assets);
    }
}

fn follow_assets(
    mut events: MessageReader<AssetEvent<FlockScene>>,
    files: Query<(Entity, Ref<FlockSceneFile>)>,
    scenes: Res<Assets<FlockScene>>,
    mut commands: Commands,
) {
    let events: Vec<_> = events.read().collect();
    for (entity, file) in &files {
        let FlockSceneFile(handle) = &*file;
        let has_arrived = events
            .iter()
            .any(|event| event.is_added(handle) || event.is_modified(handle));
        if (has_arrived || file.is_changed())
            && let Some(scene) = scenes.get(handle)
        {
            commands.entity(entity).try_insert(scene.clone());
        }
    }
}
