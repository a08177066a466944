//! Sound, all of it synthesised.
//!
//! [`listen`] turns the game into commands. [`synth`] turns those into samples, on whatever thread
//! asks for them: the audio device's, or a test's. The listener stands at the light.

#[cfg_attr(not(feature = "devices"), allow(dead_code))]
mod bed;
#[cfg_attr(not(feature = "devices"), allow(dead_code))]
mod command;
#[cfg(feature = "devices")]
mod device;
mod listen;
#[cfg_attr(not(feature = "devices"), allow(dead_code))]
mod signal;
#[cfg_attr(not(feature = "devices"), allow(dead_code))]
mod synth;
#[cfg_attr(not(feature = "devices"), allow(dead_code))]
mod voice;

use bevy::prelude::*;

use self::command::Speaker;
#[cfg(test)]
pub use self::{signal::RATE, synth::Synth};

pub fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        listen::listen.run_if(resource_exists::<Speaker>),
    );
    #[cfg(feature = "devices")]
    app.add_plugins(device::plugin);
}
