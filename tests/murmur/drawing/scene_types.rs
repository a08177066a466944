//! What it takes for Bevy to spawn a glTF scene in a build that does not register types itself.

use bevy::{
    animation::{AnimatedBy, AnimationTargetId},
    camera::{
        primitives::Aabb,
        visibility::{DynamicSkinnedMeshBounds, VisibilityClass},
    },
    gltf::{GltfMaterialName, GltfMeshName, GltfSceneName},
    mesh::{morph::MeshMorphWeights, skinning::SkinnedMesh},
    prelude::*,
};

pub fn register(app: &mut App) {
    app.register_type::<(
        Transform,
        GlobalTransform,
        TransformTreeChanged,
        Name,
        ChildOf,
        Children,
    )>()
    .register_type::<(
        Visibility,
        InheritedVisibility,
        ViewVisibility,
        VisibilityClass,
        Aabb,
    )>()
    .register_type::<(
        Mesh3d,
        SkinnedMesh,
        DynamicSkinnedMeshBounds,
        MorphWeights,
        MeshMorphWeights,
    )>()
    .register_type::<(AnimationPlayer, AnimationTargetId, AnimatedBy)>()
    .register_type::<(GltfMaterialName, GltfMeshName, GltfSceneName)>();
}
