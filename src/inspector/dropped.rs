//! What a file that is dropped on the window does.

use bevy::prelude::*;

use super::document::{Document, NewScene};
use crate::model::boid_model::BoidModel;

pub(super) enum Dropped {
    Scene(Box<Result<NewScene, String>>),
    /// With its path for the asset server.
    Model(String),
}

pub(super) fn is_model(file: &str) -> bool {
    let model = BoidModel::from(file);
    model.is_gltf() || model.is_image()
}

/// Draws the selected flock as this model. Returns what to tell the user.
pub(super) fn use_model(document: &mut Document, file: &str) -> String {
    let mut model = BoidModel::from(file);
    let advice = if model.is_gltf() {
        // Most files keep to glTF's convention, which is the opposite of Bevy's.
        model.turn = Vec3::Y * 180.0;
        "The model is taken to face +z. Its turn and clips are under Look, Model."
    } else {
        "The image is taken to face +x. Its turn and frames are under Look, Model."
    };
    let number = document.flock_number();
    if let Some(flock) = document.scene.flocks_mut().nth(number) {
        flock.model = model;
    }
    advice.to_owned()
}
