//! Gets new letters to the GPU in the frame that first draws them.
//!
//! egui draws each letter from an atlas, which it adds to when it meets a new letter or size.
//! `bevy_egui` writes that to an image asset, but often after Bevy has sent out the frame's asset
//! events, and only an event makes the renderer upload an image. So this sends one more.
//!
//! Ordering egui before those events would do too, but could close a circle in a game's schedule.

use bevy::prelude::*;
use bevy_egui::{EguiManagedTextures, EguiPostUpdateSet, EguiRenderOutput, egui::TextureId};

/// The keys in [`EguiManagedTextures`] of those that change in this frame.
#[derive(Resource, Default)]
struct ChangedTextures(Vec<(Entity, u64)>);

pub(super) fn add(app: &mut App) {
    app.init_resource::<ChangedTextures>().add_systems(
        PostUpdate,
        (
            note_changes
                .after(EguiPostUpdateSet::ProcessOutput)
                .before(EguiPostUpdateSet::PostProcessOutput),
            announce_changes.after(EguiPostUpdateSet::PostProcessOutput),
        ),
    );
}

fn note_changes(outputs: Query<(Entity, &EguiRenderOutput)>, mut changed: ResMut<ChangedTextures>) {
    changed.0.clear();
    for (context, output) in &outputs {
        for texture in output.textures_delta.set.keys() {
            if let TextureId::Managed(number) = texture {
                changed.0.push((context, *number));
            }
        }
    }
}

fn announce_changes(
    changed: Res<ChangedTextures>,
    textures: If<Res<EguiManagedTextures>>,
    mut events: If<ResMut<Messages<AssetEvent<Image>>>>,
) {
    for texture in changed.0.iter().filter_map(|key| textures.get(key)) {
        let id = texture.handle.id();
        events.write(AssetEvent::Modified { id });
    }
}
