//! Colours that the window and pictures share.

use bevy::prelude::*;
use bevy_murmur::{Stage, ZoneAction};

/// The way to the sun.
pub const SUN: Vec3 = Vec3::new(-0.4, 1.0, 0.6);

/// Stands out a little from the backdrop, whether that is light or dark.
pub fn obstacle_color(stage: &Stage) -> Srgba {
    let backdrop = stage.sky.to_srgba().mix(&stage.horizon.to_srgba(), 0.5);
    if backdrop.luminance() > 0.25 {
        backdrop.mix(&Srgba::rgb(0.1, 0.13, 0.2), 0.6)
    } else {
        backdrop.mix(&Srgba::rgb(0.6, 0.68, 0.8), 0.4)
    }
}

pub fn zone_color(action: ZoneAction) -> Srgba {
    if action == ZoneAction::Remove {
        Srgba::new(1.0, 0.33, 0.1, 0.7)
    } else {
        Srgba::new(0.45, 0.8, 1.0, 0.16)
    }
}
