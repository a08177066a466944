//! Loads the files that solid models and terrains name, each once.

use bevy::{ecs::system::SystemParam, platform::collections::HashMap, prelude::*};

use super::built_in;
#[cfg(feature = "render")]
use super::{gltf_file, height_file, reader::Reader};
#[cfg(feature = "render")]
use crate::geometry::load::AssetFolder;
use crate::{
    background::{Job, Shared, Worker},
    formats::FileError,
    solids::{heights::Heights, source::Source},
    surroundings::{
        bakes::{Supplied, Supply},
        solid_model::SolidModel,
        terrain::{HeightMap, Terrain},
    },
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Model,
    Terrain,
}

/// What reads a file's bytes.
#[derive(SystemParam)]
pub(super) struct Access<'w> {
    worker: Res<'w, Worker>,
    #[cfg(feature = "render")]
    server: Option<Res<'w, AssetServer>>,
    #[cfg(feature = "render")]
    folder: Option<Res<'w, AssetFolder>>,
    #[cfg(feature = "render")]
    meshes: Option<Res<'w, Assets<Mesh>>>,
}

#[cfg(not(feature = "render"))]
pub(super) struct Reader;

impl Access<'_> {
    fn reader(&self) -> Reader {
        #[cfg(feature = "render")]
        return Reader::new(self.server.as_deref(), self.folder.as_deref());
        #[cfg(not(feature = "render"))]
        Reader
    }

    fn has_meshes(&self) -> bool {
        #[cfg(feature = "render")]
        return self.meshes.is_some();
        #[cfg(not(feature = "render"))]
        false
    }
}

pub(super) struct Loading {
    job: Job<Result<Shared<Source>, FileError>>,
    is_used: bool,
}

type AnySolid<'a> = (
    AnyOf<(&'a SolidModel, &'a Terrain)>,
    Option<Ref<'a, HeightMap>>,
    &'a mut Supply,
);

pub(super) fn load(
    mut solids: Query<AnySolid, Without<Supplied>>,
    access: Access,
    mut files: Local<[HashMap<String, Loading>; 2]>,
) {
    for (solid, map, mut supply) in &mut solids {
        if let Some(map) = map {
            if map.is_changed() || supply.is_added() {
                *supply = Supply::Ready(Shared::new(Source::Heights(map.heights.clone())));
            }
            continue;
        }
        let (kind, file) = match solid {
            (_, Some(terrain)) => (Kind::Terrain, &terrain.file),
            (Some(model), _) if !model.file.is_empty() || !access.has_meshes() => {
                (Kind::Model, &model.file)
            }
            _ => continue,
        };
        let loading = files[kind as usize].entry_ref(file).or_insert_with(|| {
            let file = file.clone();
            let reader = access.reader();
            let work = move |_| async move { read(kind, &file, &reader).await.map(Shared::new) };
            Loading {
                job: access.worker.start(work),
                is_used: false,
            }
        });
        loading.is_used = true;
        supply.set_if_neq(match loading.job.result() {
            None => Supply::Pending,
            Some(Ok(source)) => Supply::Ready(source.clone()),
            Some(Err(error)) => Supply::Failed(error.to_string()),
        });
    }
    for files in &mut *files {
        files.retain(|_, loading| std::mem::take(&mut loading.is_used));
    }
}

pub(super) async fn read(kind: Kind, file: &str, reader: &Reader) -> Result<Source, FileError> {
    let source = match (kind, file.strip_prefix(built_in::SCHEME)) {
        (Kind::Model, Some(name)) => built_in::model(name),
        (Kind::Terrain, Some(name)) => built_in::terrain(name),
        (Kind::Model, None) if file.is_empty() => Ok(Source::Parts(Vec::new())),
        (Kind::Terrain, None) if file.is_empty() => Ok(Source::Heights(
            Heights::from_fn(UVec2::ZERO, 0.0, |_| 0.0).into(),
        )),
        #[cfg(feature = "render")]
        (Kind::Model, None) => gltf_file::read(file, reader).await,
        #[cfg(feature = "render")]
        (Kind::Terrain, None) => height_file::read(file, reader).await,
        #[cfg(not(feature = "render"))]
        (_, None) => {
            let Reader = reader;
            Err("reading it takes the feature `render`".into())
        }
    };
    let noun = match kind {
        Kind::Model => "solid model",
        Kind::Terrain => "height map",
    };
    source.map_err(|why| FileError::new(format!("the {noun} {file} cannot be used: {why}")))
}
