//! What a flock is drawn as: its geometry, its clips and its materials.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    geometry::{clips::Clips, levels::Geometry},
    model::{
        look::{HALO, Look},
        silhouette::Silhouette,
    },
};

#[derive(Component, Clone)]
#[component(clone_behavior = Ignore)]
pub(super) struct Appearance {
    pub figure: Figure,
    /// Absent for a flock that is drawn by our own shader alone.
    pub surface: Option<Surface>,
}

#[derive(Clone)]
pub(super) struct Figure {
    pub geometry: Arc<Geometry>,
    /// Absent for a game's own mesh, sprite or model.
    pub shape: Option<Silhouette>,
    pub clips: Clips,
    /// A sprite, or the texture of a `BoidMesh`.
    pub image: Option<Handle<Image>>,
    /// Whether it came from the flock's model file.
    pub is_from_file: bool,
    /// Those of a glTF model.
    pub materials: Vec<Option<Handle<StandardMaterial>>>,
}

impl Figure {
    /// What its geometry is scaled by.
    pub fn length(&self, look: &Look) -> f32 {
        look.size
            * if self.shape == Some(Silhouette::Glow) {
                HALO
            } else {
                1.0
            }
    }

    pub fn new(geometry: Arc<Geometry>) -> Self {
        Self {
            geometry,
            shape: None,
            clips: Clips::default(),
            image: None,
            is_from_file: false,
            materials: Vec::new(),
        }
    }

    pub fn plays_clips(&self) -> bool {
        self.clips.iter().any(|clip| clip.frames > 0)
    }
}

/// How a 3D camera draws a flock as it would a mesh.
#[derive(Clone)]
pub(super) struct Surface {
    /// For each part of the geometry.
    pub materials: Vec<UntypedHandle>,
    /// Whether those are ours, as the game gave none.
    pub is_plain: bool,
    /// This and the colours below are what its specks have in place of the materials.
    pub is_lit: bool,
    pub color: Vec3,
    pub emission: Vec3,
}
