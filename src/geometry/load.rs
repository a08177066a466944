//! Gets a model's file from Bevy's asset server, or says why it cannot be used.

use std::path::{Path, PathBuf};

use bevy::{
    asset::{
        AssetLoadError, AssetPath, LoadState, RecursiveDependencyLoadState, UnapprovedPathMode,
        io::AssetReaderError,
    },
    gltf::Gltf,
    prelude::*,
};

use super::{
    bake::Source,
    clips,
    rig::{Rig, asset},
};
use crate::{formats::FileError, model::boid_model::BoidModel};

/// Extensions of glTF that Bevy's loader cannot unpack.
const COMPRESSIONS: [&str; 4] = ["draco", "meshopt", "basisu", "quantization"];

/// Where the game keeps its assets.
#[derive(Resource, Clone, Default)]
pub(crate) struct AssetFolder {
    /// Absent in a browser.
    pub path: Option<PathBuf>,
    allows_others: bool,
}

impl AssetFolder {
    pub fn of(app: &App) -> Self {
        let plugins = app.get_added_plugins::<AssetPlugin>();
        let Some(plugin) = plugins.first() else {
            return Self::default();
        };
        #[cfg(any(target_family = "wasm", target_os = "android"))]
        let path = None;
        #[cfg(not(any(target_family = "wasm", target_os = "android")))]
        let path =
            Some(bevy::asset::io::file::FileAssetReader::get_base_path().join(&plugin.file_path));
        Self {
            path,
            allows_others: matches!(plugin.unapproved_path_mode, UnapprovedPathMode::Allow),
        }
    }

    pub fn asset_path(&self, file: &str) -> Result<AssetPath<'static>, String> {
        let path = if file.contains("://") {
            let parsed = AssetPath::try_parse(file).map_err(|error| error.to_string())?;
            parsed.into_owned()
        } else {
            let inside = self
                .path
                .as_ref()
                .and_then(|it| Path::new(file).strip_prefix(it).ok());
            AssetPath::from_path_buf(inside.unwrap_or(Path::new(file)).to_owned())
        };
        if path.is_unapproved() && !self.allows_others {
            return Err("it is outside the game's asset folder".into());
        }
        Ok(path)
    }
}

/// A file that has been asked for.
#[derive(Clone)]
pub(crate) enum ModelFile {
    Gltf(Handle<Gltf>),
    Sprite(Handle<Image>),
}

impl ModelFile {
    pub fn open(model: &BoidModel, world: &World) -> Result<Self, String> {
        let (Some(server), Some(folder)) = (
            world.get_resource::<AssetServer>(),
            world.get_resource::<AssetFolder>(),
        ) else {
            return Err("the game has no asset server".into());
        };
        let path = folder.asset_path(model.file_and_scene().0)?;
        if model.is_gltf() && world.contains_resource::<Assets<Gltf>>() {
            Ok(Self::Gltf(server.load(path)))
        } else if model.is_gltf() {
            Err("the game does not have Bevy's GltfPlugin".into())
        } else if model.is_image() && world.contains_resource::<Assets<Image>>() {
            Ok(Self::Sprite(server.load(path)))
        } else {
            Err("it must be a .glb or .gltf model, or an image such as a .png".into())
        }
    }

    pub fn id(&self) -> bevy::asset::UntypedAssetId {
        match self {
            Self::Gltf(handle) => handle.id().untyped(),
            Self::Sprite(handle) => handle.id().untyped(),
        }
    }

    /// Whether it has arrived with all that it refers to.
    pub fn has_arrived(&self, server: &AssetServer) -> Result<bool, String> {
        match server.get_load_states(self.id()) {
            Some((LoadState::Failed(error), ..)) => Err(cause(&error)),
            Some((.., RecursiveDependencyLoadState::Failed(error))) => {
                Err(format!("a file that it refers to cannot be used: {error}"))
            }
            Some((.., state)) => Ok(state.is_loaded()),
            None => Ok(false),
        }
    }
}

fn cause(error: &AssetLoadError) -> String {
    match error {
        AssetLoadError::AssetReaderError(AssetReaderError::NotFound(_)) => {
            "there is no such file".into()
        }
        AssetLoadError::AssetLoaderPanic { .. } => "it is damaged".into(),
        AssetLoadError::AssetLoaderError(error) => {
            let error = error.error().to_string();
            let why = error.lines().next().unwrap_or_default();
            match COMPRESSIONS.iter().find(|name| why.contains(*name)) {
                Some(name) => {
                    format!("it is compressed with {name}; export it without compression")
                }
                None => format!("it cannot be read: {why}"),
            }
        }
        other => other.to_string(),
    }
}

impl BoidModel {
    pub(crate) fn is_image(&self) -> bool {
        self.has_extension(&[
            "png", "jpg", "jpeg", "webp", "bmp", "gif", "tga", "qoi", "ktx2", "dds",
        ])
    }

    pub(crate) fn error(&self, why: impl AsRef<str>) -> FileError {
        let name = if self.has_file() {
            &self.file
        } else {
            "of this flock"
        };
        FileError::new(format!("the model {name} cannot be used: {}", why.as_ref()))
    }
}

impl Source {
    /// From a file that has arrived.
    pub fn read(model: &BoidModel, file: &Handle<Gltf>, world: &World) -> Result<Self, String> {
        let gltf = asset::<Gltf>(world, file).ok_or("it has been unloaded")?;
        let scene = match model.file_and_scene().1 {
            Some(number) => gltf.scenes.get(number),
            None => gltf.default_scene.as_ref().or(gltf.scenes.first()),
        };
        let scene = scene.and_then(|it| asset::<WorldAsset>(world, it));
        let scene = scene.ok_or("it has no such scene")?;
        let name_of = |(number, clip): (usize, &Handle<AnimationClip>)| {
            let named = gltf.named_animations.iter().find(|(_, it)| *it == clip);
            named.map_or(number.to_string(), |(name, _)| name.to_string())
        };
        let names: Vec<_> = gltf.animations.iter().enumerate().map(name_of).collect();
        let clip = |number: Option<usize>| asset(world, &gltf.animations[number?]).cloned();
        Ok(Self {
            rig: Rig::read(&scene.world, world)?,
            clips: clips::choose(model, &names)?.map(clip),
            turn: model.turn,
        })
    }
}
