//! Loads a model's file where there is no game, in an app of Bevy's loaders and nothing else.

use std::{thread, time::Duration};

use bevy::{
    asset::{AssetMetaCheck, LoadContext, UnapprovedPathMode, handle_internal_asset_events},
    gltf::{
        GltfMaterial, GltfPlugin,
        extensions::{ErasedGltfExtensionHandler, GltfExtensionHandler, GltfExtensionHandlers},
        gltf,
    },
    image::{CompressedImageFormatSupport, CompressedImageFormats, ImageLoader},
    mesh::MeshPlugin,
    prelude::*,
    tasks::{IoTaskPool, TaskPool, block_on},
};

use super::load::{AssetFolder, ModelFile};
use crate::model::boid_model::BoidModel;

/// The app holds what the file's handle leads to.
pub(super) fn load_and_wait(model: &BoidModel) -> Result<(App, ModelFile), String> {
    if cfg!(target_family = "wasm") {
        return Err("a browser cannot wait for a file".into());
    }
    let mut app = loaders();
    let world = app.world_mut();
    let file = ModelFile::open(model, world)?;
    while !file.has_arrived(world.resource())? {
        thread::sleep(Duration::from_millis(1));
        handle_internal_asset_events(world);
    }
    Ok((app, file))
}

fn loaders() -> App {
    IoTaskPool::get_or_init(TaskPool::default);
    let mut app = App::new();
    let assets = AssetPlugin {
        file_path: std::env::current_dir()
            .unwrap_or_default()
            .display()
            .to_string(),
        watch_for_changes_override: Some(false),
        meta_check: AssetMetaCheck::Never,
        unapproved_path_mode: UnapprovedPathMode::Allow,
        ..default()
    };
    app.add_plugins((assets, MeshPlugin, GltfPlugin::default()))
        .init_asset::<Image>()
        .init_asset::<AnimationClip>()
        .init_asset::<StandardMaterial>()
        .init_asset::<WorldAsset>()
        .insert_resource(CompressedImageFormatSupport(CompressedImageFormats::NONE))
        .register_asset_loader(ImageLoader::new(CompressedImageFormats::NONE));
    let GltfExtensionHandlers(handlers) = app.world().resource();
    block_on(handlers.write()).push(Box::new(BaseColors));
    let folder = AssetFolder::of(&app);
    app.insert_resource(folder).finish();
    app
}

/// Gives each mesh the base colour of its material. In a game, Bevy's `PbrPlugin` does more.
#[derive(Clone)]
struct BaseColors;

impl GltfExtensionHandler for BaseColors {
    fn dyn_clone(&self) -> Box<dyn ErasedGltfExtensionHandler> {
        Box::new(Self)
    }

    fn on_material(
        &mut self,
        context: &mut LoadContext,
        _: &gltf::Material,
        _: Handle<GltfMaterial>,
        material: &GltfMaterial,
        label: &str,
    ) {
        let base = StandardMaterial {
            base_color: material.base_color,
            base_color_texture: material.base_color_texture.clone(),
            uv_transform: material.uv_transform,
            alpha_mode: material.alpha_mode,
            ..default()
        };
        context.add_labeled_asset(format!("{label}/base"), base);
    }

    fn on_spawn_mesh_and_material(
        &mut self,
        context: &mut LoadContext,
        _: &gltf::Primitive,
        _: &gltf::Mesh,
        _: &gltf::Material,
        entity: &mut EntityWorldMut,
        label: &str,
    ) {
        let base = context.get_label_handle::<StandardMaterial>(format!("{label}/base"));
        entity.insert(MeshMaterial3d(base));
    }
}
