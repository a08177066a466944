//! The model files that flocks are using, each loaded once and baked in the background.

use std::sync::Arc;

use bevy::{
    asset::UntypedAssetId,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};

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

struct Entry {
    model: BoidModel,
    is_3d: bool,
    file: Result<ModelFile, String>,
    progress: Progress,
    is_used: bool,
}

#[derive(Default)]
pub(super) struct Models(Vec<Entry>);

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
        let known = self.0.iter().position(|it| it.bakes_as(model, is_3d));
        let at = known.unwrap_or_else(|| {
            self.0.push(Entry {
                model: model.clone(),
                is_3d,
                file: ModelFile::open(model, world),
                progress: Progress::Loading,
                is_used: true,
            });
            self.0.len() - 1
        });
        self.0[at].is_used = true;
        self.0[at].advance(world)
    }

    /// Bakes a file again, as it has changed.
    pub fn reload(&mut self, changed: UntypedAssetId) {
        for entry in &mut self.0 {
            if entry.file.as_ref().is_ok_and(|file| file.id() == changed) {
                entry.progress = Progress::Loading;
            }
        }
    }

    /// Drops what has not been asked for since the last call.
    pub fn sweep(&mut self) {
        self.0
            .retain_mut(|entry| std::mem::take(&mut entry.is_used));
    }
}

impl Entry {
    fn bakes_as(&self, model: &BoidModel, is_3d: bool) -> bool {
        self.model.file == model.file
            && self.model.turn == model.turn
            && self.model.clip_names() == model.clip_names()
            && self.is_3d == is_3d
    }

    fn advance(&mut self, world: &World) -> Result<Option<Loaded>, String> {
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
                    self.progress = self.start(file, world);
                }
            }
        }
        Ok(None)
    }

    fn start(&self, file: &ModelFile, world: &World) -> Progress {
        let source = match file {
            ModelFile::Sprite(image) => return Progress::Done(Ok(Loaded::Sprite(image.clone()))),
            ModelFile::Gltf(file) => Source::read(&self.model, file, world),
        };
        match source {
            Ok(source) => {
                let materials = source.materials().to_vec();
                let is_3d = self.is_3d;
                let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
                Progress::Baking(pool.spawn(async move { source.bake(is_3d) }), materials)
            }
            Err(why) => Progress::Done(Err(why)),
        }
    }
}
