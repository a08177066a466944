//! The model files that flocks are using, each loaded once and baked in the background.

use std::sync::Arc;

use bevy::{
    asset::UntypedAssetId,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};

use super::stock::Stock;
use crate::{
    geometry::{
        bake::{Baked, Source},
        clips::Clips,
        levels::Geometry,
        load::ModelFile,
    },
    model::boid_model::BoidModel,
};

type Materials = Vec<Option<Handle<StandardMaterial>>>;

#[derive(Clone)]
pub(super) enum Loaded {
    Sprite(Handle<Image>),
    Model {
        geometry: Arc<Geometry>,
        clips: Clips,
        materials: Materials,
    },
}

enum Progress {
    Loading,
    Baking(Task<Result<Baked, String>>, Materials),
    Done(Result<Loaded, String>),
}

/// Two are equal if they bake alike.
struct Recipe {
    model: BoidModel,
    is_3d: bool,
}

impl PartialEq for Recipe {
    fn eq(&self, other: &Self) -> bool {
        self.model.file == other.model.file
            && self.model.turn == other.model.turn
            && self.model.clip_names() == other.model.clip_names()
            && self.is_3d == other.is_3d
    }
}

struct Entry {
    file: Result<ModelFile, String>,
    progress: Progress,
}

#[derive(Default)]
pub(super) struct Models(Stock<Recipe, Entry>);

impl Models {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Nothing while it is on its way.
    pub fn get(
        &mut self,
        model: &BoidModel,
        is_3d: bool,
        world: &World,
    ) -> Result<Option<Loaded>, String> {
        let recipe = Recipe {
            model: model.clone(),
            is_3d,
        };
        let entry = self.0.get(recipe, |_| Entry {
            file: ModelFile::open(model, world),
            progress: Progress::Loading,
        });
        entry.advance(model, is_3d, world)
    }

    /// Bakes a file again, as it has changed.
    pub fn reload(&mut self, changed: UntypedAssetId) {
        for entry in self.0.values_mut() {
            if entry.file.as_ref().is_ok_and(|file| file.id() == changed) {
                entry.progress = Progress::Loading;
            }
        }
    }

    /// Drops what has not been asked for since the last call.
    pub fn sweep(&mut self) {
        self.0.sweep();
    }
}

impl Entry {
    fn advance(
        &mut self,
        model: &BoidModel,
        is_3d: bool,
        world: &World,
    ) -> Result<Option<Loaded>, String> {
        match &mut self.progress {
            Progress::Done(result) => return result.clone().map(Some),
            Progress::Baking(task, materials) => {
                if let Some(baked) = check_ready(task) {
                    self.progress = Progress::Done(baked.map(|baked| Loaded::Model {
                        geometry: Arc::new(baked.geometry),
                        clips: baked.clips,
                        materials: std::mem::take(materials),
                    }));
                }
            }
            Progress::Loading => {
                let file = self.file.as_ref().map_err(String::clone)?;
                if file.has_arrived(world.resource())? {
                    self.progress = start(file, model, is_3d, world);
                }
            }
        }
        Ok(None)
    }
}

fn start(file: &ModelFile, model: &BoidModel, is_3d: bool, world: &World) -> Progress {
    let source = match file {
        ModelFile::Sprite(image) => return Progress::Done(Ok(Loaded::Sprite(image.clone()))),
        ModelFile::Gltf(file) => Source::read(model, file, world),
    };
    match source {
        Ok(source) => {
            let materials = source.materials().to_vec();
            let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
            Progress::Baking(pool.spawn(async move { source.bake(is_3d) }), materials)
        }
        Err(why) => Progress::Done(Err(why)),
    }
}
