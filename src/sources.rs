//! Where solid models and terrains come from: files, a game's meshes and colliders, and our own
//! generators. Each ends as the entity's `Supply`, and those that the plugin loads are also drawn.

#[cfg(any(feature = "avian2d", feature = "avian3d"))]
pub(crate) mod avian;
mod built_in;
mod files;
#[cfg(feature = "render")]
mod gltf_file;
#[cfg(feature = "render")]
mod height_file;
#[cfg(feature = "render")]
mod meshes;
#[cfg(feature = "render")]
mod reader;
#[cfg(feature = "render")]
mod shown;
#[cfg(feature = "render")]
mod to_mesh;

use bevy::prelude::*;

use crate::{
    scene::spawn::follow_scenes,
    simulation::schedule::{Bookkeeping, SettleFlocks},
};

pub(crate) fn add(app: &mut App) {
    let load = files::load
        .after(follow_scenes)
        .before(Bookkeeping::Prepare);
    app.add_systems(SettleFlocks, load);
    #[cfg(feature = "render")]
    app.add_systems(
        PreUpdate,
        meshes::gather.run_if(resource_exists::<Assets<Mesh>>),
    );
    #[cfg(any(feature = "avian2d", feature = "avian3d"))]
    avian::add(app);
}

/// Once it is known whether the app has assets.
#[cfg(feature = "render")]
pub(crate) fn add_assets(app: &mut App) {
    if app.world().contains_resource::<Assets<StandardMaterial>>()
        && app.world().contains_resource::<AssetServer>()
    {
        app.add_systems(Update, shown::show.run_if(resource_exists::<Assets<Mesh>>));
    }
}
